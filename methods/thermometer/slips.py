"""Readings that lie far from the rest of their point."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from methods.curves.its90 import TPW_K
from methods.frame.doubts import DIGITS_OF_SCATTER, last_digit
from methods.frame.readings import Reading
from methods.frame.slips import doubtful_readings
from methods.thermometer.points import current_levels, group_readings, is_tpw_label, point_name
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.typical import typical_slope_per_k
from resources.i18n import Text, text


@dataclass(frozen=True)
class Slip:
    """One doubtful reading."""

    reading: Reading
    stand_in: Reading  # the mean of its fellows, to learn whether the slip matters; it enters no result
    distance_mk: float
    message: Text
    flicker_mk: float  # so far apart the last digit alone may set two readings


def rough_rtpw_ohm(settings: ThermometerSettings, readings: Sequence[Reading]) -> float:
    """A figure that no single slip can spoil."""
    water_ohm = [each.values["r_ohm"] for each in readings if is_tpw_label(each.values["point"])]
    return float(statistics.median(water_ohm)) if water_ohm else settings.nominal_ohm


def find_slips(settings: ThermometerSettings, readings: Sequence[Reading], rtpw_ohm: float = 0.0) -> list[Slip]:
    """`rtpw_ohm` is for readings that hold no water point of their own."""
    rtpw_ohm = rtpw_ohm or rough_rtpw_ohm(settings, readings)
    slips = []
    for group in group_readings(readings):
        levels = current_levels([each.values for each in group])
        for indices in [np.flatnonzero(level).tolist() for level in levels] or [list(range(len(group)))]:
            slips += _among(settings, rtpw_ohm, {index + 1: group[index] for index in indices})
    return slips


def _among(settings: ThermometerSettings, rtpw_ohm: float, by_number: dict[int, Reading]) -> list[Slip]:
    """The readings of one point at one current, by their number in the point."""
    numbers = list(by_number)
    rows = [reading.values for reading in by_number.values()]
    is_tpw = is_tpw_label(rows[0]["point"])
    if not (is_tpw or all("t_k" in row for row in rows)):
        return []
    each_k = [TPW_K if is_tpw else row["t_k"] for row in rows]
    t_k = statistics.median(each_k)
    slope_ohm_per_k = rtpw_ohm * typical_slope_per_k(settings, t_k)
    # What the two thermometers see together, such as the cryostat's wander, drops out.
    apart_mk = [1e3 * (row["r_ohm"] / slope_ohm_per_k - at_k) for row, at_k in zip(rows, each_k, strict=True)]
    doubtful = doubtful_readings(apart_mk, settings.slip_floor_mk)
    fellows = [index for index in range(len(rows)) if index not in doubtful]
    digit_k = last_digit(row["r_ohm"] for row in rows) / slope_ohm_per_k
    flicker_mk = 1e3 * DIGITS_OF_SCATTER * max(digit_k, last_digit(each_k) if len(set(each_k)) > 1 else 0.0)
    slips = []
    for index, distance_mk in doubtful.items():
        reading = by_number[numbers[index]]
        mean = {
            "t_k": statistics.fmean(each_k[fellow] for fellow in fellows),
            "r_ohm": statistics.fmean(rows[fellow]["r_ohm"] for fellow in fellows),
        }
        which = text("Row {row}", row=reading.line) if reading.line else text("Reading {number}", number=numbers[index])
        message = text(
            "{which} ({point}) lies {distance:.1f} mK from the other readings of its point.",
            which=which,
            point=point_name(rows[0]["series"], t_k, is_tpw),
            distance=abs(distance_mk),
        )
        slips.append(
            Slip(reading, replace(reading, values=reading.values | mean), abs(distance_mk), message, flicker_mk)
        )
    return slips


def worth_telling(settings: ThermometerSettings, slips: Sequence[Slip]) -> list[Text]:
    """Those that move a point's mean by a fifth of the tightest limit, whether or not a check is changed by it."""
    return [slip.message for slip in slips if slip.distance_mk > max(settings.tightest_limit_mk, slip.flicker_mk)]


def without_slips(readings: Sequence[Reading], slips: Sequence[Slip]) -> list[Reading]:
    stand_ins = {id(slip.reading): slip.stand_in for slip in slips}
    return [stand_ins.get(id(reading), reading) for reading in readings]
