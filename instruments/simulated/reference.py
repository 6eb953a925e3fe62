"""The error of a simulated reference thermometer, as a function of temperature."""

import math
import random
from functools import lru_cache

from instruments.simulated.block import Block

# How far apart, in ln T, two temperatures must be for their errors to have nothing in common.
KNOT_SPACING = {"independent": 0.06, "smooth": 1.5}


@lru_cache(maxsize=1024)
def _knot(seed: int, role: str, index: int) -> float:
    return random.Random(f"{seed}:{role}:{index}").gauss(0, 1)


class ReferenceLaw:
    """Under every law the error at any one temperature, the water point too, is uniform within the bound."""

    def __init__(self, block: Block, role: str, bound_mk: float) -> None:
        faults = block.faults
        self._seed = block.seed
        self._role = role
        self._bound_k = 1e-3 * faults.reference_share * bound_mk
        self._constant_k = block.flaw(role, self._bound_k)
        self._spacing = KNOT_SPACING.get(faults.reference_law)
        if faults.reference_error_mk is not None:
            self._constant_k = 1e-3 * faults.reference_error_mk
            self._spacing = None

    def at(self, t_k: float) -> float:
        if self._spacing is None:
            return self._constant_k
        index, share = divmod(math.log(t_k) / self._spacing, 1)
        angle = math.pi / 2 * share**2 * (3 - 2 * share)
        below, above = (_knot(self._seed, self._role, int(index) + step) for step in (0, 1))
        return self._bound_k * math.erf((below * math.cos(angle) + above * math.sin(angle)) / math.sqrt(2))
