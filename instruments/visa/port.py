"""Lines of text to and from one VISA resource. No error of VISA or the system gets past this file."""

import re
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pyvisa
from pyvisa import constants, rname

from instruments.roles import InstrumentError
from instruments.visa.options import Settings
from instruments.visa.traffic import NOTE, RECEIVED, SENT, TrafficLog
from resources.errors import InputError
from resources.i18n import _

_TERMINATORS = {"lf": "\n", "cr": "\r", "crlf": "\r\n"}
_HANDSHAKE_BYTES = b"\x11\x13"
_LONGEST_BACKLOG = 2048
_FASTEST_WITHOUT_HANDSHAKE_BAUD = 1200
_HANDSHAKE_GAP_S = 0.05
PROLOGIX_ADDRESS = re.compile(r"PROLOGIX::(?P<gpib>[12]?\d|30)::(?P<adapter>ASRL.*|TCPIP.*::SOCKET)", re.I | re.A)


class LinkDown(InstrumentError):
    """The port could not be opened, or it broke."""


@dataclass(frozen=True)
class Wiring:
    """Port settings. Roles that share an instrument must agree on those that are compared."""

    timeout_s: float = field(compare=False)
    gap_s: float = field(default=0.0, compare=False)
    terminator: str = "\n"
    serial: tuple[tuple[str, int], ...] = ()  # pyvisa's attributes
    character_s: float = 0.0  # on a serial line
    handshake_gap_s: float = 0.0  # stands in for a handshake that this system lacks
    stops_at_lf: bool = False  # on GPIB, for an instrument that may not raise EOI

    @classmethod
    def of(cls, settings: Settings) -> "Wiring":
        serial: tuple[tuple[str, int], ...] = ()
        character_s = handshake_gap_s = 0.0
        if "baud" in settings:
            baud = int(settings["baud"])
            bits = 1 + int(settings["data_bits"]) + int(settings["parity"] != "none") + int(settings["stop_bits"])
            character_s = bits / baud
            if settings["flow"] == "dtr_dsr" and sys.platform != "win32" and baud > _FASTEST_WITHOUT_HANDSHAKE_BAUD:
                handshake_gap_s = _HANDSHAKE_GAP_S
            serial = (
                ("baud_rate", baud),
                ("data_bits", int(settings["data_bits"])),
                ("parity", constants.Parity[settings["parity"]]),
                ("stop_bits", constants.StopBits.two if settings["stop_bits"] == "2" else constants.StopBits.one),
                ("flow_control", constants.ControlFlow[settings["flow"]]),
            )
        if "terminator" not in settings:
            return cls(settings.number("timeout_s"), serial=serial)
        return cls(
            timeout_s=settings.number("timeout_s"),
            gap_s=settings.number("gap_s"),
            terminator=_TERMINATORS[settings["terminator"]],
            serial=serial,
            character_s=character_s,
            handshake_gap_s=handshake_gap_s,
        )


@cache
def resource_manager() -> pyvisa.ResourceManager:
    """A vendor's VISA if there is one, else pyvisa-py. Never closed: that would close every instrument."""
    return pyvisa.ResourceManager()


def canonical_address(typed: str) -> str:
    if behind := PROLOGIX_ADDRESS.fullmatch(typed.strip()):
        return f"PROLOGIX::{behind['gpib']}::{canonical_address(behind['adapter'])}"
    if typed.strip().upper().startswith(("PROLOGIX", "PRLGX")):
        raise InputError(
            _(
                "“{typed}” is not an address behind a Prologix adapter. Write it like PROLOGIX::22::ASRL3::INSTR "
                "or PROLOGIX::22::TCPIP::host::1234::SOCKET, where 22 is the GPIB address",
                typed=typed,
            )
        )
    with suppress(ValueError):
        parsed = rname.parse_resource_name(typed.strip())
        known = parsed.interface_type in {"ASRL", "GPIB", "TCPIP", "USB"}
        usable = parsed.resource_class in {"INSTR", "SOCKET"} and 0 < int(getattr(parsed, "port", 1)) < 65536
        if known and usable and typed.strip().isprintable():
            return str(parsed)
    raise InputError(
        _(
            "“{typed}” is not a VISA address. Write it like ASRL3::INSTR, GPIB0::22::INSTR "
            "or TCPIP::host::5025::SOCKET",
            typed=typed,
        )
    )


