"""What an evaluation returns. It is stored with the run, so that later versions show the same figures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

from resources.i18n import N_, Text

if TYPE_CHECKING:
    from pydantic import TypeAdapter

Status = Literal["pass", "fail", "incomplete"]

VERDICT_LABELS = {  # worst first
    "fail": N_("Failed"),
    "incomplete": N_("Incomplete"),
    "pass": N_("Passed"),
    "measured": N_("Measured"),
}
COVERAGE_FACTOR = 1.96


@dataclass(slots=True)
class Check:
    """One requirement, with its clause and whether it is met."""

    id: str
    title: Text
    clause: str
    status: Status
    value: float | None = None
    limit: float | None = None
    relation: str = "≤"
    unit: str = ""
    notes: list[Text] = field(default_factory=list)
    is_condition: bool = False  # it judges the measurement, not the part
    span: tuple[float, float] | None = None  # where there are two limits; `limit` is then the nearer one
    voids_values: bool = False  # while it is not met, the values are not held against their limits


def judge(is_met: bool) -> Status:
    return "pass" if is_met else "fail"


def at_most(value: float, limit: float) -> bool:
    """A value that equals its limit meets it, whatever binary fractions make of the last digit."""
    return value <= limit or math.isclose(value, limit, rel_tol=1e-12)


def condition(id: str, title: Text, clause: str, problems: Iterable[Text] = (), **figures: Any) -> Check:
    notes = list(problems)
    return Check(id, title, clause, "incomplete" if notes else "pass", notes=notes, is_condition=True, **figures)


@dataclass(frozen=True)
class Budget:
    """Standard relative errors in percent, each already weighted by its place in the measurement equation."""

    title: Text
    terms: tuple[tuple[Text, float], ...]

    @property
    def error_pct(self) -> float:
        return COVERAGE_FACTOR * math.hypot(*(share for _label, share in self.terms))


@dataclass(slots=True)
class Item:
    """The result for one part."""

    serial: str
    values: dict[str, Any] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    budgets: list[Budget] = field(default_factory=list)
    workings: dict[str, Any] = field(default_factory=dict)  # for tables and plots; not part of the JSON contract
    stated: dict[str, Any] = field(default_factory=dict)  # the facts that override the run's settings for this part

    @property
    def verdict(self) -> str:
        statuses = {check.status for check in self.checks}
        for worst in ("fail", "incomplete"):
            if worst in statuses:
                return worst
        return "measured" if all(check.is_condition for check in self.checks) else "pass"


@dataclass
class Result:
    """The result of a run."""

    items: list[Item]
    warnings: list[Text] = field(default_factory=list)
    extras: dict[str, Any] = field(default_factory=dict)  # the method's own top-level keys of the JSON

    @property
    def verdict(self) -> str:
        present = {item.verdict for item in self.items}
        return next((verdict for verdict in VERDICT_LABELS if verdict in present), "incomplete")

    def to_stored(self) -> dict[str, Any]:
        stored: dict[str, Any] = _adapter().dump_python(self, mode="json", exclude_defaults=True)
        return stored

    @staticmethod
    def from_stored(stored: dict[str, Any]) -> "Result":
        return _adapter().validate_python(stored)


@cache
def _adapter() -> "TypeAdapter[Result]":
    from pydantic import TypeAdapter  # slow to import, and a list of runs does without it

    return TypeAdapter(Result)
