"""Isotech microK and milliK. One query names the channel, range and current, so no setting can be left over."""

import math

from instruments.roles import Kind, Probe
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from instruments.visa.replies import wire

_MICROK_HIGHEST_MA = 10.0
_MICROK_HIGHEST_MV = 500.0
_MICROK_INTERNAL_OHM = {"201": 1.0, "202": 10.0, "203": 25.0, "204": 100.0, "205": 400.0}
# Range in ohms, current in milliamperes, and that current's name
_MILLIK_MODES = (
    (115, 1.0, "NORM"),
    (460, 1.0, "NORM"),
    (115, math.sqrt(2), "ROOT2"),
    (460, math.sqrt(2), "ROOT2"),
    (500_000, 0.002, "NORM"),
)


class MicroK(ReadoutDriver):
    """The Isotech microK bridge."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        free = probe.channel in {1, 2, 3} - {int(self.settings["reference"])}
        # The same current passes the reference resistor.
        reference_ohm = _MICROK_INTERNAL_OHM.get(self.settings["reference"], self.settings.number("reference_ohm"))
        highest_mv = current_ma * max(probe.max_ohm, reference_ohm)
        return free and probe.max_ohm > 0 and 0 < current_ma <= _MICROK_HIGHEST_MA and highest_mv <= _MICROK_HIGHEST_MV

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        reference = self.settings["reference"]
        return self.link.measure(f"MEAS:FRES{probe.channel}:REF{reference}? {wire(probe.max_ohm)},{wire(current_ma)}")


def _millik_mode(probe: Probe, current_ma: float) -> tuple[int, str] | None:
    for range_ohm, own_ma, name in _MILLIK_MODES:
        if probe.max_ohm <= range_ohm and same_current(current_ma, own_ma):
            return range_ohm, name
    return None


class MilliK(ReadoutDriver):
    """The Isotech milliK thermometer."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        scanners = int(self.settings["scanners"])
        scanner, position = divmod(probe.channel, 10)
        # The first scanner is plugged into channel 2.
        fitted = probe.channel == 1 or (1 <= scanner <= scanners and position < 8 if scanners else probe.channel == 2)
        return fitted and _millik_mode(probe, current_ma) is not None

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        mode = _millik_mode(probe, current_ma)
        assert mode is not None
        return self.link.measure(f"MEAS:RES{probe.channel}? {mode[0]},{mode[1]},4")


def open_microk(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return MicroK(connect(Dialect("micro ?K")), settings)


def open_millik(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return MilliK(connect(Dialect("milliK", remote=("MILLIK:REMOTE",), local=("MILLIK:LOCAL",))), settings)
