"""A bench's instruments while they are open, and their safe state."""

import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from app.lab.benches import BY_HAND, ON_READOUT, Bench
from app.lab.readouts import cancels_emf
from app.running.control import Control
from instruments.hand import by_hand
from instruments.operator import Operator
from instruments.roles import InstrumentError, Kind, NoReply
from instruments.visa.traffic import TrafficLog
from methods.frame.equipment import Equipment
from methods.frame.method import Role
from methods.frame.thermometry import CurveThermometer
from resources.errors import InputError, UserError
from resources.i18n import Text, _
from resources.numbers import parse_number

if TYPE_CHECKING:
    from instruments.visa.connections import VisaConnections

TRAFFIC = TrafficLog()  # one for the whole program, so that the bench page can show any link's traffic
RAMP_STEPS = 10
RAMP_STEP_S = 0.1

log = logging.getLogger("kelvinbench")


class _InRole:
    """A driver whose errors say which role failed, so that the technician can take that one over."""

    def __init__(self, role: str, driver: Any) -> None:
        self._role = role
        self._driver = driver

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._driver, name)
        return partial(_blaming, self._role, found) if callable(found) else found


def _blaming(role: str, call: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return call(*arguments)
    except InstrumentError as error:
        error.role = role
        raise


class OpenBench:
    """A bench whose instruments are connected."""

    def __init__(
        self,
        roles: Sequence[Role],
        bench: Bench,
        standards: Mapping[str, Equipment],
        operator: Operator,
        control: Control,
    ) -> None:
        self.roles = {role.name: role for role in roles if role.kind}
        self.instruments: dict[str, Any] = {}
        self.operator = operator
        self.may_be_left_on = False  # after a break: a hand-set source cannot be asked, so it counts as on
        self._bench = bench
        self._standards = standards
        self._control = control
        self._connections: VisaConnections | None = None
        self._abandoned: dict[str, Any] = {}  # thermostats that were taken over by hand, and may still be heating

    def open(self) -> None:
        """Fill the roles that are still empty."""
        for role in self.roles.values():
            self._fill(role)

    def _fill(self, role: Role) -> Any:
        if role.name not in self.instruments:
            try:
                self.instruments[role.name] = self._open(role)
            except InputError as error:
                raise InputError(_("{serial}: {warning}", serial=_(role.label), warning=error)) from None
        return self.instruments[role.name]

    def _open(self, role: Role) -> Any:
        assert role.kind
        link = self._bench.link(role.name)
        if link.driver == BY_HAND:
            step = parse_number(link.options["step"]) if link.options.get("step") else None
            if step is not None and step <= 0:
                raise InputError(_("The smallest step must be above zero"))
            return self._by_hand(role, step, self.may_be_left_on)
        if link.driver == ON_READOUT:
            standard = self._standards.get(role.name)
            if standard is None or standard.curve is None:
                raise InputError(_("Choose a reference thermometer that has a curve in the register"))
            return CurveThermometer(self.instruments, standard, int(parse_number(link.options.get("channel", "1"))))
        if self._connections is None:
            from instruments.visa.connections import (
                VisaConnections,  # pyvisa is slow to import, and many benches never need it
            )

            self._connections = VisaConnections(TRAFFIC)
            self._connections.interrupt = self._control.checkpoint
        return _InRole(
            role.name, _blaming(role.name, self._connections.open, link.driver, link.address, role.kind, link.options)
        )

    def _by_hand(self, role: Role, step: float | None, may_be_on: bool) -> Any:
        assert role.kind
        instrument: Any = by_hand(self.operator, role.name, Text(role.label), role.kind, step)
        if role.kind is Kind.SOURCE and may_be_on:
            instrument.level_v = instrument.step_v
        if role.kind is Kind.READOUT:  # one that is taken over by hand is still the same instrument
            instrument.cancels_emf = cancels_emf(self._bench.link(role.name))
        return instrument

    def take_over(self, name: str) -> None:
        """Fill a role by hand from now on. A source counts as on until the technician says that it is off."""
        role = self.roles[name]
        present = self.instruments.get(name)
        if role.kind is Kind.THERMOSTAT and present and not present.by_hand:
            self._abandoned[name] = present
        step = getattr(present, "step_v" if role.kind is Kind.SOURCE else "step_ohm", None)
        self.instruments[name] = self._by_hand(role, step, may_be_on=True)

    def is_link_fault(self, fault: BaseException) -> bool:
        """The instrument was silent, cut off or garbled. That may pass; what it has refused, it would refuse again."""
        if self._connections is None:
            return False
        from instruments.visa.link import Garbled  # pyvisa is slow to import
        from instruments.visa.port import LinkDown

        # A source that falls silent while it is switched off reports the safe state, with the silence as its cause.
        return any(isinstance(each, NoReply | LinkDown | Garbled) for each in (fault, fault.__cause__))

    def answers_again(self, name: str) -> bool:
        """Whether the role's instrument, and every source, can be reached. Nothing is switched on to find out."""
        try:
            link = getattr(self._fill(self.roles[name]), "link", None)
            if link and link.dialect.marker:
                link.connect()
            for role in self.roles.values():
                if role.kind is Kind.SOURCE and not (source := self._fill(role)).by_hand:
                    with self._control.shielded():
                        source.make_safe()
        except UserError:
            return False
        return True

    def bring_sources_down(self) -> tuple[list[str], list[UserError]]:
        """Open the sources and switch them off, each under its own guard. Says which were on, and what went wrong."""
        found_on = []
        errors = list[UserError]()
        with self._control.shielded():
            for role in (each for each in self.roles.values() if each.kind is Kind.SOURCE):
                try:
                    source = self._fill(role)
                    if not source.by_hand and (level_v := source.output_v()):
                        found_on.append(_("{source} was on at {level:.4g} V", source=_(role.label), level=level_v))
                        self._ramp_down(source, level_v)
                except UserError as error:
                    errors.append(error)
        errors += [NoReply(failure, role) for role, failure in self.make_safe(Kind.SOURCE).items()]
        return found_on, errors

    def _ramp_down(self, source: Any, level_v: float) -> None:
        """Nobody knows what is connected to a source that was left on, so it is not snapped to zero."""
        for step in reversed(range(RAMP_STEPS)):
            source.lower_to(round(level_v * step / RAMP_STEPS, 4))
            self._control.sleep(RAMP_STEP_S)

    def make_safe(self, *kinds: Kind) -> dict[str, str]:
        """Each instrument under its own guard, automatic ones first. Returns, by role, what was not confirmed."""
        causes: dict[str, object] = {
            name: _("It is not connected")
            for name, role in self.roles.items()
            if role.kind is Kind.SOURCE and role.kind in kinds and name not in self.instruments
        }
        every = [*self.instruments.items(), *self._abandoned.items()]
        chosen = [(name, each) for kind in kinds for name, each in every if self.roles[name].kind is kind]
        with self._control.shielded():
            for name, instrument in sorted(chosen, key=lambda each: each[1].by_hand):
                try:
                    if hasattr(instrument, "make_safe"):
                        instrument.make_safe()
                except Exception as error:
                    log.warning("%s was not made safe", name, exc_info=not isinstance(error, UserError))
                    causes[name] = error
        return {
            name: _(
                "{instrument} may still be on. Switch it off by hand. ({cause})",
                instrument=_(self.roles[name].label),
                cause=cause,
            )
            for name, cause in causes.items()
        }

    def close(self) -> None:
        if self._connections:
            with self._control.shielded():
                self._connections.close()
