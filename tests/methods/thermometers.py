"""Files of thermometer readings, modelled without noise so that each test can spoil one thing."""

from collections.abc import Callable
from typing import Any

from methods.curves.its90 import GALLIUM_K, TPW_K, reference_w
from methods.frame.results import Result
from methods.thermometer.plan import proposed_rhfe_points_k, typical_rhfe_ohm
from tests.methods.bench import evaluate

Rows = list[dict[str, Any]]

STATED = {
    "inspection": "pass",
    "insulation_mohm": 500,
    "ambient_c": 20,
    "humidity_pct": 55,
    "pressure_kpa": 100,
    "systematic_mk": "1.2;0.9;0.7",
}
TPW = "TPW"
FIRST_K, SECOND_K = (83.8, 14.0, 17.0, 20.0, 24.5, 54.0, 234.0, 303.0), (14.08, 15.0, 24.43, 35.0)


def platinum_ohm(t_k: float, a: float = -2e-4) -> float:
    """ΔW = a(W − 1) exactly."""
    return 25.0 if t_k == TPW_K else 25 * (reference_w(t_k) - a) / (1 - a)


def rhfe_ohm(t_k: float) -> float:
    return 2 * (typical_rhfe_ohm(t_k) + 0.08)


def rows_at(curve: Callable[[float], float], series: int, *points: Any) -> Rows:
    return [
        {"series": series, "point": str(point), "t_k": t_k, "r_ohm": curve(t_k)}
        for point in points
        for t_k in [TPW_K if point == TPW else point] * 5
    ]


def platinum_rows(a: float = -2e-4, purity_k: tuple[float, ...] = (GALLIUM_K,), from_77: bool = False) -> Rows:
    def curve(t_k: float) -> float:
        return platinum_ohm(t_k, a)

    start = rows_at(curve, 1, TPW) + rows_at(curve, 0, *purity_k)
    if from_77:
        return start + rows_at(curve, 1, 77.4, 303.0, TPW)
    return start + rows_at(curve, 1, *FIRST_K) + rows_at(curve, 2, *SECOND_K, TPW)


def rhfe_rows(points_k: list[float] | None = None) -> Rows:
    first_k = sorted({*(points_k or proposed_rhfe_points_k()), 4.23, 77.0})
    return rows_at(rhfe_ohm, 1, TPW, *first_k, TPW) + rows_at(rhfe_ohm, 2, 1.53, 4.17, 77.08, TPW)


def at(rows: Rows, series: int, point: Any) -> Rows:
    found = [row for row in rows if (row["series"], row["point"]) == (series, str(point))]
    assert found
    return found


def shift(rows: Rows, curve: Callable[[float], float], by_mk: float) -> None:
    """Make the thermometer read too warm in these rows."""
    for row in rows:
        row["r_ohm"] = curve(row["t_k"] + by_mk / 1e3)


def without(rows: Rows, gone: Rows) -> Rows:
    return [row for row in rows if not any(row is each for each in gone)]


def verify(rows: Rows, **given: Any) -> Result:
    return evaluate("thermometer", rows, **{"grade": 1, **STATED, **given})
