"""A bench's instruments while they are open, and their safe state."""

import logging
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from app.benches import BY_HAND, ON_READOUT, Bench
from app.running.control import Control
from instruments.hand import by_hand
from instruments.operator import Operator
from instruments.roles import InstrumentError, Kind
from instruments.visa.traffic import TrafficLog
from methods.frame.method import Role
from methods.frame.standards import Standard
from methods.frame.thermometry import CurveThermometer
from resources.errors import InputError, UserError
from resources.i18n import Text, _
from resources.numbers import parse_number

if TYPE_CHECKING:
    from instruments.visa.rack import Rack

TRAFFIC = TrafficLog()  # one for the whole program, so that the bench page can show any link's traffic
RAMP_STEPS, RAMP_STEP_S, RAMP_CURRENT_LIMIT_A = 10, 0.1, 0.1

log = logging.getLogger("kelvinbench")


class _InRole:
    """A driver whose errors say which role failed, so that the technician can take that one over."""

    def __init__(self, role: str, driver: Any) -> None:
        self._role, self._driver = role, driver

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._driver, name)
        return partial(_blaming, self._role, found) if callable(found) else found


def _blaming(role: str, call: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return call(*arguments)
    except InstrumentError as error:
        error.role = role
        raise


class Rig:
    def __init__(
        self,
        roles: Sequence[Role],
        bench: Bench,
        standards: Mapping[str, Standard],
        operator: Operator,
        control: Control,
    ) -> None:
        self.roles = {role.name: role for role in roles if role.kind}
        self.instruments: dict[str, Any] = {}
        self._bench, self._standards, self._operator, self._control = bench, standards, operator, control
        self._rack: Rack | None = None

    def open(self) -> None:
        """Fill the roles that are still empty. Sources come first, so they can be made safe whatever else fails."""
        for role in sorted(self.roles.values(), key=lambda each: each.kind is not Kind.SOURCE):
            if role.name not in self.instruments:
                try:
                    self.instruments[role.name] = self._open(role)
                except InputError as error:
                    raise InputError(f"{_(role.label)}: {error}") from None

    def _open(self, role: Role) -> Any:
        assert role.kind
        link = self._bench.link(role.name)
        if link.driver == BY_HAND:
            step = parse_number(link.options["step"]) if link.options.get("step") else None
            if step is not None and step <= 0:
                raise InputError(_("The smallest step must be above zero"))
            return by_hand(self._operator, role.name, Text(role.label), role.kind, step)
        if link.driver == ON_READOUT:
            standard = self._standards.get(role.name)
            if standard is None or standard.curve is None:
                raise InputError(_("Choose a reference thermometer that has a curve in the register"))
            return CurveThermometer(self.instruments, standard, int(parse_number(link.options.get("channel", "1"))))
        if self._rack is None:
            from instruments.visa.rack import Rack  # pyvisa is slow to import, and many benches never need it

            self._rack = Rack(TRAFFIC)
            self._rack.interrupt = self._control.checkpoint
        return _InRole(
            role.name, _blaming(role.name, self._rack.open, link.driver, link.address, role.kind, link.options)
        )

    def take_over(self, name: str) -> None:
        """Fill a role by hand from now on. A source counts as on until the technician says that it is off."""
        role = self.roles[name]
        assert role.kind
        self.instruments[name] = by_hand(self._operator, name, Text(role.label), role.kind)
        if role.kind is Kind.SOURCE:
            self.instruments[name].level_v = self.instruments[name].step_v

    def of_kind(self, *kinds: Kind) -> dict[str, Any]:
        return {name: each for name, each in self.instruments.items() if self.roles[name].kind in kinds}

    def ramp_down(self) -> list[str]:
        """Bring a source that somebody left on down gently, rather than snap it to zero. Says which were on."""
        found_on = []
        for name, source in self.of_kind(Kind.SOURCE).items():
            if source.by_hand or not (level_v := source.output_v()):
                continue
            found_on.append(_("{source} was on at {level:.4g} V", source=_(self.roles[name].label), level=level_v))
            for step in range(RAMP_STEPS - 1, 0, -1) if 0 < level_v <= source.max_v else ():
                source.set_voltage(round(level_v * step / RAMP_STEPS, 3), RAMP_CURRENT_LIMIT_A)
                self._control.sleep(RAMP_STEP_S)
            source.make_safe()
        return found_on

    def make_safe(self, *kinds: Kind) -> dict[str, str]:
        """Each instrument under its own guard, automatic ones first. Returns, by role, what was not confirmed."""
        failures = {}
        with self._control.shielded():
            chosen = [each for kind in kinds for each in self.of_kind(kind).items() if hasattr(each[1], "make_safe")]
            for name, instrument in sorted(chosen, key=lambda each: each[1].by_hand):
                try:
                    instrument.make_safe()
                except Exception as error:
                    log.warning("%s was not made safe", name, exc_info=not isinstance(error, UserError))
                    failures[name] = _(
                        "{instrument} may still be on. Switch it off by hand. ({cause})",
                        instrument=_(self.roles[name].label),
                        cause=error,
                    )
        return failures

    def close(self) -> None:
        if self._rack:
            with self._control.shielded():
                self._rack.close()
