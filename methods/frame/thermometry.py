"""Reading reference thermometers and bringing a thermostat to a point: shared by comparisons in cryostats and baths."""

import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from instruments.operator import Answer, Entry, Prompt
from instruments.roles import Kind, Overload, Probe, Readout
from methods.frame.equipment import Equipment
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.parts import FAULTS
from methods.frame.ready import Allowance, Ready, wait_until_ready
from methods.frame.session import ConditionNotMet, Session
from resources import units
from resources.i18n import N_, Text, _, text
from resources.numbers import fixed, significant
from resources.schematics import Schematic

READOUT = Role("readout", Kind.READOUT, N_("Resistance bridge"))
REFERENCE = Role("reference", Kind.THERMOMETER, N_("Reference thermometer"))
SET_POINT_CORRECTIONS = 6
LARGEST_CORRECTION_K = 3.0
NEAR_SHARE = 0.3  # of a temperature: a thermostat errs about alike at points so close
COMPARISON_SCHEMATIC = Schematic(
    "comparison",
    N_(
        "Ω: bridge or readout, four wires to each thermometer; RK0: reference thermometer; RK1, RK2: thermometers"
        " under test; A: cryostat or bath with the comparison block"
    ),
)


class BelowCurve(ConditionNotMet):
    """The reference is a little colder than its curve reaches. The estimate serves for steering, and nothing else."""

    def __init__(self, message: str, estimate_k: float) -> None:
        super().__init__(message)
        self.estimate_k = estimate_k


@dataclass
class CurveThermometer:
    """A reference thermometer on a channel of the readout, read through its own certificate's curve."""

    instruments: Mapping[str, Any]
    standard: Equipment
    channel: int
    last_ohm: float | None = None  # with the current forward

    @property
    def readout(self) -> Readout:
        readout: Readout = self.instruments[READOUT.name]
        return readout

    @property
    def by_hand(self) -> bool:
        return self.readout.by_hand

    @property
    def probe(self) -> Probe:
        assert self.standard.curve
        highest_k = min(self.standard.curve.range_k[1], 400.0)
        return Probe(self.channel, self.standard.title, 1.05 * self.standard.curve.resistance_ohm(highest_k))

    def identity(self) -> str:
        return self.standard.title

    def read(self) -> float:
        assert self.standard.curve
        current_ma = self.standard.current_ma
        r_ohm = self.last_ohm = self.readout.read(self.probe, current_ma)
        if not (self.by_hand or self.readout.cancels_emf) and self.readout.can_drive(self.probe, -current_ma):
            # Thermal EMF would steer the cryostat half a kelvin off at 14 K.
            r_ohm = (r_ohm + self.readout.read(self.probe, -current_ma)) / 2
        t_k = self.standard.curve.convert(r_ohm)
        if t_k is not None:
            return t_k
        message = _("{name}: {ohm} Ω is outside its curve", name=self.standard.title, ohm=r_ohm)
        low_k, low_ohm, slope_ohm_per_k = self._cold_end
        below_k = (low_ohm - r_ohm) / slope_ohm_per_k
        if 0 < below_k <= min(LARGEST_CORRECTION_K, low_k / 2):
            raise BelowCurve(message, low_k - below_k)
        raise ConditionNotMet(message)

    @cached_property
    def _cold_end(self) -> tuple[float, float, float]:
        curve = self.standard.curve
        assert curve
        low_ohm = curve.resistance_ohm(curve.range_k[0])
        return curve.range_k[0], low_ohm, curve.slope_ohm_per_k(low_ohm)


def free_channels(session: Session, listed: Sequence[float], count: int) -> list[int]:
    """The channels for the parts: those listed, or else the first ones that no reference thermometer takes."""
    return [int(channel) for channel in listed] or first_free_channels(session.instruments, count)


def first_free_channels(instruments: Mapping[str, Any], count: int) -> list[int]:
    return channels_besides(
        {each.channel for each in instruments.values() if isinstance(each, CurveThermometer)}, count
    )


def channels_besides(taken: Collection[int], count: int) -> list[int]:
    return [channel for channel in range(1, count + len(taken) + 1) if channel not in taken][:count]


def channel_problems(
    instruments: Mapping[str, Any], channels: Sequence[int], max_ohm: float, currents_ma: Sequence[float]
) -> list[Text]:
    """What the readout cannot do of what the run will ask of it."""
    references = [each for each in instruments.values() if isinstance(each, CurveThermometer)]
    wanted = [(Probe(channel, "", max_ohm), current_ma) for channel in channels for current_ma in currents_ma]
    wanted += [(reference.probe, reference.standard.current_ma) for reference in references]
    problems = [
        text(
            "The resistance bridge cannot measure up to {ohm:.0f} Ω at {current:.4g} mA on channel {channel}.",
            ohm=probe.max_ohm,
            current=current_ma,
            channel=probe.channel,
        )
        for probe, current_ma in wanted
        if not instruments[READOUT.name].can_drive(probe, current_ma)
    ]
    used = [*channels, *(reference.channel for reference in references)]
    if len(set(used)) < len(used):
        problems.append(text("Two thermometers are given the same channel."))
    return problems[:4]


