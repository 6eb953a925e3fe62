"""The ITS-90 reference function Wr(T90) of platinum, and its inverse."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

TPW_K = 273.16
GALLIUM_K = 302.9146
MERCURY_K = 234.3156
LOWEST_K = 13.5  # below the scale's own 13.8033 K, as the standard's 14 ± 0.2 K window needs
HIGHEST_K = 1234.93

# fmt: off
_A = (
    -2.13534729, 3.18324720, -1.80143597, 0.71727204, 0.50344027, -0.61899395, -0.05332322, 0.28021362, 0.10715224,
    -0.29302865, 0.04459872, 0.11868632, -0.05248134,
)
_B = (
    0.183324722, 0.240975303, 0.209108771, 0.190439972, 0.142648498, 0.077993465, 0.012475611, -0.032267127,
    -0.075291522, -0.056470670, 0.076201285, 0.123893204, -0.029201193, -0.091173542, 0.001317696, 0.026025526,
)
_C = (
    2.78157254, 1.64650916, -0.13714390, -0.00649767, -0.00234444, 0.00511868, 0.00187982, -0.00204472, -0.00046122,
    0.00045724,
)
_D = (
    439.932854, 472.418020, 37.684494, 7.472018, 2.920828, 0.005184, -0.963864, -0.188732, 0.191203, 0.049025,
)
# fmt: on
_A_SLOPE = tuple(power * a for power, a in enumerate(_A))[1:]
_C_SLOPE = tuple(power * c for power, c in enumerate(_C))[1:]
_FEW = 6  # values, which are quicker one by one than as an array
_CHUNK = 16_384  # values at a time: the working arrays then stay in the processor's cache


def horner(coefficients: Sequence[float], x: Any) -> Any:
    """Σ cᵢ·xⁱ, for a number or an array."""
    total = coefficients[-1] + 0.0 * x
    for coefficient in coefficients[-2::-1]:
        total *= x
        total += coefficient
    return total


def reference_w(t_k: float) -> float:
    if t_k < TPW_K:
        return math.exp(horner(_A, (math.log(t_k / TPW_K) + 1.5) / 1.5))
    return float(horner(_C, (t_k - 754.15) / 481))


def reference_slope_per_k(t_k: float) -> float:
    if t_k < TPW_K:
        return reference_w(t_k) * float(horner(_A_SLOPE, (math.log(t_k / TPW_K) + 1.5) / 1.5)) / (1.5 * t_k)
    return float(horner(_C_SLOPE, (t_k - 754.15) / 481)) / 481


_W_RANGE = (reference_w(LOWEST_K), reference_w(HIGHEST_K))


def reference_t_k(wr: Array) -> Array:
    """The temperatures of these Wr; NaN outside the scale. The B and D series are good to 0.1 mK, so Newton follows."""
    if wr.ndim == 1 and wr.size <= _FEW:
        return np.array([_one_reference_t_k(each) for each in wr.tolist()])
    t_k = np.full(wr.shape, np.nan)
    for start in range(0, wr.size, _CHUNK):
        w = wr[start : start + _CHUNK]
        found_k = t_k[start : start + _CHUNK]
        cold = (w >= _W_RANGE[0]) & (w < 1)
        warm = (w >= 1) & (w <= _W_RANGE[1])
        if cold.any():
            found_k[cold] = _cold_t_k(w[cold])
        if warm.any():
            found_k[warm] = _warm_t_k(w[warm])
    return t_k


def _one_reference_t_k(wr: float) -> float:
    if not _W_RANGE[0] <= wr <= _W_RANGE[1]:
        return math.nan
    return float(_cold_t_k(wr) if wr < 1 else _warm_t_k(wr))


def _cold_t_k(wr: Any) -> Any:
    log_w = np.log(wr)
    x = (np.log(horner(_B, (np.exp(log_w / 6) - 0.65) / 0.35)) + 1.5) / 1.5
    x -= (horner(_A, x) - log_w) / horner(_A_SLOPE, x)
    return TPW_K * np.exp(1.5 * x - 1.5)


def _warm_t_k(wr: Any) -> Any:
    x = (horner(_D, (wr - 2.64) / 1.64) - 481) / 481
    x -= (horner(_C, x) - wr) / horner(_C_SLOPE, x)
    return 754.15 + 481 * x
