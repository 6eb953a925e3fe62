"""A figure's axis: its ends, and ticks at round numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from resources.numbers import fixed, significant


@dataclass(frozen=True)
class Axis:
    """One axis of a printed figure."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis the value lies, from 0 to 1."""
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def linear_axis(values: Sequence[float], most_ticks: int, is_count: bool = False) -> Axis:
    """A count starts at zero and has whole ticks."""
    low = min(values)
    high = max(values)
    is_flat = math.isclose(low, high, rel_tol=1e-12)
    margin = (0.05 * abs(high) or 1.0) if is_flat else 0.05 * (high - low)
    low = 0.0 if is_count else low - margin
    high = high + margin
    rough = max((high - low) / most_ticks, 1.0 if is_count else 0.0)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
    decimals = -math.floor(math.log10(step) + 1e-9)
    places = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    is_plain = -7 < decimals < 7
    labels = [fixed(place, decimals) if is_plain else significant(place, 12) for place in places]
    return Axis(low, high, [(place, label.replace("-", "−")) for place, label in zip(places, labels, strict=True)])


def log_axis(values: Sequence[float], most_ticks: int) -> Axis:
    low = min(values) / 1.15
    high = max(values) * 1.15
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for factors in ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        places = [place for power in powers for factor in factors if low <= (place := factor * 10.0**power) <= high]
        if len(places) <= most_ticks:
            break
    if len(places) < 2:
        return Axis(low, high, [tick for tick in linear_axis(values, most_ticks).ticks if low <= tick[0] <= high], True)
    places = places[:: math.ceil(len(places) / most_ticks)]
    return Axis(low, high, [(place, significant(place)) for place in places], True)
