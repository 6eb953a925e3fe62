"""C·ΔW beside the exact Δθ, for each reading."""

import math
from typing import Any

from methods.curves.callendar import Coefficients, relative_resistance, temperature_c
from methods.direct import formulas
from methods.direct.settings import DirectSettings
from methods.frame.method import each_part
from methods.frame.parts import Part
from methods.frame.results import Check, Item, Result, at_most, condition, judge
from resources import units
from resources.errors import InputError
from resources.i18n import Text, _, text

RESISTANCES = ("r0_hot_ohm", "r0_cold_ohm", "r_hot_ohm", "r_cold_ohm")
BELIEVABLE_W = (0.17, 2.1)  # −200 to 290 °C
COLDEST_PIPE_C = -55.0
SAME_R0_SHARE = 5e-4  # 0.13 K; a sensor whose R0 is farther from the archive's has drifted, or is another one


def _has_other_r0(settings: DirectSettings, row: dict[str, Any]) -> bool:
    curves = {"r0_hot_ohm": settings.hot_curve, "r0_cold_ohm": settings.cold_curve}
    return any(
        own and name in row and abs(row[name] / own["r0_ohm"] - 1) > SAME_R0_SHARE for name, own in curves.items()
    )


def has_own_curves(settings: DirectSettings, row: dict[str, Any]) -> bool:
    """Both or neither: a batch departs from its type alike, so one own curve alone could make ΔT worse."""
    return bool(settings.hot_curve and settings.cold_curve) and not _has_other_r0(settings, row)


def curves_of(settings: DirectSettings, row: dict[str, Any]) -> list[Coefficients]:
    """The hot sensor's and the cold one's."""
    if not has_own_curves(settings, row):
        return [settings.nominal] * 2
    own = (settings.hot_curve, settings.cold_curve)
    return [Coefficients(each["a"], each["b"], each.get("c", settings.nominal.c)) for each in own]


def difference_values(settings: DirectSettings, row: dict[str, Any]) -> dict[str, Any] | None:
    """None where the reading is missing, or cannot be that of a platinum sensor."""
    hot, cold = curves_of(settings, row)
    hot_w: float | None
    if all(name in row for name in RESISTANCES):
        hot_w = row["r_hot_ohm"] / row["r0_hot_ohm"]
        difference_w = hot_w - row["r_cold_ohm"] / row["r0_cold_ohm"]
    elif "u_v" in row:
        if settings.scale_v is None:
            raise InputError(_("Readings of the amplifier's voltage need the setting scale_v (K·U0)"))
        difference_w = row["u_v"] / settings.scale_v
        hot_w = None if settings.hot_c is None else relative_resistance(settings.hot_c, *hot)
    else:
        return None
    c = formulas.scale_c(settings.nominal.a, settings.eta_mid)
    values = {"c": c, "dt_k": c * difference_w}
    if hot_w is None:
        return values | {"limit_k": settings.limit_k(abs(c * difference_w))} if abs(difference_w) < 1.3 else None
    if not all(BELIEVABLE_W[0] < w < BELIEVABLE_W[1] for w in (hot_w, hot_w - difference_w)):
        return None
    hot_c = float(temperature_c(hot_w, *hot))
    exact_k = hot_c - float(temperature_c(hot_w - difference_w, *cold))
    return values | {
        "dt_exact_k": exact_k,
        "dt_exact_by": "own" if has_own_curves(settings, row) else "type",
        "limit_k": settings.limit_k(abs(exact_k)),
        "hot_c": hot_c,
    }


def _without_reading(part: Part[DirectSettings], problem: Text) -> Item:
    return Item(part.serial, checks=[condition("readings", text("Readings"), "", [problem])])


def evaluate_part(part: Part[DirectSettings], warnings: list[Text]) -> Item:
    if not part.rows:
        return _without_reading(part, text("Not measured."))
    values = difference_values(part.settings, part.rows[0])
    if values is None:
        problem = text("The reading is missing or unbelievable: an open or shorted lead, or a wrong R0.")
        return _without_reading(part, problem)
    if _has_other_r0(part.settings, part.rows[0]):
        warnings.append(text("An R0 differs from that of the archive's curve, so the type's curve was used."))
    if values["dt_k"] < 0:
        warnings.append(text("ΔT is negative: are the hot and the cold sensor swapped?"))
    if "dt_exact_k" not in values:
        return Item(part.serial, values)
    if (coldest_c := values["hot_c"] - max(values["dt_exact_k"], 0)) < COLDEST_PIPE_C:
        problem = text("A sensor reads {t:.0f} °C, which is colder than any pipe. Check its R0.", t=coldest_c)
        return Item(part.serial, values, _without_reading(part, problem).checks)
    error_k = math.fabs(values["dt_k"] - values["dt_exact_k"])
    limit_k = values["limit_k"]
    status = judge(at_most(error_k, limit_k))
    return Item(
        part.serial,
        values,
        [Check("method_error", text("Error of the method"), "", status, error_k, limit_k, unit=units.KELVIN)],
    )


def evaluate_parts(settings: DirectSettings, parts: list[Part[DirectSettings]]) -> Result:
    result = each_part(evaluate_part, is_one_each=False)(settings, parts)
    result.warnings = list({str(each): each for each in result.warnings}.values())  # a set's readings warn alike
    best = formulas.best_eta_mid(settings)
    result.extras = {
        "worst_usage": formulas.worst_usage(settings, settings.eta_mid),
        "best_eta_mid": best,
        "best_worst_usage": formulas.worst_usage(settings, best),
    }
    return result
