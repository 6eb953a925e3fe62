"""Pause, repeats, next parts and resuming, on the simulated bench."""

import time

import pytest

from app.lab.benches import RoleAssignment, save_bench
from app.running.progress import Phase
from app.running.starting import resume_run
from app.runs.finding import load_run
from methods.frame.readings import Reading
from methods.registry import method_infos
from resources.errors import InputError
from tests.lab.making import from_file, simulated, simulation
from tests.running.driving import attach, finished, is_true, kinds, once, reopened, stop


def wait_for(condition):
    deadline_s = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline_s
        time.sleep(0.005)
    return found


def truth_of(runner):
    return lambda serial: runner.simulated.specimen(serial).truth


@pytest.mark.parametrize("ending", ["finished", "stopped"])
def test_a_pause_switches_off_and_the_step_starts_afresh(lab, ending):
    runner = attach(simulation(lab, "power-sensitivity"))
    world = runner.simulated.world
    once(runner, lambda: runner.progress().saved_count, lambda: runner.pause())
    runner.start()
    try:
        wait_for(lambda: runner.progress().phase is Phase.PAUSED)
        assert (world.volts["supply"], world.set_point_k) == (0, pytest.approx(298.15))
        assert load_run(lab, runner.run.id).status == "running"
    finally:
        runner._control.is_stopping, runner._control.is_pausing = ending == "stopped", ending == "stopped"
        runner.wait()
    run = reopened(runner)
    assert (run.status, "paused" in kinds(run)) == (ending, True)
    if ending == "finished":
        assert {str(reason) for reason in run.superseded.values()} == {"The run was paused during this step"}
        assert is_true(run, truth_of(runner), "power_mw", "power_error_pct")


def test_the_desk_hands_prompts_to_another_thread_and_stop_ends_the_wait(lab):
    runner = simulation(lab)
    runner.operator = runner._window_operator
    runner.start()
    try:
        room = wait_for(lambda: runner.progress().question)
        room.reply.put(room.suggested | {"ambient_c": 21.5})
        wait_for(lambda: runner.progress().question not in (None, room))
    finally:
        stop(runner)
        runner.wait()
    assert (runner.progress().status, reopened(runner).settings.ambient_c) == ("stopped", 21.5)


def test_a_repeated_point_supersedes_the_first_and_keeps_its_place(lab):
    runner = attach(simulation(lab, "thermometer"))
    first, second = [step.key for step in runner.progress().steps if step.key.startswith("point:1")][:2]
    once(runner, lambda: second in runner.progress().done, lambda: runner.repeat(first, "A draught"))
    run = finished(runner)
    own = [reading.number for reading in run.readings if reading.step == first]
    assert {number: str(why) for number, why in run.superseded.items()} == dict.fromkeys(own[:5], "A draught")
    assert (len(own), run.result.verdict) == (10, "pass")


def test_a_repeat_queued_as_the_last_step_ends_is_done(lab):
    runner = attach(simulation(lab))
    next_step, late = runner._steering.take_step, [("part:001", "Late")]

    def asked_too_late():
        if "part:001" in runner._journal.done and late:
            runner.repeat(*late.pop())
        return next_step()

    runner._steering.take_step = asked_too_late
    assert finished(runner).reading_count == 2
    with pytest.raises(InputError, match="just ended"):
        runner.repeat("part:001", "Later still")


def test_a_repeat_queued_before_stop_is_done_on_resuming(lab):
    runner = attach(simulation(lab, count=2))
    once(runner, lambda: runner.progress().saved_count, lambda: (runner.repeat("part:001", "Doubt"), stop(runner)))
    runner.drive()
    run = finished(attach(resume_run(lab, runner.run.id)))
    assert [each.values["serial"] for each in run.readings if not each.is_fact] == ["001", "001", "002"]


@pytest.mark.parametrize(("step", "reason"), [("part:999", "Why"), ("part:001", " ")])
def test_a_repeat_needs_a_step_and_a_reason(lab, step, reason):
    runner = attach(simulation(lab))
    with pytest.raises(InputError, match="Choose a step of this run"):
        runner.repeat(step, reason)
    finished(runner)
    with pytest.raises(InputError, match="Choose a step of this run"):
        resume_run(lab, runner.run.id, {step: reason})


