"""The time left for the whole run, and the simulated bench that a run resumes on."""

import pytest

from app.lab.benches import Bench, SimulationOptions
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from methods.registry import load_method
from tests.running.driving import attach, once, stop


@pytest.mark.parametrize(
    ("method_id", "typed"),
    [
        ("thermometer", {"range": "77-373"}),
        ("pairing", {}),
        ("cold-resistance", {"count": 8}),
        ("direct-dt", {"count_readings": 40}),
    ],
)
def test_the_time_left_is_near_the_truth(lab, method_id, typed):
    method = load_method(method_id)
    bench = Bench(simulated=SimulationOptions(preset="ordinary"))
    runner = attach(start_run(lab, method, simulation_settings(method, typed), bench))
    world, sleep, foreseen = runner.simulated.world, runner.clock.sleep, []

    def noting(seconds):
        foreseen.append((world.now_s, runner.progress().seconds_left))
        sleep(seconds)

    runner.clock.sleep = noting
    runner.drive()
    for now_s, left_s in foreseen:
        share = 0.2 if now_s > world.now_s / 2 else 0.6
        assert now_s + left_s == pytest.approx(world.now_s, rel=share)
    assert runner.progress().seconds_left is None


def test_a_simulated_run_resumes_on_the_same_bench(lab):
    method = load_method("pairing")
    bench = Bench(simulated=SimulationOptions(preset="ordinary", sizes={"cycle_period_s": "77"}))
    first = attach(start_run(lab, method, simulation_settings(method, {}), bench))
    once(first, lambda: first.progress().saved_count > 3, lambda: stop(first))
    first.drive()
    second = attach(resume_run(lab, first.run.id))
    second.drive()
    assert (first.progress().status, second.progress().status) == ("stopped", "finished")
    assert second.simulated.world.faults == first.simulated.world.faults
    assert (second.simulated.world.faults.cycle_period_s, second.simulated.world.faults.cycle_k) == (77, 0.01)
