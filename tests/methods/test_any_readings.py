"""Whatever the readings, the evaluation gives a result that can be stored and shown; it never raises."""

import json
import random
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.curves.calculator import COLUMNS, calculate
from methods.curves.platinum import SUBRANGES
from methods.curves.report import report_calculation
from methods.frame.readings import Reading
from methods.frame.results import VERDICT_LABELS
from methods.registry import load_method, method_infos
from resources.errors import InputError
from tests.methods.bench import Trial, publish
from tests.methods.thermometers import platinum_ohm

pytestmark = pytest.mark.filterwarnings("error")

RUNS = {
    "voltage": ("power-sensitivity", {"count": 2, "sensitivity_ohm_per_mw_min": 1}),
    "current": ("power-sensitivity", {"by": "current"}),
    "coupling": ("thermal-coupling", {"count": 2}),
    "bridge": ("cold-resistance", {"count": 2, "family": "tkp"}),
    "ohmmeter": ("cold-resistance", {"by": "ohmmeter", "resistance_ohm_max": 3000}),
    "platinum": ("thermometer", {"grade": 0, "convert_ohm": "0.01;1;30", "previous_rtpw_ohm": 25}),
    "film": ("thermometer", {"range": "77-373", "element": "film", "instability_mk_max": 3}),
    "rhodium-iron": ("thermometer", {"sensor": "rhfe", "convert_ohm": "1;5;90", "previous_rtpw_ohm": 25}),
    "pairing": ("pairing", {"count": 4}),
    "one-bath": ("pairing", {"count": 4, "calibration": 4}),
    "direct": ("direct-dt", {}),
    "amplifier": ("direct-dt", {"by": "voltage"}),
}


@cache
def good_run(name):
    method_id, settings = RUNS[name]
    return Trial(method_id, **settings).run()


def spoil(readings, columns, chance):
    """Slips as people and instruments make them, in one reading, one point or a whole column."""
    rows = [dict(reading.values) for reading in readings if not reading.is_fact]
    for _slip in range(chance.choice([1, 1, 2, 5])):
        column = chance.choice([each for each in columns if each.kind != "text"])
        start, length = chance.randrange(len(rows)), chance.choice([1, 1, 5, 10, 100])
        start -= start % length
        low, high = column.plausible or (1e-30, 9e37)
        other = chance.choice(rows).get(column.name, low)
        times = chance.choice([0.001, 0.1, 0.9, 0.999, 1.001, 1.1, 10, 1000])
        how = chance.choice(["scale", "scale", "scale", "low", "high", "copy", "blank", "drop", "twice"])
        for row in rows[start : start + length]:
            if how == "blank" and (column.blank_ok or not column.required):
                row.pop(column.name, None)
            elif column.name in row:
                new = {"scale": row[column.name] * times, "low": low, "high": high, "copy": other}.get(how)
                if new is not None:
                    row[column.name] = type(row[column.name])(min(max(new, low), high))
        if how in ("drop", "twice") and length < len(rows):
            rows[start : start + length] *= 2 * (how == "twice")
    return [reading for reading in readings if reading.is_fact] + [Reading(row) for row in rows]


def evaluates(trial, readings):
    result = trial.method.evaluate(trial.settings, readings)
    publish(trial.method, trial.settings, result)
    return result.verdict


def spoilt_verdict(name, seed):
    trial = good_run(name)
    return evaluates(trial, spoil(trial.journal.taken, trial.method.columns, random.Random(seed)))


@pytest.mark.parametrize("name", RUNS)
def test_spoilt_readings_still_give_a_result(name):
    assert {spoilt_verdict(name, seed) for seed in range(50)} <= VERDICT_LABELS.keys()


@pytest.mark.parametrize("name", RUNS)
def test_a_run_stopped_after_any_reading_gives_a_result(name):
    trial = good_run(name)
    taken = trial.journal.taken
    verdicts = [evaluates(trial, taken[:count]) for count in range(0, len(taken), len(taken) // 20 + 1)]
    assert verdicts[0] == "incomplete"
    assert "fail" not in verdicts


def cells(column):
    if column.kind == "text":
        return st.sampled_from(["TPW", "a", "b", "14"])
    low, high = column.plausible or (5e-324, 9e37)
    return st.integers(low, high) if column.kind == "integer" else st.floats(low, high)


@pytest.mark.parametrize("method_id", method_infos())
@given(data=st.data())
def test_garbage_that_the_reader_lets_through_gives_a_result_or_a_refusal(method_id, data):
    method = load_method(method_id)
    filled = {each.name: cells(each) for each in method.columns if each.required and not each.blank_ok}
    optional = {each.name: cells(each) for each in method.columns if each.name not in filled}
    rows = data.draw(st.lists(st.fixed_dictionaries(filled, optional=optional), min_size=1, max_size=6))
    settings = method.parse_settings({})
    try:
        result = method.evaluate(settings, [Reading(row, line) for line, row in enumerate(rows, 2)])
    except InputError as error:
        assert any(name in str(error) for name in ("scale_v", "pair", "pipe"))
    else:
        publish(method, settings, result)


def calculates(seed):
    chance = random.Random(seed)
    t_k = [13.81, 17.0, 20.3, 24.56, 54.4, 83.8, 234.3, 273.16, 302.9, 429.7, 505.1, 692.7, 933.5]
    good = [Reading({"t_k": t, "r_ohm": platinum_ohm(t)}) for t in chance.sample(t_k, chance.choice([2, 8, 13, 13]))]
    kind, settings = chance.choice(
        [
            ("its90", {"subrange": chance.choice(list(SUBRANGES)), "rtpw_ohm": chance.choice(["", 25, 25, 1e-3])}),
            ("polynomial", {"form": chance.choice(["linear", "log"]), "degree": chance.choice(["", "", 1, 7, 12])}),
        ]
    )
    try:
        found = calculate(kind, settings | {"convert_ohm": chance.choice(["", "20"])}, spoil(good, COLUMNS, chance))
    except InputError:
        return False
    json.dumps([found.coefficients, found.residuals_mk, found.converted_k], allow_nan=False)
    return bool(report_calculation(found).tables)


def test_spoilt_points_give_a_curve_or_a_refusal():
    assert {calculates(seed) for seed in range(300)} == {True, False}
