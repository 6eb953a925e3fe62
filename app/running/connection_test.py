"""Trying one role of a bench from the bench page. Nothing is switched or set."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from app.lab.benches import ON_READOUT, Bench, RoleAssignment
from app.lab.equipment import list_equipment
from app.lab.lab import Lab
from app.running.control import Control, WindowOperator
from app.running.open_bench import TRAFFIC, OpenBench
from app.running.reservation import Reservation
from instruments.roles import Kind, Probe
from methods.frame.method import Role
from methods.frame.report import in_unit
from methods.frame.thermometry import READOUT
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _
from resources.numbers import significant

if TYPE_CHECKING:
    from instruments.visa.probe import Probed

_UNITS = {
    Kind.VOLTMETER: units.VOLT,
    Kind.AMMETER: N_("A"),
    Kind.THERMOMETER: units.KELVIN,
    Kind.THERMOSTAT: units.KELVIN,
}
_PROBED = Role("meter", Kind.VOLTMETER, N_("Meter"))
_TRIAL_PROBE = Probe(1, "", 110.0)


class ConnectionTest:
    """One role of a bench, opened only to be read."""

    def __init__(self, lab: Lab, bench: Bench, role: Role) -> None:
        register = {standard.key: standard for standard in list_equipment(lab)}
        link = bench.link(role.name)
        standards = {role.name: register[link.standard]} if link.standard in register else {}
        self.control = Control()
        self._role = role
        roles = [READOUT, role] if link.driver == ON_READOUT else [role]
        self._reserve = partial(Reservation, roles, bench, _("a test of the connection"))
        self._reservation: Reservation | None = None
        self._lab = lab
        self._open_bench = OpenBench(roles, bench, standards, WindowOperator(self.control), self.control)

    def read(self) -> str:
        """Who the instrument is, and what it reads now."""
        self._reservation = self._reservation or self._reserve()
        with self._lab.archive.reading() as connection:
            self._reservation.require_unshared(connection)
        self._open_bench.open()
        instrument = self._open_bench.instruments[self._role.name]
        if instrument.by_hand:
            raise InputError(_("It is read by hand, so there is no connection to test"))
        return "\n".join(filter(None, (instrument.identity(), self._reading(instrument))))

    def _reading(self, instrument: Any) -> str:
        match self._role.kind:
            case Kind.SOURCE:
                level_v = instrument.output_v()
                return _("The output is on, at {level:.5g} V", level=level_v) if level_v else _("The output is off")
            case Kind.OHMMETER:
                instrument.select_range(
                    min(instrument.ranges, key=lambda each: (each.current_a > 1e-5, each.full_scale_ohm))
                )
                return in_unit(significant(instrument.read(), 8), units.OHM)
            case Kind.READOUT if instrument.can_drive(_TRIAL_PROBE, 1.0):
                return _("Channel 1: {ohm:.9g} Ω", ohm=instrument.read(_TRIAL_PROBE, 1.0))
            case kind if kind in _UNITS:
                return in_unit(significant(instrument.read(), 8), _UNITS[kind])
        return ""

    def close(self) -> None:
        self._open_bench.close()
        if self._reservation:
            self._reservation.release()


def probe_address(address: str, count: int, options: Mapping[str, str]) -> "Probed":
    from instruments.visa.probe import probe  # pyvisa is slow to import

    bench = Bench(links={_PROBED.name: RoleAssignment(driver="probe", address=address)})
    reservation = Reservation([_PROBED], bench, _("a test of the connection"))
    try:
        return probe(address, count, TRAFFIC, options)
    finally:
        reservation.release()


def search_instruments() -> list[str]:
    """This broadcasts on the network, so only the user's own click may lead here."""
    from instruments.visa.probe import search

    return search()
