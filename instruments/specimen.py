"""What a simulated part really is. Each method describes its own parts; the simulated bench gives them physics."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Specimen:
    """What a simulated part really is."""

    resistance_ohm: Callable[[float], float]  # of the element's temperature in kelvins
    dissipation_w_per_k: float
    time_constant_s: float
    dissipation_rise_per_k: float = 0.0  # convection grows with the overheating
    heater_ohm: float = math.inf
    coupling: float = 1.0
    cycled_ohm: Callable[[float], float] | None = None  # its curve after a cooling cycle, if that changes it
    noise_k: float = 0.0
    held_at_k: float | None = None  # where it sits in a pipe of its own, outside the thermostat
    findings: dict[str, Any] = field(default_factory=dict)  # what a technician who looks at it would enter
    truth: dict[str, Any] = field(default_factory=dict)
    curved: Callable[[float], "Specimen"] | None = None  # the same bead, with its R–T curve bent by so much
    members: dict[str, "Specimen"] = field(default_factory=dict)  # the sensors of a part that has several

    def loss_w(self, overheat_k: float) -> float:
        return self.dissipation_w_per_k * overheat_k * (1 + self.dissipation_rise_per_k * abs(overheat_k))


def solve(function: Callable[[float], float], wanted: float, low: float, high: float) -> float:
    """Where a monotonic function takes the wanted value; the nearer end if it does not."""
    rising = function(high) > function(low)
    for _halving in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < wanted) == rising else (low, middle)
    return (low + high) / 2
