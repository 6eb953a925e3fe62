"""Sensors' curves, a pair's usage, the matching and the spares."""

import statistics

import numpy as np
import pytest

from methods.curves.callendar import TYPES
from methods.frame.progress import listening
from methods.pairing import matching
from methods.pairing.report import why_unpaired
from methods.pairing.sensors import coefficients_of
from methods.pairing.spares import rank_spares
from methods.pairing.usage import acceptable_pairs, fine_usages
from methods.registry import load_method
from resources.errors import InputError
from tests.methods.bench import Trial, evaluate, publish

METHOD = load_method("pairing")
A, B, C = TYPES["pt385"]
DOMAINS = [
    {},
    {"limit": "gost8591", "dt_min_k": 13},
    {"dt_min_k": 1, "dt_max_k": 30},
    {"dt_min_k": 0.1, "dt_max_k": 250, "hot_min_c": 0, "hot_max_c": 250, "cold_min_c": 0},
    {"dt_min_k": 2, "dt_max_k": 150, "hot_min_c": 10, "hot_max_c": 180, "cold_min_c": 5},
    {"hot_min_c": 90, "hot_max_c": 90},
    {"dt_min_k": 10, "dt_max_k": 10},
    {"dt_min_k": 80},
]


def rows_of(sensors, baths_c=(0.3, 60.2, 99.6)):
    return [
        {"serial": str(number), "t_c": t_c, "r_ohm": float(r0_ohm * (1 + a * t_c + b * t_c**2))}
        for number, (r0_ohm, a, b) in enumerate(sensors)
        for t_c in baths_c
    ]


def random_sensors(seed, count, bulge_k=0.05):
    """Their errors at 0, 50 and 100 °C are independent, so the worst place of a pair may be anywhere."""
    t_c, found = np.array([0.0, 50.0, 100.0]), []
    for errors_k in np.random.default_rng(seed).normal(0, (0.06, bulge_k, 0.06), (count, 3)):
        square, linear, r0_ohm = np.polyfit(t_c, 100 * (1 + A * (t_c + errors_k) + B * (t_c + errors_k) ** 2), 2)
        found.append((r0_ohm, linear / r0_ohm, square / r0_ohm))
    return np.array(found)


def brute_usages(settings, sensors, steps):
    """Of every ordered pair, straight from the definition, on an even grid that is denser at small ΔT."""
    widest_k = min(settings.dt_max_k, settings.hot_max_c - settings.cold_min_c)
    dt_k = np.union1d(np.linspace(settings.dt_min_k, widest_k, steps), np.geomspace(settings.dt_min_k, widest_k, steps))
    dt_k = np.append(dt_k, np.clip(settings.hot_min_c - settings.cold_min_c, settings.dt_min_k, widest_k))
    hot_c = np.linspace(np.maximum(settings.hot_min_c, settings.cold_min_c + dt_k), settings.hot_max_c, steps)

    def read_c(sensor, t_c):
        w = sensor[0] * (1 + sensor[1] * t_c + sensor[2] * t_c**2) / 100
        return (np.sqrt(A * A + 4 * B * (w - 1)) - A) / (2 * B)

    limit_k = 0.005 * dt_k + (0.03 * settings.dt_min_k if settings.limit == "en1434" else 0.1)
    hots, colds = ([read_c(sensor, t_c) for sensor in sensors] for t_c in (hot_c, hot_c - dt_k))
    return np.array([[(np.abs(hot - cold - dt_k) / limit_k).max() for cold in colds] for hot in hots])


def brute_matching(usages, guard, free):
    """The most pairs, then the least total usage, as (−count, total)."""
    if len(free) < 2:
        return 0, 0.0
    first, *others = free
    found = [brute_matching(usages, guard, others)]
    for second in others:
        if (usage := min(usages[first, second], usages[second, first])) <= guard:
            count, total = brute_matching(usages, guard, [each for each in others if each != second])
            found.append((count - 1, total + usage))
    return min(found)


