"""What stands in the block: a self-heating bead in a bridge, or thermometers on channels."""

import random
from collections.abc import Callable

from instruments.simulated.circuit import OPEN_OHM, Circuit
from instruments.simulated.faults import Faults
from instruments.specimen import Specimen


class World(Circuit):
    """The true state of the simulated bench."""

    def __init__(self, make_specimen: Callable[[str], Specimen], seed: int, faults: Faults) -> None:
        super().__init__(seed, faults)
        self.make_specimen = make_specimen
        self.noise = random.Random(f"{seed}:noise")
        self.is_cycled = False
        self.channels: dict[int, Specimen] = {}

    def mount_bead(self, serial: str) -> None:
        self.mount(self.make_specimen(serial))

    def channel_ohm(self, channel: int, current_a: float) -> float:
        if (specimen := self.channels.get(channel)) is None:
            return OPEN_OHM
        curve = specimen.cycled_ohm if self.is_cycled and specimen.cycled_ohm else specimen.resistance_ohm
        around_k = specimen.held_at_k or self.felt_k(specimen.time_constant_s) + self._gradient_k(channel)
        self_heating_k = min(current_a**2 * curve(around_k) / specimen.dissipation_w_per_k, 1.0)
        return curve(around_k + self_heating_k + self.noise.gauss(0, specimen.noise_k))

    def _gradient_k(self, channel: int) -> float:
        if self.cell_k or not self.faults.gradient_k:
            return 0.0
        return self.flaw(f"gradient:{channel}", self.faults.gradient_k)
