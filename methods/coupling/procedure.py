"""Section 6. The standard sends the reader to GOST R 71563 for 6.2 and 6.3.1; these steps are our reading of them."""

from collections.abc import Sequence
from functools import partial

from instruments.roles import Kind
from methods.coupling.form import PROBING_SHARE, part_form, probing_v
from methods.coupling.settings import CouplingSettings
from methods.frame.method import Role
from methods.frame.session import PartFault, Session, Step
from methods.thermistors import leads
from methods.thermistors.bridge import Bridge, read_expecting, round_down_to
from methods.thermistors.chamber import Chamber, hold_chamber
from methods.thermistors.nulling import SupplySearch, balance_by_arm, null_by_arm, trim_arm
from methods.thermistors.search import BeadModel
from methods.thermistors.settling import Response
from methods.thermistors.setup import SUPPLY_VOLTMETER, bridge_roles, connect_part, lot_steps
from methods.thermistors.supply_line import OFFSET_V
from resources.i18n import N_, text
from resources.schematics import Schematic

HEATER = Role("heater", Kind.SOURCE, N_("Heater supply"))
HEATER_VOLTMETER = Role("heater_voltmeter", Kind.VOLTMETER, N_("Voltmeter across the heater"))
HEATER_AMMETER = Role("heater_ammeter", Kind.AMMETER, N_("Heater's milliammeter"))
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
    form = partial(part_form, settings, SUPPLY_VOLTMETER.name, SCHEMATIC)
    return lot_steps(settings, serials, "6", partial(measure_part, settings), partial(_measure_leads, settings), form)


def _measure_leads(settings: CouplingSettings, session: Session) -> None:
    leads.measure_by_bridge(Bridge(session, settings, SUPPLY_VOLTMETER.name))


def measure_part(settings: CouplingSettings, session: Session, serial: str) -> None:
    bridge = Bridge(session, settings, SUPPLY_VOLTMETER.name, lead_ohm=leads.leads_ohm(session, settings))
    connect_part(session, serial, SCHEMATIC, "6.1", text("Set the ratio arms to 1:1."))
    chamber = hold_chamber(session, settings, serial)
    model = BeadModel(settings, chamber.mean_k)
    bridge.zero_detector()
    _measure_hot(settings, bridge, chamber, model, serial)

    session.source(HEATER.name).make_safe()
    search = SupplySearch(bridge, chamber, model)
    search.null(bridge.arm_ohm, "6.3.3")
    session.record(serial=serial, bridge_u_v=search.record_balance(serial, "bridge_u_v", bridge.null_ohm))


def _measure_hot(settings: CouplingSettings, bridge: Bridge, chamber: Chamber, model: BeadModel, serial: str) -> None:
    """Heat the bead by its heater, and balance it by the arm (6.2, 6.3.1)."""
    session = bridge.session
    heater_v, heater_a = raise_heater(settings, session)
    probing_w = PROBING_SHARE * heater_v * heater_a
    if bridge.is_watched:
        session.wait(3 * settings.time_constant_s, text("The heater warms up"))
    bridge.watch()
    null_by_arm(
        bridge,
        chamber,
        min(settings.cold_max_ohm, 20 * settings.hot_ohm),
        probing_v(settings, heater_v * heater_a),
        probing_w,
    )
    if bridge.has_pointer:
        trim_arm(bridge, "6.3.1")
        session.live.balanced()
    else:
        response = Response(model.aim(bridge.null_ohm).response.per_k)
        meters = (HEATER_VOLTMETER.name, HEATER_AMMETER.name)
        is_typed = any(session.meter(role).by_hand for role in meters)
        mean = balance_by_arm(bridge, chamber, response, *(() if is_typed else meters))
        heater_v, heater_a = mean.extras or (heater_v, heater_a)
        bridge.state_balance(serial, "r_hot_ohm", mean)
    session.record(serial=serial, heater_u_v=heater_v, heater_i_a=heater_a)
    session.record(serial=serial, r_hot_ohm=bridge.arm_ohm)


def raise_heater(settings: CouplingSettings, session: Session) -> tuple[float, float]:
    """Come up to the rating from below, and stay under it by the ammeter's own error (6.2)."""
    source = session.source(HEATER.name)
    rated_a = settings.heater_rated_ma / 1e3
    wanted_a = rated_a * (0.998 - settings.heater_current_error_pct / 100)
    highest_v = min(0.997 * settings.heater_rated_v - OFFSET_V, source.max_v)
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
    return read_expecting(session, HEATER_VOLTMETER.name, level_v, 0.75, 1.25), current_a
