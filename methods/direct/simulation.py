import random
from dataclasses import replace

from instruments.specimen import Specimen
from methods.direct.settings import DirectSettings
from methods.frame.method import Simulation
from methods.pairing.simulation import sensor
from resources.units import ZERO_CELSIUS_K

COLD_SHARE = 0.35  # of the way from the hot pipe's temperature down to the domain's coldest


def specimen(settings: DirectSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    """The bench asks for `serial/hot` and `serial/cold`; the pair as a whole has the truth."""
    hot_c = settings.hot_c or (settings.hot_min_c + settings.hot_max_c) / 2
    dt_k = max(COLD_SHARE * (hot_c - settings.cold_min_c), settings.dt_min_k)
    pipe_c = hot_c - dt_k if serial.endswith("/cold") else hot_c
    own = sensor(settings, chance, 0.1, pipe_c + ZERO_CELSIUS_K)
    return replace(own, findings=own.findings | {"scale_v": settings.scale_v}, truth={"dt_k": dt_k, "dt_exact_k": dt_k})


SIMULATION: Simulation[DirectSettings] = Simulation(
    specimen,
    defaults=lambda settings: {"scale_v": 10.0, "hot_c": 70.0} if settings.by == "voltage" else {},
    watching_speed=8,
)
