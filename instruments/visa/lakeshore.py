"""Lake Shore 335, 336, 340 and 350, as thermostats and as thermometers."""

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import ANY_NUMBER, matches_setting, wire
from instruments.visa.thermostat import ThermostatDriver
from resources.i18n import _

_OUT_OF_RANGE = 16 | 32 | 64 | 128


def _kelvins(link: Link, channel: str) -> float:
    temperature_k = link.measure(f"KRDG? {channel}")
    status = int(link.measure(f"RDGST? {channel}", r"(?P<number>\d{1,3})"))
    if status & _OUT_OF_RANGE:
        raise link.overload(f"{wire(temperature_k)}; RDGST {status}")
    # An input with no curve reads as 0 K.
    if status or temperature_k <= 0:
        raise InstrumentError(
            _(
                "{name} has no valid reading on input {channel}. Check the sensor and its curve.",
                name=link.name,
                channel=channel,
            )
        )
    return temperature_k


class LakeShoreThermometer(Driver):
    """One input of a Lake Shore instrument, in kelvins."""

    def read(self) -> float:
        return self.link.run(lambda: _kelvins(self.link, self.settings["channel"]))


class LakeShore(ThermostatDriver):
    """One control loop of a Lake Shore controller."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        self._is_340 = settings.key.endswith("340")
        self._output = settings["output"]

    def make_safe(self) -> None:
        self.link.secure([self._range_command("0")], lambda: self._heater_range() == "0")

    def _range_command(self, heater_range: str) -> str:
        return f"RANGE {heater_range}" if self._is_340 else f"RANGE {self._output},{heater_range}"

    def _heater_range(self) -> str:
        return self.link.ask("RANGE?" if self._is_340 else f"RANGE? {self._output}", r"\d")[0]

    def _read_k(self) -> float:
        return _kelvins(self.link, self.settings["channel"])

    def _set_k(self, temperature_k: float) -> None:
        # The 340 misreads longer numbers, and no model of the family holds more.
        sent_k = float(f"{temperature_k:.6g}")
        self.link.send(f"SETP {self._output},{wire(sent_k)}")
        reported = self.link.vouched(f"SETP? {self._output}", ANY_NUMBER)["number"]
        # During a ramp the set point reads back as the value that the ramp has reached.
        if not matches_setting(reported, sent_k) and not self.link.is_on(f"RAMPST? {self._output}"):
            self.require_set_point(reported, sent_k)
        self.link.send(self._range_command(self.settings["heater_range"]))
        self.require_running(self._heater_range() == self.settings["heater_range"])


def open_lakeshore(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    link = connect(Dialect(f"LSCI, ?MODEL ?{settings.key[-3:]}"))
    return (LakeShore if kind is Kind.THERMOSTAT else LakeShoreThermometer)(link, settings)
