"""Liquid baths, each with a protocol of its own: Fluke/Hart, Julabo, Huber and Термэкс МАСТЕР."""

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect
from instruments.visa.options import Settings
from instruments.visa.replies import ANY_NUMBER, celsius, kelvins, matches_setting, wire
from instruments.visa.thermostat import ThermostatDriver
from resources.i18n import _

_DEGREES = r"(?P<number>[+-]?\d+\.\d+)"


class Hart(ThermostatDriver):
    """A Fluke (Hart Scientific) bath."""

    DIALECT = Dialect(r"ver\.\d{4}", marker="*ver", marker_reply=r"^ver\.[ -~]+$", remote=("sa=0", "du=h"))

    def make_safe(self) -> None:
        """There is no stop command, so the set point goes to a harmless value."""
        safe_c = celsius(self.settings.number("safe_k"))
        self.link.secure(["u=c", f"s={wire(safe_c)}"], lambda: matches_setting(self._degrees_c("s", "set"), safe_c))

    def _degrees_c(self, query: str, label: str) -> str:
        return self.link.vouched(query, rf"{label}: *{_DEGREES} ?C", framed=True)["number"]

    def _read_k(self) -> float:
        self.link.configure(["u=c"])
        return kelvins(float(self._degrees_c("t", "t")))

    def _set_k(self, temperature_k: float) -> None:
        # The fine offset would be added to the set point, and does not show in it.
        self.link.send("u=c", "v=0", f"s={wire(celsius(temperature_k))}")
        self.require_set_point(self._degrees_c("s", "set"), celsius(temperature_k))


class Julabo(ThermostatDriver):
    """A Julabo circulator."""

    DIALECT = Dialect(marker="VERSION", marker_reply=r"(?i)^(?:[ -~]*(?:JULABO|VERSION)|V ?\d+\.\d)[ -~]*$")
    _COMMAND_ERRORS = ("-08", "-09", "-10", "-11")

    def make_safe(self) -> None:
        self.link.secure(["OUT_MODE_05 0"], lambda: not self.link.is_on("IN_MODE_05"))

    def _status(self, *tolerated: str) -> str:
        """The state. An error stands in its place, and an error in a command is shown only once."""
        status = self.link.ask("STATUS", r"\d\d (?:MANUAL|REMOTE)[ -~]*|-\d\d+ [ -~]+")[0]
        if status.startswith("-") and not status.startswith(tolerated):
            raise self.link.refusal(status)
        return status

    def _require_remote(self, status: str) -> None:
        if "REMOTE" not in status:
            raise self.link.wrong_panel(_("Choose remote control in its menu. It reports: {report}", report=status))

    def _require_celsius(self) -> None:
        # FC coolers have no such query, and on some circulators it tells a heater's power instead.
        unit = self.link.ask_if_known("IN_SP_06", ANY_NUMBER)
        if unit and float(unit["number"]) == 1:
            raise self.link.wrong_panel(_("Set its unit to °C."))

    def _require_control_sensor(self) -> None:
        """Steered by an external probe that lies outside the bath, it would heat without end."""
        if self.settings["external_control"] == "on":
            return
        found = self.link.ask_if_known("IN_MODE_04", "[01]", otherwise=["OUT_MODE_04 0"])
        if found and found[0] == "1":
            raise self.link.wrong_panel(
                _("It is controlled by an external probe. Choose its own sensor, or set the option external_control.")
            )

    def _choose_first_set_point(self) -> None:
        """It stores three, and OUT_SP_00 changes only the first."""
        active = self.link.ask_if_known("IN_MODE_01", "[012]", otherwise=["OUT_MODE_01 0"])
        if active and active[0] != "0":
            self.link.send("OUT_MODE_01 0")
            if self.link.ask("IN_MODE_01", "[012]")[0] != "0":
                raise self.link.wrong_panel(_("Choose its first set point."))

    def _read_k(self) -> float:
        self._require_celsius()
        return kelvins(self.link.measure("IN_PV_00", _DEGREES))

    def _set_k(self, temperature_k: float) -> None:
        link = self.link
        sent_c = round(celsius(temperature_k), 2)
        link.forget_silence("IN_SP_06")  # no command chooses °C, so a bad minute on the link must not settle it
        self._require_celsius()
        self._require_control_sensor()
        self._status(*self._COMMAND_ERRORS)  # what a query that it lacks has left behind
        link.send(f"OUT_SP_00 {sent_c:z.2f}")
        status = self._status()
        reported = link.vouched("IN_SP_00", ANY_NUMBER)["number"]
        if not matches_setting(reported, sent_c):
            self._require_remote(status)
        self.require_set_point(reported, sent_c)
        self._choose_first_set_point()
        self._status(*self._COMMAND_ERRORS)
        link.send("OUT_MODE_05 1")
        self._require_remote(self._status())
        self.require_running(link.is_on("IN_MODE_05"))


