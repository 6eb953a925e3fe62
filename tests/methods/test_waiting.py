"""The wait for a steady point, and the live curve."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.frame.live import MAX_PLOTTED_POINTS, Trace
from methods.frame.session import ConditionNotMet
from methods.frame.steady import Stability, wait_until_steady
from resources.i18n import Text
from tests.methods.bench import Trial

RULE = Stability(0.1, window_s=300, deadline_s=36_000)


def ended_s(signal, stability=RULE):
    session = Trial("direct-dt").session
    wait_until_steady(session, lambda: signal(session.clock.now_s()), stability, Text("x"))
    return session.clock.now_s()


def span(signal, end_s):
    values = [signal(end_s - back_s) for back_s in range(0, 301, 3)]
    return max(values) - min(values)


@pytest.mark.parametrize("time_constant_s", [30, 90, 300, 1500])
@pytest.mark.parametrize("period_s", [math.inf, 400, 2000])
def test_a_settling_point_is_taken_neither_early_nor_late(time_constant_s, period_s):
    def signal(t_s):
        return 1000 * math.exp(-t_s / time_constant_s) * math.cos(2 * math.pi * t_s / period_s)

    end_s = ended_s(signal)
    assert span(signal, end_s) <= 1.01 * RULE.drift
    assert span(signal, end_s - 45) > RULE.drift


def test_the_wait_is_never_shorter_than_the_window_or_the_minimum():
    assert ended_s(lambda t_s: 5.0) == pytest.approx(300)
    assert ended_s(lambda t_s: 5.0, Stability(0.1, 300, 3600, minimum_s=1800)) == pytest.approx(1800)


@pytest.mark.parametrize("seed", range(10))
def test_noise_neither_holds_the_wait_up_nor_hides_a_drift(seed):
    noise = random.Random(seed)
    assert ended_s(lambda t_s: noise.gauss(0, 0.05)) <= 450
    with pytest.raises(ConditionNotMet):
        ended_s(lambda t_s: noise.gauss(t_s / 1000, 0.05), Stability(0.1, 300, 3000))


def test_a_point_that_is_steady_outside_its_band_is_overdue():
    with pytest.raises(ConditionNotMet, match="did not become steady"):
        ended_s(lambda t_s: 5.0, Stability(0.1, 300, 3000, band=(0, 1)))


def traced(values):
    trace = Trace()
    for time_s, value in enumerate(values):
        trace.add(time_s, value)
    return trace.samples()


def test_a_long_trace_is_bounded_and_keeps_its_spikes():
    spikes = {7: 9.0, 30_001: -9.0, 60_123: 8.0}
    samples = traced(spikes.get(index, math.sin(index)) for index in range(100_000))
    assert MAX_PLOTTED_POINTS / 3 < len(samples) <= MAX_PLOTTED_POINTS + 3
    assert set(spikes.items()) <= set(samples)
    assert samples[-1][0] > 99_500


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=30), st.integers(1, 150))
def test_a_trace_keeps_its_order_and_extremes(values, times):
    samples = traced(values * times)
    assert samples == sorted(set(samples))
    assert (min(v for _t, v in samples), max(v for _t, v in samples)) == (min(values), max(values))


@pytest.mark.parametrize("seed", range(10))
def test_a_noisy_readout_shows_a_steady_point_over_a_longer_record(seed):
    noise = random.Random(seed)
    assert ended_s(lambda t_s: noise.gauss(0, 0.25), Stability(0.1, 300, 36_000, minimum_s=1800)) < 2400
