"""The real instruments of one bench: opens a driver for each role, and one link for each address."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from instruments.roles import Kind
from instruments.visa import (
    asl,
    baths,
    cryocon,
    custom,
    decades,
    fluke,
    hart,
    isotech,
    lakeshore,
    mit,
    multimeters,
    sources,
)
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.models import find_model
from instruments.visa.options import Settings
from instruments.visa.port import Wiring, canonical_address
from instruments.visa.prologix import make_port
from instruments.visa.traffic import TrafficLog
from resources.errors import InputError
from resources.i18n import _

_FAMILIES: dict[str, Callable[[Connect, Settings, Kind], Driver]] = {
    "bath": baths.open_bath,
    "cryocon": cryocon.open_cryocon,
    "custom": custom.open_custom,
    "f18": asl.open_f18,
    "fluke": fluke.open_fluke,
    "fluke-1502": hart.open_1502,
    "fluke-1529": hart.open_1529,
    "lakeshore": lakeshore.open_lakeshore,
    "meatest": decades.open_meatest,
    "microk": isotech.open_microk,
    "millik": isotech.open_millik,
    "mit": mit.open_mit,
    "multimeter": multimeters.open_multimeter,
    "prs": decades.open_prs,
    "source": sources.open_source,
}


class VisaConnections:
    """The open links of one bench."""

    def __init__(self, traffic: TrafficLog) -> None:
        # Called during long waits, never while making safe. It may raise to end the wait.
        self.interrupt: Callable[[], None] = lambda: None
        self._traffic = traffic
        self._links: dict[str, Link] = {}
        self._lock = threading.RLock()

    def open(self, driver: str, address: str, kind: Kind, options: Mapping[str, str]) -> Any:
        """A connected instrument in the role `kind`. Nothing on it is reset or switched."""
        model = find_model(driver)
        if kind not in model.kinds:
            raise InputError(_("{title} cannot fill the role “{kind}”", title=_(model.title), kind=str(kind)))
        settings = model.settings(options)
        address = canonical_address(address)
        with self._lock:
            shared = address in self._links
            try:
                return _FAMILIES[model.family](
                    lambda dialect: self._link(address, settings, dialect), settings, Kind(kind)
                )
            except BaseException:
                if not shared and address in self._links:
                    self._links.pop(address).close()
                raise

    def close(self) -> None:
        """Give the front panels back. Outputs stay as they are: making them safe is the caller's step."""
        with self._lock:
            while self._links:
                self._links.popitem()[1].close()

    def _link(self, address: str, settings: Settings, dialect: Dialect) -> Link:
        wiring = replace(Wiring.of(settings), stops_at_lf=dialect.stops_at_lf)
        if link := self._links.get(address):
            if (link.dialect, link.port.wiring) != (dialect, wiring):
                raise InputError(
                    _("{name} already has a role, with another driver or other port settings", name=link.name)
                )
            return link
        port = make_port(settings.title, address, wiring, self._traffic, dialect.line_ends)
        link = self._links[address] = Link(port, dialect, lambda: self.interrupt())
        if dialect.marker:
            link.connect()
        return link
