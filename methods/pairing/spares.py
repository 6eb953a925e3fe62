"""Partners for a surviving sensor, which stays in its own pipe."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from methods.frame.parts import overlay
from methods.frame.readings import Reading
from methods.frame.results import Item, Result
from methods.frame.settings import Settings
from methods.pairing import budget
from methods.pairing.sensors import coefficients_of
from methods.pairing.settings import CalibrationSettings, PairingSettings
from methods.pairing.usage import ROUNDING, fine_usages

UNPAIRED_MARK = "unpaired"
_OF_A_CALIBRATION = {"calibration", "batch_b", "equipment_bounds", "self_heating_mk", "b_spread_pct", "r0_spread_pct"}


def search_marks(result: Result) -> list[str]:
    return [UNPAIRED_MARK] if result.extras.get("unpaired") else []


def is_spare(item: Item) -> bool:
    """It was calibrated, and was left over."""
    return "suitable_partners" in item.workings


def pipe_of(item: Item) -> str:
    """Empty for a sensor that is in no pair."""
    return str(item.workings.get("pipe", ""))


def sensors_of(item: Item) -> list[Item]:
    """A batch's item is one sensor. A verified pair's holds two, the hot one first."""
    return [Item(**stored) for stored in item.workings["sensors"]] if "sensors" in item.workings else [item]


def likely_survivor(item: Item) -> Item | None:
    """Of a verified pair that failed on its curves alone, the sensor that keeps nearer to the nominal one."""
    failed = {check.id for check in item.checks if check.status == "fail"}
    if not failed or not failed <= {"usage", "deviation"}:
        return None
    return min(sensors_of(item), key=lambda sensor: sensor.workings["deviation_k"])


def _calibration_facts(settings: Settings, item: Item) -> dict[str, Any]:
    facts = settings.model_dump(include=_OF_A_CALIBRATION)
    return facts | {"r0_spread_pct": item.workings.get("r0_spread_pct", facts["r0_spread_pct"])}


def readings_of(settings: Settings, item: Item) -> list[Reading]:
    """All that gives the sensor the same curve and the same budget in another run."""
    fact = Reading({"serial": item.serial, **_calibration_facts(settings, item)}, is_fact=True)
    moved = {"moved_k": item.workings["moved_k"]} if "moved_k" in item.workings else {}
    points = item.workings["points"]
    return [fact, *(Reading({"serial": item.serial, "t_c": t_c, "r_ohm": r_ohm, **moved}) for t_c, r_ohm in points)]


def new_pair_settings(survivors: Settings, serials: tuple[str, ...] = ()) -> PairingSettings:
    """The survivor's domain and guard. The sensors were measured apart, so the reference's error counts twice."""
    kept = survivors.model_dump(include=set(CalibrationSettings.model_fields) - {"serial", "date"})
    kept["limits"] = survivors.limits if isinstance(survivors, PairingSettings) else {}
    return PairingSettings.model_validate(kept | {"fixed_pair": serials, "shares_reference": False})


def is_interchangeable(first: Settings, second: Settings) -> bool:
    return first.model_dump(include={"type", "r0_ohm"}) == second.model_dump(include={"type", "r0_ohm"})


def rank_spares(
    settings: Settings, survivor: Item, pipe: str, spares: Sequence[Item], measured_with: Sequence[Settings] = ()
) -> list[tuple[int, float]]:
    """The acceptable ones as their index and the pair's usage, best first.

    `measured_with` are each spare's own settings, where they are not the survivor's.
    """
    pair = new_pair_settings(settings)

    def share(sensor: Item, own: Settings) -> float:
        copy = replace(sensor, workings={key: each for key, each in sensor.workings.items() if key != budget.SHARE})
        budget.assess(pair, [overlay(pair, _calibration_facts(own, sensor))], [copy], pair.shares_reference)
        return budget.share_of(copy)

    others = coefficients_of(spares)
    own = np.repeat(coefficients_of([survivor]), len(spares), axis=0)
    usages = fine_usages(pair, own, others) if pipe == "hot" else fine_usages(pair, others, own)
    rooms = pair.guard + ROUNDING - usages
    survivors_share = share(survivor, settings)
    return [
        (index, float(usages[index]))
        for index in np.argsort(usages, kind="stable").tolist()
        if survivors_share <= rooms[index]
        and share(spares[index], measured_with[index] if measured_with else settings) <= rooms[index]
    ]
