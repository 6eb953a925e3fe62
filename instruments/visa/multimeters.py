"""Keysight and Keithley multimeters and nanovoltmeters as meters, ohmmeters and readouts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from instruments.roles import InstrumentError, Kind, OhmRange, Probe
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from instruments.visa.replies import FULL_NUMBER, wire
from resources.i18n import _

_OVERRANGE = 1.2
_HIGHEST_COMPENSATED_OHM = 1e4
# Commands known only from other people's drivers are followed by *CLS, so that a meter which lacks one still works.
_KEITHLEY_SINGLE_SHOT = (
    ":CALC:STAT OFF",
    ":SENS:HOLD:STAT OFF",
    "*CLS",
    ":INIT:CONT OFF",
    ":TRIG:COUN 1",
    ":SAMP:COUN 1",
)


def _compensation(settings: Settings, function: str, range_ohm: float | None) -> list[str]:
    if "offset_compensation" not in settings or function != "FRES" or (range_ohm or 0) > _HIGHEST_COMPENSATED_OHM:
        return []
    return [f":SENS:FRES:OCOM {settings['offset_compensation'].upper()}"]


def _plain_34420a(channel: str, function: str) -> list[str]:
    """A null would shift every reading, and either limit would change the test current."""
    if function != "VOLT:DC":
        return [f"SENS:{function}:NULL OFF", "SENS:FRES:POW:LIM OFF", "SENS:FRES:VOLT:LIM OFF", "*CLS"]
    return [f"SENS{channel}:VOLT:DC:NULL OFF", "*CLS"]


def _keysight(settings: Settings, function: str, range_ohm: float | None) -> list[str]:
    # CONF puts the other settings back to their defaults, so it goes before them.
    commands = [f"CONF:{function} {wire(range_ohm)}" if range_ohm else f"CONF:{function}"]
    if settings.key == "keysight-34420a":
        channel = "1" if range_ohm else settings["channel"]
        commands = [*_plain_34420a(channel, function), f"ROUT:TERM FRON{channel}", *commands]
        commands.append("INP:FILT:STAT OFF")
    elif function == "VOLT:DC":
        # The default 10 MΩ would load a thermistor bridge.
        commands.append("INP:IMP:AUTO 1" if settings.key == "keysight-34401a" else "SENS:VOLT:IMP:AUTO 1")
    return [*commands, f"{function}:NPLC {settings['nplc']}", *_compensation(settings, function, range_ohm)]


def _keithley(settings: Settings, function: str, range_ohm: float | None) -> list[str]:
    return [
        *_KEITHLEY_SINGLE_SHOT,
        ":FORM:ELEM READ",
        # The range goes before the function, so that the part never sees another range's current.
        f":SENS:{function}:RANG {wire(range_ohm)}" if range_ohm else f":SENS:{function}:RANG:AUTO ON",
        f':SENS:FUNC "{function}"',
        f":SENS:{function}:NPLC {settings['nplc']}",
        f":SENS:{function}:REF:STAT OFF",
        # Through a moving average, successive readings share their noise and the scatter comes out too small.
        f":SENS:{function}:AVER:STAT OFF",
        *_compensation(settings, function, range_ohm),
    ]


def _keithley_2700(settings: Settings, function: str, range_ohm: float | None) -> list[str]:
    return ["ROUT:OPEN:ALL", *_keithley(settings, function, range_ohm)]


def _keithley_2182(settings: Settings, function: str, range_ohm: float | None) -> list[str]:
    channel = settings["channel"]
    return [
        *_KEITHLEY_SINGLE_SHOT,
        ":FORM:ELEM READ",
        f":SENS:CHAN {channel}",
        ":SENS:FUNC 'VOLT'",
        f":SENS:VOLT:CHAN{channel}:RANG:AUTO ON",
        f":SENS:VOLT:NPLC {settings['nplc']}",
        f":SENS:VOLT:CHAN{channel}:REF:STAT 0",
        f":SENS:VOLT:CHAN{channel}:DFIL:STAT OFF",
        ":SYST:AZER:STAT 1",
    ]


def _ranges(lowest_ohm: float, *currents_a: float) -> tuple[OhmRange, ...]:
    return tuple(OhmRange(lowest_ohm * 10**decade, current_a) for decade, current_a in enumerate(currents_a))


def _dialect(model: str, *, needs_remote: bool = False) -> Dialect:
    remote, local = (("SYST:REM",), ("SYST:LOC",)) if needs_remote else ((), ())
    return Dialect(model, remote=remote, local=local, serial_only=True, error_query="SYST:ERR?")


@dataclass(frozen=True)
class _Type:
    dialect: Dialect
    setup: Callable[[Settings, str, float | None], list[str]]
    ranges: tuple[OhmRange, ...] = ()


_KEYSIGHT_RANGES = _ranges(100.0, 1e-3, 1e-3, 1e-4, 1e-5, 5e-6, 5e-7)
_KEITHLEY_RANGES = _ranges(100.0, 1e-3, 1e-3, 1e-4, 1e-5, 1e-5)
_TYPES = {
    "keysight-34401a": _Type(_dialect(", ?34401A,", needs_remote=True), _keysight, _KEYSIGHT_RANGES[:-1]),
    "keysight-3446x": _Type(_dialect(r", ?3446\dA,"), _keysight, _KEYSIGHT_RANGES),
    "keysight-34420a": _Type(
        _dialect(", ?34420A,", needs_remote=True), _keysight, _ranges(1.0, 1e-2, 1e-2, 1e-2, 1e-3, 1e-4, 1e-5, 5e-6)
    ),
    "keithley-2000": _Type(_dialect(r"MODEL 2000\b"), _keithley, _KEITHLEY_RANGES),
    "keithley-2700": _Type(_dialect(r"MODEL 2700\b"), _keithley_2700, _KEITHLEY_RANGES),
    "keithley-2182a": _Type(_dialect("MODEL 2182"), _keithley_2182),
}


def _reading(link: Link, setup: list[str], form: str = FULL_NUMBER) -> float:
    link.configure(setup)
    return link.measure("READ?", form)


class Multimeter(Driver):
    """A multimeter as a voltmeter or an ammeter."""

    def __init__(self, link: Link, settings: Settings, function: str) -> None:
        super().__init__(link, settings)
        self._setup = _TYPES[settings.key].setup(settings, function, None)

    def read(self) -> float:
        return self.link.run(lambda: _reading(self.link, self._setup))


class Ohmmeter(Driver):
    """A multimeter on a fixed resistance range."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        self._type = _TYPES[settings.key]
        self.ranges = self._type.ranges
        self._range = self.ranges[-1]  # the least current, until a range is chosen

    def select_range(self, chosen: OhmRange) -> None:
        if chosen not in self.ranges:
            raise InstrumentError(
                _(
                    "{name} has no {ohm} Ω range at {current_a} A",
                    name=self.link.name,
                    ohm=chosen.full_scale_ohm,
                    current_a=chosen.current_a,
                )
            )
        self._range = chosen
        self.link.run(lambda: self.link.configure(self._setup()))

    def read(self) -> float:
        return self.link.run(lambda: _reading(self.link, self._setup()))

    def _setup(self) -> list[str]:
        function = "FRES" if self.settings["wires"] == "4" else "RES"
        return self._type.setup(self.settings, function, self._range.full_scale_ohm)


