"""C·ΔW beside the exact Δθ, for each reading."""

import math
from typing import Any

from methods.curves.callendar import relative_resistance, temperature_c
from methods.direct import formulas
from methods.direct.settings import DirectSettings
from methods.frame.method import each_part
from methods.frame.parts import Part
from methods.frame.results import Check, Item, Result, at_most, condition, judge
from methods.pairing.domain import TYPES
from resources import units
from resources.errors import InputError
from resources.i18n import Text, _, text

RESISTANCES = ("r0_hot_ohm", "r0_cold_ohm", "r_hot_ohm", "r_cold_ohm")
BELIEVABLE_W = (0.8, 2.1)  # −50 to 290 °C


def difference_values(settings: DirectSettings, row: dict[str, Any]) -> dict[str, float] | None:
    """None where the reading is missing, or cannot be that of a platinum sensor in a pipe."""
    a, b = TYPES[settings.type]
    hot_w: float | None
    if all(name in row for name in RESISTANCES):
        hot_w = row["r_hot_ohm"] / row["r0_hot_ohm"]
        difference_w = hot_w - row["r_cold_ohm"] / row["r0_cold_ohm"]
    elif "u_v" in row:
        if settings.scale_v is None:
            raise InputError(_("Readings of the amplifier's voltage need the setting scale_v (K·U0)"))
        difference_w = row["u_v"] / settings.scale_v
        hot_w = None if settings.hot_c is None else relative_resistance(settings.hot_c, a, b)
    else:
        return None
    c = formulas.scale_c(a, settings.eta_mid)
    values = {"c": c, "dt_k": c * difference_w}
    if hot_w is None:
        return values | {"limit_k": settings.limit_k(abs(c * difference_w))} if abs(difference_w) < 1.3 else None
    if not all(BELIEVABLE_W[0] < w < BELIEVABLE_W[1] for w in (hot_w, hot_w - difference_w)):
        return None
    hot_c = float(temperature_c(hot_w, a, b))
    exact_k = hot_c - float(temperature_c(hot_w - difference_w, a, b))
    return values | {"dt_exact_k": exact_k, "limit_k": settings.limit_k(abs(exact_k)), "hot_c": hot_c}


def evaluate_part(part: Part[DirectSettings], warnings: list[Text]) -> Item:
    values = difference_values(part.settings, part.rows[0] if part.rows else {})
    if values is None:
        problem = text("The reading is missing or unbelievable: an open or shorted lead, or a wrong R0.")
        return Item(part.serial, checks=[condition("readings", text("Readings"), "", [problem])])
    if values["dt_k"] < 0:
        warnings.append(text("ΔT is negative: are the hot and the cold sensor swapped?"))
    if "dt_exact_k" not in values:
        return Item(part.serial, values)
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
    best = formulas.best_eta_mid(settings)
    result.extras = {
        "worst_usage": formulas.worst_usage(settings, settings.eta_mid),
        "best_eta_mid": best,
        "best_worst_usage": formulas.worst_usage(settings, best),
    }
    return result
