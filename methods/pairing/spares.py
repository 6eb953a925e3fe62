"""Partners for a surviving sensor, which stays in its own pipe."""

import numpy as np

from methods.frame.results import Item
from methods.pairing.evaluation import coefficients_of
from methods.pairing.settings import PairingSettings
from methods.pairing.usage import ROUNDING, fine_usages


def is_interchangeable(first: PairingSettings, second: PairingSettings) -> bool:
    return (first.type, first.r0_ohm) == (second.type, second.r0_ohm)


def rank_spares(settings: PairingSettings, survivor: Item, pipe: str, spares: list[Item]) -> list[tuple[int, float]]:
    """The acceptable ones as their index and the pair's usage, best first."""
    others = coefficients_of(spares)
    own = np.repeat(coefficients_of([survivor]), len(spares), axis=0)
    usages = fine_usages(settings, own, others) if pipe == "hot" else fine_usages(settings, others, own)
    return [
        (int(index), float(usages[index]))
        for index in np.argsort(usages, kind="stable")
        if usages[index] <= settings.guard + ROUNDING
    ]
