"""ASL F18 AC resistance bridge."""

import math
import time

from instruments.roles import InstrumentError, Kind, Probe
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from resources.i18n import _

_HIGHEST_RATIO = 1.2999999
_PLAIN_MA = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
_CURRENTS_MA = dict(enumerate(_PLAIN_MA)) | {10 + code: math.sqrt(2) * ma for code, ma in enumerate(_PLAIN_MA)}
_BANDWIDTHS = {"0.5": "B0", "0.1": "B1", "0.02": "B2"}
_IMPEDANCES = {"1": "SRC0", "10": "SRC1", "100": "SRC2"}
_RATIO = r"(?P<number>[+-]?[01]\.\d+) ?(?P<status>[BLHE])"
_BALANCED_IN_A_ROW = 5
_MOST_READINGS = 30

# It has no name to give. A well-formed ratio is the only proven sign of life.
_DIALECT = Dialect(
    marker="?",
    marker_reply=rf"^ *{_RATIO} *$",
    identifies=False,
    remote=("ONL",),
    local=("OFL",),
    marker_is_reading=True,
    clear_wait_s=1.0,
    stops_at_lf=True,
)


def _current_code(current_ma: float) -> int | None:
    return next((code for code, own_ma in _CURRENTS_MA.items() if same_current(current_ma, own_ma)), None)


class F18(ReadoutDriver):
    """The ASL F18 bridge."""

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        in_span = probe.max_ohm <= _HIGHEST_RATIO * self.settings.number("standard_ohm")
        return probe.channel == 1 and in_span and _current_code(current_ma) is not None

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        link = self.link
        settings = self.settings
        link.farewell = ("C0", "CHK0")
        changed = link.configure(
            [
                "ONL",
                "CHK0",
                "MET0",
                _BANDWIDTHS[settings["bandwidth_hz"]],
                _IMPEDANCES[settings["source_ohm"]],
                f"G{settings['gain']}",
                f"C{_current_code(current_ma)}",
                "AU",
            ]
        )
        still_needed = _BALANCED_IN_A_ROW if changed else 1
        began_s = time.monotonic()
        for _reading in range(_MOST_READINGS):
            link.wait(settings.number("pace") / settings.number("bandwidth_hz"))
            reply = link.vouched("?", _RATIO, framed=True)
            if reply["status"] == "E":
                raise link.overload(reply.string)
            still_needed = still_needed - 1 if reply["status"] == "B" else _BALANCED_IN_A_ROW
            if not still_needed:
                return float(reply["number"]) * settings.number("standard_ohm")
        raise InstrumentError(
            _(
                "{name} found no balance in {seconds} s. Check the leads, or lower the gain.",
                name=link.name,
                seconds=round(time.monotonic() - began_s),
            )
        )


def open_f18(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    return F18(connect(_DIALECT), settings)
