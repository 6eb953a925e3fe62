"""Clause 6.4 with its note on ohmmeters, and the budget of annex A."""

from methods.cold.settings import ColdSettings
from methods.frame.method import each_part
from methods.frame.parts import Part
from methods.frame.results import Budget, Check, Item, Result, at_most, condition
from methods.thermistors.accuracy import UNIFORM, accuracy_check
from resources import units
from resources.i18n import Text, text

MAX_CURRENT_A = 0.6e-3
MAX_POWER_W = 0.25e-3
MAX_OHMMETER_ERROR_PCT = 0.5
MAX_BRIDGE_ERROR_PCT = 0.1
ADDITIONAL_ERROR_PCT = {"tos": 0.67, "tkp": 1.5}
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
    resistance_ohm = row["ratio"] * row["decades_ohm"] if by_bridge else row["r_ohm"]
    budget = resistance_budget(settings, by_bridge)
    values = {"resistance_ohm": resistance_ohm, "resistance_error_pct": budget.error_pct}
    workings = {name: reading for name, reading in row.items() if name != "serial"}
    item = Item(part.serial, values, [accuracy(settings, by_bridge)], [budget], workings)
    if by_bridge:
        # The type sets the bridge's voltage, so the ohmmeter's limit is only a yardstick here.
        power_w = (row.get("supply_v", 0.0) / (resistance_ohm + row["decades_ohm"])) ** 2 * resistance_ohm
        if power_w > MAX_POWER_W:
            warnings.append(
                text("The measuring voltage puts {power:.3g} mW into the bead and may heat it.", power=1e3 * power_w)
            )
        return item
    if "i_a" not in row:
        problem = text("The ohmmeter's current is not given.")
        item.checks.append(condition("current", text("Test current"), "6.4", [problem], voids_values=True))
        return item
    power_w = row["i_a"] ** 2 * resistance_ohm
    item.checks += [
        _bounded("current", text("Test current"), "6.4", 1e3 * row["i_a"], 1e3 * MAX_CURRENT_A, units.MILLIAMPERE),
        _bounded("power", text("Power in the thermistor"), "6.4", 1e3 * power_w, 1e3 * MAX_POWER_W, units.MILLIWATT),
    ]
    return item


def evaluate_parts(settings: ColdSettings, parts: list[Part[ColdSettings]]) -> Result:
    result = each_part(evaluate_part)(settings, parts)
    if settings.family == "tkp" and any("decades_ohm" in item.workings for item in result.items):
        result.warnings.append(
            text(
                "Clause 7.2 claims ±1.0 % for ТКП, but the standard's own annex gives ±{error:.2f} %. "
                "No part is failed for that.",
                error=resistance_budget(settings, by_bridge=True).error_pct,
            )
        )
    return result
