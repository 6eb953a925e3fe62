import random

from instruments.specimen import Specimen
from methods.curves.callendar import relative_resistance
from methods.frame.equipment import Equipment
from methods.frame.method import Simulation
from methods.pairing.domain import DomainSettings
from methods.pairing.settings import CalibrationSettings, PairingSettings
from resources.i18n import N_, _
from resources.units import ZERO_CELSIUS_K

ORDINARY_BATH = {
    "cycle_k": 0.01,
    "cycle_period_s": 120.0,
    "wander_k": 5e-4,
    "air_noise_k": 0.0,
    "set_point_error_k": 0.1,
    "gradient_k": 0.002,
    "readout_noise_ohm": 3e-5,
}


def sensor(settings: DomainSettings, chance: random.Random, spread: float, held_at_k: float | None = None) -> Specimen:
    """With a spread of 1, most are of class A."""
    type_a, type_b, _type_c = settings.nominal
    r0_ohm = round(settings.r0_ohm * chance.gauss(1, 2.5e-4), 4)
    usual_b = getattr(settings, "batch_b", None) or type_b
    a = type_a * chance.gauss(1, 4e-4 * spread)
    b = usual_b * chance.gauss(1, 3e-3 * spread)
    return sensor_of_curve(settings, r0_ohm, a, b, held_at_k)


def sensor_of_curve(
    settings: DomainSettings, r0_ohm: float, a: float, b: float, held_at_k: float | None = None
) -> Specimen:
    type_c = settings.nominal.c
    return Specimen(
        lambda t_k: r0_ohm * relative_resistance(t_k - ZERO_CELSIUS_K, a, b, type_c),
        dissipation_w_per_k=0.2 * settings.r0_ohm / 100,
        time_constant_s=5.0,
        noise_k=3e-4,
        held_at_k=held_at_k,
        findings={"r0_ohm": r0_ohm},
        truth={"r0_ohm": r0_ohm, "a": a, "b": b},
    )


def specimen(settings: PairingSettings, serial: str, chance: random.Random, defect: str) -> Specimen:
    return Specimen(lambda t_k: 1e12, 1.0, 1.0) if defect else sensor(settings, chance, 1.0)


def defaults(settings: PairingSettings) -> dict[str, float]:
    batch = {} if ";" in settings.serial else {"count": 12}
    return batch | ({"batch_b": settings.nominal.b} if settings.calibration == 3 else {})


def standards(settings: CalibrationSettings) -> dict[str, Equipment]:
    return {
        "reference": Equipment(name=_("Simulated reference thermometer"), error_mk=3.0),
        "bath": Equipment(name=_("Simulated bath"), kind="thermostat"),
        "readout": Equipment(name=_("Simulated resistance bridge"), kind="bridge", error_ohm=3e-4),
    }


SIMULATION: Simulation[PairingSettings] = Simulation(
    specimen,
    {"open": N_("Open circuit")},
    defaults=defaults,
    standards=standards,
    watching_speed=300,
    ordinary=lambda settings: ORDINARY_BATH,
)
