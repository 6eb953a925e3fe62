"""What a procedure may ask of the bench. A driver, the simulator or the technician fills each role."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol, runtime_checkable

from resources.errors import UserError


class InstrumentError(UserError):
    """An instrument did not do what was asked. Nothing that it said in that exchange may be stored."""

    def __init__(self, message: str, role: str = "") -> None:
        super().__init__(message)
        self.role = role


class NoReply(InstrumentError):
    """The instrument did not answer in time."""


class Overload(InstrumentError):
    """The instrument answered, but with its mark for "out of range"."""

    def __init__(self, message: str, raw: str) -> None:
        super().__init__(message)
        self.raw = raw


class Kind(StrEnum):
    """The sort of instrument that a role needs."""

    SOURCE = "source"
    VOLTMETER = "voltmeter"  # a Meter in volts; also the null detector
    AMMETER = "ammeter"  # a Meter in amperes
    THERMOMETER = "thermometer"  # a Meter in kelvins
    OHMMETER = "ohmmeter"
    ARM = "arm"
    THERMOSTAT = "thermostat"
    READOUT = "readout"


class Instrument(Protocol):
    """What everything on the bench has."""

    by_hand: bool

    def identity(self) -> str:
        """Maker, model and serial number, as far as the instrument tells them."""


@runtime_checkable
class Hazard(Protocol):
    """An instrument that can harm a part if it is left on."""

    def make_safe(self) -> None:
        """Switch off what could harm a part, read that back, and raise InstrumentError unless it is confirmed."""


class Source(Instrument, Hazard, Protocol):
    """A DC supply."""

    max_v: float
    step_v: float

    def output_v(self) -> float:
        """The level at the terminals as the source reports it; 0 when it is off."""

    def set_voltage(self, voltage_v: float, current_limit_a: float) -> None:
        """The current limit is in force before any voltage appears."""


class Meter(Instrument, Protocol):
    """An instrument that gives one number."""

    def read(self) -> float:
        """One fresh reading in the unit of the role's kind."""


@dataclass(frozen=True)
class OhmRange:
    """One range of an ohmmeter, with its test current."""

    full_scale_ohm: float
    current_a: float


class Ohmmeter(Meter, Protocol):
    """A meter in ohms whose range can be fixed."""

    ranges: tuple[OhmRange, ...]

    def select_range(self, chosen: OhmRange) -> None:
        """Fix the range, and with it the test current. Autoranging stays off."""


class Arm(Instrument, Protocol):
    """The comparison arm of a bridge: a decade box."""

    max_ohm: float
    step_ohm: float

    def set_resistance(self, resistance_ohm: float) -> None: ...


class Thermostat(Meter, Hazard, Protocol):
    """A chamber, bath or cryostat. `read` gives its own sensor's temperature in kelvins."""

    range_k: tuple[float, float]

    def set_temperature(self, temperature_k: float) -> None: ...


@dataclass(frozen=True)
class Probe:
    """A resistance thermometer on one channel. Its label is for people and is never sent to an instrument."""

    channel: int
    label: str
    max_ohm: float


class Readout(Instrument, Protocol):
    """A thermometry bridge, or a multimeter with a scanner."""

    cancels_emf: bool  # by alternating current, its own reversal or offset compensation, within each reading

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        """Whether it has that channel, range and current (within 1 %). A negative current means reversed."""

    def read(self, probe: Probe, current_ma: float) -> float:
        """One fresh four-wire reading in ohms."""


class Clock(Protocol):
    """Real or simulated time."""

    def now_s(self) -> float: ...

    def sleep(self, seconds: float) -> None:
        """Wait. Stop and Pause interrupt this with an exception that procedures never catch."""
