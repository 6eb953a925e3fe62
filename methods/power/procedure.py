"""Sections 5.2 and 6.2."""

from collections.abc import Sequence
from functools import partial

from instruments.roles import Kind
from methods.frame.method import Role
from methods.frame.session import Session, Step
from methods.power.form import part_form
from methods.power.settings import PowerSettings
from methods.thermistors import leads
from methods.thermistors.bridge import Bridge, round_to
from methods.thermistors.chamber import hold_chamber
from methods.thermistors.nulling import SupplySearch
from methods.thermistors.search import BeadModel
from methods.thermistors.setup import bridge_roles, connect_part, lot_steps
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
    clause = "5.2" if settings.by == "voltage" else "6.2"
    form = partial(part_form, settings, METERS[settings.by], SCHEMATICS[settings.by], clause)
    return lot_steps(
        settings, serials, clause, partial(measure_part, settings), partial(_measure_leads, settings), form
    )


def _bridge(settings: PowerSettings, session: Session, lead_ohm: float) -> Bridge:
    ammeter_ohm = 0.0 if settings.by == "voltage" else settings.ammeter_ohm
    return Bridge(session, settings, METERS[settings.by].name, ammeter_ohm=ammeter_ohm, lead_ohm=lead_ohm)


def _measure_leads(settings: PowerSettings, session: Session) -> None:
    leads.measure_by_bridge(_bridge(settings, session, 0.0))


def measure_part(settings: PowerSettings, session: Session, serial: str) -> None:
    section = "5" if settings.by == "voltage" else "6"
    bridge = _bridge(settings, session, leads.leads_ohm(session, settings))
    equal_arms = text("Set the ratio arms to 1:1.")
    connect_part(session, serial, SCHEMATICS[settings.by], f"{section}.2.1", equal_arms, series_ohm=bridge.ammeter_ohm)
    chamber = hold_chamber(session, settings, serial)
    search = SupplySearch(bridge, chamber, BeadModel(settings, chamber.mean_k))
    bridge.zero_detector()
    for target_ohm, resistance_column, reading_column in settings.nulls:
        search.null(round_to(target_ohm + bridge.series_ohm, session.arm.step_ohm), f"{section}.2.3")
        reading = search.record_balance(serial, resistance_column, target_ohm)
        # As in a file, the recorded resistance is the bead's with its leads.
        resistance_ohm = round(bridge.arm_ohm - bridge.ammeter_ohm, 9)
        session.record(serial=serial, **{resistance_column: resistance_ohm, reading_column: reading})
