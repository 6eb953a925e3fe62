"""Section 6. The standard sends the reader to GOST R 71563 for 6.2 and 6.3.1; these steps are our reading of them."""

import math
from collections.abc import Sequence
from functools import partial

from instruments.roles import Kind
from methods.coupling.settings import CouplingSettings
from methods.frame.method import Role
from methods.frame.session import PartFault, Session, Step
from methods.thermistors.bridge import Bridge, read_expecting, round_down_to
from methods.thermistors.search import BeadModel
from methods.thermistors.setup import (
    SUPPLY_VOLTMETER,
    bridge_roles,
    confirm_chamber,
    connect_part,
    hold_chamber,
    lot_steps,
)
from resources.i18n import N_, text
from resources.schematics import Schematic

HEATER = Role("heater", Kind.SOURCE, N_("Heater supply"))
HEATER_VOLTMETER = Role("heater_voltmeter", Kind.VOLTMETER, N_("Voltmeter across the heater"))
HEATER_AMMETER = Role("heater_ammeter", Kind.AMMETER, N_("Heater's milliammeter"))
CHAMBER_TOLERANCE_K = 0.5
PROBING_SHARE = 5e-4  # of the heater's power: the most that reading the hot resistance may add
SCHEMATIC = Schematic(
    "coupling",
    N_(
        "G1: bridge supply; G2: heater supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; PV1, "
        "PV2: voltmeters; PA: milliammeter; RK: thermistor; EK: its heater; A: chamber"
    ),
)


def roles(settings: CouplingSettings) -> list[Role]:
    return bridge_roles(settings, SUPPLY_VOLTMETER, HEATER, HEATER_VOLTMETER, HEATER_AMMETER)


def procedure(settings: CouplingSettings, serials: Sequence[str]) -> list[Step]:
    return lot_steps(settings, serials, "6", partial(measure_part, settings))


def measure_part(settings: CouplingSettings, session: Session, serial: str) -> None:
    connect_part(session, serial, SCHEMATIC, "6.1", text("Set the ratio arms to 1:1."))
    hold_chamber(session, settings, serial, CHAMBER_TOLERANCE_K)
    bridge = Bridge(session, settings)
    bridge.zero_detector()

    heater_v, heater_a = raise_heater(settings, session)
    session.record(serial=serial, heater_u_v=heater_v, heater_i_a=heater_a)
    probing_w = PROBING_SHARE * heater_v * heater_a
    # Low enough for a bead that runs well hotter than usual.
    probing_v = 2 * math.sqrt(probing_w * settings.hot_ohm / 3)
    start_ohm = min(settings.cold_max_ohm, 20 * settings.hot_ohm)
    hot_ohm = bridge.null_by_arm(start_ohm, probing_v, "6.3.1", probing_w)
    session.record(serial=serial, r_hot_ohm=hot_ohm)

    session.source(HEATER.name).make_safe()
    bridge.null_by_supply(hot_ohm, BeadModel(settings), "6.3.3")
    tolerance = math.inf if bridge.has_pointer else 0.05
    supply_v = read_expecting(session, SUPPLY_VOLTMETER.name, bridge.supply_v, tolerance)
    confirm_chamber(session, settings, CHAMBER_TOLERANCE_K)
    session.record(serial=serial, bridge_u_v=supply_v)


def raise_heater(settings: CouplingSettings, session: Session) -> tuple[float, float]:
    """Come up to the rating from below, and stay under it by the ammeter's own error (6.2)."""
    source = session.source(HEATER.name)
    rated_a = settings.heater_rated_ma / 1e3
    wanted_a = rated_a * (0.998 - settings.heater_current_error_pct / 100)
    highest_v = min(0.997 * settings.heater_rated_v, source.max_v)
    heater_ohm = settings.heater_min_ohm
    for share in (0.2, 0.9, 1.0):
        level_v = max(round_down_to(min(share * wanted_a * heater_ohm, highest_v), source.step_v), source.step_v)
        source.set_voltage(level_v, rated_a)
        session.wait(0 if source.by_hand else 3 * settings.time_constant_s, text("The heater warms up"))
        current_a = abs(session.meter(HEATER_AMMETER.name).read())
        if current_a < 0.1 * level_v / settings.heater_max_ohm:
            raise PartFault("heater_open")
        heater_ohm = level_v / current_a
        if heater_ohm < 0.5 * settings.heater_min_ohm:
            raise PartFault("heater_short")
    # A milliammeter's burden lies between the source and the heater.
    return read_expecting(session, HEATER_VOLTMETER.name, level_v, 0.25), current_a
