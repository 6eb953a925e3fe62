"""The temperature inside a chamber, bath or cryostat: it settles, cycles, creeps and wanders."""

import math
import random

from instruments.simulated.faults import Faults

ROOM_K = 293.55
LOAD_DRIFT_S = 600.0  # a bath that moves during a load comes to rest after this
SAWTOOTH_RISE = 0.25  # of the period: a heater is quicker than the losses


class Flicker:
    """1/f noise as a function of time, so that it does not depend on how often it is looked at."""

    TONES = 8

    def __init__(self, chance: random.Random, rms: float, shortest_s: float, longest_s: float) -> None:
        self._amplitude = rms * math.sqrt(2 / self.TONES)
        shares = [(tone + chance.random()) / self.TONES for tone in range(self.TONES if rms else 0)]
        periods_s = [shortest_s * (longest_s / shortest_s) ** share for share in shares]
        self._tones = [(math.tau / period_s, chance.uniform(0, math.tau)) for period_s in periods_s]

    def at(self, time_s: float) -> float:
        total = 0.0
        for rate, phase in self._tones:
            total += math.sin(rate * time_s + phase)
        return self._amplitude * total


def _wave(shape: str, turns: float) -> float:
    """From −1 to 1, with a mean of zero."""
    if shape == "sine":
        return math.sin(math.tau * turns)
    rise = SAWTOOTH_RISE if shape == "sawtooth" else 0.5
    turns %= 1
    return 2 * min(turns / rise, (1 - turns) / (1 - rise)) - 1


class Block:
    """The thermostat's working space, or the fixed-point cell that holds the thermometers instead."""

    def __init__(self, seed: int, faults: Faults) -> None:
        self.seed = seed
        self.faults = faults
        self.now_s = 0.0
        self.block_time_constant_s = faults.settling_s
        self.cell_k: float | None = None
        self.settled_k = ROOM_K  # without what `disturbance_k` adds
        self._set_point_k = ROOM_K
        self._set_at_s = self._loaded_at_s = math.inf
        self._sensor_error_k = self.flaw("thermostat", 0.03) if faults.sensor_error_k is None else faults.sensor_error_k
        self._phase = self.flaw("cycle", 0.5)
        self._wander = Flicker(random.Random(f"{seed}:wander"), faults.wander_k, 20, 5000)
        self._air = Flicker(random.Random(f"{seed}:air"), faults.air_noise_k, 3, 100)
        self._disturbed = (math.nan, 0.0)

    def flaw(self, name: str, bound: float) -> float:
        """An instrument's own fixed error: the same for one seed, also after a resume."""
        return random.Random(f"{self.seed}:{name}").uniform(-bound, bound)

    @property
    def set_point_k(self) -> float:
        return self._set_point_k

    @set_point_k.setter
    def set_point_k(self, temperature_k: float) -> None:
        if self.cell_k is None:
            self.settled_k += self._drifted_k(self.now_s)
        self._set_point_k = temperature_k
        self._set_at_s = self.now_s
        self._loaded_at_s = math.inf
        self._disturbed = (math.nan, 0.0)

    @property
    def _error_share(self) -> float:
        """Below 10 K a thermostat's errors shrink with its temperature."""
        return min(1.0, self._set_point_k / 10)

    @property
    def control_error_k(self) -> float:
        """What the thermostat's own sensor does not show."""
        return self._sensor_error_k * self._error_share

    @property
    def target_k(self) -> float:
        landing_error_k = self.faults.set_point_error_k * self._error_share
        return self.cell_k or self._set_point_k + landing_error_k + self.control_error_k

    @property
    def block_k(self) -> float:
        if self.cell_k:
            return self.settled_k
        if self._disturbed[0] != self.now_s:
            self._disturbed = (self.now_s, self.disturbance_k(self.now_s))
        return self.settled_k + self._disturbed[1]

    def disturbance_k(self, time_s: float) -> float:
        faults = self.faults
        cycle_k = faults.cycle_k / 2 * _wave(faults.cycle_shape, time_s / faults.cycle_period_s + self._phase)
        return cycle_k + self._drifted_k(time_s) + self._wander.at(time_s) + self._air.at(time_s)

    def _drifted_k(self, time_s: float) -> float:
        crept_k = self.faults.creep_k_per_min * max(time_s - self._set_at_s, 0.0) / 60
        return crept_k + self.faults.load_drift_k_per_min * min(max(time_s - self._loaded_at_s, 0.0), LOAD_DRIFT_S) / 60

    def felt_k(self, lag_s: float) -> float:
        """The temperature of a thermometer that follows the block so much later."""
        behind_k = (self.target_k - self.settled_k) * lag_s / self.block_time_constant_s
        disturbance_k = 0.0 if self.cell_k else self.disturbance_k(self.now_s - lag_s)
        return max(self.settled_k - behind_k + disturbance_k, 1.0)

    def begin_load(self) -> None:
        self._loaded_at_s = min(self._loaded_at_s, self.now_s)

    def advance_block(self, seconds: float) -> None:
        self.settled_k += (self.target_k - self.settled_k) * -math.expm1(-seconds / self.block_time_constant_s)
        self.now_s += seconds
