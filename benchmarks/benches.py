"""Random benches and part types, drawn from everything that each method's standard permits."""

import math
import random

from benchmarks.trial import Trial
from methods.curves.its90 import reference_slope_per_k
from methods.thermometer import tables

SHAPES = ("sine", "triangle", "sawtooth")
LAWS = ("constant", "independent", "smooth")
THERMOMETERS = [
    *({"range": "13.8-303", "grade": grade} for grade in range(4)),
    *({"range": span, "grade": grade} for span in ("13.8-373", "77-373") for grade in (1, 2, 3)),
    *({"range": "77-373", "element": "film", "grade": grade} for grade in (2, 3)),
    *({"sensor": "rhfe", "grade": grade} for grade in range(4)),
]


def log_uniform(chance, low, high):
    return math.exp(chance.uniform(math.log(low), math.log(high)))


def thermostat(chance, span_k, periods_s):
    """Its cycle and its wander together stay within the span, peak to peak."""
    cycle_k = 0.0 if chance.random() < 0.1 else chance.uniform(0.05, 0.8) * span_k
    return {
        "settling_s": log_uniform(chance, 30, 300),
        "cycle_k": cycle_k,
        "cycle_period_s": log_uniform(chance, *periods_s),
        "cycle_shape": chance.choice(SHAPES),
        "wander_k": chance.uniform(0, 0.06) * (span_k - cycle_k),
    }


def thermometry(chance):
    return {
        "reading_s": log_uniform(chance, 1, 10),
        "thermal_emf_v": chance.uniform(-5e-6, 5e-6),
        "reference_law": chance.choice(LAWS),
        "reference_share": 1.0,
        "reference_lag_s": chance.uniform(0, 8),
    }


def thermometer(chance):
    given = chance.choice(THERMOMETERS) | {"nominal_ohm": chance.choice((10, 25, 50, 100))}
    given["serial"] = ";".join(f"{number:03}" for number in range(1, chance.choice((1, 1, 1, 2, 4)) + 1))
    sensor, grade = given.get("sensor", "platinum"), given["grade"]
    limit_mk = tables.CONFIDENCE_MK[sensor][grade]
    allowed_k = 1e-3 * tables.WANDER_SHARE * limit_mk
    faults = thermostat(chance, allowed_k, (60, 900)) | thermometry(chance)
    point_min = max(faults["cycle_period_s"] / 60, 10)
    # The readout suits the grade: where the sensor is least sensitive, its noise is a small part of table 4's figure.
    slope_per_k = 0.002 if sensor == "rhfe" else reference_slope_per_k(float(given["range"].split("-")[0]))
    least_limit_k = 1e-3 * min(by_grade[grade] for by_grade in tables.INSTABILITY_MK[sensor].values())
    return given, faults | {
        "creep_k_per_min": chance.uniform(-0.4, 0.4) * (allowed_k - faults["cycle_k"]) / point_min,
        "sensor_error_k": chance.uniform(-0.6, 0.6),
        "gradient_k": chance.uniform(0, min(0.5 * allowed_k, 5e-4)),
        "reference_bound_mk": chance.uniform(0.05, 0.4) * limit_mk,
        "readout_noise_ohm": chance.random() * min(3e-5, 0.05 * least_limit_k * slope_per_k * given["nominal_ohm"]),
    }


def sensors(chance):
    return {
        "type": chance.choice(("pt385", "p391", "p391-94")),
        "r0_ohm": chance.choice((50, 100, 500, 1000)),
        "dt_min_k": chance.choice((2, 3, 5, 10)),
        "hot_max_c": chance.choice((100, 130, 150)),
    }


def pairing(chance):
    given = sensors(chance) | {"calibration": chance.randint(1, 4), "count": chance.randint(4, 16)}
    if chance.random() < 0.5:
        given["channels"] = ";".join(map(str, range(1, chance.choice((4, 8)) + 1)))
    return given, thermostat(chance, 0.025, (30, 600)) | thermometry(chance) | {
        "creep_k_per_min": chance.uniform(-2e-4, 2e-4),
        "sensor_error_k": chance.uniform(-1.5, 1.5),
        "gradient_k": chance.uniform(0, 0.005),
        "reference_bound_mk": chance.uniform(2, 20),
        "readout_noise_ohm": log_uniform(chance, 1e-6, 1e-4),
    }


def direct(chance):
    given = sensors(chance) | {"by": chance.choice(("resistances", "voltage")), "count_readings": chance.randint(1, 25)}
    return given, thermometry(chance) | {"readout_noise_ohm": log_uniform(chance, 1e-6, 1e-3)}


