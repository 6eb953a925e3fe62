"""Why a typed number looks like a slip, in words."""

import statistics
from collections.abc import Iterable, Mapping
from decimal import Decimal

from methods.frame.slips import FEWEST_FELLOWS, doubtful_readings
from resources.i18n import Text, text
from resources.quantities import alternatives, convert

COARSEST_DIGIT = 0.01  # a rounder number only happens to end in zeros
DIGITS_OF_SCATTER = 2.5  # a steady reading flickers in its last digit


def last_digit(values: Iterable[float]) -> float:
    """The worth of the finest digit that was typed."""
    exponents = (Decimal(repr(round(each, 9))).normalize().as_tuple().exponent for each in values)
    return min([COARSEST_DIGIT, *(10.0 ** int(exponent) for exponent in exponents)])


def outside(value: float, low: float, high: float, unit: str) -> Text | None:
    """None if it lies within what is expected. Otherwise that, and the slip that would explain it."""
    if low <= value <= high:
        return None
    digits = 4 if high - low > 0.02 * max(abs(low), abs(high)) else 6
    ends = {"low": float(f"{low:.{digits}g}"), "high": float(f"{high:.{digits}g}")}
    expected = text("Expected {low:.6g} to {high:.6g} {unit}", unit=Text(unit), **ends)
    if any(low <= convert(value, other, unit) <= high for other in alternatives(unit)) or (
        any(low <= convert(value, unit, other) <= high for other in alternatives(unit))
    ):
        return text("{expected}. Is it in another unit?", expected=expected)
    if any(low <= value * 10.0**shift <= high for shift in (-3, 3)):
        return text("{expected}. Is it in a unit a thousand times larger or smaller?", expected=expected)
    if any(low <= value * 10.0**shift <= high for shift in (-2, -1, 1, 2)):
        return text("{expected}. Is the decimal point in its place?", expected=expected)
    return text("{expected}. Check the digits and the column.", expected=expected)


def strays(values: Mapping[int, float], floor: float, early: float, gross: float) -> dict[int, float]:
    """The readings that lie apart from their fellows, by row, each with its distance.

    `floor` is the least distance that matters. `gross` is too much whatever the scatter, and `early` stands for it
    while the readings are too few to show their scatter.
    """
    rows = list(values)
    if len(rows) < 2:
        return {}
    middle = values[rows[0]] if len(rows) == 2 else statistics.median(values.values())
    reach = max(floor, gross if len(rows) > FEWEST_FELLOWS else early)
    found = {row: value - middle for row, value in values.items() if abs(value - middle) > reach}
    rest = [row for row in rows if row not in found]  # or a gross slip would hide a small one
    return found | {rest[index]: far for index, far in doubtful_readings([values[row] for row in rest], floor).items()}


def apart(distance_mk: float) -> Text:
    return text("It lies {distance:+.1f} mK from the other readings. Check the digits.", distance=distance_mk)


def in_mk(distance_mk: float) -> Text:
    """To stand beside a cell."""
    return (
        text("{value:+z.1f} mK", value=distance_mk)
        if abs(distance_mk) < 1e3
        else text("{value:+.1f} K", value=distance_mk / 1e3)
    )