class Huber(ThermostatDriver):
    """A Huber thermostat."""

    # Every reply repeats the address that was asked for, and only the marker asks for the warnings, 06.
    DIALECT = Dialect(marker="{M06****", marker_reply=r"\{S06[0-9A-F]{4}$", identifies=False, acknowledges=True)
    _SET_POINT = "00"
    _BATH = "01"
    _RUN = "14"
    _NOT_SUPPORTED = 0x7FFF
    _NO_SENSOR = -15100

    def make_safe(self) -> None:
        self.link.secure([f"{{M{self._RUN}0000"], lambda: self._exchange(self._RUN) == 0)

    def _exchange(self, address: str, value: int | None = None) -> int:
        word = "****" if value is None else f"{value & 0xFFFF:04X}"
        reply = self.link.ask(f"{{M{address}{word}", rf"\{{S{address}([0-9A-F]{{4}})")
        answer = int.from_bytes(bytes.fromhex(reply[1]), signed=True)
        if answer in {self._NOT_SUPPORTED, self._NO_SENSOR}:
            raise self.link.overload(reply.string)
        return answer

    def _read_k(self) -> float:
        return kelvins(self._exchange(self._BATH) / 100)

    def _set_k(self, temperature_k: float) -> None:
        self.require_within(celsius(temperature_k), -150, 327, _("°C"))  # what 16 bits hold
        hundredths = round(100 * celsius(temperature_k))
        self.require_set_point(f"{self._exchange(self._SET_POINT, hundredths) / 100:.2f}", hundredths / 100)
        self.require_running(self._exchange(self._RUN, 1) == 1)


class Termex(ThermostatDriver):
    """A Termex bath."""

    _ANY_UNIT = ":00000000"
    _DONE = r":\S+ 0x00"
    _SERIAL_NUMBER = r"(?![01]$|[+-]?\d+\.\d+$)[!-~]+"  # anything that no other query answers
    DIALECT = Dialect(marker=f"{_ANY_UNIT} SER RD", marker_reply=rf"^{_DONE} {_SERIAL_NUMBER}$", acknowledges=True)

    def identity(self) -> str:
        return f"{self.settings.title}, {self.link.identity.split()[-1]}"

    def make_safe(self) -> None:
        self.link.secure([f"{self._ANY_UNIT} RUN WR 0"], lambda: not self._is_running())

    def _is_running(self) -> bool:
        return self.link.ask(f"{self._ANY_UNIT} RUN RD", f"{self._DONE} ([01])")[1] == "1"

    def _degrees_c(self, target: str) -> str:
        return self.link.vouched(f"{self._ANY_UNIT} {target} RD", f"{self._DONE} {_DEGREES}")["number"]

    def _write(self, target: str, value: str) -> None:
        status = self.link.ask(f"{self._ANY_UNIT} {target} WR {value}", r":\S+ (0x0\d)")[1]
        if status != "0x00":
            raise self.link.refusal(f"{target}: {status}")

    def _read_k(self) -> float:
        if not self._is_running():
            raise InstrumentError(_("{name} tells no temperature while it is switched off", name=self.link.name))
        return kelvins(float(self._degrees_c("DAT.T")))

    def _set_k(self, temperature_k: float) -> None:
        sent_c = round(celsius(temperature_k), 2)
        if self._is_running():
            self._take_set_point(sent_c)
            return
        # It refuses a set point while it is off, so it starts with the panel's and must not be left on that.
        try:
            self._write("RUN", "1")
            self._take_set_point(sent_c)
        except InstrumentError:
            self.make_safe()
            raise

    def _take_set_point(self, sent_c: float) -> None:
        self._write("SET.VAL", f"{sent_c:z.2f}")
        self._write("MOD", "S")
        self.require_set_point(self._degrees_c("SET.VAL"), sent_c)


_BATHS: dict[str, type[Hart | Julabo | Huber | Termex]] = {
    "hart-bath": Hart,
    "julabo": Julabo,
    "huber": Huber,
    "termex-master": Termex,
}


def open_bath(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    bath = _BATHS[settings.key]
    return bath(connect(bath.DIALECT), settings)
