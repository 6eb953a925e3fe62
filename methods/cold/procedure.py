"""Section 6."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from instruments.operator import Entry, Prompt
from instruments.roles import Kind, OhmRange, Overload
from methods.cold.evaluation import MAX_CURRENT_A, MAX_POWER_W
from methods.cold.form import bridge_form, ohmmeter_form
from methods.cold.propagation import per_kelvin
from methods.cold.settings import ColdSettings
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.results import at_most
from methods.frame.session import PartFault, Session, Step
from methods.thermistors import leads
from methods.thermistors.balance import Balance, fact_name
from methods.thermistors.bridge import Bridge
from methods.thermistors.chamber import CHAMBER, Chamber, hold_chamber
from methods.thermistors.nulling import balance_by_arm, null_by_arm, trim_arm
from methods.thermistors.settling import Look, Mean, Response, average
from methods.thermistors.setup import SUPPLY_VOLTMETER, bridge_roles, connect_part, lot_steps
from resources import units
from resources.i18n import N_, text
from resources.schematics import Schematic

OHMMETER = Role("ohmmeter", Kind.OHMMETER, N_("Ohmmeter"))
SHORT_SHARE = 0.002  # of the type's least resistance
BRIDGE_SCHEMATIC = Schematic(
    "cold-bridge",
    N_(
        "G: supply; PV: voltmeter; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; RK: thermistor; A: "
        "chamber"
    ),
)
OHMMETER_SCHEMATIC = Schematic("cold-ohmmeter", N_("Ω: ohmmeter; RK: thermistor; A: chamber"))


def roles(settings: ColdSettings) -> list[Role]:
    return bridge_roles(settings, SUPPLY_VOLTMETER) if settings.by == "bridge" else [CHAMBER, OHMMETER]


def procedure(settings: ColdSettings, serials: Sequence[str]) -> list[Step]:
    measure = measure_by_bridge if settings.by == "bridge" else measure_by_ohmmeter
    form = partial(bridge_form, settings, SUPPLY_VOLTMETER.name, BRIDGE_SCHEMATIC)
    if settings.by == "ohmmeter":
        form = partial(ohmmeter_form, settings, OHMMETER_SCHEMATIC, partial(_fix_range, settings))
    return lot_steps(settings, serials, "6", partial(measure, settings), partial(_measure_leads, settings), form)


def _measure_leads(settings: ColdSettings, session: Session) -> None:
    if settings.by == "bridge":
        leads.measure_by_bridge(Bridge(session, settings, SUPPLY_VOLTMETER.name, ratio=settings.ratio))
    else:
        _fix_range(settings, session)
        leads.measure_by_ohmmeter(session)


def _response(settings: ColdSettings) -> Response:
    return Response(-per_kelvin(settings, settings.usual_b_k))


def measure_by_bridge(settings: ColdSettings, session: Session, serial: str) -> None:
    lead_ohm = leads.leads_ohm(session, settings)
    bridge = Bridge(session, settings, SUPPLY_VOLTMETER.name, ratio=settings.ratio, lead_ohm=lead_ohm)
    ratio_arms = text("Set the ratio arms to {ratio}:1.", ratio=settings.ratio)
    connect_part(session, serial, BRIDGE_SCHEMATIC, "6.1", ratio_arms, ratio=settings.ratio)
    chamber = hold_chamber(session, settings, serial)
    bridge.zero_detector()
    bridge.watch()
    null_by_arm(bridge, chamber, settings.cold_max_ohm, settings.measuring_v, math.inf)
    if bridge.has_pointer:
        trim_arm(bridge, "6.3")
        session.live.balanced()
        chamber.confirm(chamber_k := chamber.read_k())
        supply_v = bridge.read_trimmed()
    else:
        mean = balance_by_arm(bridge, chamber, _response(settings))
        bridge.state_balance(serial, "t_c", mean)
        chamber_k, supply_v = mean.look.chamber_k, mean.look.meter
    t_c = round(chamber_k - units.ZERO_CELSIUS_K, 4)
    session.record(serial=serial, ratio=settings.ratio, decades_ohm=bridge.arm_ohm, supply_v=supply_v, t_c=t_c)


def gentle_ranges(ranges: Sequence[OhmRange], resistance_ohm: float) -> list[OhmRange]:
    """The ranges that reach this resistance and keep the note to 6.4 up to their full scale, lowest first."""
    return [
        each
        for each in sorted(ranges, key=lambda each: each.full_scale_ohm)
        if each.full_scale_ohm >= resistance_ohm
        and at_most(each.current_a, MAX_CURRENT_A)
        and at_most(each.current_a**2 * each.full_scale_ohm, MAX_POWER_W)
    ]


def _fix_range(settings: ColdSettings, session: Session) -> None:
    """The range is fixed before the part is connected, so that no other test current ever flows in it."""
    if session.ohmmeter.by_hand:
        session.arrange("range", True, partial(_ask_range, settings, session))
    else:
        session.ohmmeter.select_range(gentle_ranges(session.ohmmeter.ranges, settings.cold_max_ohm)[0])


def measure_by_ohmmeter(settings: ColdSettings, session: Session, serial: str) -> None:
    _fix_range(settings, session)
    connect_part(session, serial, OHMMETER_SCHEMATIC, "6.1")
    chamber = hold_chamber(session, settings, serial)
    session.live.watch(Gauge(text("Resistance"), units.OHM))
    mean, current_a = _average_on_lowest_range(settings, chamber)
    look = mean.look
    balance = Balance(0.0, look.chamber_k - units.ZERO_CELSIUS_K, mean.scatter, 1e3 * look.power_w, lag=mean.lag)
    session.state(serial=serial, **{fact_name("t_c"): asdict(balance)})
    session.live.mark()
    session.record(serial=serial, r_ohm=look.meter, i_a=current_a, t_c=round(look.chamber_k - units.ZERO_CELSIUS_K, 4))


def _look(settings: ColdSettings, chamber: Chamber, current_a: float) -> Look:
    session = chamber.session
    session.plot(resistance_ohm := session.ohmmeter.read())
    if resistance_ohm - leads.leads_ohm(session, settings) < SHORT_SHARE * settings.cold_min_ohm:
        raise PartFault("short")
    return Look(math.log(resistance_ohm), chamber.read_k(), current_a**2 * resistance_ohm, meter=resistance_ohm)


def _average_on_lowest_range(settings: ColdSettings, chamber: Chamber) -> tuple[Mean, float]:
    ohmmeter = chamber.session.ohmmeter
    for chosen in gentle_ranges(ohmmeter.ranges, settings.cold_max_ohm):
        ohmmeter.select_range(chosen)
        try:
            mean = average(chamber, partial(_look, settings, chamber, chosen.current_a), _response(settings))
        except Overload:
            continue
        return mean, chosen.current_a
    raise PartFault("open")


def _ask_range(settings: ColdSettings, session: Session) -> None:
    max_a = min(MAX_CURRENT_A, math.sqrt(MAX_POWER_W / settings.cold_max_ohm))
    instruction = text(
        "Before connecting the part, switch autoranging off and fix a range that reaches {ohm:.6g} Ω "
        "with a test current of at most {current:.3g} mA.",
        ohm=settings.cold_max_ohm,
        current=1e3 * max_a,
    )
    entry = Entry("current_ma", text("Test current"), units.MILLIAMPERE, bounds=(1e-6, 1e3 * max_a))
    prompt = Prompt("choose_range", instruction, "6.4", (entry,), about={"role": OHMMETER.name, "max_a": max_a})
    session.memory["current_a"] = session.ask(prompt)["current_ma"] / 1e3