class Port(ABC):
    """What moves lines of text to and from one instrument."""

    is_serial = False
    # GPIB, USB and VXI-11 deliver whole messages, and only when asked. The others are bare streams of bytes.
    is_stream = False

    def __init__(self, title: str, address: str, wiring: Wiring, traffic: TrafficLog) -> None:
        self.name = f"{title} ({address})"
        self.wiring = wiring
        self.traffic = traffic
        self.quiet_since_s = 0.0
        self._address = address

    @property
    @abstractmethod
    def is_open(self) -> bool: ...

    @abstractmethod
    def open(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def read_line(self, deadline_s: float) -> str | None:
        """The next line that is not empty, or None if no whole line comes in time. A part of one is only logged."""

    @abstractmethod
    def clear_device(self) -> None: ...

    @abstractmethod
    def _write(self, command: str) -> None: ...

    def write(self, command: str) -> None:
        wiring = self.wiring
        gap_s = max(wiring.gap_s, wiring.handshake_gap_s) if self.is_serial else wiring.gap_s
        if gap_s and (rest_s := self.quiet_since_s + gap_s - time.monotonic()) > 0:
            time.sleep(rest_s)
        self._write(command)
        self.quiet_since_s = time.monotonic()
        if self.is_serial:
            # A write returns when the bytes are queued. The pause starts when the last has left.
            self.quiet_since_s += len(command + wiring.terminator) * wiring.character_s

    def drain(self) -> bool:
        """Throw away what has arrived unasked, and tell whether there was anything."""
        return False

    def release_panel(self) -> None:
        """Undo a lock-out that the port itself has caused."""
        return

    def note(self, remark: str) -> None:
        self.traffic.add(self._address, NOTE, remark)


class VisaPort(Port):
    """A VISA resource that moves lines of bytes."""

    def __init__(self, title: str, address: str, wiring: Wiring, traffic: TrafficLog, line_ends: bytes) -> None:
        super().__init__(title, address, wiring, traffic)
        self.is_serial = address.startswith("ASRL")
        self.is_stream = self.is_serial or address.endswith("SOCKET")
        self._line_ends = line_ends
        self._resource: Any = None

    @property
    def is_open(self) -> bool:
        return self._resource is not None

    def open(self) -> None:
        if self.is_open:
            return
        timeout_ms = round(1e3 * self.wiring.timeout_s)
        with self._guard():
            self._resource = resource_manager().open_resource(self._address, open_timeout=max(timeout_ms, 1000))
            self._resource.timeout = timeout_ms
            if self.is_serial:
                for attribute, value in self.wiring.serial:
                    setattr(self._resource, attribute, value)
            if self.wiring.stops_at_lf and not self.is_stream:
                self._resource.read_termination = "\n"

    def close(self) -> None:
        resource = self._resource
        self._resource = None
        if resource is not None:
            with suppress(Exception):
                resource.close()

    def _write(self, command: str) -> None:
        # IEEE 488.2 ends a message with LF, whatever the same instrument wants on its serial port.
        terminator = "\n" if self.wiring.terminator == "\r" and not self.is_stream else self.wiring.terminator
        self.traffic.add(self._address, SENT, command)
        with self._guard():
            self._resource.write_raw((command + terminator).encode("ascii"))

    def read_line(self, deadline_s: float) -> str | None:
        line = bytearray()
        whole = False
        while not whole and time.monotonic() < deadline_s and (chunk := self._read()):
            ended = not self.is_stream or chunk in self._line_ends
            line += (chunk.rstrip(self._line_ends) if ended else chunk).translate(None, _HANDSHAKE_BYTES)
            whole = ended and bool(line)
        self.quiet_since_s = time.monotonic()
        text = line.decode("latin-1")
        if text:
            self.traffic.add(self._address, RECEIVED, text)
        if not whole:
            self.note(_("time-out"))
        return text if whole else None

    def drain(self) -> bool:
        stray = bytearray()
        while self.is_stream and (byte := self._read_waiting()):
            stray += byte
            if len(stray) > _LONGEST_BACKLOG:
                # Quicker than reading it all, and certain to end.
                self.close()
                self.open()
                break
        if text := stray.strip(b"\r\n" + _HANDSHAKE_BYTES).decode("latin-1"):
            self.traffic.add(self._address, RECEIVED, text)
        return bool(text)

    def clear_device(self) -> None:
        if not self.is_stream:
            # Not every adapter can do it, and getting in step does not depend on it.
            with suppress(Exception):
                self._resource.clear()

    def set_timeout(self, timeout_s: float) -> None:
        self.wiring = replace(self.wiring, timeout_s=timeout_s)
        with self._guard():
            self._resource.timeout = round(1e3 * timeout_s)

    def _read(self) -> bytes:
        with self._guard():
            try:
                # Byte by byte: pyvisa drops what it has read when it times out, and knows only one terminator.
                return bytes(self._resource.read_bytes(1) if self.is_stream else self._resource.read_raw())
            except pyvisa.VisaIOError as error:
                if error.error_code != constants.StatusCode.error_timeout:
                    raise
                return b""

    def _read_waiting(self) -> bytes:
        with self._guard():
            if self.is_serial:
                return self._read() if self._resource.bytes_in_buffer else b""
            resource = self._resource
            resource.timeout = 0
            try:
                return self._read()
            finally:
                if self.is_open:
                    resource.timeout = round(1e3 * self.wiring.timeout_s)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except LinkDown:
            raise
        except Exception as error:  # the backends raise VisaError, OSError, ValueError and even bare Exception
            self.close()
            cause = str(error) or type(error).__name__
            self.note(cause)
            raise LinkDown(
                _("{name}: no connection ({cause}). Check the address, cable and power.", name=self.name, cause=cause)
            ) from error
