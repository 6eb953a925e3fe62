"""A curve's values at round temperatures: a few to compare with a certificate, or a whole R–T table."""

import math
from typing import NamedTuple

from methods.curves.curve import Curve
from methods.curves.platinum import PlatinumCurve
from resources.errors import InputError
from resources.i18n import _
from resources.units import ZERO_CELSIUS_K

CRYOGENIC_BELOW_K = 70.0  # such a thermometer's certificate counts in kelvins, and any other's in °C
FEW = 8
MOST_ROWS = 20_000
_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200)


class TableRow(NamedTuple):
    """The curve at one temperature."""

    t_k: float
    t_c: float
    r_ohm: float
    slope_ohm_per_k: float
    w: float | None


def few_rows(curve: Curve) -> list[TableRow]:
    low_k, high_k = curve.range_k
    return table_rows(curve, next((step for step in _STEPS if (high_k - low_k) / step < FEW), _STEPS[-1]))


def table_rows(curve: Curve, step_k: float) -> list[TableRow]:
    """Temperatures that the curve does not reach are left out."""
    low_k, high_k = curve.range_k
    if step_k <= 0 or not (high_k - low_k) / step_k < MOST_ROWS:
        raise InputError(_("A table has at most {count} rows: take a longer step", count=MOST_ROWS))
    zero_k = 0.0 if low_k < CRYOGENIC_BELOW_K else ZERO_CELSIUS_K
    first = math.ceil((low_k - zero_k) / step_k - 1e-6)
    last = math.floor((high_k - zero_k) / step_k + 1e-6)
    rows = []
    for t_k in (round(zero_k + index * step_k, 6) for index in range(first, last + 1)):
        if math.isfinite(r_ohm := curve.resistance_ohm(t_k)):
            w = r_ohm / curve.rtpw_ohm if isinstance(curve, PlatinumCurve) else None
            rows.append(TableRow(t_k, round(t_k - ZERO_CELSIUS_K, 6), r_ohm, curve.slope_ohm_per_k(r_ohm), w))
    return rows
