"""ИзТех МИТ 8. It takes no commands: it sends one record after another, and the driver listens."""

import re
import time
from collections.abc import Iterator

from instruments.roles import InstrumentError, Kind, NoReply
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import kelvins
from resources.i18n import _

_RECORD = re.compile(r"(?P<channel>\d):(?P<number>[+-]?\d\.\d+E[+-]\d\d)(?P<unit>[A-Z])", re.ASCII)
_NO_VALUE = -1e6
_CELSIUS = "B"


def _records(link: Link, wait_s: float) -> Iterator[re.Match[str]]:
    """Whole records that arrive from now on."""
    link.open_port()
    link.port.drain()
    deadline_s = time.monotonic() + wait_s
    first = True
    while time.monotonic() < deadline_s:
        link.interrupt()
        if (line := link.port.read_line(link.deadline_s())) is None:
            link.port.close()
            raise NoReply(_("{name} sends nothing. Check the cable, the power and the port settings.", name=link.name))
        # Listening may have begun in the middle of the first.
        if not first and (record := _RECORD.fullmatch(line)):
            yield record
        first = False


class Mit8(Driver):
    """One channel of a МИТ 8 thermometer."""

    def read(self) -> float:
        link = self.link
        channel = self.settings["channel"]
        texts: list[str] = []
        with link.lock:
            for record in _records(link, self.settings.number("wait_s")):
                if record["channel"] != channel:
                    continue
                if float(record["number"]) == _NO_VALUE:
                    raise link.overload(record.string)
                if record["unit"] != _CELSIUS:
                    raise InstrumentError(
                        _("{name} sends “{reply}”. Set that channel to °C.", name=link.name, reply=record.string)
                    )
                texts.append(record["number"])
                if link.witness.believes(channel, texts, framed=True):
                    return kelvins(float(record["number"]))
        raise NoReply(_("{name} sends no readings for channel {channel}", name=link.name, channel=channel))


def open_mit(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    link = connect(Dialect(marker="", identifies=False, line_ends=b" \r\n"))
    with link.lock:
        if next(_records(link, settings.number("wait_s")), None) is None:
            raise InstrumentError(
                _("{name} sends something else than readings. Check the port's speed.", name=link.name)
            )
    return Mit8(link, settings)
