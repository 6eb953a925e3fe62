"""The propagated errors against GTC, the corrections to a file's readings, and the warnings that follow."""

import math
from dataclasses import asdict

import pytest
from GTC import exp, ureal

from methods.frame.readings import Reading
from methods.registry import load_method
from methods.thermistors.balance import Balance, fact_name
from tests.methods.bench import evaluate, publish, unmet
from tests.methods.test_thermistors import BY_BRIDGE, BY_VOLTAGE, COLD, COUPLING, HEATED, POWER, error_pct, values

LEAD_OHM = 0.8
SLOPE = -2.2
OVERHEAT_K = 60.0


def within(value, bound):
    return ureal(value, bound / 1.73)


def gain(bound_pct):
    return within(1, bound_pct / 100)


def leads():
    return within(LEAD_OHM, 0.01 + 0.01 * LEAD_OHM)


def guided(method_id, row, balances, **given):
    method = load_method(method_id)
    facts = {fact_name(column): asdict(balance) for column, balance in balances.items()}
    readings = [Reading({"serial": "1", **facts}, is_fact=True), Reading({"serial": "1", **row})]
    return method.evaluate(method.parse_settings({"lead_ohm": LEAD_OHM, **given}), readings).items[0].values


def heated(target_ohm, chamber_c=25.0):
    return Balance(0.0, chamber_c, 0.001, 15.0, target_ohm, SLOPE, OVERHEAT_K)


def reduced_power(current_a, seen_ohm, lead, target_ohm, chamber_error_k):
    bead_ohm = seen_ohm - lead
    to_target = (target_ohm / (bead_ohm * ureal(1, 0.001))) ** (1 / SLOPE)
    return current_a**2 * bead_ohm * to_target * (1 + chamber_error_k / OVERHEAT_K)


def test_a_guided_power_and_sensitivity_agree_with_gtc():
    row = BY_VOLTAGE | {name: BY_VOLTAGE[name] + LEAD_OHM for name in ("r_ohm", "r1_ohm", "r2_ohm")}
    found = guided(POWER, row, {name: heated(BY_VOLTAGE[name]) for name in ("r_ohm", "r1_ohm", "r2_ohm")})
    meter, lead, chamber = gain(0.5), leads(), within(0, 0.1)

    def power(u_v, target_ohm, own_gain=1):
        seen_ohm = (target_ohm + LEAD_OHM) * gain(0.1)
        return reduced_power(u_v * meter * own_gain / seen_ohm, seen_ohm, lead, target_ohm, chamber)

    assert found["power_mw"] == pytest.approx(1e3 * power(1.5, 150).x)
    assert found["power_uncertainty_pct"] == pytest.approx(error_pct(power(1.5, 150)), rel=2e-3)
    sensitivity = 0.1 / (power(1.3, 100, gain(0.025)) - power(1.6, 200, gain(0.025)))
    assert found["sensitivity_ohm_per_mw"] == pytest.approx(sensitivity.x)
    assert found["sensitivity_uncertainty_pct"] == pytest.approx(error_pct(sensitivity), rel=2e-3)


def test_a_guided_power_by_current_agrees_with_gtc():
    found = guided(POWER, {"r_ohm": 150.8, "i_a": 0.01}, {"r_ohm": heated(150.0)}, ammeter_error_pct=0.1)
    power = reduced_power(0.01 * gain(0.1), 150.8 * gain(0.1), leads(), 150, within(0, 0.1))
    assert found["power_uncertainty_pct"] == pytest.approx(error_pct(power), rel=5e-3)


def test_a_warm_chamber_is_made_up_for_in_the_power():
    cool, warm = (guided(POWER, {"r_ohm": 150.8, "i_a": 0.01}, {"r_ohm": heated(150.0, t_c)}) for t_c in (25, 25.3))
    assert warm["power_mw"] / cool["power_mw"] == pytest.approx(1.005)


def test_a_files_power_and_sensitivity_agree_with_gtc():
    found, lead = values(POWER, BY_VOLTAGE, lead_ohm=LEAD_OHM), leads()

    def null(u_v, r_ohm):
        seen_ohm = r_ohm * gain(0.1) * gain(0.2) * ureal(1, 0.002)
        return seen_ohm - lead, 1e3 * (u_v * gain(0.5) * gain(0.625) / seen_ohm) ** 2 * (seen_ohm - lead)

    _bead, power = null(1.5, 150)
    (r1, p1), (r2, p2) = null(1.6, 200), null(1.3, 100)
    for name, quantity in (("power_mw", power), ("sensitivity_ohm_per_mw", (r1 - r2) / (p2 - p1))):
        assert found[name] == pytest.approx(quantity.x)
        assert found[f"{name.split('_')[0]}_uncertainty_pct"] == pytest.approx(error_pct(quantity), rel=2e-3)


def coupling(surroundings):
    arm_ohm = 100 * gain(0.33)
    direct_w = (4 * gain(0.66) / (2 * arm_ohm)) ** 2 * (arm_ohm - leads())
    return 3 * gain(0.5) * 0.02 * gain(0.64) / (direct_w * surroundings)


