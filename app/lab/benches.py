"""Named benches: what fills each role. Roles go by name, so one bench can serve several methods."""

import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict

from app.lab.lab import AccessLevel, Lab
from instruments.simulated.faults import ORDINARY, Faults, Preset, parse_faults
from methods.frame.equipment import Equipment
from methods.frame.method import Method, Role
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import parse_number

BY_HAND = "hand"
ON_READOUT = "readout"  # a reference thermometer on a channel of the resistance bridge, read through its curve


class Stored(BaseModel):
    """A record that is kept in the archive as JSON."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class RoleAssignment(Stored):
    """What fills one role: a driver at an address or the technician's hand, and its entry in the register."""

    driver: str = BY_HAND
    address: str = ""
    options: dict[str, str] = {}
    standard: str = ""  # its key in the equipment register


class SimulationOptions(Stored):
    """What chooses a simulated bench and its parts."""

    seed: int = 1
    defect: str = ""  # of the first part
    preset: Preset = "ideal"  # a run that was stored without one was made on the ideal bench
    sizes: dict[str, Any] = {}  # of single faults, laid over the preset

    def faults(self, method: Method[Any], settings: Settings) -> Faults:
        preset = {**ORDINARY, **method.simulation.ordinary(settings)} if self.preset == "ordinary" else {}
        return parse_faults(preset | self.sizes)

    def standards(self, method: Method[Any], settings: Settings) -> dict[str, Equipment]:
        """The register of the simulated bench, which is true to its reference and its gradients."""
        faults = self.faults(method, settings)
        standards = dict(method.simulation.standards(settings))
        for role, each in standards.items():
            if each.kind == "thermometer" and faults.reference_bound_mk:
                standards[role] = each.model_copy(update={"error_mk": faults.reference_bound_mk})
            if each.kind == "thermostat" and faults.gradient_k:
                standards[role] = each.model_copy(update={"error_mk": max(each.error_mk or 0, 1e3 * faults.gradient_k)})
        return standards


class Bench(Stored):
    """The instruments that a test is made with, by role."""

    name: str = ""
    links: dict[str, RoleAssignment] = {}
    simulated: SimulationOptions | None = None
    is_notebook: bool = False  # the readings were taken earlier, and are only typed in

    def link(self, role: str) -> RoleAssignment:
        """A role that the bench does not name is filled by hand."""
        return self.links.get(role, RoleAssignment())

    def day_of(self, settings: Settings) -> datetime.date:
        """The day on which its standards must be valid."""
        return (self.is_notebook and settings.date) or datetime.date.today()

    @property
    def is_manual(self) -> bool:
        """Nothing on it is connected to the computer."""
        return not self.simulated and all(link.driver in (BY_HAND, ON_READOUT) for link in self.links.values())

    @property
    def on_readout(self) -> dict[str, int]:
        """The channel of each reference thermometer that is read on the bridge, by role."""
        links = {role: link for role, link in self.links.items() if link.driver == ON_READOUT}
        return {role: int(parse_number(link.options.get("channel", "1"))) for role, link in links.items()}


def list_benches(lab: Lab) -> list[Bench]:
    return [Bench.model_validate(data) for data in lab.records("bench").values()]


def find_bench(lab: Lab, name: str) -> Bench:
    known = {bench.name: bench for bench in list_benches(lab)}
    if name not in known:
        raise InputError(_("Unknown bench “{name}”. Known: {names}", name=name, names="; ".join(known) or "—"))
    return known[name]


def save_bench(lab: Lab, bench: Bench) -> None:
    if not bench.name.strip():
        raise InputError(_("Give the bench a name"))
    lab.save_record(AccessLevel.TECHNICIAN, "bench", bench.name, bench.model_dump(mode="json"))


def remove_bench(lab: Lab, name: str) -> None:
    lab.save_record(AccessLevel.TECHNICIAN, "bench", name, None)


def every_role(method: Method[Any]) -> list[Role]:
    """Under the default settings, and under each other value of each choice."""
    usual = method.settings()
    variants = (
        usual.model_copy(update={name: key}) for name, each in method.known_settings.items() for key in each.choices
    )
    return list(dict.fromkeys(role for settings in (usual, *variants) for role in method.roles(settings)))
