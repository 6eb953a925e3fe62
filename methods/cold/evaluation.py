"""Clause 6.4 with its note on ohmmeters, and the budget of annex A."""

import math
from typing import Any

from methods.cold import propagation
from methods.cold.propagation import ADDITIONAL_ERROR_PCT
from methods.cold.settings import ColdSettings
from methods.frame.method import Value
from methods.frame.parts import Part
from methods.frame.results import Budget, Check, Item, Result, at_most, condition
from methods.thermistors import uncertainty
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from methods.thermistors.balance import Balance
from resources import units
from resources.i18n import N_, Text, text

MAX_CURRENT_A = 0.6e-3
MAX_POWER_W = 0.25e-3
MAX_OHMMETER_ERROR_PCT = 0.5
MAX_BRIDGE_ERROR_PCT = 0.1
NOTABLE_SELF_HEATING_PCT = 0.3
RESISTANCE = Value("resistance_ohm", N_("Cold resistance"), units.OHM, is_main=True)
CHAMBER_PCT = 0.84 * 0.5 / UNIFORM


def resistance_budget(settings: ColdSettings, by_bridge: bool) -> Budget:
    bridge = (
        (text("Bridge"), settings.bridge_error_pct / UNIFORM),
        (text("Bridge, additional error"), ADDITIONAL_ERROR_PCT[settings.family] / UNIFORM),
    )
    ohmmeter = ((text("Ohmmeter"), settings.ohmmeter_error_pct / UNIFORM),)
    return Budget(
        text("Error of the resistance"), (*(bridge if by_bridge else ohmmeter), (text("Chamber"), CHAMBER_PCT))
    )


def _bounded(id: str, title: Text, clause: str, value: float, limit: float, unit: str) -> Check:
    problems = [] if at_most(value, limit) else [text("Measured outside the method's conditions.")]
    return condition(id, title, clause, problems, value=value, limit=limit, unit=unit, voids_values=True)


def accuracy(settings: ColdSettings, by_bridge: bool) -> Check:
    if not by_bridge:
        error_pct = settings.ohmmeter_error_pct
        return _bounded("accuracy", text("Ohmmeter's error"), "6.4", error_pct, MAX_OHMMETER_ERROR_PCT, units.PERCENT)
    if settings.family == "tkp":  # 7.2 claims more than annex A reaches, so only the bridge's class can be held to
        error_pct = settings.bridge_error_pct
        return _bounded("accuracy", text("Bridge's error"), "5.4", error_pct, MAX_BRIDGE_ERROR_PCT, units.PERCENT)
    return accuracy_check("accuracy", "7.1", resistance_budget(settings, by_bridge), 1.0)


def evaluate_part(part: Part[ColdSettings], warnings: list[Text]) -> Item:
    settings = part.settings
    row = part.rows[0] if part.rows else {}
    by_bridge = "ratio" in row and "decades_ohm" in row
    if not by_bridge and "r_ohm" not in row:
        return Item(part.serial, checks=[condition("readings", text("Readings"), "6.4", [text("Not measured.")])])
    read_ohm = row["ratio"] * row["decades_ohm"] if by_bridge else row["r_ohm"]
    if problem_with_leads := uncertainty.leads_problem(settings, read_ohm):
        return Item(part.serial, checks=[problem_with_leads])
    balance = Balance.stated(part.stated, "t_c")
    measured_ohm = read_ohm - settings.known_lead_ohm
    if balance:
        measured_ohm = (measured_ohm + read_ohm * balance.imbalance) * math.exp(balance.lag)
    checks = [accuracy(settings, by_bridge)]
    chamber_c = row.get("t_c")
    if chamber_c is not None:
        checks.append(_chamber_check(settings, chamber_c))
        chamber_c = chamber_c if checks[-1].status == "pass" else None
    resistance_ohm = measured_ohm
    if chamber_c is not None:
        resistance_ohm *= math.exp(propagation.reduction(settings, chamber_c))
    if by_bridge:
        power_w = (row.get("supply_v", 0.0) / (read_ohm + row["decades_ohm"])) ** 2 * measured_ohm
    else:
        power_w = row.get("i_a", 0.0) ** 2 * measured_ohm
        checks += _ohmmeter_checks(row, power_w)
    heating_pct = propagation.self_heating_pct(settings, power_w)
    budget = resistance_budget(settings, by_bridge)
    propagated = propagation.resistance_budget(settings, measured_ohm, by_bridge, chamber_c, balance, heating_pct)
    values = {
        "resistance_ohm": resistance_ohm,
        "resistance_error_pct": budget.error_pct,
        "resistance_uncertainty_pct": propagated.error_pct,
        "measured_resistance_ohm": measured_ohm,
    }
    workings = {name: reading for name, reading in row.items() if name != "serial"}
    item = Item(part.serial, values, checks, [budget, propagated], workings)
    if heating_pct > NOTABLE_SELF_HEATING_PCT:
        item.workings["self_heating"] = [heating_pct, 1e3 * power_w]
        # Within the note to 6.4 a file's ohmmeter reading is judged as the standard says: its type may not be known.
        if by_bridge or "chamber_read_c" in part.stated:
            item.checks += _self_heating_checks(settings, resistance_ohm, heating_pct)
    warnings += uncertainty.near_limit(settings, item, RESISTANCE, "resistance_uncertainty_pct")
    return item