def bridge_bench(chance, tolerance_k, lowest_ohm):
    """The chamber's cycle, noise and errors together stay within its tolerance."""
    faults = thermostat(chance, 1.6 * tolerance_k, (60, 1200))
    left_k = tolerance_k - faults["cycle_k"] / 2 - 3 * faults["wander_k"]
    air_noise_k = min(chance.uniform(0, 0.2) * left_k, 0.03)
    left_k -= 3 * air_noise_k
    sensor_error_k = chance.uniform(-1, 1) * min(0.03, 0.3 * left_k)
    return faults | {
        "air_noise_k": air_noise_k,
        "sensor_error_k": sensor_error_k,
        "set_point_error_k": chance.uniform(-0.9, 0.9) * (left_k - abs(sensor_error_k)),
        "lead_ohm": chance.random() * min(1.0, 0.015 * lowest_ohm),
        "supply_series_ohm": chance.choice((0, 1)) * chance.random() * min(100.0, lowest_ohm),
        "source_offset_v": chance.uniform(-0.005, 0.005),
        "source_noise_pct": chance.uniform(0, 0.06),
        "bridge_emf_v": chance.uniform(-1e-5, 1e-5),
        "holder_share": chance.choice((0, 1)) * chance.uniform(0, 0.3),
        "holder_time_s": log_uniform(chance, 10, 120),
        "curvature": chance.uniform(0, 1.5),
    }


def heated_type(chance):
    """A type, and a resistance that its weakest-heated bead reaches within the rated power and 20 V."""
    while True:
        cold_ohm, b_k = log_uniform(chance, 200, 30e3), chance.uniform(2000, 4000)
        loss_mw_per_k = log_uniform(chance, 0.02, 0.5)
        given = {
            "chamber_c": chance.choice((20, 25, 40)),
            "time_constant_s": log_uniform(chance, 0.5, 10),
            "cold_min_ohm": cold_ohm,
            "cold_max_ohm": cold_ohm * chance.uniform(1.2, 3),
            "b_min_k": b_k,
            "b_max_k": b_k * chance.uniform(1.1, 1.4),
            "loss_min_mw_per_k": loss_mw_per_k,
            "loss_max_mw_per_k": loss_mw_per_k * chance.uniform(1.3, 3),
        }
        hot_ohm = round(cold_ohm / log_uniform(chance, 1.6, 100))
        if hot_ohm < 20:
            continue
        chamber_k = given["chamber_c"] + 273.15
        rise_k = 1 / (1 / chamber_k - math.log(given["cold_max_ohm"] / (0.8 * hot_ohm)) / b_k) - chamber_k
        power_mw = 1.15 * given["loss_max_mw_per_k"] * rise_k
        if 0 < rise_k < 280 and 2 * math.sqrt(1.25 * hot_ohm * power_mw / 1e3) < 13:
            return given | {"rated_power_mw": power_mw * chance.uniform(1.2, 3)}, hot_ohm, power_mw


def power(chance):
    given, hot_ohm, _power_mw = heated_type(chance)
    given |= {"by": chance.choice(("voltage", "current")), "r_ohm": hot_ohm}
    given |= {"r1_ohm": round(1.2 * hot_ohm), "r2_ohm": round(0.85 * hot_ohm)}
    return given, bridge_bench(chance, 0.1 if given["by"] == "voltage" else 0.5, hot_ohm)


def coupling(chance):
    given, hot_ohm, _power_mw = heated_type(chance)
    chamber_k = given["chamber_c"] + 273.15
    usual = {
        name: math.sqrt(given[name.format("min")] * given[name.format("max")])
        for name in ("cold_{}_ohm", "b_{}_k", "loss_{}_mw_per_k")
    }
    rise_k = 1 / (1 / chamber_k - math.log(usual["cold_{}_ohm"] / hot_ohm) / usual["b_{}_k"]) - chamber_k
    heater_ohm = log_uniform(chance, 30, 500)
    current_a = math.sqrt(1.35e-3 * usual["loss_{}_mw_per_k"] * rise_k / heater_ohm)
    given |= {
        "hot_ohm": hot_ohm,
        "heater_min_ohm": 0.85 * heater_ohm,
        "heater_max_ohm": 1.15 * heater_ohm,
        "heater_rated_ma": 1e3 * current_a,
        "heater_rated_v": chance.uniform(1.3, 2) * current_a * heater_ohm,
    }
    return given, bridge_bench(chance, 0.5, hot_ohm)


def cold(chance):
    cold_ohm = log_uniform(chance, 100, 300e3)
    given = {
        "family": chance.choice(("tos", "tkp")),
        "by": chance.choice(("bridge", "bridge", "ohmmeter")),
        "chamber_c": chance.choice((20, 25, 40)),
        "time_constant_s": log_uniform(chance, 0.5, 10),
        "cold_min_ohm": cold_ohm,
        "cold_max_ohm": cold_ohm * chance.uniform(1.05, 3),
        "measuring_v": min(2 * math.sqrt(cold_ohm * log_uniform(chance, 3e-6, 1e-4)), 10),
    }
    return given, bridge_bench(chance, 0.5, cold_ohm)


DRAWS = {
    "thermometer": thermometer,
    "pairing": pairing,
    "direct-dt": direct,
    "power-sensitivity": power,
    "thermal-coupling": coupling,
    "cold-resistance": cold,
}


def draw(method_id, seed):
    """The settings of a part type, and the sizes of a bench's faults."""
    return DRAWS[method_id](random.Random(f"{method_id}:{seed}"))


def random_trial(method_id, seed, faults=None, **given):
    """A trial on the drawn bench, not yet run. The faults and settings that are given replace the drawn ones."""
    drawn_settings, drawn_faults = draw(method_id, seed)
    return Trial(method_id, seed, faults=drawn_faults | (faults or {}), **drawn_settings | given)
