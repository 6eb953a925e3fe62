"""Telling a wait that is getting somewhere from one that is not."""

import math
from dataclasses import dataclass

GAIN = 0.9  # a shortfall this much of the least so far is progress
STALLED_S = 600.0
RINGING = 1.25  # a shortfall that swings by more than this may be a slow overshoot, which gets longer
RINGING_S = 2400.0


@dataclass
class Headway:
    """Follows a figure over its limit, which must come down to 1."""

    gained_at_s: float = 0.0
    _least: float = math.inf
    _greatest: float = 0.0  # since the last gain

    def note(self, time_s: float, excess: float) -> None:
        goal = 1.0 if self._least > 1 else 0.0  # once it has touched the limit, the figure itself must fall
        if excess - goal < GAIN * (self._least - goal):
            self.gained_at_s = time_s
            self._least = self._greatest = excess
        self._greatest = max(self._greatest, excess)

    def is_stalled(self, time_s: float, window_s: float) -> bool:
        is_ringing = self._least <= 1 or self._greatest > RINGING * self._least
        return time_s - self.gained_at_s > max(RINGING_S if is_ringing else STALLED_S, 2 * window_s)


def time_to_settle_s(earlier: tuple[float, float] | None, now: tuple[float, float], allowed: float) -> float | None:
    """Supposing that a figure goes on dying away as it did between two moments, each given as (time, figure)."""
    if earlier is None or not allowed < now[1] < earlier[1]:
        return None
    return (now[0] - earlier[0]) * math.log(now[1] / allowed) / math.log(earlier[1] / now[1])
