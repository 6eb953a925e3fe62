"""A self-heating bead in its holder, and the bridge round it."""

import math
import random
from dataclasses import dataclass

from instruments.simulated.block import ROOM_K, Block, Flicker
from instruments.simulated.faults import Faults
from instruments.specimen import Specimen, solve

OPEN_OHM = 1e12
RATIO_ARMS_OHM = 1000.0  # both together
LONGEST_STEP_S = 2.5
LARGEST_STEP_K = 1.5
SHORT = Specimen(lambda t_k: 0.0, dissipation_w_per_k=1.0, time_constant_s=1.0)


@dataclass
class NullCount:
    """What the search for one null has cost so far."""

    settlings: int = 0
    peak_power_w: float = 0.0


class Circuit(Block):
    """The source feeds the bridge through the supply's line. The thermistor's arm holds its leads and a meter too."""

    def __init__(self, seed: int, faults: Faults) -> None:
        super().__init__(seed, faults)
        self.bead: Specimen | None = None
        self.bead_k = self.holder_k = ROOM_K
        self.volts = {"supply": 0.0, "heater": 0.0}
        self.arm_ohm = 1000.0
        self.ratio = 1.0
        self.series_ohm = 0.0
        self.nulls: list[dict[str, float]] = []
        self._seeking = NullCount()
        self._flicker = Flicker(random.Random(f"{seed}:source"), faults.source_noise_pct / 100, 2, 2000)
        self._source_gain = 1.0

    def mount(self, bead: Specimen) -> None:
        self.bead = bead
        self.bead_k = self.holder_k = ROOM_K

    def advance(self, seconds: float) -> None:
        if self.bead is None:
            self.advance_block(seconds)
            return
        while seconds > 0:
            seconds -= self._step(self.bead, min(seconds, LONGEST_STEP_S))

    def _step(self, bead: Specimen, step_s: float) -> float:
        """One step of the bead's equation, linearised. It is cut short where the bead moves fast or runs away."""
        share = self.faults.holder_share
        air_k = self.block_k
        rise_k = self._rise_k(bead, self.bead_k, air_k)
        feedback = (1 - share) * (self._rise_k(bead, self.bead_k + 0.01, air_k) - rise_k) / 0.01
        rate = max(1 - feedback, 0.25) / bead.time_constant_s
        lack_k = (self.holder_k if share else air_k) + (1 - share) * rise_k - self.bead_k
        if abs(lack_k) > LARGEST_STEP_K:
            step_s = min(step_s, bead.time_constant_s * LARGEST_STEP_K / abs(lack_k))
        if feedback > 0.75:
            step_s = min(step_s, bead.time_constant_s / 4)
        self.advance_block(step_s)
        self._source_gain = 1 + self._flicker.at(self.now_s)
        air_moved_k = self.block_k - air_k
        holder_lack_k = air_k + air_moved_k / 2 + share * rise_k - self.holder_k
        holder_moved_k = holder_lack_k * -math.expm1(-step_s / self.faults.holder_time_s)
        self.holder_k += holder_moved_k
        lack_k += (holder_moved_k if share else air_moved_k) / 2
        self.bead_k += lack_k / bead.time_constant_s * -math.expm1(-rate * step_s) / rate
        self._note_peak()
        return step_s

    def _rise_k(self, bead: Specimen, bead_k: float, air_k: float) -> float:
        """How far the power that the bead takes at this temperature would lift it above the air."""
        ohm = bead.resistance_ohm(bead_k)
        gain_w = self._current_a(ohm) ** 2 * ohm + self.heater_a() * self.volts["heater"] / bead.coupling
        return gain_w / (bead.dissipation_w_per_k * (1 + bead.dissipation_rise_per_k * abs(bead_k - air_k)))

    def _source_v_per_a(self, bead_ohm: float) -> float:
        line_ohm = self.faults.supply_series_ohm
        return self._branch_ohm(bead_ohm) * (1 + line_ohm / RATIO_ARMS_OHM) + line_ohm

    def _branch_ohm(self, bead_ohm: float) -> float:
        return bead_ohm + self.faults.lead_ohm + self.series_ohm + self.arm_ohm

    def _current_a(self, bead_ohm: float) -> float:
        return self.volts["supply"] * self._source_gain / self._source_v_per_a(bead_ohm)

    def bead_ohm(self) -> float:
        return self.bead.resistance_ohm(self.bead_k) if self.bead else OPEN_OHM

    def bead_a(self) -> float:
        return self._current_a(self.bead_ohm())

    def bead_power_w(self) -> float:
        ohm = self.bead_ohm()
        return self._current_a(ohm) ** 2 * ohm

    def terminals_v(self) -> float:
        """Across the thermistor with its leads."""
        ohm = self.bead_ohm()
        return self._current_a(ohm) * (ohm + self.faults.lead_ohm)

    def bridge_v(self) -> float:
        ohm = self.bead_ohm()
        return self._current_a(ohm) * self._branch_ohm(ohm)

    def heater_a(self) -> float:
        return self.volts["heater"] / self.bead.heater_ohm if self.bead else 0.0

    def imbalance_v(self) -> float:
        ohm = self.bead_ohm()
        return self._current_a(ohm) * (self._branch_ohm(ohm) / (1 + self.ratio) - self.arm_ohm)

    def balancing_arm_ohm(self) -> float:
        """Where a patient hand would leave the decades."""
        return (self.bead_ohm() + self.faults.lead_ohm + self.series_ohm) / self.ratio

    def balancing_supply_v(self) -> float:
        """Where a patient hand would leave the supply."""
        assert self.bead
        wanted_ohm = self.arm_ohm - self.series_ohm - self.faults.lead_ohm
        hot_k = solve(self.bead.resistance_ohm, wanted_ohm, self.block_k, 900.0)
        current_a = math.sqrt(self.bead.loss_w(hot_k - self.block_k) / self.bead.resistance_ohm(hot_k))
        return current_a * self._source_v_per_a(wanted_ohm) - self.faults.source_offset_v

    def control_changed(self) -> None:
        self._seeking.settlings += 1
        self._note_peak()

    def _note_peak(self) -> None:
        self._seeking.peak_power_w = max(self._seeking.peak_power_w, self.bead_power_w())

    def start_counting(self) -> None:
        self._seeking = NullCount()

    def finish_counting(self) -> None:
        power_w = self.bead_power_w()
        ratio = max(self._seeking.peak_power_w, power_w) / power_w
        self.nulls.append({"settlings": self._seeking.settlings, "peak_power_ratio": ratio})
