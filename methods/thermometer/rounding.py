"""What the last digit of the resistances is worth. At 14 K, 0.0001 Ω of a 25 Ω thermometer is some 15 mK."""

import math
from collections.abc import Sequence
from decimal import Decimal

from methods.frame.doubts import last_digit
from methods.frame.readings import Reading
from methods.thermometer.points import Point
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.typical import typical_slope_per_k
from resources.i18n import Text, text


class Rounding:
    """The digits of one thermometer's readings: to so many decimals, or to so many significant figures."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        each_ohm = {reading.values["r_ohm"] for reading in readings}
        # From all the points, since the readings of one may happen to end in zeros.
        self._finest_ohm = last_digit(each_ohm)
        self._figures = max((len(Decimal(repr(float(each))).as_tuple().digits) for each in each_ohm), default=1)

    def digit_ohm(self, point: Point) -> float:
        return max(self._finest_ohm, 10.0 ** (math.floor(math.log10(point.r_ohm)) + 1 - self._figures))

    def bound_ohm(self, point: Point) -> float:
        """The most that it can move the point. Extrapolating to zero current enlarges it."""
        if len(point.currents_ma) < 2:
            return self.digit_ohm(point) / 2
        low, high = point.currents_ma[0] ** 2, point.currents_ma[-1] ** 2
        return self.digit_ohm(point) / 2 * (high + low) / (high - low)

    def worth(self, point: Point, slope_ohm_per_k: float) -> Text:
        return text(
            "{point}: the resistance's last digit, {digit:g} Ω, is worth {worth:.1f} mK. Read more digits.",
            point=point.name,
            digit=self.digit_ohm(point),
            worth=1e3 * self.digit_ohm(point) / abs(slope_ohm_per_k),
        )


def too_few_digits(
    settings: ThermometerSettings, readings: Sequence[Reading], points: Sequence[Point], rtpw_ohm: float
) -> list[Text]:
    """Names the worst of these points, if rounding can move it by more than table 4's tightest limit."""
    rounding = Rounding(readings)
    compared = [point for point in points if not point.is_tpw and point.r_ohm > 0 and math.isfinite(point.t_k)]
    slopes = {point: rtpw_ohm * typical_slope_per_k(settings, point.t_k) for point in compared}
    rounded_mk = {point: 1e3 * rounding.bound_ohm(point) / abs(slope) for point, slope in slopes.items()}
    worst = max(rounded_mk, key=rounded_mk.__getitem__, default=None)
    if worst is None or rounded_mk[worst] <= settings.tightest_limit_mk:
        return []
    return [rounding.worth(worst, slopes[worst])]