def test_a_finished_simulation_repeats_with_the_same_part_and_new_noise(lab):
    run_id = simulated(lab, by="ohmmeter")
    for _repeat in range(2):
        run = finished(attach(resume_run(lab, run_id, {"part:001": "Doubt"})))
    ohms = [each.values["r_ohm"] for each in run.readings if not each.is_fact]
    # The result is the last reading, less the leads and at the nominal temperature.
    last = [
        Reading(each.values, is_fact=each.is_fact)
        for each in run.readings
        if each.is_fact or each.values["r_ohm"] == ohms[-1]
    ]
    expected_ohm = run.method.evaluate(run.settings, last).items[0].values["resistance_ohm"]
    assert (len(set(ohms)), run.result.items[0].values["resistance_ohm"]) == (3, expected_ohm)
    assert [each.number in run.superseded for each in run.readings if not each.is_fact] == [True, True, False]
    assert ohms == pytest.approx([ohms[0]] * 3, rel=1e-3)


def test_next_part_reopens_a_finished_run(lab):
    run_id = simulated(lab)
    runner = attach(resume_run(lab, run_id, next_part=" 17 "))
    run = finished(runner)
    assert [item.serial for item in run.result.items] == ["001", "17"]
    assert is_true(run, truth_of(runner), "resistance_ohm", "resistance_error_pct")
    with pytest.raises(InputError, match="twice"):
        resume_run(lab, run_id, next_part="17")


def test_a_scanned_lot_grows_and_refuses_a_number_twice(lab):
    runner = attach(simulation(lab, scan=True))
    scans = iter([{"choice": "next", "serial": serial} for serial in ("B7", "001", "B8")] + ["finish"])
    runner.operator.on["next_part"] = lambda prompt: next(scans)
    assert [item.serial for item in finished(runner).result.items] == ["001", "B7", "B8"]
    assert "twice" in str(runner.operator.asked("next_part")[2].details[0])


def test_what_cannot_be_resumed(lab):
    for run_id, extra, words in [
        (simulated(lab), {}, "is finished"),
        (from_file(lab), {}, "not measured here"),
        (simulated(lab, "direct-dt"), {"next_part": "2"}, "no further part"),
        (99, {}, "no run 99"),
    ]:
        with pytest.raises(InputError, match=words):
            resume_run(lab, run_id, **extra)


@pytest.mark.parametrize("method_id", method_infos())
def test_a_simulation_stopped_halfway_resumes_to_the_same_result(lab, method_id):
    whole = attach(simulation(lab, method_id))
    expected = finished(whole)
    first = attach(simulation(lab, method_id))
    once(first, lambda: first.progress().saved_count >= expected.reading_count // 2, lambda: stop(first))
    first.drive()
    assert first.progress().status == "stopped"
    run = finished(attach(resume_run(lab, first.run.id)))
    assert run.result.verdict == expected.result.verdict
    assert run.reading_count - sum(not run.readings[n - 1].is_fact for n in run.superseded) == expected.reading_count
    for item, other in zip(run.result.items, expected.result.items, strict=True):
        names = item.values.keys() & {
            "power_mw",
            "coupling",
            "resistance_ohm",
            "rtpw_ohm",
            "r0_ohm",
            "dt_exact_k",
            "hot_r0_ohm",
        }
        [name] = names
        assert item.values[name] == pytest.approx(other.values[name], rel=1e-5 if name[0:2] in ("rt", "r0") else 5e-3)


def test_resuming_follows_a_port_that_moved_but_not_another_instrument(lab, on_mocks):
    runner, mocks = on_mocks()
    stop(runner)
    runner.drive()
    links = mocks.bench.links
    moved = links["arm"].model_copy(update={"address": "moved"})
    save_bench(
        lab, mocks.bench.model_copy(update={"links": links | {"arm": moved, "supply": RoleAssignment(standard="x")}})
    )
    resumed = resume_run(lab, runner.run.id)
    resumed._ownership.release()
    assert resumed.run.bench.links == links | {"arm": moved}


def test_a_resumed_run_waits_for_stability_again(lab):
    first = attach(simulation(lab, "pairing", count=3))
    record = first._journal.record
    first._journal.record = lambda reading: (record(reading), reading.is_fact or stop(first))
    first.drive()
    runner, waits = attach(resume_run(lab, first.run.id)), []
    once(runner, lambda: True, lambda: waits.append((runner.progress().saved_count, str(runner.live_view().status))))
    run = finished(runner)
    assert waits == [(1, "Waiting until steady: temperature")]
    assert run.superseded == {}
