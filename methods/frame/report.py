"""A result laid out for people, in the current language. The window, the terminal and the documents all draw this."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from methods.frame.results import VERDICT_LABELS, Budget, Check
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed, significant

CHECK_STATUS_LABELS = {"pass": N_("Met"), "fail": N_("Not met"), "incomplete": VERDICT_LABELS["incomplete"]}
TEMPERATURE_SCALE = N_("Temperatures are given on the International Temperature Scale of 1990 (ITS-90).")
# Errors and shares have the same decimals in a check as in the tables that they come from.
_DECIMALS = {units.MILLIKELVIN: 2, units.KELVIN: 3, units.PERCENT: 2, "": 3}
_MOST_WRITTEN_DIGITS = 9  # a limit with more was calculated
_MOST_ADDED_DIGITS = 8


@dataclass(frozen=True)
class Table:
    """Rows of text for people."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    struck: frozenset[int] = frozenset()  # the rows that no longer count, by their places
    totals: int = 0  # how many of the last rows sum the others up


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
    x_in_years: bool = False  # such as 2026.5; the axis shows dates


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
    conclusion: str = ""  # stands with the notes, on the page of the signatures


def heading(label: str, unit: str) -> str:
    """An untranslated label and unit as `Label, unit`."""
    return f"{_(label)}, {_(unit)}" if unit else _(label)


def in_unit(digits: str, unit: str) -> str:
    return f"{digits} {_(unit)}".strip()


def check_figures(check: Check) -> tuple[str, str]:
    """A check's value and limit, with digits enough that a value near its limit never prints as equal to it."""
    ends = check.span or ([] if check.limit is None else [check.limit])
    written = {end: Decimal(repr(float(end))).normalize().as_tuple() for end in ends}
    written = {end: form for end, form in written.items() if len(form.digits) <= _MOST_WRITTEN_DIGITS}

    def rounded(number: float, added: int) -> str:
        """To one digit more than a limit that somebody wrote down."""
        if check.unit in _DECIMALS:
            return fixed(number, added + max([_DECIMALS[check.unit], *(1 - int(f.exponent) for f in written.values())]))
        return significant(number, added + max([4, *(len(form.digits) + 1 for form in written.values())]))

    added = 0
    if check.value is not None and check.limit is not None and abs(check.value) != abs(check.limit):
        while added < _MOST_ADDED_DIGITS and rounded(abs(check.value), added) == rounded(abs(check.limit), added):
            added += 1
    value = "" if check.value is None else in_unit(rounded(check.value, added), check.unit)
    limit = " … ".join(exact(end) if end in written else rounded(end, added) for end in ends)
    if limit and not check.span:
        limit = f"{check.relation} {limit}"
    return value, in_unit(limit, check.unit) if limit else ""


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
    return Table(str(budget.title), [_("Source of error"), _("Contribution, %")], rows, totals=1)