def range_problems(thermostat: Any, low_k: float, high_k: float) -> list[Text]:
    if thermostat.range_k[0] <= low_k and high_k <= thermostat.range_k[1]:
        return []
    return [text("The thermostat does not cover {low:.5g} to {high:.5g} K.", low=low_k, high=high_k)]


def read_references(session: Session, roles: Sequence[str]) -> dict[str, float]:
    """The mean of the references as `t_k` (11.7.3), and what each of them read."""
    found = {}
    for role in roles:
        thermometer = session.meter(role)
        found[f"{role}_k"] = round(thermometer.read(), 9)
        if isinstance(thermometer, CurveThermometer) and thermometer.last_ohm is not None:
            found[f"{role}_ohm"] = thermometer.last_ohm
    t_k = round(statistics.fmean(found[f"{role}_k"] for role in roles), 9)
    session.plot(t_k)
    session.live.show_channel(_("Reference thermometer"), f"{fixed(t_k, 5)} {_(units.KELVIN)}")
    return {"t_k": t_k, **found}


def read_part(session: Session, probe: Probe, current_ma: float, part: str = "") -> float | None:
    """None once the technician has set the part aside. Unless `part` names it, the probe's label is its number."""
    while True:
        try:
            r_ohm = session.readout.read(probe, current_ma)
        except Overload:
            fault = "open"
        else:
            if r_ohm > 1e-5 * probe.max_ohm:
                session.live.show_channel(probe.label, f"{significant(r_ohm, 9)} {_(units.OHM)}")
                return r_ohm
            fault = "short"
        instruction = text("{serial}: {warning}", serial=probe.label, warning=Text(FAULTS[fault]))
        choices = {"retry": text("Read again"), "set_aside": text("Set this part aside")}
        if session.ask(Prompt("bad_lead", instruction, choices=choices, is_alarm=True))["choice"] == "set_aside":
            session.set_aside(part or probe.label, fault)
            return None


def connect_probes(
    session: Session,
    probes: Sequence[Probe],
    clause: str,
    *entries: Entry,
    names: Mapping[int, str] | None = None,
    members: Mapping[int, str] | None = None,
    schematic: Schematic = COMPARISON_SCHEMATIC,
) -> Answer:
    """`names` are the parts' own, where the probes' labels are worded for people. `members` say which of a part's."""
    details = tuple(text("Channel {channel}: {serial}", channel=probe.channel, serial=probe.label) for probe in probes)
    about = {"channels": names or {probe.channel: probe.label for probe in probes}, "members": members or {}}
    instruction = text("Connect the sensors to the bridge by four wires each.")
    return session.ask(
        Prompt("connect_channels", instruction, clause, entries, details, about=about, schematic=schematic)
    )


def reach_point(
    session: Session, role: str, allowance: Allowance, references: Sequence[str] = (REFERENCE.name,)
) -> Ready:
    """Steer by the references' mean: the thermostat's own sensor may be off by more than the point's window."""
    thermostat = session.thermostat(role)
    target_k, tolerance_k = allowance.target, allowance.tolerance_k
    corrected_at_k, correction_k = session.memory.get(f"correction:{role}", (target_k, 0.0))
    if abs(corrected_at_k - target_k) > NEAR_SHARE * target_k:
        correction_k = 0.0
    largest_k = max(LARGEST_CORRECTION_K, 0.02 * target_k)
    for _correction in range(SET_POINT_CORRECTIONS):
        session.live.watch(Gauge(text("Temperature"), units.KELVIN, (target_k - tolerance_k, target_k + tolerance_k)))
        set_point_k = target_k + correction_k
        if correction_k:
            set_point_k = min(max(set_point_k, target_k / 2, thermostat.range_k[0]), thermostat.range_k[1])
        thermostat.set_temperature(round(set_point_k, 3))
        ready = _wait_by_reference(session, replace(allowance, is_steered=True), references)
        miss_k = target_k - ready.mean
        if abs(miss_k) <= max(tolerance_k - ready.span_k, tolerance_k / 2):
            session.memory[f"correction:{role}"] = (target_k, correction_k + miss_k if correction_k else 0.0)
            return ready
        correction_k += miss_k
        if abs(correction_k) > largest_k:
            break  # too far for a sensor's error: a wrong reading must not steer the heater
    raise ConditionNotMet(
        _("The reference reads {found:.3f} K instead of {wanted:.3f} K", found=ready.mean, wanted=target_k)
    )


def _wait_by_reference(session: Session, allowance: Allowance, references: Sequence[str]) -> Ready:
    def read_k() -> float:
        try:
            return read_references(session, references)["t_k"]
        except BelowCurve as below:
            session.plot(below.estimate_k)
            return below.estimate_k

    if not any(session.meter(role).by_hand for role in references):
        return wait_until_ready(session, read_k, allowance, text("temperature"))
    session.live.say(text("Enter the reading once the temperature holds."))
    return Ready(read_k())