class MultimeterReadout(ReadoutDriver):
    """One thermometer on the meter's own terminals."""

    channels = 1

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        return 1 <= probe.channel <= self.channels and bool(self._ranges_ohm(probe, current_ma))

    def _ranges_ohm(self, probe: Probe, current_ma: float) -> list[float]:
        # Above its compensated ranges the meter would not be what it has declared.
        highest_ohm = _HIGHEST_COMPENSATED_OHM if self.cancels_emf else math.inf
        return [
            each.full_scale_ohm
            for each in _TYPES[self.settings.key].ranges
            if probe.max_ohm / _OVERRANGE <= each.full_scale_ohm <= highest_ohm
            and same_current(current_ma, 1e3 * each.current_a)
        ]

    def _setup(self, probe: Probe, current_ma: float) -> list[str]:
        return _TYPES[self.settings.key].setup(self.settings, "FRES", self._ranges_ohm(probe, current_ma)[0])

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        return _reading(self.link, self._setup(probe, current_ma))


class ScannerReadout(MultimeterReadout):
    """A Keithley 2700's card. Each reply names its channel, so a relay left elsewhere cannot go unseen."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        self.channels = int(settings["channels"])

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        channel = f"{self.settings['slot']}{probe.channel:02d}"
        self.link.farewell = ("ROUT:OPEN:ALL",)
        setup = [*self._setup(probe, current_ma), ":FORM:ELEM READ,CHAN", f"ROUT:CLOS (@{channel})"]
        return _reading(self.link, setup, rf"{FULL_NUMBER}, ?\+?{channel}")


def open_multimeter(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    link = connect(_TYPES[settings.key].dialect)
    if kind is Kind.READOUT:
        return (ScannerReadout if "slot" in settings else MultimeterReadout)(link, settings)
    if kind is Kind.OHMMETER:
        return Ohmmeter(link, settings)
    return Multimeter(link, settings, "VOLT:DC" if kind is Kind.VOLTMETER else "CURR:DC")
