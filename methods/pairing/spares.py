"""Partners for a surviving sensor, which stays in its own pipe."""

import numpy as np

from methods.frame.readings import Reading
from methods.frame.results import Item, Result
from methods.frame.settings import Settings
from methods.pairing.evaluation import coefficients_of
from methods.pairing.settings import PairingSettings
from methods.pairing.usage import ROUNDING, fine_usages

UNPAIRED_MARK = "unpaired"


def search_marks(result: Result) -> list[str]:
    return [UNPAIRED_MARK] if result.extras.get("unpaired") else []


def is_spare(item: Item) -> bool:
    """It was calibrated, and was left over."""
    return "suitable_partners" in item.workings


def pipe_of(item: Item) -> str:
    """Empty for a sensor that is in no pair."""
    return str(item.workings.get("pipe", ""))


def readings_of(settings: Settings, item: Item) -> list[Reading]:
    """All that gives the sensor the same curve in another run."""
    own = _pairing(settings)
    fact = Reading({"serial": item.serial, "calibration": own.calibration, "batch_b": own.batch_b}, is_fact=True)
    rows = [Reading({"serial": item.serial, "t_c": t_c, "r_ohm": r_ohm}) for t_c, r_ohm in item.workings["points"]]
    return [fact, *rows]


def _pairing(settings: Settings) -> PairingSettings:
    assert isinstance(settings, PairingSettings)
    return settings


def is_interchangeable(first: Settings, second: Settings) -> bool:
    return (_pairing(first).type, _pairing(first).r0_ohm) == (_pairing(second).type, _pairing(second).r0_ohm)


def rank_spares(settings: Settings, survivor: Item, pipe: str, spares: list[Item]) -> list[tuple[int, float]]:
    """The acceptable ones as their index and the pair's usage, best first."""
    settings = _pairing(settings)
    others = coefficients_of(spares)
    own = np.repeat(coefficients_of([survivor]), len(spares), axis=0)
    usages = fine_usages(settings, own, others) if pipe == "hot" else fine_usages(settings, others, own)
    return [
        (int(index), float(usages[index]))
        for index in np.argsort(usages, kind="stable")
        if usages[index] <= settings.guard + ROUNDING
    ]