def test_a_files_coupling_agrees_with_gtc():
    found, quantity = values(COUPLING, HEATED, lead_ohm=LEAD_OHM), coupling(gain(0.5))
    assert found["coupling"] == pytest.approx(quantity.x)
    assert found["coupling_uncertainty_pct"] == pytest.approx(error_pct(quantity), rel=2e-3)


def test_a_guided_coupling_agrees_with_gtc():
    balances = {"r_hot_ohm": Balance(0.0, 24.8, 0.004, 0.0), "bridge_u_v": heated(99.2, 25.4)}
    surroundings = (ureal(1, 0.004) / ureal(1, 0.001)) ** (1 / SLOPE) * (1 + 0.6 / (OVERHEAT_K * ureal(1, 0.15)))
    found, quantity = guided(COUPLING, HEATED, balances), coupling(surroundings)
    assert found["coupling"] == pytest.approx(quantity.x)
    assert found["coupling_uncertainty_pct"] == pytest.approx(error_pct(quantity), rel=2e-3)


@pytest.mark.parametrize("is_guided", [False, True])
def test_cold_resistance_is_reduced_by_the_types_b_and_agrees_with_gtc(is_guided):
    row, given = BY_BRIDGE | {"t_c": 25.4}, {"b_min_k": 3300, "b_max_k": 3900}
    read_ohm, chamber_k = 2505 * gain(0.1), within(298.55, 0.1)
    if is_guided:
        found = guided(COLD, row, {"t_c": Balance(0.0, 25.4, 0.001, 0.0)}, **given)
        read_ohm *= ureal(1, 0.001)
    else:
        found = values(COLD, row, lead_ohm=LEAD_OHM, **given)
        read_ohm, chamber_k = read_ohm * gain(0.67), chamber_k + within(0, 0.2)
    resistance = (read_ohm - leads()) * exp(within(3600, 300) * gain(3) * (1 / 298.15 - 1 / chamber_k))
    assert found["measured_resistance_ohm"] == pytest.approx(2504.2)
    assert found["resistance_ohm"] == pytest.approx(resistance.x)
    assert found["resistance_uncertainty_pct"] == pytest.approx(error_pct(resistance), rel=4e-3)


def test_a_cold_reading_with_no_temperature_carries_the_whole_tolerance():
    resistance = (2505 * gain(0.1) * gain(0.67) - within(0, 1)) * exp(3500 / 298.15**2 * within(0, 0.5))
    assert values(COLD, BY_BRIDGE)["resistance_uncertainty_pct"] == pytest.approx(error_pct(resistance))


def test_self_heating_is_inside_the_propagated_error():
    given = {"loss_min_mw_per_k": 0.1, "loss_max_mw_per_k": 0.1}
    low_pct = 100 * math.expm1(3500 * (1 / 298.15 - 1 / 299.15))
    assert values(COLD, {"r_ohm": 1e4, "i_a": 1e-4}, **given)["resistance_uncertainty_pct"] > low_pct


@pytest.mark.parametrize(
    ("method", "row", "given", "unmet_id"),
    [
        (COLD, BY_BRIDGE | {"t_c": 20.0}, {"resistance_ohm_max": 2000}, "chamber"),
        (COLD, BY_BRIDGE, {"resistance_ohm_max": 2000, "bridge_error_pct": 1}, "accuracy"),
        (POWER, BY_VOLTAGE, {"power_mw_max": 1, "voltmeter_error_pct": 2}, "power_accuracy"),
        (COUPLING, HEATED, {"coupling_max": 1, "supply_error_pct": 3}, "accuracy"),
        (POWER, BY_VOLTAGE, {"power_mw_max": 1, "lead_ohm": 100}, "leads"),
        (COUPLING, HEATED, {"coupling_max": 1, "lead_ohm": 100}, "leads"),
        (COLD, {"r_ohm": 100.0, "i_a": 1e-5}, {"resistance_ohm_min": 90, "lead_ohm": 100}, "leads"),
    ],
)
def test_the_bench_never_fails_a_part(method, row, given, unmet_id):
    result = evaluate(method, [row], **given)
    assert (result.verdict, unmet(result.items[0])[unmet_id]) == ("incomplete", "incomplete")
    publish(load_method(method), load_method(method).parse_settings(given), result)


@pytest.mark.parametrize(
    ("method", "row", "name"),
    [
        (POWER, BY_VOLTAGE, "power_mw"),
        (POWER, BY_VOLTAGE, "sensitivity_ohm_per_mw"),
        (COUPLING, HEATED, "coupling"),
        (COLD, BY_BRIDGE, "resistance_ohm"),
    ],
)
@pytest.mark.parametrize(
    ("errors", "verdict", "is_doubted"),
    [(1.1, "pass", False), (0.9, "pass", True), (-0.9, "fail", True), (-1.1, "fail", False)],
)
def test_a_verdict_within_the_error_of_its_limit_draws_a_warning(method, row, name, errors, verdict, is_doubted):
    found = values(method, row)
    limit = found[name] * (1 + errors * found[f"{name.split('_')[0]}_uncertainty_pct"] / 100)
    result = evaluate(method, [row], **{f"{name}_max": limit})
    assert (result.verdict, ["in doubt" in str(each) for each in result.warnings]) == (verdict, [True] * is_doubted)
