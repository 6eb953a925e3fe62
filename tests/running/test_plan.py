"""The technician's own order of steps, within the standard's."""

import pytest

from app.lab.benches import Bench, SimulationOptions
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from app.runs.history import history_table
from app.runs.plan import StepState, plan_of
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import language
from tests.running.driving import QUICK_BEAD, attach, finished, once, reopened

STEM = {"range": "77-373", "nominal_ohm": 100}


def simulated(lab, method_id, defect="", **typed):
    method = load_method(method_id)
    bench = Bench(simulated=SimulationOptions(defect=defect))
    return attach(start_run(lab, method, simulation_settings(method, typed), bench))


def lot(lab, **more):
    return simulated(lab, "cold-resistance", serial="A;B;C", **QUICK_BEAD, **more)


def order(run):
    """Of the finished steps, but for the leads, which only some benches measure."""
    return [event.data["step"] for event in run.events("step_done") if event.data["step"] != "leads"]


def states(plan):
    return {step.key: plan.state(step) for step in plan.steps}


def in_step(runner, key, action):
    once(runner, lambda: runner.progress().step.key == key, action)


def test_the_work_goes_on_from_the_chosen_step_and_comes_back(lab):
    runner = lot(lab)
    in_step(runner, "part:A", lambda: runner.choose("part:B"))
    run = finished(runner)
    assert order(run) == ["room", "part:B", "part:C", "part:A"]
    assert [item.serial for item in run.result.items] == ["A", "B", "C"]
    assert run.result.verdict == finished(lot(lab)).result.verdict != "incomplete"


def test_a_step_left_with_its_source_on_is_made_safe_first(lab):
    runner = simulated(lab, "power-sensitivity", serial="A;B", **QUICK_BEAD)
    volts = runner.simulated.world.volts
    at_connection = []
    runner.operator.on["connect_bead"] = lambda prompt: at_connection.append(volts.get("supply", 0))
    once(runner, lambda: runner.progress().step.part and volts.get("supply"), lambda: runner.postpone("part:A"))
    assert order(finished(runner)) == ["room", "part:B", "part:A"]
    assert at_connection == [0, 0, 0]


def test_a_postponed_step_stays_so_over_a_stop_and_is_asked_about(lab):
    runner = lot(lab)
    runner.postpone("part:A")
    in_step(runner, "part:C", runner.stop)
    runner.drive()
    assert states(plan_of(reopened(runner)))["part:A"] is StepState.POSTPONED
    again = attach(resume_run(lab, runner.run.id))
    assert order(finished(again)) == ["room", "part:B", "part:C", "part:A"]
    assert len(again.operator.asked("postponed")) == 1


def test_the_standards_order_is_kept_and_explained(lab):
    runner = simulated(lab, "thermometer", serial="1;2", **STEM)
    with pytest.raises(InputError, match=r"must wait for “Safety”\. Table 1"):
        runner.choose("tpw-end:1")
    in_step(runner, "tpw-start:1", lambda: runner.postpone("tpw-start:1"))
    done = order(finished(runner))
    assert done[4:8] == ["tpw-start:2", "ga:2", "tpw-start:1", "ga:1"]


def test_the_first_water_point_is_never_repeated_after_later_ones(lab):
    runner = simulated(lab, "thermometer", serial="1", **STEM)
    refusals = []

    def try_it():
        with pytest.raises(InputError, match="would hide") as refusal:
            runner.repeat("tpw-start:1", "It looks odd")
        refusals.append(refusal)

    in_step(runner, "tpw-end:1", try_it)
    run = finished(runner)
    with pytest.raises(InputError, match="would hide"):
        resume_run(lab, run.id, {"tpw-start:1": "It looks odd"})
    assert refusals
    assert (reopened(runner).status, reopened(runner).superseded) == ("finished", {})


def test_it_can_be_repeated_until_the_next_point_has_a_reading(lab):
    runner = simulated(lab, "thermometer", serial="1", kind="periodic", **STEM)
    in_step(runner, "point:1:77.5", lambda: runner.repeat("tpw-start:1", "A bubble"))
    assert order(finished(runner))[3:6] == ["tpw-start:1", "tpw-start:1", "point:1:77.5"]


def test_a_point_that_the_second_series_repeats_takes_the_cycle_with_it(lab):
    run = finished(simulated(lab, "thermometer", serial="1"))
    again = attach(resume_run(lab, run.id, {"point:1:14": "A draught"}))
    assert states(again.progress().plan)["point:2:14"] is StepState.SUPERSEDED
    cycle = order(run)[order(run).index("warm-up") :]
    assert order(finished(again))[len(order(run)) :] == ["point:1:14", *cycle]


def test_a_skipped_step_is_not_done_and_its_fault_reads_in_russian(lab):
    runner = lot(lab)
    chamber = runner.simulated.devices["chamber"]
    read = chamber.read
    chamber.read = lambda: read() + 5 * (runner.progress().step.key == "part:B")
    runner.operator.on["fault"] = lambda prompt: "skip"
    run = finished(runner)
    for plan in (runner.progress().plan, plan_of(run)):
        assert [states(plan)[f"part:{each}"] for each in "AB"] == [StepState.DONE, StepState.SKIPPED]
    with language("ru"):
        details = [cells[-1] for cells in history_table(run, ("fault", "superseded")).rows]
    assert len(details) == 2
    assert not [each for each in details if "the " in each.lower()]


def test_a_part_set_aside_is_shown_as_skipped(lab):
    runner = lot(lab, defect="open")
    run = finished(runner)
    assert states(runner.progress().plan)["part:A"] is states(plan_of(run))["part:A"] is StepState.SKIPPED
