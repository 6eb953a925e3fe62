"""Lake Shore controllers (335, 336, 340, 350, 372) and monitors (218, 224)."""

from dataclasses import dataclass

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import ANY_NUMBER, matches_setting, wire
from instruments.visa.thermostat import ThermostatDriver
from resources.i18n import _

_OUT_OF_RANGE = 16 | 32 | 64 | 128
_OUT_OF_RANGE_372 = 0xFF
_KELVINS = 1
_OPEN_LOOP_340 = "3"
_RAMP_MARGIN_K = 1.0
_ANY_FILTER = "8,2"  # a depth and a window that every model takes; the command that switches it off needs them


def _fields(count: int) -> str:
    return ", ?".join([r"\+?(\w+)"] * count)


def _require_scanner_on(link: Link, channel: str) -> None:
    """A 372 repeats the old reading of a channel that it has left. Its scanner may serve a heater, so it stays put."""
    scanned, autoscan = link.ask("SCAN?", r"(\d\d?), ?([01])").groups()
    if int(scanned) != int(channel) or autoscan == "1":
        raise link.wrong_panel(_("Put the scanner on channel {channel} and switch autoscan off.", channel=channel))


def _kelvins(link: Link, settings: Settings) -> float:
    channel = settings["channel"]
    is_372 = settings.key == "lakeshore-372"
    if is_372 and channel != "A":
        _require_scanner_on(link, channel)
    temperature_k = link.measure(f"KRDG? {channel}")
    status = int(link.measure(f"RDGST? {channel}", r"(?P<number>\d{1,3})"))
    if status & (_OUT_OF_RANGE_372 if is_372 else _OUT_OF_RANGE):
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


def _unfiltered_kelvins(driver: Driver) -> float:
    """A filter would shrink the scatter, and make a restless thermostat look steady."""
    link = driver.link
    channel = driver.settings["channel"]
    query = f"FILTER? {channel}"
    form = r"([01]), ?\+?(\d+), ?\+?(\d+)"
    found = link.ask_if_known(query, form, otherwise=[f"FILTER {channel},0,{_ANY_FILTER}"])
    if found and found[1] == "1":
        link.send(f"FILTER {channel},0,{int(found[2])},{int(found[3])}")
        if link.ask(query, form)[1] == "1":
            raise link.wrong_panel(_("Switch the filter of input {channel} off.", channel=channel))
    driver.await_fresh_reading()
    return _kelvins(link, driver.settings)


class LakeShoreThermometer(Driver):
    """One input of a Lake Shore instrument, in kelvins."""

    def read(self) -> float:
        return self.link.run(lambda: _unfiltered_kelvins(self))


@dataclass(frozen=True)
class _Loop:
    """How the panel has set up one heater."""

    is_closed: bool
    channel: str


