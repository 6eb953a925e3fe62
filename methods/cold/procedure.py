"""Section 6."""

import math
from collections.abc import Sequence
from functools import partial

from instruments.operator import Entry, Prompt
from instruments.roles import Kind, OhmRange, Overload
from methods.cold.evaluation import MAX_CURRENT_A, MAX_POWER_W
from methods.cold.settings import ColdSettings
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.results import at_most
from methods.frame.session import PartFault, Session, Step
from methods.frame.steady import Stability, wait_until_steady
from methods.thermistors.bridge import Bridge, read_expecting
from methods.thermistors.setup import (
    CHAMBER,
    SUPPLY_VOLTMETER,
    bridge_roles,
    confirm_chamber,
    connect_part,
    hold_chamber,
    lot_steps,
)
from resources import units
from resources.i18n import N_, text
from resources.schematics import Schematic

OHMMETER = Role("ohmmeter", Kind.OHMMETER, N_("Ohmmeter"))
CHAMBER_TOLERANCE_K = 0.5  # 5.6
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
    return lot_steps(settings, serials, "6", partial(measure, settings))


def measure_by_bridge(settings: ColdSettings, session: Session, serial: str) -> None:
    ratio_arms = text("Set the ratio arms to {ratio}:1.", ratio=settings.ratio)
    connect_part(session, serial, BRIDGE_SCHEMATIC, "6.1", ratio_arms, ratio=settings.ratio)
    hold_chamber(session, settings, serial, CHAMBER_TOLERANCE_K)
    bridge = Bridge(session, settings, ratio=settings.ratio)
    bridge.zero_detector()
    decades_ohm = bridge.null_by_arm(settings.cold_max_ohm, settings.measuring_v, "6.3")
    supply_v = read_expecting(session, SUPPLY_VOLTMETER.name, settings.measuring_v, 0.03)
    confirm_chamber(session, settings, CHAMBER_TOLERANCE_K)
    session.record(serial=serial, ratio=settings.ratio, decades_ohm=decades_ohm, supply_v=supply_v)


def gentle_ranges(ranges: Sequence[OhmRange], resistance_ohm: float) -> list[OhmRange]:
    """The ranges that reach this resistance and keep the note to 6.4 up to their full scale, lowest first."""
    return [
        each
        for each in sorted(ranges, key=lambda each: each.full_scale_ohm)
        if each.full_scale_ohm >= resistance_ohm
        and at_most(each.current_a, MAX_CURRENT_A)
        and at_most(each.current_a**2 * each.full_scale_ohm, MAX_POWER_W)
    ]


def measure_by_ohmmeter(settings: ColdSettings, session: Session, serial: str) -> None:
    ohmmeter = session.ohmmeter
    ranges = gentle_ranges(ohmmeter.ranges, settings.cold_max_ohm)
    # The range is fixed before the part is connected, so that no other test current ever flows in it.
    if ohmmeter.by_hand:
        session.arrange("range", True, partial(_ask_range, settings, session))
    else:
        ohmmeter.select_range(ranges[0])
    connect_part(session, serial, OHMMETER_SCHEMATIC, "6.1")
    hold_chamber(session, settings, serial, CHAMBER_TOLERANCE_K)
    session.live.watch(Gauge(text("Resistance"), units.OHM))
    if ohmmeter.by_hand:
        resistance_ohm = _read(settings, session)
        current_a = session.memory["current_a"]
    else:
        resistance_ohm, current_a = _read_on_lowest_range(settings, session, ranges)
    session.live.mark()
    confirm_chamber(session, settings, CHAMBER_TOLERANCE_K)
    session.record(serial=serial, r_ohm=resistance_ohm, i_a=current_a)


def _read(settings: ColdSettings, session: Session) -> float:
    session.plot(resistance_ohm := session.ohmmeter.read())
    if resistance_ohm < 0.002 * settings.cold_min_ohm:
        raise PartFault("short")
    return resistance_ohm


def _read_on_lowest_range(settings: ColdSettings, session: Session, ranges: list[OhmRange]) -> tuple[float, float]:
    window_s = 2 * settings.time_constant_s
    stability = Stability(0.0, window_s, deadline_s=150 * window_s, relative_drift=2e-4)
    for chosen in ranges:
        session.ohmmeter.select_range(chosen)
        try:
            steady_ohm = wait_until_steady(session, partial(_read, settings, session), stability, text("resistance"))
        except Overload:
            continue
        return steady_ohm, chosen.current_a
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