@pytest.mark.parametrize(
    ("given", "baths_c", "sensor"),
    [
        ({}, (0.3, 60.2, 99.6), (100.03, 3.911e-3, -5.9e-7)),
        ({}, (0.3, 40.0, 70.0, 99.6, 130.0), (100.03, 3.911e-3, -5.9e-7)),
        ({"calibration": 2, "r0_ohm": 500, "type": "p391"}, (0.3, 99.6), (500.2, 3.97e-3, -5.841e-7)),
        ({"calibration": 3, "batch_b": -5.9e-7}, (0.3, 99.6), (100.03, 3.911e-3, -5.9e-7)),
        ({"calibration": 4, "r0_ohm": 1000}, (99.6,), (1000, 1.001 * A, 1.001 * B)),
        ({"calibration": 4}, (0.3, 99.6), (100.03, 1.001 * A, 1.001 * B)),
    ],
)
def test_each_calibration_method_finds_the_curve(given, baths_c, sensor):
    (item,) = evaluate("pairing", rows_of([sensor], baths_c), **given).items
    assert coefficients_of([item])[0] == pytest.approx(sensor, rel=1e-9)
    assert item.workings["r0_is_nominal"] == (len(baths_c) == 1)


def test_method_3_needs_the_b_of_the_batch():
    with pytest.raises(InputError, match="batch_b"):
        evaluate("pairing", rows_of([(100, A, B)]), calibration=3)
    assert "batch_b" in str(METHOD.parse_settings({"calibration": 3}).problems[0])


@pytest.mark.parametrize(
    ("r0_ohm", "name"), [(100.04, "AA"), (100.06, "A"), (99.86, "B"), (100.25, "C"), (100.5, None)]
)
def test_the_class_is_the_best_that_holds_over_the_range(r0_ohm, name):
    assert evaluate("pairing", rows_of([(r0_ohm, A, B)])).items[0].values["class"] == name


@pytest.mark.parametrize("domain", DOMAINS)
def test_usage_agrees_with_a_dense_grid(domain):
    settings, sensors = METHOD.parse_settings(domain), random_sensors(1, 10)
    hot, cold = np.indices((10, 10)).reshape(2, -1)
    expected = brute_usages(settings, sensors, 200).ravel()
    assert fine_usages(settings, sensors[hot], sensors[cold]) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("domain", DOMAINS)
def test_the_shortcuts_lose_no_acceptable_pair_and_admit_no_other(domain):
    settings, sensors = METHOD.parse_settings(domain), random_sensors(2, 40)
    hot, cold = np.nonzero(~np.eye(40, dtype=bool))
    usages = fine_usages(settings, sensors[hot], sensors[cold])
    for guard in np.quantile(usages, [0.02, 0.05, 0.1, 0.2, 0.3, 0.5]):
        found = acceptable_pairs(settings, sensors, guard)
        expected = {frozenset(pair) for pair in zip(hot[usages <= guard], cold[usages <= guard], strict=True)}
        assert set(map(frozenset, zip(found.hot, found.cold, strict=True))) == expected
        assert found.usage == pytest.approx(fine_usages(settings, sensors[found.hot], sensors[found.cold]), rel=0.03)


@pytest.mark.parametrize("seed", range(40))
def test_the_matching_equals_a_brute_force_search(seed):
    sensors, guard = random_sensors(seed, 5 + seed % 5), (0.5, 0.7, 1)[seed % 3]
    usages = brute_usages(METHOD.parse_settings({}), sensors, 60)
    result = evaluate("pairing", rows_of(sensors), guard=guard)
    pairs, (count, total) = result.extras["pairs"], brute_matching(usages, guard, list(range(len(sensors))))
    assert (len(pairs), sum(pair["usage"] for pair in pairs)) == (-count, pytest.approx(total, abs=2e-3))
    for pair in pairs:
        assert pair["usage"] == pytest.approx(usages[int(pair["hot"]), int(pair["cold"])], abs=1e-3)
    left = [item.serial for item in result.items if item.verdict == "measured"]
    assert result.extras["unpaired"] == left
    assert len(left) == len(sensors) + 2 * count


def test_more_pairs_come_before_closer_ones():
    result = evaluate("pairing", rows_of([(r0_ohm, A, B) for r0_ohm in (99.975, 100, 100.001, 100.026)]))
    assert {frozenset((pair["hot"], pair["cold"])) for pair in result.extras["pairs"]} == {
        frozenset("01"),
        frozenset("23"),
    }


