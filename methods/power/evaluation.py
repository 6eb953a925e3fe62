"""The formulas of sections 5.3 and 6.3, and the budgets of annex A."""

import math
from functools import lru_cache
from typing import NamedTuple

from methods.frame.method import Value
from methods.frame.parts import Part
from methods.frame.results import COVERAGE_FACTOR, Budget, Check, Item, condition
from methods.power import propagation
from methods.power.propagation import ADDITIONAL_PCT, BALANCING_PCT, CHAMBER_PCT, READING_A_POINTER_PCT
from methods.power.settings import PowerSettings
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from methods.thermistors.balance import Balance
from methods.thermistors.uncertainty import leads_problem, near_limit
from resources import units
from resources.i18n import N_, Text, text

POWER = Value("power_mw", N_("Power"), units.MILLIWATT, is_main=True)
SENSITIVITY = Value("sensitivity_ohm_per_mw", N_("Sensitivity"), units.OHM_PER_MILLIWATT, is_main=True)
RESISTANCE_COLUMNS = ("r_ohm", "r1_ohm", "r2_ohm")
SENSITIVITY_COLUMNS = ("r1_ohm", "u1_v", "r2_ohm", "u2_v")


class Null(NamedTuple):
    """One balance of the bridge. It is stored as a JSON list."""

    point: str
    r_ohm: float
    u_v: float | None
    i_a: float | None
    power_mw: float


def _resistance_terms(bridge_error_pct: float) -> tuple[tuple[Text, float], ...]:
    return (
        (text("Bridge"), bridge_error_pct / UNIFORM),
        (text("Bridge, additional error"), ADDITIONAL_PCT),
        (text("Balancing"), BALANCING_PCT),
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
    """The error of S from its own equation, with the annex's errors taken as independent at the two nulls."""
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
    if problem_with_leads := leads_problem(settings, *(row[name] for name in RESISTANCE_COLUMNS if name in row)):
        item.checks.append(problem_with_leads)
        return item
    if "u_v" in row and "i_a" in row:
        warnings.append(text("Both a voltage and a current are given; the power is taken from the voltage."))
    balance = Balance.stated(part.stated, "r_ohm")
    point = propagation.operating_point(settings, row["r_ohm"], row.get("u_v"), row.get("i_a"), balance)
    propagated = propagation.power_budget(point)
    budget, accuracy = power_accuracy(settings, by_voltage="u_v" in row)
    item.values = {
        "power_mw": point.power_mw,
        "power_error_pct": budget.error_pct,
        "power_uncertainty_pct": propagated.error_pct,
    }
    item.budgets += [budget, propagated]
    item.checks.append(accuracy)
    item.workings["nulls"].append(Null("R", point.bead_ohm, row.get("u_v"), row.get("i_a"), point.power_mw))
    if any(name in row for name in SENSITIVITY_COLUMNS):
        _add_sensitivity(item, part, warnings)
    warnings += near_limit(settings, item, POWER, "power_uncertainty_pct")
    warnings += near_limit(settings, item, SENSITIVITY, "sensitivity_uncertainty_pct")
    return item


def _add_sensitivity(item: Item, part: Part[PowerSettings], warnings: list[Text]) -> None:
    """5.3.2, formula 2, signed so that a negative temperature coefficient gives a positive S."""
    settings, row = part.settings, part.rows[0]
    if missing := [name for name in SENSITIVITY_COLUMNS if name not in row]:
        problem = text("The sensitivity lacks {names}.", names=", ".join(missing))
        item.checks.append(condition("readings", text("Readings"), "5.2.5", [problem]))
        return
    u1_v, u2_v = row["u1_v"], row["u2_v"]
    first = propagation.operating_point(settings, row["r1_ohm"], u1_v, None, Balance.stated(part.stated, "r1_ohm"))
    second = propagation.operating_point(settings, row["r2_ohm"], u2_v, None, Balance.stated(part.stated, "r2_ohm"))
    r1_ohm, p1_mw = first.bead_ohm, first.power_mw
    r2_ohm, p2_mw = second.bead_ohm, second.power_mw
    item.workings["nulls"] += [Null("R1", r1_ohm, u1_v, None, p1_mw), Null("R2", r2_ohm, u2_v, None, p2_mw)]
    if r1_ohm == r2_ohm or math.isclose(p1_mw, p2_mw):
        problem = text("The two nulls for the sensitivity do not differ.")
        item.checks.append(condition("readings", text("Readings"), "5.2.5", [problem]))
        return
    budget = sensitivity_budget(settings.voltmeter_error_pct, settings.bridge_error_pct)
    propagated = propagation.sensitivity_budget(first, second)
    item.values |= {
        "sensitivity_ohm_per_mw": (r1_ohm - r2_ohm) / (p2_mw - p1_mw),
        "sensitivity_error_pct": budget.error_pct,
        "sensitivity_propagated_error_pct": propagated_error_pct(settings, r1_ohm, p1_mw, r2_ohm, p2_mw),
        "sensitivity_uncertainty_pct": propagated.error_pct,
    }
    item.budgets += [budget, propagated]
    item.checks.append(accuracy_check("sensitivity_accuracy", "7.2", budget, 3.0))
    if item.values["sensitivity_ohm_per_mw"] < 0:
        warnings.append(text("The resistance rises with the power: are the two nulls swapped?"))
