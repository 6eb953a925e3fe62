"""Formulas 1 and 2, the budget of annex A, and the propagated error."""

import math
from typing import Any

from methods.coupling.settings import CouplingSettings
from methods.frame.method import Value
from methods.frame.parts import Part
from methods.frame.results import Budget, Check, Item, condition
from methods.thermistors import uncertainty
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from methods.thermistors.balance import Balance
from methods.thermistors.uncertainty import LAW_SIGMA
from resources.i18n import N_, Text, text

COLUMNS = ("heater_u_v", "heater_i_a", "r_hot_ohm", "bridge_u_v")
COUPLING = Value("coupling", N_("Coupling coefficient"), is_main=True)
CHAMBER_PCT = 0.1 * 5 / UNIFORM
NOTABLE_SELF_HEATING = 0.003
NORMAL = 3  # this annex takes its instruments' bounds as three standard deviations


def thermistor_power_mw(supply_v: float, arm_ohm: float, lead_ohm: float = 0.0, imbalance: float = 0.0) -> float:
    """Formula 2: with equal ratio arms the thermistor and its leads take half the supply."""
    current_a = supply_v / (arm_ohm * (2 + imbalance))
    return 1e3 * current_a**2 * (arm_ohm * (1 + imbalance) - lead_ohm)


def _equivalent_power_mw(settings: CouplingSettings, row: dict[str, Any], hot: Balance, direct: Balance) -> float:
    """The direct power that does what the heater did, at the resistance and in the chamber of the heater's null."""
    arm_ohm, lead_ohm = row["r_hot_ohm"], settings.known_lead_ohm
    direct_ohm, hot_ohm = (arm_ohm * (1 + each.imbalance) - lead_ohm for each in (direct, hot))
    power_mw = thermistor_power_mw(row["bridge_u_v"], arm_ohm, lead_ohm, direct.imbalance)
    return power_mw * direct.power_factor(direct_ohm, hot_ohm * math.exp(hot.lag), hot.chamber_c) - hot.power_mw


def propagated_budget(
    settings: CouplingSettings, bead_ohm: float, hot: Balance | None, direct: Balance | None
) -> Budget:
    """The instruments' bounds count as uniform. A steady error of the chamber is the same at both nulls."""
    surroundings = (uncertainty.CHAMBER, CHAMBER_PCT)
    if hot and direct and direct.slope and direct.overheat_k:
        surroundings_share = math.hypot(
            hot.scatter / direct.slope,
            direct.scatter / direct.slope,
            LAW_SIGMA * (hot.imbalance + hot.lag - direct.imbalance - direct.lag) / direct.slope,
            LAW_SIGMA * (hot.chamber_c - direct.chamber_c) / direct.overheat_k,
        )
        surroundings = (uncertainty.SCATTER, 100 * surroundings_share)
    return uncertainty.budget_of(
        text("Propagated error of the coupling coefficient"),
        (text("Heater current"), settings.heater_current_error_pct / UNIFORM),
        (text("Heater voltage"), settings.heater_voltage_error_pct / UNIFORM),
        (text("Comparison arm"), settings.arm_error_pct / UNIFORM),
        (text("Supply voltage"), 2 * settings.supply_error_pct / UNIFORM),
        (uncertainty.LEADS, 100 * uncertainty.lead_sigma_ohm(settings) / bead_ohm),
        surroundings,
    )


def coupling_budget(settings: CouplingSettings) -> Budget:
    terms = (
        (text("Heater current"), settings.heater_current_error_pct / NORMAL),
        (text("Heater voltage"), settings.heater_voltage_error_pct / NORMAL),
        (text("Comparison arm"), settings.arm_error_pct / NORMAL),
        (text("Supply voltage"), 2 * settings.supply_error_pct / NORMAL),
        (text("Chamber"), CHAMBER_PCT),
    )
    return Budget(text("Error of the coupling coefficient"), terms)


def accuracy(settings: CouplingSettings) -> Check:
    return accuracy_check("accuracy", "8.1", coupling_budget(settings), 2.0)


def evaluate_part(part: Part[CouplingSettings], warnings: list[Text]) -> Item:
    row = part.rows[0] if part.rows else {}
    if missing := [name for name in COLUMNS if name not in row]:
        problem = text("Not measured: {names}.", names=", ".join(missing))
        return Item(part.serial, checks=[condition("readings", text("Readings"), "6", [problem])])
    settings = part.settings
    if problem_with_leads := uncertainty.leads_problem(settings, row["r_hot_ohm"]):
        return Item(part.serial, checks=[problem_with_leads])
    heater_mw = 1e3 * row["heater_u_v"] * row["heater_i_a"]
    hot, direct = (Balance.stated(part.stated, column) for column in ("r_hot_ohm", "bridge_u_v"))
    if hot and direct:
        thermistor_mw = _equivalent_power_mw(settings, row, hot, direct)
        warnings += _self_heating(hot.power_mw / thermistor_mw)
    else:
        thermistor_mw = thermistor_power_mw(row["bridge_u_v"], row["r_hot_ohm"], settings.known_lead_ohm)
    budget = coupling_budget(settings)
    propagated = propagated_budget(settings, row["r_hot_ohm"] - settings.known_lead_ohm, hot, direct)
    values = {
        "heater_power_mw": heater_mw,
        "thermistor_power_mw": thermistor_mw,
        "coupling": heater_mw / thermistor_mw,
        "coupling_error_pct": budget.error_pct,
        "coupling_uncertainty_pct": propagated.error_pct,
    }
    if not 0.1 < values["coupling"] < 30:
        warnings.append(
            text("A coupling coefficient of {value:.3g} is unlikely: check the units.", value=values["coupling"])
        )
    item = Item(part.serial, values, [accuracy(settings)], [budget, propagated], {name: row[name] for name in COLUMNS})
    warnings += uncertainty.near_limit(settings, item, COUPLING, "coupling_uncertainty_pct")
    return item


def _self_heating(share: float) -> list[Text]:
    if share <= NOTABLE_SELF_HEATING:
        return []
    return [
        text(
            "Self-heating: reading the hot resistance added {share:.2g} % to the bead's power. "
            "The result is corrected for it.",
            share=100 * share,
        )
    ]
