import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.cold.settings import ColdSettings
from methods.frame.method import Simulation
from methods.thermistors import beads


def _part(settings: ColdSettings, defect: str, chance: random.Random, curvature: float) -> Specimen:
    bead = beads.bead(settings, chance, defect, curvature)
    if defect:
        return bead
    return replace(bead, truth={"resistance_ohm": bead.resistance_ohm(settings.chamber_k)})


SIMULATION = Simulation(
    beads.of_any_curvature(_part),
    beads.DEFECTS,
    beads.simulation_defaults,
    ordinary=lambda settings: beads.ordinary_chamber(settings.chamber_tolerance_k),
)
