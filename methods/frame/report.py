"""A result laid out for people, in the current language. The window, the terminal and the documents all draw this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from methods.frame.results import VERDICT_LABELS, Budget, Check
from resources.i18n import N_, _
from resources.numbers import fixed, significant

CHECK_STATUS_LABELS = {"pass": N_("Met"), "fail": N_("Not met"), "incomplete": VERDICT_LABELS["incomplete"]}


@dataclass(frozen=True)
class Table:
    """Rows of text for people."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    struck: frozenset[int] = frozenset()  # the rows that no longer count, by their places


@dataclass(frozen=True)
class Series:
    """`bars` are centred on x. `cells` are tiles at (x, y), coloured by z, where 1 is the limit."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "points", "limit", "bars", "cells"] = "line"
    z: Sequence[float] = ()


@dataclass(frozen=True)
class Figure:
    """A plot for people."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False


@dataclass
class Report:
    """Lines, tables and figures in the current language, for any face or document to draw."""

    lines: list[tuple[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class SignedSection:
    """A part of a document that starts a new page and is signed by itself, such as one pair's passport."""

    title: str
    report: Report
    serials: tuple[str, ...] = ()


def heading(label: str, unit: str) -> str:
    """An untranslated label and unit as `Label, unit`."""
    return f"{_(label)}, {_(unit)}" if unit else _(label)


def in_unit(digits: str, unit: str) -> str:
    return f"{digits} {_(unit)}".strip()


def check_figures(check: Check) -> tuple[str, str]:
    """A check's value and limit, with digits enough that a value near its limit never prints as equal to it."""
    # A limit that somebody wrote down is shown whole, and the value with one digit more; a calculated one is rounded.
    written = [len(Decimal(repr(float(end))).normalize().as_tuple().digits) for end in check.span or [check.limit or 0]]
    digits = max(4, *(count + 1 for count in written)) if max(written) < 10 else 4
    if check.value is not None and check.limit is not None and check.value != check.limit:
        while digits < 12 and significant(abs(check.value), digits) == significant(check.limit, digits):
            digits += 1
    value = "" if check.value is None else in_unit(significant(check.value, digits), check.unit)
    limit = "" if check.limit is None else in_unit(f"{check.relation} {significant(check.limit, digits)}", check.unit)
    if check.span:
        limit = in_unit(" … ".join(significant(end, digits) for end in check.span), check.unit)
    return value, limit


def explain(check: Check) -> str:
    """Why a check is not met, in one line."""
    value, limit = check_figures(check)
    figures = _("{value}, required {limit}", value=value, limit=limit) if value and limit else ""
    cause = " ".join(map(str, check.notes)) or figures or _(CHECK_STATUS_LABELS[check.status])
    clause = f" ({check.clause})" if check.clause else ""
    return f"{check.title}{clause}: {cause}"


def checks_table(checks: Iterable[Check]) -> Table:
    rows = [
        [str(check.title), check.clause, *check_figures(check), _(CHECK_STATUS_LABELS[check.status])]
        for check in checks
    ]
    return Table(_("Checks"), [_("Check"), _("Clause"), _("Value"), _("Limit"), _("Outcome")], rows)


def budget_table(budget: Budget) -> Table:
    rows = [[str(label), fixed(share_pct, 3)] for label, share_pct in budget.terms]
    rows.append([_("Error at P = 0.95"), fixed(budget.error_pct, 2)])
    return Table(str(budget.title), [_("Source of error"), _("Contribution, %")], rows)
