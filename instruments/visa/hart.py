"""Fluke (Hart Scientific) 1502A and 1529 readouts. Both measure all the time and repeat their latest result."""

import re
import time

from instruments.roles import Kind, Probe
from instruments.visa.driver import Connect, Driver
from instruments.visa.fluke import no_new_result, require_unit
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from instruments.visa.replies import ANY_NUMBER, kelvins
from resources.i18n import _

_HIGHEST_OHM = 400.0
_CURRENTS_1502 = {"1": 1.0, ".5": 0.5}
_CHANNELS_1529 = range(1, 5)
_POLL_S = 0.1
_DIALECT_1502 = Dialect(
    "1502", marker="*VER", marker_reply=r"(?i)^(?!t:)[ -~]*[a-z][ -~]*\d{4}", remote=("SA=0", "DU=H")
)


def _latest_1502(driver: Driver, unit: str) -> float:
    driver.await_fresh_reading()
    result = driver.link.vouched("T", rf"t: *{ANY_NUMBER} ?(?P<unit>[CFKO])(?: +\d\d:\d\d:\d\d)?", unit, framed=True)
    require_unit(driver.link, result, {unit})
    return float(result["number"])


def _current_1502(current_ma: float) -> str | None:
    return next((word for word, own_ma in _CURRENTS_1502.items() if same_current(current_ma, own_ma)), None)


class Readout1502(ReadoutDriver):
    """A 1502A, in ohms."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        return probe.channel == 1 and probe.max_ohm <= _HIGHEST_OHM and _current_1502(current_ma) is not None

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        link = self.link
        if link.configure(["U=O", "FI=0", f"CU={_current_1502(current_ma)}"]):
            found = link.ask_if_known("CU", r"(?i)(?:[a-z]+: *)?(\d*\.?\d+)(?: ?mA)?")
            if found and not same_current(float(found[1]), current_ma):
                link.forget_configuration()
                raise link.wrong_panel(_("Set the current to {current:.4g} mA.", current=current_ma))
            # The measurement that was under way began at the old current.
            self.await_fresh_reading()
        return _latest_1502(self, "O")


class Thermometer1502(Driver):
    """A 1502A in kelvins, by the probe's coefficients that it holds."""

    def read(self) -> float:
        return self.link.run(self._read_k)

    def _read_k(self) -> float:
        self.link.configure(["U=K", "FI=0"])
        return _latest_1502(self, "K")


def _fresh_1529(link: Link, channel: int, units: set[str], wait_s: float) -> re.Match[str]:
    """The first result that is newer than this call. The fields on both sides show that its number is whole."""
    link.configure(["FORM:STAM ON", "SENS:AVER:COUN 1"])
    query = f"FETC? {channel}"
    form = rf"(?P<new>[01]), ?{channel}, *{ANY_NUMBER}, ?(?P<unit>[A-Za-z]+)(?:, ?\d+){{6}}"
    deadline_s = time.monotonic() + wait_s
    link.ask(query, form)  # an unread result may be of any age
    while (result := link.ask(query, form))["new"] == "0":
        if time.monotonic() > deadline_s:
            raise no_new_result(link, channel)
        link.wait(_POLL_S)
    require_unit(link, result, units)
    return result


class Readout1529(ReadoutDriver):
    """A 1529's channels, which its panel has set to show ohms. Kilohms mean another range and current."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        own_ma = self.settings.number("current_ma")
        return probe.channel in _CHANNELS_1529 and probe.max_ohm <= _HIGHEST_OHM and same_current(current_ma, own_ma)

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        ohms = {"O", "OHM", "OHMS"}
        return float(_fresh_1529(self.link, probe.channel, ohms, self.settings.number("wait_s"))["number"])


class Thermometer1529(Driver):
    """One channel of a 1529 in kelvins, by the probe's coefficients that it holds."""

    def read(self) -> float:
        channel = int(self.settings["channel"])
        wait_s = self.settings.number("wait_s")
        result = self.link.run(lambda: _fresh_1529(self.link, channel, {"C", "F", "K"}, wait_s))
        return kelvins(float(result["number"]), result["unit"].upper())


def open_1502(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return (Readout1502 if kind is Kind.READOUT else Thermometer1502)(connect(_DIALECT_1502), settings)


def open_1529(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return (Readout1529 if kind is Kind.READOUT else Thermometer1529)(connect(Dialect(r", ?1529")), settings)
