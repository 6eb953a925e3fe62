"""What a guided run knows of one null besides the standard's readings. It is stored as a fact about the part."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Balance:
    """The means that were taken together with a null's readings."""

    imbalance: float  # the thermistor with its leads over the recorded resistance, less one
    chamber_c: float
    scatter: float  # the standard deviation of the mean ln R
    power_mw: float
    target_ohm: float | None = None  # the operating point that the bead was to be at
    slope: float | None = None  # d ln R / d ln P, where the bridge heats the bead
    overheat_k: float | None = None
    lag: float = 0.0  # how far ln R had still to move, at this power and this temperature of the chamber

    @staticmethod
    def stated(facts: Mapping[str, Any], resistance_column: str) -> "Balance | None":
        stored = facts.get(fact_name(resistance_column))
        return Balance(**stored) if stored else None

    def power_factor(self, from_ohm: float, to_ohm: float, to_chamber_c: float) -> float:
        """How the bead's power changes on the way to another resistance and another chamber temperature."""
        assert self.slope and self.overheat_k
        by_chamber = 1 + (self.chamber_c - to_chamber_c) / self.overheat_k
        return math.exp(self.shortfall(from_ohm, to_ohm) / self.slope) * by_chamber

    def shortfall(self, from_ohm: float, to_ohm: float) -> float:
        """The change of ln R that takes the bead, once it is at rest, to another resistance."""
        return math.log(to_ohm / from_ohm) - self.lag


def fact_name(column: str) -> str:
    return f"balance:{column}"