def test_a_large_batch_is_matched_alike_in_a_process_of_its_own(monkeypatch):
    rows = rows_of(random_sensors(3, 30))
    expected = evaluate("pairing", rows).extras
    monkeypatch.setattr(matching, "EDGES_IN_PROCESS", 0)
    with listening(lambda fraction: None):
        assert evaluate("pairing", rows).extras == expected


def test_a_usage_that_equals_the_guard_is_acceptable():
    for seed in range(15):
        rows = rows_of((random_sensors(seed, 2) + np.array([400, 4 * A, 4 * B])) / 5)
        usage = evaluate("pairing", rows).extras["pairs"][0]["usage"]
        assert len(evaluate("pairing", rows, guard=usage).extras["pairs"]) == 1
        assert evaluate("pairing", rows, guard=usage - 1e-7).extras["pairs"] == []


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize("r0_ohm", [100, 100.05])
def test_identical_sensors_all_pair(count, r0_ohm):
    result = evaluate("pairing", rows_of([(r0_ohm, A, B)] * count))
    assert (len(result.extras["pairs"]), len(result.extras["unpaired"])) == divmod(count, 2)
    publish(METHOD, METHOD.parse_settings({}), result)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([(0, 100), (100, 138.5)], "Too few points"),
        ([(0, 100), (99.9, 138.47), (100, 138.5)], "one temperature"),
        ([(0, 100), (60, 1e9), (100, 138.5)], "open or shorted"),
        ([(0, 100), (60, 127), (100, 138.5)], "one curve"),
    ],
)
def test_an_unusable_sensor_is_named_and_the_rest_still_pair(points, cause):
    rows = [{"serial": "bad", "t_c": t_c, "r_ohm": r_ohm} for t_c, r_ohm in points] + rows_of([(100, A, B)] * 2)
    result = evaluate("pairing", rows)
    assert [item.verdict for item in result.items] == ["incomplete", "pass", "pass"]
    assert result.extras["unpaired"] == ["bad"]
    assert cause in why_unpaired(result.items[0])


def test_a_sensor_outside_its_own_limit_takes_no_partner():
    result = evaluate("pairing", rows_of([(100.01, A, B), (100, A, B)]), r0_ohm_max=100)
    assert (result.items[0].verdict, result.extras["pairs"]) == ("fail", [])


@pytest.mark.parametrize("pipe", ["hot", "cold"])
def test_spares_are_ranked_for_the_pipe_that_the_survivor_stays_in(pipe):
    settings, sensors = METHOD.parse_settings({}), random_sensors(4, 14)
    survivor, *spares = evaluate("pairing", rows_of(sensors)).items
    usages = brute_usages(settings, sensors, 60)
    own = usages[0, 1:] if pipe == "hot" else usages[1:, 0]
    ranked = [index for index, _usage in rank_spares(settings, survivor, pipe, spares)]
    assert ranked == [index for index in np.argsort(own) if own[index] <= 1]
    assert 1 < len(ranked) < len(spares)


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"r0_ohm": 500, "calibration": 2},
        {"r0_ohm": 1000, "calibration": 3},
        {"type": "p391-94", "calibration": 4, "baths_c": "0;100"},
    ],
)
def test_pairs_measured_on_the_bench_truly_keep_their_limit(given):
    kept = []
    for seed in range(8):
        trial = Trial("pairing", seed, guard=0.9, **given).run()
        for pair in trial.result.extras["pairs"]:
            hot, cold = (np.array([list(trial.bench.specimen(pair[pipe]).truth.values())]) for pipe in ("hot", "cold"))
            kept.append(fine_usages(trial.settings, hot, cold)[0] <= 1)
    assert len(kept) > 30
    assert statistics.fmean(kept) >= 0.95


def test_a_batch_goes_through_the_baths_in_loads_and_an_open_lead_is_set_aside():
    trial = Trial("pairing", defect="open", count=7, channels="3;4;5").run()
    assert trial.journal.set_aside == {"001": "open"}
    for item in trial.result.items[1:]:
        assert item.values["r0_ohm"] == pytest.approx(trial.truth(item)["r0_ohm"], abs=0.003)
    publish(trial.method, trial.settings, trial.result)
