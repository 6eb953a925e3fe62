import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.cold.settings import ColdSettings
from methods.frame.method import Simulation
from methods.thermistors import beads


def specimen(settings: ColdSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    bead = beads.bead(settings, chance, defect)
    return bead if defect else replace(bead, truth={"resistance_ohm": bead.resistance_ohm(settings.chamber_k)})


SIMULATION = Simulation(specimen, beads.DEFECTS)
