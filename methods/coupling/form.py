"""The form of a thermal-coupling test by hand: the heater, the hot resistance, and the supply that equals it."""

import math
from functools import partial

from instruments.sheet import Findings, Values
from methods.coupling import INFO
from methods.coupling.settings import CouplingSettings
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext
from methods.thermistors import form
from methods.thermistors.bridge import Bridge, round_down_to
from methods.thermistors.chamber import Chamber
from methods.thermistors.nulling import LEAST_SUPPLY_V, MAX_SUPPLY_V, SupplySearch, null_by_arm
from methods.thermistors.search import BeadModel
from resources import units
from resources.i18n import text
from resources.schematics import Schematic

PROBING_SHARE = 5e-4  # of the heater's power: the most that reading the hot resistance may add
HEATER_MARGIN = 1.05  # of its resistance: the two meters' errors, and the milliammeter's burden
HOT_SPREAD = 5.0  # times the usual hot resistance, either way
HEATED = "heated"  # the lines that are read at one setting of the heater


def probing_v(settings: CouplingSettings, heater_w: float) -> float:
    """Low enough for a bead that runs well hotter than usual."""
    return max(2 * math.sqrt(PROBING_SHARE * heater_w * settings.hot_ohm / 3), LEAST_SUPPLY_V)


def part_form(
    settings: CouplingSettings, meter: str, schematic: Schematic, serial: str, context: SheetContext
) -> form.PartForm:
    rated_a = settings.heater_rated_ma / 1e3
    heater_w = rated_a**2 * settings.heater_min_ohm
    low_v = round_down_to(probing_v(settings, heater_w), 0.001)
    heating = (
        "raise_heater",
        {"role": "heater", "current_a": 0.99 * rated_a, "most_v": 0.99 * settings.heater_rated_v},
    )
    probing = (
        ("set_resistance", {"role": "arm", "value": settings.hot_ohm}),
        ("set_voltage", {"role": "supply", "value": low_v}),
    )
    equalling = (
        ("switch_off", {"role": "heater", "value": 0.0}),
        ("raise_to_null", {"role": "supply", "most_v": MAX_SUPPLY_V}),
    )
    tasks = (
        text(
            "Raise the heater slowly to {current:g} mA, never above that or {limit:g} V. Read its current",
            current=settings.heater_rated_ma,
            limit=settings.heater_rated_v,
        ),
        text("Read the voltage across the heater"),
        text(
            "With the heater on and the bridge supply at {supply:g} V at most, turn the decades to null. Read them",
            supply=low_v,
        ),
        text(
            "Switch the heater off and leave the decades. Raise the bridge supply to null, "
            "never above the limit beside this field. Read the supply"
        ),
    )
    lines = [
        form.chamber_line(settings),
        form.Line(
            "heater_ma",
            text("Heater current"),
            tasks[0],
            units.MILLIAMPERE,
            (1e-3, 1e3),
            "heater_ammeter",
            (heating,),
            moment=HEATED,
        ),
        form.Line(
            "heater_u_v",
            text("Heater voltage"),
            tasks[1],
            units.VOLT,
            (1e-3, 100),
            "heater_voltmeter",
            (heating,),
            moment=HEATED,
        ),
        form.Line(
            "r_hot_ohm",
            text("Hot resistance"),
            tasks[2],
            units.OHM,
            (0.1, 1e7),
            "arm",
            (heating, *probing),
            "turn_to_null",
            is_null=True,
            moment=HEATED,
        ),
        form.Line(
            "bridge_u_v", text("Supply voltage"), tasks[3], units.VOLT, (1e-3, 100), meter, equalling, is_null=True
        ),
    ]

    def reading(values: Values) -> dict[str, float]:
        found = {key: values[key] for key in ("heater_u_v", "r_hot_ohm", "bridge_u_v")}
        return found | {"heater_i_a": round(values["heater_ma"] / 1e3, 12)}

    def dictate(session: Session, key: str, values: Values) -> None:
        bridge = Bridge(session, settings, meter, lead_ohm=form.lead_ohm(settings, context))
        chamber = Chamber(session, settings, settings.chamber_k)
        if key == "bridge_u_v":
            session.source("heater").make_safe()
            SupplySearch(bridge, chamber, BeadModel(settings, chamber.mean_k)).null(values["r_hot_ohm"], "6.3.3")
        else:
            bridge.watch()
            null_by_arm(
                bridge, chamber, min(settings.cold_max_ohm, 20 * settings.hot_ohm), low_v, PROBING_SHARE * heater_w
            )

    return form.PartForm(
        INFO.id,
        settings,
        serial,
        "6",
        schematic,
        lines,
        reading,
        partial(_check, settings),
        details=(text("Set the ratio arms to 1:1."),),
        limits_v={"supply": form.supply_limit_v(settings, settings.hot_ohm), "heater": settings.heater_rated_v},
        dictate=dictate,
    )


def _check(settings: CouplingSettings, values: Values, findings: Findings) -> None:
    rated_ma = settings.heater_rated_ma
    least_ma = min(rated_ma, 1e3 * settings.heater_rated_v / settings.heater_max_ohm)
    if form.expect(values, findings, "heater_ma", 0.95 * least_ma, 1.02 * rated_ma, units.MILLIAMPERE):
        least_ma = rated_ma = values["heater_ma"]
    low_v = least_ma / 1e3 * settings.heater_min_ohm / HEATER_MARGIN
    high_v = rated_ma / 1e3 * settings.heater_max_ohm * HEATER_MARGIN
    if form.expect(values, findings, "heater_u_v", low_v, high_v, units.VOLT) and "heater_ma" in values:
        findings.notes["heater_u_v"] = text("{power:.4g} mW", power=values["heater_u_v"] * values["heater_ma"])
    highest_ohm = min(HOT_SPREAD * settings.hot_ohm, settings.cold_max_ohm)
    if form.expect(values, findings, "r_hot_ohm", settings.hot_ohm / HOT_SPREAD, highest_ohm, units.OHM):
        hot_ohm = values["r_hot_ohm"]
        low_v, high_v = (2 * math.sqrt(each_w * hot_ohm) for each_w in form.power_span_w(settings, hot_ohm))
        form.expect(values, findings, "bridge_u_v", low_v, high_v, units.VOLT)
    if "r_hot_ohm" in values:  # a doubtful one must not raise the limit
        arm_ohm = min(values["r_hot_ohm"], settings.hot_ohm) if "r_hot_ohm" in findings.doubts else values["r_hot_ohm"]
        findings.notes["bridge_u_v"] = text("at most {limit:g} V", limit=form.supply_limit_v(settings, arm_ohm))
