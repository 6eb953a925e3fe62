import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.frame.method import Simulation
from methods.power.settings import PowerSettings
from methods.thermistors import beads
from methods.thermistors.beads import true_power_mw


def _part(settings: PowerSettings, defect: str, chance: random.Random, curvature: float) -> Specimen:
    bead = beads.heated_bead(settings, chance, defect, curvature, settings.nulls[-1][0])
    if defect:
        return bead
    truth = {"power_mw": true_power_mw(bead, settings, settings.r_ohm)}
    if settings.has_sensitivity:
        span_mw = true_power_mw(bead, settings, settings.r2_ohm) - true_power_mw(bead, settings, settings.r1_ohm)
        truth["sensitivity_ohm_per_mw"] = (settings.r1_ohm - settings.r2_ohm) / span_mw
    return replace(bead, truth=truth)


SIMULATION = Simulation(
    beads.of_any_curvature(_part),
    beads.HEATED_DEFECTS,
    beads.simulation_defaults,
    ordinary=lambda settings: beads.ordinary_chamber(settings.chamber_tolerance_k),
)
