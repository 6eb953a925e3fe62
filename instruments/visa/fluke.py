"""Fluke 1594A and 1595A. The panel decides what is measured and at what current; the driver collects results."""

import re
import time

from instruments.roles import InstrumentError, Kind, NoReply, Probe
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from instruments.visa.replies import ANY_NUMBER, kelvins
from resources.i18n import _

_CHANNELS = range(1, 25)
_HIGHEST_OHM = 5e5
_NEW_RESULT = 16
_POLL_S = 0.1


def require_unit(link: Link, result: re.Match[str], units: set[str]) -> None:
    if result["unit"].upper() not in units:
        raise InstrumentError(
            _(
                "{name} gives “{reply}”, in the wrong unit. Check the probe assigned to that channel.",
                name=link.name,
                reply=result.string,
            )
        )


def no_new_result(link: Link, channel: int) -> NoReply:
    return NoReply(
        _(
            "{name} has no new result on channel {channel}. Enable the channel and start measuring on its panel.",
            name=link.name,
            channel=channel,
        )
    )


def _fresh_result(link: Link, channel: int, quantity: str, units: str, wait_s: float) -> re.Match[str]:
    """The first result that is newer than this call."""
    # Its moving filter is on from the factory, 30 results deep. A password can keep it on.
    if link.configure([f"CALC{channel}:TYPE {quantity}", "SENS:AVER2 OFF"]):
        found = link.ask_if_known("SENS:AVER2?", "[01]|ON|OFF")
        if found and found[0] in {"1", "ON"}:
            link.forget_configuration()
            raise link.wrong_panel(_("Switch its digital filter off."))
    query = f"FETC? {channel}"
    form = rf"{ANY_NUMBER},(?P<unit>[CFKOR]),{channel},(?P<time>\d+-\d\d-\d\d \d\d:\d\d:\d\d)"
    deadline_s = time.monotonic() + wait_s
    old_time = None
    while time.monotonic() < deadline_s:
        # With no result to give, FETC? would not be answered at all.
        if not int(link.ask("STAT:OPER?", r"\d+")[0]) & _NEW_RESULT:
            link.wait(_POLL_S)
            continue
        link.interrupt()
        # The flag is raised by any channel, and may be old. Only the time stamp tells.
        result = link.ask(query, form)
        if old_time in {None, result["time"]}:
            old_time = result["time"]
            continue
        result = link.vouched(query, form, quantity)
        if link.measure("STAT:QUES:COND?", r"(?P<number>\d+)"):
            raise link.overload(result.string)
        require_unit(link, result, set(units))
        return result
    raise no_new_result(link, channel)


class FlukeReadout(ReadoutDriver):
    """A Fluke readout, in ohms."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        own_ma = self.settings.number("current_ma")
        return probe.channel in _CHANNELS and probe.max_ohm <= _HIGHEST_OHM and same_current(current_ma, own_ma)

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        return float(_fresh_result(self.link, probe.channel, "RES", "O", self.settings.number("wait_s"))["number"])


class FlukeThermometer(Driver):
    """A Fluke readout's channel, in kelvins."""

    def read(self) -> float:
        channel = int(self.settings["channel"])
        wait_s = self.settings.number("wait_s")
        result = self.link.run(lambda: _fresh_result(self.link, channel, "TEMP", "CFK", wait_s))
        return kelvins(float(result["number"]), result["unit"])


def open_fluke(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return (FlukeReadout if kind is Kind.READOUT else FlukeThermometer)(connect(Dialect("159[45]A")), settings)
