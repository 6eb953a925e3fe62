import math
import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.coupling.settings import CouplingSettings
from methods.frame.method import Simulation
from methods.thermistors import beads
from resources.i18n import N_

DEFECTS = beads.DEFECTS | {"heater_open": N_("Open heater"), "heater_short": N_("Shorted heater")}


def _part(settings: CouplingSettings, defect: str, chance: random.Random, curvature: float) -> Specimen:
    heater_ohm = chance.uniform(settings.heater_min_ohm, settings.heater_max_ohm)
    coupling = chance.uniform(1.1, 1.6)
    # Heater and bead are designed together: the rated current warms a good part to about its usual hot resistance.
    bead = beads.bead(settings, chance, defect, curvature)
    rated_mw = 1e-3 * settings.heater_rated_ma**2 * heater_ohm / coupling
    if not defect:
        scale = rated_mw / beads.true_power_mw(bead, settings, settings.hot_ohm * chance.uniform(0.8, 1.25))
        loss_mw_per_k = min(
            max(1e3 * bead.dissipation_w_per_k * scale, settings.loss_min_mw_per_k), settings.loss_max_mw_per_k
        )
        bead = replace(bead, dissipation_w_per_k=loss_mw_per_k / 1e3, truth={"coupling": coupling})
    return replace(
        bead, heater_ohm={"heater_open": math.inf, "heater_short": 0.05}.get(defect, heater_ohm), coupling=coupling
    )


SIMULATION = Simulation(
    beads.of_any_curvature(_part),
    DEFECTS,
    beads.simulation_defaults,
    ordinary=lambda settings: beads.ordinary_chamber(settings.chamber_tolerance_k),
)
