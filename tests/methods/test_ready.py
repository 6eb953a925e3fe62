"""The wait for a thermostat's allowance, on signals whose truth is known."""

import math
import random
import statistics

import pytest

from benchmarks.trial import Trial
from methods.frame.cycles import spread
from methods.frame.ready import Allowance, wait_until_ready
from methods.frame.session import ConditionNotMet
from resources.i18n import Text

CRYOSTAT = Allowance(0.01, 300, 0.0, 0.2, is_steered=True)
CHAMBER = Allowance(1.0, 60, 0.0, 0.5, still_share=0.005, deadline_s=7200)


class Watched:
    def __init__(self, signal):
        self.session = Trial("direct-dt").session
        self.signal = signal

    @property
    def now_s(self):
        return self.session.clock.now_s()

    def read(self):
        return self.signal(self.now_s)

    def wait(self, allowance):
        return wait_until_ready(self.session, self.read, allowance, Text("x"))


def cycling(span_k, period_s, phase=0.0, step_k=5.0, tau_s=90.0):
    return lambda t_s: step_k * math.exp(-t_s / tau_s) + span_k / 2 * math.sin(math.tau * t_s / period_s + phase)


@pytest.mark.parametrize("seed", range(20))
def test_a_cycle_is_found_and_cancels_in_the_mean(seed):
    chance = random.Random(seed)
    period_s = 20 * 60 ** chance.random()
    phase = chance.uniform(0, math.tau)
    signal = cycling(0.6, period_s, phase, tau_s=chance.uniform(30, 200))
    chamber = Watched(lambda t_s: signal(t_s) + chance.gauss(0, 0.003))
    ready = chamber.wait(CHAMBER)
    assert ready.period_s == pytest.approx(period_s, rel=0.1)
    chamber.signal = cycling(0.6, period_s, phase, step_k=0)
    readings = [chamber.read() for _round in spread(chamber.session, ready.period_s, 12)]
    assert statistics.fmean(readings) == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("round_s", [1, 30, 45, 100, 170])
def test_slow_rounds_still_visit_every_phase(round_s):
    bath = Watched(cycling(1.0, 120, 1.0, step_k=0))

    def read():
        value = bath.read()
        bath.session.clock.sleep(round_s)
        return value

    assert statistics.fmean(read() for _round in spread(bath.session, 120, 6)) == pytest.approx(0, abs=1e-6)


def test_the_next_part_at_the_same_temperature_waits_one_window():
    chamber = Watched(cycling(0.6, 600))
    period_s, first_s = chamber.wait(CHAMBER).period_s, chamber.now_s
    assert chamber.wait(CHAMBER).period_s == period_s
    assert chamber.now_s - first_s == pytest.approx(60, abs=5)


@pytest.mark.parametrize(
    "signal",
    [
        cycling(0, 1, step_k=200, tau_s=2000),
        lambda t_s: max(280 - t_s / 60, 0.0),
        lambda t_s: min(max(280 - (t_s - 400) / 30, 0.0), 280),
        lambda t_s: 5 * math.exp(-t_s / 1500) * math.cos(math.tau * t_s / 2000),
        lambda t_s: 5 * math.exp(-t_s / 900) * math.cos(math.tau * t_s / 400),
        lambda t_s: 0.0015 * t_s / 60,
    ],
    ids=["slow", "ramp", "dead time", "slow ringing", "ringing", "creep"],
)
def test_a_cryostat_that_will_get_there_is_given_its_time(signal):
    cryostat = Watched(signal)
    cryostat.wait(CRYOSTAT)
    last = [signal(cryostat.now_s - back_s) for back_s in range(280)]
    assert max(last) - min(last) <= CRYOSTAT.span_k


@pytest.mark.parametrize(
    ("signal", "allowance", "cause", "within_min"),
    [
        (cycling(0.02, 120, step_k=0), CRYOSTAT, r"cycles by (19|20).* mK .* every 0:0[12]:.* allows 10 mK", 15),
        (cycling(0.03, 600, step_k=0), CRYOSTAT, r"cycles by (29|30).* mK", 25),
        (lambda t_s: 0.005 * t_s / 60, CRYOSTAT, r"moves by 2\d.* mK in 0:05:00.* allows 10 mK", 16),
        (lambda t_s: 0.7, CHAMBER, r"between 0.700 and 0.700 K.* needs 0 ± 0.5 K", 16),
        (lambda t_s: 20.0, CHAMBER, r"between 20.000 and 20.000 K", 16),
        (lambda t_s: 0.3 + 0.3 * math.sin(t_s / 20), CHAMBER, r"and 0.59\d K.* needs 0 ± 0.5 K", 16),
    ],
)
def test_a_wait_that_cannot_succeed_gives_its_figures_within_minutes(signal, allowance, cause, within_min):
    watched = Watched(signal)
    with pytest.raises(ConditionNotMet, match=cause):
        watched.wait(allowance)
    assert watched.now_s < 60 * within_min
    assert watched.session.live.seconds_left is None
