"""Simulated thermometers, good and bad, and the standards that the simulated bench pretends to have."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

from instruments.specimen import Specimen, solve
from methods.curves.its90 import GALLIUM_K, LOWEST_K, MERCURY_K, TPW_K, reference_w
from methods.frame.equipment import Equipment
from methods.frame.method import Simulation
from methods.thermometer import tables
from methods.thermometer.measuring import reference_roles
from methods.thermometer.plan import typical_rhfe_ohm
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import N_, _

DEFECTS = {
    "unstable": N_("Shifts after cooling"),
    "impure": N_("Impure element"),
    "insulation": N_("Poor insulation"),
    "damaged": N_("Damaged sheath"),
    "open": N_("Open circuit"),
}
DISSIPATION_W_PER_K = 0.03


def _platinum(settings: ThermometerSettings, chance: random.Random, is_impure: bool) -> Callable[[float], float]:
    # Impurities add a nearly constant resistance, which makes ΔW close to a(W − 1).
    a = -chance.uniform(0.006, 0.008) / 2 if settings.element == "film" else -chance.uniform(1e-4, 3e-4)
    a = -0.03 if is_impure else a
    b = chance.uniform(-1e-6, 1e-6)

    def w(t_k: float) -> float:
        wr = reference_w(max(t_k, LOWEST_K))
        return wr + a * (wr - 1) + b * min(wr - 1, 0) ** 2

    return w


def _rhodium_iron(chance: random.Random, is_impure: bool) -> Callable[[float], float]:
    residual_ohm = 0.6 if is_impure else chance.uniform(0.03, 0.15)
    return lambda t_k: (typical_rhfe_ohm(t_k) + residual_ohm) / (typical_rhfe_ohm(TPW_K) + residual_ohm)


def specimen(settings: ThermometerSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    rtpw_ohm = settings.nominal_ohm * chance.uniform(0.99, 1.01)
    is_impure = defect == "impure"
    w = _rhodium_iron(chance, is_impure) if settings.sensor == "rhfe" else _platinum(settings, chance, is_impure)
    limits_mk = [by_grade[settings.grade] for by_grade in tables.INSTABILITY_MK[settings.sensor].values()]
    shift_k = 1e-3 * (1.8 * max(limits_mk) if defect == "unstable" else chance.uniform(-0.1, 0.1) * min(limits_mk))

    def resistance_ohm(t_k: float) -> float:
        return 1e12 if defect == "open" else rtpw_ohm * w(t_k)

    findings = {
        "choice": "fail" if defect == "damaged" or settings.inspection == "fail" else "pass",
        "insulation_mohm": 40.0 if defect == "insulation" else float(chance.randrange(400, 2000, 50)),
    }
    return Specimen(
        resistance_ohm,
        DISSIPATION_W_PER_K,
        time_constant_s=chance.uniform(3, 6),
        cycled_ohm=lambda t_k: resistance_ohm(t_k + shift_k),
        noise_k=2e-5,
        findings=findings,
        truth={} if defect == "open" else _truth(settings, resistance_ohm),
    )


def certified_ohm(settings: ThermometerSettings, unheated_ohm: Callable[[float], float], t_k: float) -> float:
    """A certificate holds at its measuring current, self-heating included; grade 0 holds at zero current."""
    current_a = 0.0 if settings.grade == 0 else settings.currents_ma[0] / 1e3
    return unheated_ohm(t_k + current_a**2 * unheated_ohm(t_k) / DISSIPATION_W_PER_K)


def _truth(settings: ThermometerSettings, unheated_ohm: Callable[[float], float]) -> dict[str, Any]:
    measured_ohm = partial(certified_ohm, settings, unheated_ohm)
    rtpw_ohm = measured_ohm(TPW_K)
    points_k = {"w_4k2": 4.2} if settings.sensor == "rhfe" else {"w_ga": GALLIUM_K, "w_hg": MERCURY_K, "w_100": 373.15}
    return {
        "rtpw_ohm": rtpw_ohm,
        **{name: measured_ohm(t_k) / rtpw_ohm for name, t_k in points_k.items()},
        "converted_k": [solve(measured_ohm, r_ohm, 1.0, 400.0) for r_ohm in settings.convert_ohm],
    }


def standards(settings: ThermometerSettings) -> dict[str, Equipment]:
    reference = Equipment(
        name=_("Simulated reference thermometer"),
        registry="npe" if settings.reference_grade is None else "mis",
        grade=settings.reference_grade,
        error_mk=min(0.25 * settings.limit_mk, 3.0),
    )
    return {
        **{role.name: reference for role in reference_roles(settings)},
        "cryostat": Equipment(
            name=_("Simulated cryostat"), kind="thermostat", error_mk=min(0.1 * settings.limit_mk, 0.5)
        ),
        "readout": Equipment(name=_("Simulated resistance bridge"), kind="bridge", error_pct=2e-5),
        "water_cell": Equipment(name=_("Simulated water cell"), kind="cell", error_mk=0.4),
    }


def defaults(settings: ThermometerSettings) -> dict[str, Any]:
    return {
        "model": _("Example"),
        "manufacturer": _("Simulator"),
        "owner": _("Simulator"),
        "year": 2024,
        "interval_months": 24,
    }


def ordinary(settings: ThermometerSettings) -> dict[str, float]:
    """A cryostat that uses about half of what 11.6.5 allows."""
    allowed_k = 1e-3 * tables.WANDER_SHARE * settings.limit_mk
    return {
        "cycle_k": 0.4 * allowed_k,
        "cycle_period_s": 240.0,
        "creep_k_per_min": 0.01 * allowed_k,
        "wander_k": 0.01 * allowed_k,
        "air_noise_k": 0.0,
        "set_point_error_k": -0.02,
        "gradient_k": min(0.5 * allowed_k, 5e-4),
    }


SIMULATION = Simulation(specimen, DEFECTS, defaults, standards, watching_speed=1500, ordinary=ordinary)
