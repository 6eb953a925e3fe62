"""Roles filled by hand: each call becomes an instruction to the technician."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from instruments.operator import Entry, Operator, Prompt, balance_hint
from instruments.roles import InstrumentError, Kind, OhmRange, Probe
from instruments.visa.options import Option
from resources import units
from resources.i18n import N_, Text, _, text
from resources.quantities import convert

# What the technician types, how many of those make the role's own unit, and what is believable.
_SCALES = {
    Kind.VOLTMETER: (units.VOLT, 1.0, (-100.0, 100.0)),
    Kind.AMMETER: (units.MILLIAMPERE, 1e3, (-1e3, 1e3)),
    Kind.OHMMETER: (units.OHM, 1.0, (1e-3, 1e10)),
}
_NULL_SCALE = (units.MILLIVOLT, 1e3, (-2e4, 2e4))
_NULL_DETAILS = (
    text("Do not balance the bridge yourself: enter the imbalance as it is, with its sign."),
    text(
        "The detector's “+” goes between the thermistor and the comparison arm. "
        "The reading is then positive while the thermistor's resistance is above the balance."
    ),
)

STEP_LABELS = {Kind.SOURCE: N_("Smallest step, V"), Kind.ARM: N_("Smallest step, Ω")}
DEFAULT_STEPS = {Kind.SOURCE: 0.001, Kind.ARM: 0.01}
CANCELS_EMF = Option("cancels_emf", N_("The bridge cancels thermal EMF itself"), "on", ("on", "off"))


def stated_cancels_emf(options: Mapping[str, str]) -> bool:
    """What the bench's options say of a hand-read bridge."""
    return CANCELS_EMF.checked(options.get(CANCELS_EMF.name, "")) == "on"


@dataclass
class ByHand:
    """A role that the technician fills."""

    operator: Operator
    role: str
    label: Text

    by_hand = True

    def identity(self) -> str:
        return ""

    def _tell(self, key: str, instruction: Text, value: float) -> None:
        self.operator.ask(Prompt(key, instruction, about={"role": self.role, "value": value}))

    def _read(self, instruction: Text, entry: Entry, details: tuple[Text, ...] = (), **about: Any) -> float:
        prompt = Prompt("read", instruction, entries=(entry,), details=details, about={"role": self.role, **about})
        return float(self.operator.ask(prompt)[entry.key])


@dataclass
class HandSource(ByHand):
    """A supply that the technician sets."""

    step_v: float = DEFAULT_STEPS[Kind.SOURCE]
    max_v: float = 20.0
    level_v: float = 0.0

    def output_v(self) -> float:
        return self.level_v

    def set_voltage(self, voltage_v: float, current_limit_a: float) -> None:
        change_v = round(voltage_v - self.level_v, 9)
        if not self.level_v:
            wording = N_("{source}: switch it on and raise it slowly to {level} V. Do not overshoot.")
        elif change_v >= 0:
            wording = N_("{source}: turn it up by {change} V, to {level} V. Do not overshoot.")
        else:
            wording = N_("{source}: turn it down by {change} V, to {level} V.")
        # Counted as on from the moment that the instruction shows, in case Stop comes before Next.
        self.level_v = max(self.level_v, voltage_v)
        self._tell("set_voltage", text(wording, source=self.label, change=abs(change_v), level=voltage_v), voltage_v)
        self.level_v = voltage_v

    def hand_over(self, most_v: float) -> None:
        """The technician turns it as a form says. It counts as on, at the form's limit, until it is switched off."""
        self.level_v = max(self.level_v, most_v)

    def make_safe(self) -> None:
        if not self.level_v:
            return
        instruction = text("{source}: turn it down to zero and switch it off.", source=self.label)
        if not self.operator.ask(Prompt("switch_off", instruction, about={"role": self.role, "value": 0.0})):
            raise InstrumentError(_("Nobody confirmed that it is off"))
        self.level_v = 0.0


@dataclass
class HandMeter(ByHand):
    """A meter that the technician reads."""

    scale: tuple[str, float, tuple[float, float]] = _SCALES[Kind.VOLTMETER]
    ranges: tuple[OhmRange, ...] = ()  # a hand-read ohmmeter's are not known; the procedure asks for its current

    def read(self) -> float:
        unit, per_unit, bounds = self.scale
        instruction = text("{meter}: wait until the reading stops moving, then enter it.", meter=self.label)
        details = _NULL_DETAILS if self.role == "detector" else ()
        return (
            self._read(instruction, Entry("value", self.label, unit, bounds=bounds), details, scale=per_unit) / per_unit
        )


@dataclass
class HandThermometer(ByHand):
    """A thermometer that shows degrees."""

    degrees: str = units.KELVIN  # the unit that its step speaks in

    def read(self) -> float:
        instruction = text("{meter}: wait until the reading stops moving, then enter it.", meter=self.label)
        offset = convert(0.0, units.KELVIN, self.degrees)
        entry = Entry("value", self.label, self.degrees, bounds=(0.5 + offset, 1300.0 + offset))
        return self._read(instruction, entry, offset=offset) - offset


@dataclass
class HandArm(ByHand):
    """A decade box that the technician sets."""

    step_ohm: float = DEFAULT_STEPS[Kind.ARM]
    max_ohm: float = 1_111_111.0

    def set_resistance(self, resistance_ohm: float) -> None:
        instruction = text("{arm}: set the decades to {ohm} Ω.", arm=self.label, ohm=resistance_ohm)
        self._tell("set_resistance", instruction, resistance_ohm)


@dataclass
class HandThermostat(ByHand):
    """A chamber, bath or cryostat that the technician sets and reads."""

    range_k: tuple[float, float] = (0.0, math.inf)

    def set_temperature(self, temperature_k: float) -> None:
        instruction = text(
            "{thermostat}: set {kelvin:.2f} K ({celsius:.2f} °C) and wait until the temperature holds.",
            thermostat=self.label,
            kelvin=temperature_k,
            celsius=temperature_k - units.ZERO_CELSIUS_K,
        )
        self._tell("set_temperature", instruction, temperature_k)

    def read(self) -> float:
        instruction = text("{thermostat}: read its thermometer, and enter the temperature.", thermostat=self.label)
        entry = Entry("value", self.label, units.CELSIUS, bounds=(-273, 1000))
        return self._read(instruction, entry, offset=-units.ZERO_CELSIUS_K) + units.ZERO_CELSIUS_K


@dataclass
class HandReadout(ByHand):
    """A thermometry bridge that the technician balances."""

    cancels_emf: bool = True

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        return True

    def read(self, probe: Probe, current_ma: float) -> float:
        entry = Entry("value", text("Resistance"), units.OHM, bounds=(1e-5, 2 * probe.max_ohm))
        instruction = balance_hint(probe.label, current_ma)
        return self._read(instruction, entry, channel=probe.channel, current_ma=current_ma)


def by_hand(operator: Operator, role: str, label: Text, kind: Kind, step: float | None = None) -> ByHand:
    match kind:
        case Kind.SOURCE:
            return HandSource(operator, role, label, step or DEFAULT_STEPS[kind])
        case Kind.ARM:
            return HandArm(operator, role, label, step or DEFAULT_STEPS[kind])
        case Kind.THERMOMETER:
            return HandThermometer(operator, role, label)
        case Kind.THERMOSTAT:
            return HandThermostat(operator, role, label)
        case Kind.READOUT:
            return HandReadout(operator, role, label)
    return HandMeter(operator, role, label, _NULL_SCALE if role == "detector" else _SCALES[kind])
