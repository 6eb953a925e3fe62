"""Cryo-con controllers, as thermostats on loop 1 and as thermometers."""

import re

from instruments.roles import InstrumentError, Kind
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.replies import ANY_NUMBER, kelvins, wire
from instruments.visa.thermostat import ThermostatDriver
from resources.i18n import _

_NO_TEMPERATURE = r"-{3,}|_{3,}|\.{3,}|N/A"  # a sensor's fault, or a value outside its curve
_LOOP_TYPE = r"OFF|PID|MAN|TABLE|RAMP[PT]|SCALE"
_TWO_LOOPS = r", ?(?:Model )?32"  # in the identity; other models have up to four
_SHORTEST_FILTER_S = 0.5


def _unit(link: Link, channel: str) -> str:
    # The sign for ohms is another byte on each model.
    return link.ask(f"INPUT {channel}:UNIT?", r"(?s).")[0]


def _shorten_filter(link: Link) -> None:
    """The display's filter smooths every reported reading too, and cannot be switched off."""
    shorten = f"SYSTEM:DISTC {wire(_SHORTEST_FILTER_S)}"
    found = link.ask_if_known("SYSTEM:DISTC?", f"{ANY_NUMBER}|NACK", otherwise=[shorten])
    if found and found["number"] and float(found["number"]) > _SHORTEST_FILTER_S:
        link.send(shorten)


def _kelvins(driver: Driver) -> float:
    link = driver.link
    channel = driver.settings["channel"]
    _shorten_filter(link)
    driver.await_fresh_reading()
    unit = _unit(link, channel)
    if unit not in {"K", "C", "F"}:
        raise link.wrong_panel(_("Set the unit of input {channel} to kelvins.", channel=channel))
    reply = link.vouched(f"INPUT {channel}:TEMP?", ANY_NUMBER, unit, out_of_range=_NO_TEMPERATURE)
    return kelvins(float(reply["number"]), unit)


class CryoconThermometer(Driver):
    """One input of a Cryo-con, in kelvins."""

    def read(self) -> float:
        return self.link.run(lambda: _kelvins(self))


class Cryocon(ThermostatDriver):
    """Loop 1 of a Cryo-con. One switch starts and stops all its loops."""

    def make_safe(self) -> None:
        self.link.secure(["STOP"], lambda: not self.link.is_on("CONTROL?"))

    def _read_k(self) -> float:
        return _kelvins(self)

    def _require_panel(self) -> None:
        link = self.link
        channel = self.settings["channel"]
        if link.ask("LOOP 1:TYP?", _LOOP_TYPE)[0] not in {"PID", "TABLE"}:
            raise link.wrong_panel(_("Switch output {output} to closed-loop (PID) control.", output="1"))
        if link.ask("LOOP 1:SOURCE?", r"(?:CH)?([A-H])")[1] != channel:
            raise self.wrong_control_input()
        if _unit(link, channel) != "K":
            raise self.not_in_kelvins()

    def _require_other_loops_off(self) -> None:
        """It answers NACK for a loop that it lacks, so silence proves nothing and is an error."""
        for loop in "2" if re.search(_TWO_LOOPS, self.link.identity) else "234":
            if self.link.ask(f"LOOP {loop}:TYP?", f"{_LOOP_TYPE}|NACK")[0] not in {"OFF", "NACK"}:
                raise self.link.wrong_panel(_("Switch loop {loop} off: it would start along with loop 1.", loop=loop))

    def _set_k(self, temperature_k: float) -> None:
        link = self.link
        self._require_panel()
        is_running = link.is_on("CONTROL?")
        if not is_running:
            self._require_other_loops_off()
        sent_k = round(temperature_k, 3)
        link.send(f"LOOP 1:SETPT {wire(sent_k)}")
        reported = link.vouched("LOOP 1:SETPT?", f"{ANY_NUMBER} ?K?")["number"]
        # It may show more decimals than it holds.
        self.require_set_point(reported if len(reported.partition(".")[2]) <= 3 else f"{float(reported):.3f}", sent_k)
        heater_range = self.settings["heater_range"]
        link.send(f"LOOP 1:RANG {heater_range}")
        if (found := link.ask("LOOP 1:RANG?", r"\w+")[0]).upper() != heater_range:
            raise InstrumentError(
                _("{name} is on heater range {found}, not {wanted}", name=link.name, found=found, wanted=heater_range)
            )
        if not is_running:
            link.send("CONTROL")
            self.require_running(link.is_on("CONTROL?"))


def open_cryocon(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    link = connect(Dialect("Cryo-?con"))
    return (Cryocon if kind is Kind.THERMOSTAT else CryoconThermometer)(link, settings)