def _chamber_check(settings: ColdSettings, chamber_c: float) -> Check:
    off_k = abs(chamber_c - settings.chamber_c)
    problems = []
    if off_k > settings.chamber_tolerance_k + 1e-9:
        problems.append(
            text(
                "The chamber was at {found:g} °C, and the nominal temperature (chamber_c) is {wanted:g} °C.",
                found=chamber_c,
                wanted=settings.chamber_c,
            )
        )
    title = text("Chamber's offset")
    limit_k = settings.chamber_tolerance_k
    return condition(
        "chamber", title, "5.6", problems, value=off_k, limit=limit_k, unit=units.KELVIN, voids_values=True
    )


def _ohmmeter_checks(row: dict[str, Any], power_w: float) -> list[Check]:
    if "i_a" not in row:
        problem = text("The ohmmeter's current is not given.")
        return [condition("current", text("Test current"), "6.4", [problem], voids_values=True)]
    return [
        _bounded("current", text("Test current"), "6.4", 1e3 * row["i_a"], 1e3 * MAX_CURRENT_A, units.MILLIAMPERE),
        _bounded("power", text("Power in the thermistor"), "6.4", 1e3 * power_w, 1e3 * MAX_POWER_W, units.MILLIWATT),
    ]


def _self_heating_checks(settings: ColdSettings, resistance_ohm: float, heating_pct: float) -> list[Check]:
    """A part is not judged where the bench's own heat may have carried it across a limit."""
    unheated_ohm = resistance_ohm * (1 + heating_pct / 100)
    if not any(resistance_ohm <= limit <= unheated_ohm for limit in uncertainty.limits_of(settings, RESISTANCE)):
        return []
    problem = text("Self-heating may have carried the resistance across its limit. Measure it again with less power.")
    return [condition("self_heating", text("Self-heating"), "", [problem], voids_values=True)]


def evaluate_parts(settings: ColdSettings, parts: list[Part[ColdSettings]]) -> Result:
    result = uncertainty.each_bridged_part(evaluate_part)(settings, parts)
    if heated := [item.workings["self_heating"] for item in result.items if "self_heating" in item.workings]:
        heating_pct, power_mw = max(heated)
        warning = text(
            "Self-heating: the measurement puts {power:.3g} mW into the bead and may heat it. "
            "The resistance may read up to {error:.2g} % low.",
            power=power_mw,
            error=heating_pct,
        )
        result.warnings.insert(0, warning)
    if settings.family == "tkp" and any("decades_ohm" in item.workings for item in result.items):
        result.warnings.append(
            text(
                "Clause 7.2 claims ±1.0 % for ТКП, but the standard's own annex gives ±{error:.2f} %. "
                "No part is failed for that.",
                error=resistance_budget(settings, by_bridge=True).error_pct,
            )
        )
    return result
