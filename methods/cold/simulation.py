import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.cold.settings import ColdSettings
from methods.frame.method import Simulation
from methods.thermistors import beads

OVERHEAT_K = 0.03


def specimen(settings: ColdSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    bead = beads.bead(settings, chance, defect)
    if defect:
        return bead
    # A type's measuring voltage is one that does not heat its parts.
    power_w = settings.measuring_v**2 / (4 * settings.cold_min_ohm)
    return replace(
        bead,
        dissipation_w_per_k=max(bead.dissipation_w_per_k, power_w / OVERHEAT_K),
        truth={"resistance_ohm": bead.resistance_ohm(settings.chamber_k)},
    )


SIMULATION = Simulation(specimen, beads.DEFECTS)
