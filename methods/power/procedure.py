"""Sections 5.2 and 6.2."""

from collections.abc import Sequence
from functools import partial

from instruments.roles import Kind
from methods.frame.method import Role
from methods.frame.session import Session, Step
from methods.power.settings import PowerSettings
from methods.thermistors.bridge import Bridge
from methods.thermistors.search import BeadModel
from methods.thermistors.setup import bridge_roles, confirm_chamber, connect_part, hold_chamber, lot_steps
from resources.i18n import N_, text
from resources.schematics import Schematic

METERS = {
    "voltage": Role("voltmeter", Kind.VOLTMETER, N_("Voltmeter across the thermistor")),
    "current": Role("ammeter", Kind.AMMETER, N_("Milliammeter")),
}
SCHEMATICS = {
    "voltage": Schematic(
        "power-voltage",
        N_(
            "G: supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; PV: voltmeter; RK: thermistor; A: "
            "chamber"
        ),
    ),
    "current": Schematic(
        "power-current",
        N_(
            "G: supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; PA: milliammeter; RK: thermistor; "
            "A: chamber"
        ),
    ),
}


def roles(settings: PowerSettings) -> list[Role]:
    return bridge_roles(settings, METERS[settings.by])


def procedure(settings: PowerSettings, serials: Sequence[str]) -> list[Step]:
    return lot_steps(settings, serials, "5.2" if settings.by == "voltage" else "6.2", partial(measure_part, settings))


def measure_part(settings: PowerSettings, session: Session, serial: str) -> None:
    section, series_ohm = ("5", 0.0) if settings.by == "voltage" else ("6", settings.ammeter_ohm)
    meter = METERS[settings.by].name
    equal_arms = text("Set the ratio arms to 1:1.")
    connect_part(session, serial, SCHEMATICS[settings.by], f"{section}.2.1", equal_arms, series_ohm=series_ohm)
    hold_chamber(session, settings, serial, settings.chamber_tolerance_k)
    bridge = Bridge(session, settings, series_ohm=series_ohm, guide=meter)
    model = BeadModel(settings)
    bridge.zero_detector()
    for target_ohm, resistance_column, reading_column in settings.nulls:
        resistance_ohm = bridge.null_by_supply(target_ohm, model, f"{section}.2.3")
        reading = bridge.read_at_null(meter, resistance_ohm)
        confirm_chamber(session, settings, settings.chamber_tolerance_k)
        session.record(serial=serial, **{resistance_column: resistance_ohm, reading_column: reading})
