"""The formulas of sections 5.3 and 6.3, and the budgets of annex A."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from methods.frame.parts import Part
from methods.frame.results import COVERAGE_FACTOR, Budget, Check, Item, condition
from methods.power.settings import PowerSettings
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from resources.i18n import Text, text

CHAMBER_PCT = 0.25 * 2.5 / UNIFORM
READING_A_POINTER_PCT = 0.33
SENSITIVITY_COLUMNS = ("r1_ohm", "u1_v", "r2_ohm", "u2_v")


class Null(NamedTuple):
    """One balance of the bridge. It is stored as a JSON list."""

    point: str
    r_ohm: float
    u_v: float | None
    i_a: float | None
    power_mw: float


def power_by_voltage_mw(voltage_v: float, resistance_ohm: float) -> float:
    """5.3.1, formula 1."""
    return 1e3 * voltage_v**2 / resistance_ohm


def power_by_current_mw(current_a: float, resistance_ohm: float) -> float:
    """6.3.1, formula 3."""
    return 1e3 * current_a**2 * resistance_ohm


def _resistance_terms(bridge_error_pct: float) -> tuple[tuple[Text, float], ...]:
    return (
        (text("Bridge"), bridge_error_pct / UNIFORM),
        (text("Bridge, additional error"), 0.2 / UNIFORM),
        (text("Balancing"), 0.2),
    )


@lru_cache(maxsize=16)
def voltage_budget(voltmeter_error_pct: float, bridge_error_pct: float) -> Budget:
    own = ((text("Voltmeter"), 2 * voltmeter_error_pct / UNIFORM), (text("Chamber"), 2 * CHAMBER_PCT))
    return Budget(text("Error of the power"), own + _resistance_terms(bridge_error_pct))


@lru_cache(maxsize=16)
def current_budget(ammeter_error_pct: float, bridge_error_pct: float) -> Budget:
    own = (
        (text("Milliammeter"), 2 * ammeter_error_pct / UNIFORM),
        (text("Reading the scale"), 2 * READING_A_POINTER_PCT),
        (text("Chamber"), 2 * CHAMBER_PCT),
    )
    return Budget(text("Error of the power"), own + _resistance_terms(bridge_error_pct))


def power_accuracy(settings: PowerSettings, by_voltage: bool) -> tuple[Budget, Check]:
    if by_voltage:
        budget = voltage_budget(settings.voltmeter_error_pct, settings.bridge_error_pct)
        clause = "7.1"
        stated_pct = 2.0
    else:
        budget = current_budget(settings.ammeter_error_pct, settings.bridge_error_pct)
        clause = "7.3"
        stated_pct = 3.0
    return budget, accuracy_check("power_accuracy", clause, budget, stated_pct)


def _resistance_sigma_pct(bridge_error_pct: float) -> float:
    return math.hypot(*(share for _label, share in _resistance_terms(bridge_error_pct)))


@lru_cache(maxsize=16)
def sensitivity_budget(voltmeter_error_pct: float, bridge_error_pct: float) -> Budget:
    power_pct = voltage_budget(voltmeter_error_pct, bridge_error_pct).error_pct / COVERAGE_FACTOR
    terms = (
        (text("Two resistances"), math.sqrt(2) * _resistance_sigma_pct(bridge_error_pct)),
        (text("Two powers"), math.sqrt(2) * power_pct),
    )
    return Budget(text("Error of the sensitivity"), terms)


def propagated_error_pct(settings: PowerSettings, r1_ohm: float, p1_mw: float, r2_ohm: float, p2_mw: float) -> float:
    """The error of S from its own equation. Annex A overlooks that S rests on differences of close numbers."""
    voltage_pct = math.hypot(settings.voltmeter_error_pct / UNIFORM, CHAMBER_PCT)
    resistance_pct = _resistance_sigma_pct(settings.bridge_error_pct)
    span_ohm = r1_ohm - r2_ohm
    span_mw = p2_mw - p1_mw
    return COVERAGE_FACTOR * math.hypot(
        (r1_ohm / span_ohm - p1_mw / span_mw) * resistance_pct,
        (r2_ohm / span_ohm - p2_mw / span_mw) * resistance_pct,
        2 * p1_mw / span_mw * voltage_pct,
        2 * p2_mw / span_mw * voltage_pct,
    )


def evaluate_part(part: Part[PowerSettings], warnings: list[Text]) -> Item:
    settings = part.settings
    row = part.rows[0] if part.rows else {}
    item = Item(part.serial, workings={"nulls": []})
    if "r_ohm" not in row or not ("u_v" in row or "i_a" in row):
        problem = text("There is no reading at the operating point.")
        item.checks.append(condition("readings", text("Readings"), "5.2.4", [problem]))
        return item
    if "u_v" in row:
        power_mw = power_by_voltage_mw(row["u_v"], row["r_ohm"])
        if "i_a" in row:
            warnings.append(text("Both a voltage and a current are given; the power is taken from the voltage."))
    else:
        power_mw = power_by_current_mw(row["i_a"], row["r_ohm"])
    budget, accuracy = power_accuracy(settings, by_voltage="u_v" in row)
    item.values = {"power_mw": power_mw, "power_error_pct": budget.error_pct}
    item.budgets.append(budget)
    item.checks.append(accuracy)
    item.workings["nulls"].append(Null("R", row["r_ohm"], row.get("u_v"), row.get("i_a"), power_mw))
    if any(name in row for name in SENSITIVITY_COLUMNS):
        _add_sensitivity(item, settings, row, warnings)
    return item


def _add_sensitivity(item: Item, settings: PowerSettings, row: dict[str, Any], warnings: list[Text]) -> None:
    """5.3.2, formula 2, signed so that a negative temperature coefficient gives a positive S."""
    if missing := [name for name in SENSITIVITY_COLUMNS if name not in row]:
        problem = text("The sensitivity lacks {names}.", names=", ".join(missing))
        item.checks.append(condition("readings", text("Readings"), "5.2.5", [problem]))
        return
    r1_ohm, u1_v, r2_ohm, u2_v = (row[name] for name in SENSITIVITY_COLUMNS)
    p1_mw = power_by_voltage_mw(u1_v, r1_ohm)
    p2_mw = power_by_voltage_mw(u2_v, r2_ohm)
    item.workings["nulls"] += [Null("R1", r1_ohm, u1_v, None, p1_mw), Null("R2", r2_ohm, u2_v, None, p2_mw)]
    if r1_ohm == r2_ohm or math.isclose(p1_mw, p2_mw):
        problem = text("The two nulls for the sensitivity do not differ.")
        item.checks.append(condition("readings", text("Readings"), "5.2.5", [problem]))
        return
    budget = sensitivity_budget(settings.voltmeter_error_pct, settings.bridge_error_pct)
    item.values |= {
        "sensitivity_ohm_per_mw": (r1_ohm - r2_ohm) / (p2_mw - p1_mw),
        "sensitivity_error_pct": budget.error_pct,
        "sensitivity_propagated_error_pct": propagated_error_pct(settings, r1_ohm, p1_mw, r2_ohm, p2_mw),
    }
    item.budgets.append(budget)
    item.checks.append(accuracy_check("sensitivity_accuracy", "7.2", budget, 3.0))
    if item.values["sensitivity_ohm_per_mw"] < 0:
        warnings.append(text("The resistance rises with the power: are the two nulls swapped?"))
