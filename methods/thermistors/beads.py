"""Simulated beads: random parts of a type, which depart a little from the law that the search assumes."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from instruments.specimen import Specimen, solve
from methods.frame.parts import S
from methods.thermistors.settings import HeatedSettings, ThermistorSettings
from resources.i18n import N_

DEFECTS = {"open": N_("Open circuit"), "short": N_("Short circuit")}
HEATED_DEFECTS = DEFECTS | {"out_of_reach": N_("Null out of reach")}
USUAL_B_RISE_PER_K = 2e-4  # of B, taken between the chamber's temperature and the bead's


def of_any_curvature(
    make: Callable[[S, str, random.Random, float], Specimen],
) -> Callable[[S, str, random.Random, str], Specimen]:
    """Parts that the simulated bench can draw again with its own curvature, and so with their own truth."""

    def specimen(settings: S, serial: str, chance: random.Random, defect: str) -> Specimen:
        state = chance.getstate()

        def curved(curvature: float) -> Specimen:
            chance.setstate(state)
            return make(settings, defect, chance, curvature)

        return replace(curved(0.0), curved=curved)

    return specimen


def bead(settings: ThermistorSettings, chance: random.Random, defect: str, curvature: float) -> Specimen:
    cold_ohm = chance.uniform(settings.cold_min_ohm, settings.cold_max_ohm)
    b_k = chance.uniform(settings.b_min_k, settings.b_max_k)
    loss_w_per_k = chance.uniform(settings.loss_min_mw_per_k, settings.loss_max_mw_per_k) / 1e3
    b_rise_per_k = chance.uniform(0, 2e-4) + curvature * USUAL_B_RISE_PER_K

    def resistance_ohm(t_k: float) -> float:
        warmth_k = min(t_k - settings.chamber_k, 600.0)
        return cold_ohm * math.exp(b_k * (1 + b_rise_per_k * warmth_k) * (1 / t_k - 1 / settings.chamber_k))

    broken: dict[str, Callable[[float], float]] = {"open": lambda t_k: 1e12, "short": lambda t_k: 0.02}
    return Specimen(
        broken.get(defect, resistance_ohm),
        loss_w_per_k * (40 if defect == "out_of_reach" else 1),
        settings.time_constant_s * chance.uniform(0.7, 1.2),
        dissipation_rise_per_k=chance.uniform(0, 5e-4),
    )


def heated_bead(
    settings: HeatedSettings, chance: random.Random, defect: str, curvature: float, lowest_ohm: float
) -> Specimen:
    """A good part of a type can be heated to its lowest operating point within the type's maximum power."""
    for _draw in range(100):
        specimen = bead(settings, chance, "", curvature)
        if true_power_mw(specimen, settings, lowest_ohm) < 0.9 * settings.rated_power_mw:
            break
    if not defect:
        return specimen
    faulty = bead(settings, chance, defect, curvature)
    return replace(specimen, resistance_ohm=faulty.resistance_ohm, dissipation_w_per_k=faulty.dissipation_w_per_k)


def true_power_mw(specimen: Specimen, settings: ThermistorSettings, resistance_ohm: float) -> float:
    hot_k = solve(specimen.resistance_ohm, resistance_ohm, settings.chamber_k, 900.0)
    return 1e3 * specimen.loss_w(hot_k - settings.chamber_k)


def ordinary_chamber(tolerance_k: float) -> dict[str, Any]:
    """A chamber that uses much of its standard's tolerance, and the leads that run into it."""
    return {
        "cycle_k": 0.8 * tolerance_k,
        "set_point_error_k": 0.1 * tolerance_k,
        "air_noise_k": 0.005,
        "lead_ohm": 0.05,
    }


def simulation_defaults(settings: ThermistorSettings) -> dict[str, Any]:
    return {"measure_leads": settings.lead_ohm is None}
