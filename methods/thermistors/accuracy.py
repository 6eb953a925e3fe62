"""What the three error budgets share."""

from collections.abc import Mapping
from typing import Any

from methods.frame.equipment import Equipment
from methods.frame.results import Budget, Check, condition
from resources import units
from resources.i18n import text

UNIFORM = 1.73  # √3 as the annexes write it: a bound over this is a standard deviation


def accuracy_check(id: str, clause: str, budget: Budget, stated_pct: float) -> Check:
    """A bench that is coarser than the standard allows leaves the part incomplete; it does not fail it."""
    problems = []
    if budget.error_pct > stated_pct:
        problems.append(text("The bench's instruments are too coarse for the method."))
    return condition(
        id,
        budget.title,
        clause,
        problems,
        value=budget.error_pct,
        limit=stated_pct,
        unit=units.PERCENT,
        voids_values=True,
    )


def own_errors(standards: Mapping[str, Equipment], **setting_by_role: str) -> dict[str, Any]:
    """The register's error bounds, under the names of the settings that they replace."""
    known = {role: standards[role].error_pct for role in setting_by_role if role in standards}
    errors = {setting_by_role[role]: error_pct for role, error_pct in known.items() if error_pct is not None}
    if "chamber" in standards and (error_mk := standards["chamber"].error_mk) is not None:
        errors["chamber_error_mk"] = error_mk
    return errors
