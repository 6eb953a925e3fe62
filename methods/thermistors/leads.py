"""The resistance of the leads: given as a setting, or measured with the fixture shorted."""

import statistics

from instruments.operator import Entry, Prompt
from methods.frame.parts import stated_facts
from methods.frame.session import ConditionNotMet, Session
from methods.thermistors.bridge import Bridge, round_down_to, round_to
from methods.thermistors.nulling import trim_arm
from methods.thermistors.settings import ThermistorSettings
from resources import units
from resources.i18n import Text, _, text

MOST_LEAD_OHM = 20.0
FIRST_ARM_OHM = 10.0
FIRST_SUPPLY_V = 0.1  # harmless to a part that was left in the fixture
HIGHEST_SUPPLY_V = 2.0
CURRENT_A = 0.01
READINGS = 5


def leads_ohm(session: Session, settings: ThermistorSettings) -> float:
    """What the shorting step found, or else the setting."""
    if "lead_ohm" not in session.memory:
        stated = stated_facts(session.journal.readings())[None] if settings.measure_leads else {}
        session.memory["lead_ohm"] = stated.get("lead_ohm", settings.known_lead_ohm)
    return float(session.memory["lead_ohm"])


def measure_by_bridge(bridge: Bridge) -> None:
    ratio_arms = text("Set the ratio arms to {ratio}:1.", ratio=bridge.ratio)
    _ask_for_short(bridge.session, ratio_arms, ratio=bridge.ratio, series_ohm=bridge.ammeter_ohm)
    bridge.zero_detector()
    source, arm = bridge.session.source("supply"), bridge.session.arm
    first_arm_ohm = max(round_to((FIRST_ARM_OHM + bridge.ammeter_ohm) / bridge.ratio, arm.step_ohm), arm.step_ohm)
    bridge.adjust(max(round_down_to(FIRST_SUPPLY_V, source.step_v), source.step_v), first_arm_ohm)
    if bridge.has_pointer:
        trim_arm(bridge, "", least_ohm=0.0)
        _state(bridge.session, bridge.ratio * bridge.arm_ohm - bridge.ammeter_ohm)
        return
    # Near balance the errors of the meters drop out.
    branch_ohm, current_a = _read_branch(bridge)
    _require_short(branch_ohm - bridge.ammeter_ohm)
    arm_ohm = max(round_to(max(branch_ohm, 1.0) / bridge.ratio, arm.step_ohm), arm.step_ohm)
    # The current cannot grow by more than the resistance falls.
    fall = (arm_ohm + branch_ohm) / (bridge.arm_ohm + branch_ohm)
    supply_v = min(bridge.supply_v * fall * CURRENT_A / current_a, HIGHEST_SUPPLY_V, source.max_v)
    bridge.adjust(max(round_down_to(supply_v, source.step_v), source.step_v), arm_ohm)
    _state(bridge.session, _read_branch(bridge)[0] - bridge.ammeter_ohm)


def measure_by_ohmmeter(session: Session) -> None:
    """The ohmmeter's range must have been fixed."""
    _ask_for_short(session)
    if not session.ohmmeter.by_hand:
        _state(session, statistics.fmean(session.ohmmeter.read() for _reading in range(READINGS)))
        return
    entry = Entry("value", text("Resistance of both leads"), units.OHM, bounds=(0, MOST_LEAD_OHM))
    prompt = Prompt("read", text("Enter what the ohmmeter shows."), entries=(entry,), about={"role": "ohmmeter"})
    _state(session, session.ask(prompt)["value"])


def _ask_for_short(session: Session, *details: Text, **wiring: float) -> None:
    instruction = text("With the sources off, join the two leads at the place of the thermistor with a thick wire.")
    session.ask(Prompt("short_leads", instruction, details=details, about=wiring))


def _read_branch(bridge: Bridge) -> tuple[float, float]:
    """The resistance of the thermistor's arm, and the current in it."""
    is_typed = not bridge.is_watched or bridge.session.meter(bridge.meter_role).by_hand
    if not is_typed:
        bridge.session.clock.sleep(1.0)
    readings = [bridge.read_voltages() for _reading in range(1 if is_typed else READINGS)]
    bridge_v, arm_v, _reading = map(statistics.fmean, zip(*readings, strict=True))
    current_a = max(arm_v / bridge.arm_ohm, 1e-12)
    return bridge_v / current_a - bridge.arm_ohm, current_a


def _require_short(lead_ohm: float) -> None:
    if not -1 < lead_ohm <= MOST_LEAD_OHM:
        raise ConditionNotMet(
            _(
                "The shorted leads show {ohm:.3g} Ω, and 0 to {most:g} Ω is expected. Check the short and the wiring.",
                ohm=lead_ohm,
                most=MOST_LEAD_OHM,
            )
        )


def _state(session: Session, lead_ohm: float) -> None:
    _require_short(lead_ohm)
    session.memory["lead_ohm"] = round(max(lead_ohm, 0.0), 4)
    session.state(lead_ohm=session.memory["lead_ohm"])
