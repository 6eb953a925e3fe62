"""Simulated pairs: two sensors that were once matched, and have aged a little or too much."""

import random
from dataclasses import replace
from typing import Any

import numpy as np

from instruments.specimen import Specimen
from methods.frame.method import Simulation
from methods.pair_verification.settings import PairVerificationSettings
from methods.pairing.simulation import ORDINARY_BATH, sensor, sensor_of_curve, standards
from methods.pairing.usage import fine_usages
from resources.i18n import N_, _

AGED_SHARE = 0.1  # of the least limit: the standard deviation of the difference between a good pair's sensors
DRIFTED_SHARE = 2.5


def pair_of(settings: PairVerificationSettings, chance: random.Random, apart_share: float) -> Specimen:
    """The cold sensor differs from the hot one by about this share of the least limit."""
    hot = sensor(settings, chance, 1.0)
    r0_ohm, a, b = hot.truth.values()
    apart = apart_share * settings.limit_k(settings.dt_min_k) * a / (1 + a * settings.hot_max_c)
    cold = sensor_of_curve(settings, r0_ohm * (1 + apart), a * chance.gauss(1, 3e-5), b * chance.gauss(1, 1e-3))
    (usage,) = fine_usages(settings, *(np.array([list(each.truth.values())]) for each in (hot, cold)))
    truth = {
        f"{pipe}_{name}": value for pipe, own in (("hot", hot), ("cold", cold)) for name, value in own.truth.items()
    }
    findings = {"choice": "pass", "insulation_mohm": settings.least_insulation_mohm + chance.randrange(400, 2000, 50)}
    return replace(hot, members={"hot": hot, "cold": cold}, findings=findings, truth=truth | {"usage": float(usage)})


def specimen(settings: PairVerificationSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    pair = pair_of(settings, chance, DRIFTED_SHARE if defect == "drift" else chance.gauss(0, AGED_SHARE))
    if defect == "insulation":
        return replace(pair, findings=pair.findings | {"insulation_mohm": 0.4 * settings.least_insulation_mohm})
    if defect == "open":
        return replace(pair, members=pair.members | {"cold": Specimen(lambda t_k: 1e12, 1.0, 1.0)})
    return pair


def defaults(settings: PairVerificationSettings) -> dict[str, Any]:
    particulars = {"model": _("Example"), "manufacturer": _("Simulator"), "owner": _("Simulator"), "year": 2024}
    batch = {"batch_b": settings.nominal.b} if settings.calibration == 3 else {}
    return particulars | batch | {"interval_months": 48, "least_baths": min(3, len(settings.measured_baths_c))}


SIMULATION: Simulation[PairVerificationSettings] = Simulation(
    specimen,
    {"drift": N_("One sensor has drifted"), "insulation": N_("Low insulation"), "open": N_("Open circuit")},
    defaults=defaults,
    standards=standards,
    watching_speed=300,
    ordinary=lambda settings: ORDINARY_BATH,
)