class LakeShore(ThermostatDriver):
    """One control loop of a Lake Shore 335, 336 or 350."""

    def __init__(self, link: Link, settings: Settings) -> None:
        super().__init__(link, settings)
        self._output = settings["output"]
        self._channel = settings["channel"]

    def make_safe(self) -> None:
        self.link.secure([self._range_command("0")], lambda: self._heater_range() == "0")

    def _range_command(self, heater_range: str) -> str:
        return f"RANGE {self._output},{heater_range}"

    def _heater_range(self) -> str:
        return self.link.ask(f"RANGE? {self._output}", r"\d")[0]

    def _loop(self) -> _Loop:
        mode, number, _power_up = self.link.ask(f"OUTMODE? {self._output}", r"(\d), ?(\d), ?(\d)").groups()
        return _Loop(mode in {"1", "2"}, dict(zip("1234", "ABCD", strict=True)).get(number, ""))

    def _unit(self) -> str:
        return self.link.ask(f"INTYPE? {self._channel}", _fields(4) + r", ?(?P<unit>\d)")["unit"]

    def _read_k(self) -> float:
        return _unfiltered_kelvins(self)

    def _require_panel(self) -> None:
        link = self.link
        loop = self._loop()
        if not loop.is_closed:
            raise link.wrong_panel(_("Switch output {output} to closed-loop (PID) control.", output=self._output))
        if loop.channel != self._channel:
            raise self.wrong_control_input()
        # The set point is taken in the input's own unit, and reads back the same in any.
        if int(self._unit()) != _KELVINS:
            raise self.not_in_kelvins()
        manual = link.ask_if_known(f"MOUT? {self._output}", ANY_NUMBER, otherwise=[f"MOUT {self._output},0"])
        if manual and float(manual["number"]):
            raise link.wrong_panel(_("Set the manual heater power of output {output} to zero.", output=self._output))

    def _set_k(self, temperature_k: float) -> None:
        self._require_panel()
        # The 340 misreads longer numbers, and no model of the family holds more.
        sent_k = float(f"{temperature_k:.6g}")
        self.link.send(f"SETP {self._output},{wire(sent_k)}")
        reported = self.link.vouched(f"SETP? {self._output}", ANY_NUMBER)["number"]
        # During a ramp the set point reads back as the value that the ramp has reached.
        if not matches_setting(reported, sent_k) and self.link.is_on(f"RAMPST? {self._output}"):
            self._require_harmless_ramp(float(reported), sent_k)
        else:
            self.require_set_point(reported, sent_k)
        self.link.send(self._range_command(self.settings["heater_range"]))
        self.require_running(self._heater_range() == self.settings["heater_range"])

    def _require_harmless_ramp(self, reached_k: float, sent_k: float) -> None:
        """A ramp starts from the old set point, and a heater that is switched on would first go there."""
        if self._heater_range() == "0" and reached_k > max(sent_k, _kelvins(self.link, self.settings)) + _RAMP_MARGIN_K:
            raise self.link.wrong_panel(
                _("Switch the set point ramp off: it would first heat to {kelvin:.1f} K.", kelvin=reached_k)
            )


class LakeShore340(LakeShore):
    """The 340's one heater. Its INTYPE? does not tell the unit: the loop has its own."""

    def _range_command(self, heater_range: str) -> str:
        return f"RANGE {heater_range}"

    def _heater_range(self) -> str:
        return self.link.ask("RANGE?", r"\d")[0]

    def _control_setup(self) -> tuple[str, ...]:
        return self.link.ask("CSET? 1", r"([A-D]\d?), ?(\d), ?([01]), ?\d").groups()

    def _loop(self) -> _Loop:
        channel, _unit, enabled = self._control_setup()
        # If it does not tell, no harm follows: an open loop gives only the manual power, which is zero.
        mode = self.link.ask_if_known("CMODE? 1", r"\d")
        return _Loop(enabled == "1" and not (mode and mode[0] == _OPEN_LOOP_340), channel)

    def _unit(self) -> str:
        return self._control_setup()[1]


class LakeShore372(LakeShore):
    """The 372's sample heater. Its replies have other fields and codes than the 336's."""

    def _loop(self) -> _Loop:
        mode, channel = self.link.ask(f"OUTMODE? {self._output}", r"(\d), ?(A|\d\d?), ?" + _fields(4)).groups()[:2]
        if self._channel != "A":
            _require_scanner_on(self.link, self._channel)
        return _Loop(mode in {"3", "5"}, channel.lstrip("0"))

    def _unit(self) -> str:
        return self.link.ask(f"INTYPE? {self._channel}", _fields(5) + r", ?(?P<unit>\d)")["unit"]


_CONTROLLERS = {"340": LakeShore340, "372": LakeShore372}


def open_lakeshore(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    number = settings.key[-3:]
    link = connect(Dialect(f"LSCI, ?MODEL ?{number}", remote=("EMUL 0",) if number == "372" else ()))
    if kind is Kind.THERMOMETER:
        return LakeShoreThermometer(link, settings)
    return _CONTROLLERS.get(number, LakeShore)(link, settings)
