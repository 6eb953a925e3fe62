"""A first look at an unknown meter, and the search for instruments."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Literal, NamedTuple

from instruments.roles import InstrumentError, Overload
from instruments.visa.link import Dialect, Link
from instruments.visa.models import PROBE_OPTIONS
from instruments.visa.options import Settings
from instruments.visa.port import Wiring, canonical_address, resource_manager
from instruments.visa.prologix import make_port
from instruments.visa.replies import NUMBER_AND_MORE, shape
from instruments.visa.traffic import TrafficLog
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import OVERLOAD

_NEEDS_REMOTE = r", ?344(01|20)A,"  # on a serial port these refuse READ? in local mode
_WHOLE = re.compile(r"[+-]?(?:0|[1-9]\d*)(?:\.\d+)?|[+-]?\d+\.\d*[Ee][+-]?\d+|[+-]\d+\.\d+")


class ProbeReading(NamedTuple):
    """One answer to READ?. It has a value only where its status is `ok`."""

    status: Literal["ok", "overload", "timeout"]
    value: float | None = None


class Probed(NamedTuple):
    """Who a meter is, and what it read."""

    identity: str
    readings: list[ProbeReading]


def probe(address: str, count: int, traffic: TrafficLog, options: Mapping[str, str] | None = None) -> Probed:
    """Identify the meter and ask READ? `count` times. A reply that is late, cut or garbled counts as a time-out."""
    if count < 0:
        raise InputError(_("The number of readings cannot be negative: {count}", count=count))
    wiring = Wiring.of(Settings("probe", _("Meter"), PROBE_OPTIONS, options or {}))
    link = Link(make_port(_("Meter"), canonical_address(address), wiring, traffic, b"\r\n"), Dialect(), lambda: None)
    try:
        link.connect()
        if link.port.is_serial and re.search(_NEEDS_REMOTE, link.identity):
            link.farewell = ("SYST:LOC",)
            link.send("SYST:REM")
        replies = [_reply(link) for _turn in range(count)]
    finally:
        link.close()
    forms = Counter(_form(reply) for reply in replies if isinstance(reply, str))
    return Probed(link.identity, [_reading(reply, forms) for reply in replies])


def _reply(link: Link) -> str | Overload | None:
    # A meter that is still busy with the last reading should not cost the next one.
    with suppress(InstrumentError):
        link.connect()
    try:
        return link.run(lambda: link.ask("READ?", NUMBER_AND_MORE)["number"], retry=False)
    except Overload as overload:
        return overload
    except InstrumentError:
        return None


def _reading(reply: str | Overload | None, forms: Counter[str]) -> ProbeReading:
    if isinstance(reply, Overload):
        return ProbeReading("overload")
    if reply is None or _is_fragment(reply, forms):
        return ProbeReading("timeout")
    return ProbeReading("overload") if abs(float(reply)) >= OVERLOAD else ProbeReading("ok", float(reply))


def _form(number: str) -> str:
    """A leading minus is left out: beside it, a positive reading with no sign would look as if it had lost its head."""
    return shape(number.upper()) if number.startswith("+") else shape(number.upper().removeprefix("-"))


def _is_fragment(number: str, forms: Counter[str]) -> bool:
    """Nothing is asked twice here, so a reply is judged by its own form and by those of the other replies."""
    if not _WHOLE.fullmatch(number):
        return True
    own = shape(number.upper())
    for other, times in forms.items():
        ends = (other, "+" + other.removeprefix("+"))
        if own in ends or not any(whole.startswith(own) or whole.endswith(own) for whole in ends):
            continue
        # Plain decimals may differ by a digit from one reading to the next. The exponent form keeps its width.
        if "E" in other or ("." in other and "." not in own) or (times >= 2 and len(other) - len(own) >= 2):
            return True
    return False


def search() -> list[str]:
    """Addresses that VISA can see. It broadcasts on the network, so call it only when the user asks."""
    try:
        return sorted(set(resource_manager().list_resources("?*::INSTR")))
    except Exception as error:  # each backend fails in its own way
        raise InstrumentError(_("The search for instruments failed: {cause}", cause=str(error))) from error
