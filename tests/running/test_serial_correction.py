"""A serial number is put right without a stored reading being changed."""

import pytest

from app import review
from app.lab import backups
from app.running.starting import resume_run
from app.runs.finding import load_run, runs_of_part
from app.runs.history import BREAKS, history_table
from app.runs.views import trace_figure
from resources.errors import InputError
from tests.running.driving import attach, cut_off, finished
from tests.running.test_plan import in_step, lot, order


def values(run):
    return {item.serial: item.values for item in run.result.items}


def test_two_swapped_numbers_are_put_right(lab):
    before = finished(lot(lab))
    trace_of_a = trace_figure(lab, before, "part:A")
    for old, new in (("A", "x"), ("B", "A"), ("x", "B")):
        review.correct_serial(lab, before.id, old, new, "Swapped in the fixture")
    run = load_run(lab, before.id)
    assert (run.serials, run.status) == (["B", "A", "C"], "finished")
    assert (values(run)["A"], values(run)["B"]) == (values(before)["B"], values(before)["A"])
    assert run.evaluate() == run.result
    assert trace_figure(lab, run, "part:B") == trace_of_a
    assert "A → x; Swapped in the fixture" in history_table(run, BREAKS).rows[0][-1]
    assert (run.damage, backups.check(lab)) == ([], [])


def test_a_stopped_run_goes_on_under_the_new_numbers(lab):
    runner = lot(lab)
    in_step(runner, "part:B", runner.stop)
    runner.drive()
    for old in "AB":
        review.correct_serial(lab, runner.run.id, old, f"{old}-7", "Misread")
    run = finished(attach(resume_run(lab, runner.run.id)))
    assert order(run) == ["room", "part:A-7", "part:B-7", "part:C"]
    assert all(values(run).values())
    assert [len(list(runs_of_part(lab, serial))) for serial in ("A", "A-7")] == [0, 1]


@pytest.mark.parametrize(
    ("old", "new", "reason", "cause"),
    [
        ("A", "B", "Why", "already has"),
        ("A", " ", "Why", "one serial number"),
        ("A", "D;E", "Why", "one serial number"),
        ("Z", "D", "Why", "Name one of the parts"),
        ("A", "D", "", "Give a reason"),
    ],
)
def test_refusals(lab, old, new, reason, cause):
    run = finished(lot(lab))
    with pytest.raises(InputError, match=cause):
        review.correct_serial(lab, run.id, old, new, reason)
    assert load_run(lab, run.id).serials == ["A", "B", "C"]


def test_a_simulated_part_stays_itself_under_its_new_number(lab):
    runner = lot(lab)
    runner.stop()
    runner.drive()
    review.correct_serial(lab, runner.run.id, "B", "B-7", "Misread")
    again = resume_run(lab, runner.run.id)
    assert again.simulated.specimen("B-7").truth == runner.simulated.specimen("B").truth
    cut_off(again)


def test_readings_superseded_under_the_old_number_do_not_count_again_after_a_later_repeat(lab):
    run = finished(lot(lab))
    finished(attach(resume_run(lab, run.id, {"part:A": "A loose lead"})))
    review.correct_serial(lab, run.id, "A", "A-7", "Misread")
    runner = attach(resume_run(lab, run.id, {"part:B": "A loose lead"}))
    in_step(runner, "part:B", lambda: runner.repeat("part:C", "A draught"))
    run = finished(runner)
    assert [item.serial for item in run.result.items] == ["A-7", "B", "C"]
    assert run.result == run.evaluate()
