"""What stands in the block: a self-heating bead in a bridge, or thermometers on channels."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from instruments.simulated.block import ROOM_K, Block
from instruments.simulated.faults import Faults
from instruments.specimen import Specimen, solve

OPEN_OHM = 1e12


@dataclass
class NullCount:
    """What the search for one null has cost so far."""

    settlings: int = 0
    peak_power_w: float = 0.0


class World(Block):
    """The true state of the simulated bench."""

    def __init__(self, make_specimen: Callable[[str], Specimen], seed: int, faults: Faults) -> None:
        super().__init__(seed, faults)
        self.make_specimen = make_specimen
        self.noise = random.Random(f"{seed}:noise")
        self.bead_k = ROOM_K
        self.is_cycled = False
        self.bead: Specimen | None = None
        self.channels: dict[int, Specimen] = {}
        self.volts = {"supply": 0.0, "heater": 0.0}
        self.arm_ohm = 1000.0
        self.ratio = 1.0
        self.series_ohm = 0.0
        self.nulls: list[dict[str, float]] = []
        self._seeking = NullCount()

    def advance(self, seconds: float) -> None:
        while seconds > 0:
            bead = self.bead if any(self.volts.values()) else None
            step_s = min(seconds, bead.time_constant_s / 8) if bead else seconds
            self.advance_block(step_s)
            if bead:
                gain_w = self.bead_power_w() + self.heater_a() * self.volts["heater"] / bead.coupling
                net_w = gain_w - bead.loss_w(self.bead_k - self.block_k)
                self.bead_k += step_s * net_w / (bead.dissipation_w_per_k * bead.time_constant_s)
                self._seeking.peak_power_w = max(self._seeking.peak_power_w, self.bead_power_w())
            elif self.bead:
                self.bead_k += (self.block_k - self.bead_k) * -math.expm1(-step_s / self.bead.time_constant_s)
            seconds -= step_s

    def mount_bead(self, serial: str) -> None:
        self.bead = self.make_specimen(serial)
        self.bead_k = ROOM_K

    def bead_ohm(self) -> float:
        return self.bead.resistance_ohm(self.bead_k) if self.bead else OPEN_OHM

    def bead_a(self) -> float:
        return self.volts["supply"] / (self.bead_ohm() + self.series_ohm + self.arm_ohm)

    def bead_power_w(self) -> float:
        return self.bead_a() ** 2 * self.bead_ohm()

    def heater_a(self) -> float:
        return self.volts["heater"] / self.bead.heater_ohm if self.bead else 0.0

    def imbalance_v(self) -> float:
        leg_v = self.bead_a() * (self.bead_ohm() + self.series_ohm)
        return leg_v - self.volts["supply"] * self.ratio / (1 + self.ratio)

    def balancing_supply_v(self) -> float:
        """Where a patient hand would leave the supply."""
        assert self.bead
        hot_k = solve(self.bead.resistance_ohm, self.arm_ohm - self.series_ohm, self.block_k, 900.0)
        current_a = math.sqrt(self.bead.loss_w(hot_k - self.block_k) / self.bead.resistance_ohm(hot_k))
        return 2 * current_a * self.arm_ohm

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

    def control_changed(self) -> None:
        self._seeking.settlings += 1
        self._seeking.peak_power_w = max(self._seeking.peak_power_w, self.bead_power_w())

    def start_counting(self) -> None:
        self._seeking = NullCount()

    def finish_counting(self) -> None:
        power_w = self.bead_power_w()
        ratio = max(self._seeking.peak_power_w, power_w) / power_w
        self.nulls.append({"settlings": self._seeking.settlings, "peak_power_ratio": ratio})
