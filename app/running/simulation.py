"""Setting the simulated bench up for a method, and asking it for the truth afterwards."""

import random
from collections.abc import Mapping
from typing import Any

from app.lab.benches import SimulationOptions
from instruments.simulated.devices import simulated
from instruments.simulated.sheet_technician import SheetTechnician
from instruments.simulated.world import World
from instruments.specimen import Specimen
from methods.frame.live import Gauge, Live
from methods.frame.method import Method
from methods.frame.parts import S, list_serials
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import _


def simulation_settings(method: Method[S], given: Mapping[str, Any]) -> S:
    """On the simulated bench every setting has a default."""
    filled = {name: typed for name, typed in given.items() if typed not in ("", None)}
    return method.parse_settings({**method.simulation.defaults(method.parse_settings(filled)), **filled})


class SimulatedBench:
    """The modelled world, instruments and technician of one run."""

    def __init__(
        self, method: Method[Any], settings: Settings, choice: SimulationOptions, readings_so_far: int = 0
    ) -> None:
        defects = method.simulation.defects
        if choice.defect and choice.defect not in defects:
            raise InputError(_("Unknown defect “{name}”. Known: {names}", name=choice.defect, names=", ".join(defects)))
        self._method = method
        self._settings = settings
        self._choice = choice
        self.first_serials: Mapping[str, str] = {}  # a part whose number was corrected stays the same part
        self.world = World(self.specimen, choice.seed, choice.faults(method, settings))
        if readings_so_far:  # the same parts and instruments after a break, but not the same noise over again
            self.world.noise.seed(f"{choice.seed}:noise:{readings_so_far}")
        errors_mk = {role: each.error_mk or 0.0 for role, each in choice.standards(method, settings).items()}
        self.devices = {
            role.name: simulated(self.world, role.name, role.kind, errors_mk.get(role.name, 0.0))
            for role in method.roles(settings)
            if role.kind
        }
        self.technician = SheetTechnician(self.world, self.devices)

    def specimen(self, serial: str) -> Specimen:
        """The same part for the same seed and serial number, in any process."""
        first = self.first_serials.get(serial, serial)
        defect = self._choice.defect if list_serials(self._settings.serial)[0] in (serial, first) else ""
        chance = random.Random(f"{self._choice.seed}:part:{first}")
        specimen: Specimen = self._method.simulation.specimen(self._settings, serial, chance, defect)
        return specimen.curved(self.world.faults.curvature) if specimen.curved else specimen


class CountingLive(Live):
    """Tells the simulator when the search for a null begins and ends; the simulator does the counting."""

    def __init__(self, world: World) -> None:
        super().__init__()
        self._world = world

    def watch(self, gauge: Gauge) -> None:
        super().watch(gauge)
        self._world.start_counting()

    def balanced(self) -> None:
        super().balanced()
        self._world.finish_counting()
