"""Formulas 1 and 2, and the budget of annex A."""

from methods.coupling.settings import CouplingSettings
from methods.frame.parts import Part
from methods.frame.results import Budget, Check, Item, condition
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from resources.i18n import Text, text

COLUMNS = ("heater_u_v", "heater_i_a", "r_hot_ohm", "bridge_u_v")
NORMAL = 3  # this annex takes its instruments' bounds as three standard deviations


def thermistor_power_mw(supply_v: float, resistance_ohm: float) -> float:
    """Formula 2: with equal ratio arms the thermistor takes half the supply."""
    return 1e3 * supply_v**2 / (4 * resistance_ohm)


def coupling_budget(settings: CouplingSettings) -> Budget:
    terms = (
        (text("Heater current"), settings.heater_current_error_pct / NORMAL),
        (text("Heater voltage"), settings.heater_voltage_error_pct / NORMAL),
        (text("Comparison arm"), settings.arm_error_pct / NORMAL),
        (text("Supply voltage"), 2 * settings.supply_error_pct / NORMAL),
        (text("Chamber"), 0.1 * 5 / UNIFORM),
    )
    return Budget(text("Error of the coupling coefficient"), terms)


def accuracy(settings: CouplingSettings) -> Check:
    return accuracy_check("accuracy", "8.1", coupling_budget(settings), 2.0)


def evaluate_part(part: Part[CouplingSettings], warnings: list[Text]) -> Item:
    row = part.rows[0] if part.rows else {}
    if missing := [name for name in COLUMNS if name not in row]:
        problem = text("Not measured: {names}.", names=", ".join(missing))
        return Item(part.serial, checks=[condition("readings", text("Readings"), "6", [problem])])
    heater_mw = 1e3 * row["heater_u_v"] * row["heater_i_a"]
    thermistor_mw = thermistor_power_mw(row["bridge_u_v"], row["r_hot_ohm"])
    budget = coupling_budget(part.settings)
    values = {
        "heater_power_mw": heater_mw,
        "thermistor_power_mw": thermistor_mw,
        "coupling": heater_mw / thermistor_mw,
        "coupling_error_pct": budget.error_pct,
    }
    if not 0.1 < values["coupling"] < 30:
        warnings.append(
            text("A coupling coefficient of {value:.3g} is unlikely: check the units.", value=values["coupling"])
        )
    return Item(part.serial, values, [accuracy(part.settings)], [budget], {name: row[name] for name in COLUMNS})
