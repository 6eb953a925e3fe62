"""GPIB instruments behind a Prologix adapter, which is itself on a serial port or TCP."""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from instruments.visa.port import PROLOGIX_ADDRESS, Port, VisaPort, Wiring
from instruments.visa.traffic import TrafficLog

READ_LIMIT_S = 3.0  # the longest that the adapter can wait for a character
_LATENCY_S = 0.3
_ESCAPED = re.compile(r"[\r\n\x1b+]")
_SETUP = (
    "++savecfg 0",  # else each change of address would wear its memory
    "++mode 1",
    "++auto 0",
    "++eoi 1",
    "++eot_enable 0",
)


class _Adapter:
    """One adapter. Its settings are common to the whole bus, so its instruments take turns, across runs too."""

    def __init__(self, address: str, traffic: TrafficLog) -> None:
        wiring = Wiring(READ_LIMIT_S + _LATENCY_S, serial=(("baud_rate", 115200),))
        self.wire = VisaPort("Prologix", address, wiring, traffic, b"\r\n")
        self.lock = threading.RLock()
        self.users: set[Port] = set()
        self.selection: tuple[str, ...] = ()


_adapters: dict[str, _Adapter] = {}


class PrologixPort(Port):
    """One GPIB address behind an adapter. An instrument keeps its reply until it is told to talk."""

    def __init__(self, title: str, address: str, wiring: Wiring, traffic: TrafficLog) -> None:
        super().__init__(title, address, wiring, traffic)
        parts = PROLOGIX_ADDRESS.fullmatch(address)
        assert parts
        self._adapter = _adapters.setdefault(parts["adapter"], _Adapter(parts["adapter"], traffic))
        self._read_limit_s = min(wiring.timeout_s, READ_LIMIT_S)
        self._selection = (
            f"++addr {parts['gpib']}",
            "++eos 0" if wiring.terminator == "\r\n" else "++eos 2",
            f"++read_tmo_ms {round(1e3 * self._read_limit_s)}",
        )

    @property
    def is_open(self) -> bool:
        return self in self._adapter.users

    def open(self) -> None:
        with self._turn():
            self._adapter.users.add(self)

    def close(self) -> None:
        adapter = self._adapter
        with adapter.lock:
            adapter.users.discard(self)
            if not adapter.users:
                adapter.wire.close()

    def read_line(self, deadline_s: float) -> str | None:
        with self._turn() as wire:
            line = None
            wire.set_timeout(self._read_limit_s + _LATENCY_S)
            # A reading may take longer than the adapter can wait, so it is told to listen again.
            while line is None and time.monotonic() < deadline_s:
                wire.write("++read eoi")
                line = wire.read_line(time.monotonic() + self._read_limit_s + _LATENCY_S)
            if line is None:
                # A reply that is still on its way must not reach the next instrument's driver.
                wire.close()
        self.quiet_since_s = time.monotonic()
        return line

    def clear_device(self) -> None:
        with self._turn() as wire:
            wire.write("++clr")

    def release_panel(self) -> None:
        with self._turn() as wire:
            wire.write("++loc")

    def _write(self, command: str) -> None:
        with self._turn() as wire:
            wire.write(_ESCAPED.sub(lambda found: "\x1b" + found[0], command))

    @contextmanager
    def _turn(self) -> Iterator[VisaPort]:
        adapter = self._adapter
        wire = adapter.wire
        with adapter.lock:
            if not wire.is_open:
                adapter.selection = ()
                wire.traffic = self.traffic
                wire.open()
                for command in _SETUP:
                    wire.write(command)
            wire.drain()
            for command in self._selection:
                if command not in adapter.selection:
                    wire.write(command)
            adapter.selection = self._selection
            yield wire


def make_port(title: str, address: str, wiring: Wiring, traffic: TrafficLog, line_ends: bytes) -> Port:
    """The port for a canonical address, not yet open."""
    if PROLOGIX_ADDRESS.fullmatch(address):
        return PrologixPort(title, address, wiring, traffic)
    return VisaPort(title, address, wiring, traffic, line_ends)
