"""Telling whether two VISA addresses lead to one instrument, however each is spelt."""

import ipaddress
import os
import socket
from contextlib import suppress
from typing import Any

from pyvisa import rname

from instruments.visa.port import PROLOGIX_ADDRESS, canonical_address

# An instrument's own ports for SCPI. Any other port may be one of several lines of a serial-device server.
_OWN_PORTS = (5024, 5025)
_THIS_COMPUTER = "localhost"


def instrument_key(address: str) -> str:
    """The same for every spelling. InputError if it is no VISA address."""
    if behind := PROLOGIX_ADDRESS.fullmatch(canonical_address(address)):
        return f"{instrument_key(behind['adapter'])} gpib {_number(behind['gpib'])}"
    parsed: Any = rname.parse_resource_name(canonical_address(address))
    match parsed.interface_type:
        case "ASRL":
            return f"serial {_serial_port(parsed.board)}"
        case "GPIB":
            numbers = (parsed.board, parsed.primary_address, parsed.secondary_address or "0")
            return f"gpib {' '.join(map(_number, numbers))}"
        case "USB":
            return f"usb {_number(parsed.manufacturer_id)} {_number(parsed.model_code)} {parsed.serial_number.lower()}"
    return f"network {_host(parsed.host_address)} {_line(parsed)}"


def is_shared_key(key: str) -> bool:
    """It names the same instrument on every computer of the network."""
    return key.startswith("network ") and not key.startswith(f"network {_THIS_COMPUTER} ")


def _number(spelt: str) -> str:
    with suppress(ValueError):
        return str(int(spelt, 16 if spelt.lower().startswith("0x") else 10))
    return spelt.lower()


def _serial_port(board: str) -> str:
    if board.startswith("/"):
        return os.path.realpath(board)  # /dev/serial/by-id/… is a link to /dev/ttyUSB0
    return _number(board.lower().removeprefix("\\\\.\\").removeprefix("com"))


def _host(name: str) -> str:
    with suppress(OSError, UnicodeError):
        name = socket.gethostbyname(name)
    with suppress(ValueError):
        if str(ipaddress.ip_address(name.strip("[]"))) in ("127.0.0.1", "::1"):
            return _THIS_COMPUTER
    return name.lower()


def _line(parsed: Any) -> str:
    """Which of the host's instruments. VXI-11, HiSLIP and the SCPI socket all lead to the host itself."""
    if parsed.resource_class == "SOCKET":
        return "0" if int(parsed.port) in _OWN_PORTS else str(int(parsed.port))
    device = str(parsed.lan_device_name).lower()
    return "0" if device.partition(",")[0] in ("inst0", "hislip0") else device.replace("gpib,", "gpib0,")
