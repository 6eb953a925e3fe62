"""A lab's own SCPI instrument, driven by the commands in its description."""

import re
from pathlib import Path
from typing import Any

from instruments.roles import Kind, Probe
from instruments.visa import description
from instruments.visa.driver import Connect, Driver
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from instruments.visa.readout import ReadoutDriver, same_current
from instruments.visa.replies import NUMBER_AND_MORE, celsius, filled, kelvins
from instruments.visa.sources import ScpiSource, SourceType
from instruments.visa.thermostat import ThermostatDriver


def _reading(link: Link, table: dict[str, Any]) -> float:
    link.configure(table["setup"])
    value = link.measure(table["read"], NUMBER_AND_MORE, table["setup"])
    return kelvins(value) if table.get("unit") == "C" else value * float(table.get("scale", 1))


class CustomMeter(Driver):
    """A meter described in a TOML file."""

    def __init__(self, link: Link, settings: Settings, table: dict[str, Any]) -> None:
        super().__init__(link, settings)
        self._table = table

    def read(self) -> float:
        return self.link.run(lambda: _reading(self.link, self._table))


class CustomReadout(ReadoutDriver):
    """A resistance readout described in a TOML file. It has one current and one range."""

    def __init__(self, link: Link, settings: Settings, table: dict[str, Any]) -> None:
        super().__init__(link, settings)
        self._table = table

    @property
    def cancels_emf(self) -> bool:
        return bool(self._table["cancels_emf"])

    def can_drive(self, probe: Probe, current_ma: float) -> bool:
        table = self._table
        fits: bool = 1 <= probe.channel <= table["channels"] and probe.max_ohm <= table["max_ohm"]
        return fits and same_current(current_ma, table["current_ma"])

    def _read_ohm(self, probe: Probe, current_ma: float) -> float:
        setup = self._table["setup"]
        if self._table["set_channel"]:
            setup = (*setup, filled(self._table["set_channel"], probe.channel))
        return _reading(self.link, self._table | {"setup": setup})


class CustomThermostat(ThermostatDriver):
    """A thermostat described in a TOML file."""

    def __init__(self, link: Link, settings: Settings, table: dict[str, Any]) -> None:
        super().__init__(link, settings, (float(table["min_k"]), float(table["max_k"])))
        self._table = table

    def make_safe(self) -> None:
        self.link.secure([self._table["off"]], lambda: not self.link.is_on(self._table["state_query"]))

    def _read_k(self) -> float:
        return _reading(self.link, self._table)

    def _set_k(self, temperature_k: float) -> None:
        link = self.link
        table = self._table
        sent = celsius(temperature_k) if table["unit"] == "C" else temperature_k
        link.configure(table["setup"])
        link.send(filled(table["set_point"], sent))
        link.check_errors()
        self.require_set_point(link.vouched(table["set_point_query"], NUMBER_AND_MORE)["number"], sent)
        link.send(table["on"])
        self.require_running(link.is_on(table["state_query"]))


def open_custom(connect: Connect, settings: Settings, kind: Kind) -> Driver:
    instrument, table = description.load(Path(settings["file"]), kind.value)
    link = connect(
        Dialect(
            re.escape(instrument["model"].strip()),
            marker=instrument["identify"],
            remote=instrument["remote"],
            local=instrument["local"],
            error_query=instrument["error_query"],
        )
    )
    if kind is Kind.READOUT:
        return CustomReadout(link, settings, table)
    if kind is Kind.SOURCE:
        return ScpiSource(link, settings, SourceType(**table))
    return (CustomThermostat if kind is Kind.THERMOSTAT else CustomMeter)(link, settings, table)
