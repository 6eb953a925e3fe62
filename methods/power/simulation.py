import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.frame.method import Simulation
from methods.power.settings import PowerSettings
from methods.thermistors.beads import HEATED_DEFECTS, heated_bead, true_power_mw


def specimen(settings: PowerSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    bead = heated_bead(settings, chance, defect, settings.nulls[-1][0])
    if defect:
        return bead
    truth = {"power_mw": true_power_mw(bead, settings, settings.r_ohm)}
    if settings.has_sensitivity:
        span_mw = true_power_mw(bead, settings, settings.r2_ohm) - true_power_mw(bead, settings, settings.r1_ohm)
        truth["sensitivity_ohm_per_mw"] = (settings.r1_ohm - settings.r2_ohm) / span_mw
    return replace(bead, truth=truth)


SIMULATION = Simulation(specimen, HEATED_DEFECTS)
