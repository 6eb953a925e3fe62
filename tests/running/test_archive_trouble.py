import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from sqlalchemy import event

from app.lab import backups
from app.lab.lab import Lab
from app.running.starting import resume_run
from app.runs.kept import kept_folder
from app.workstation.folders import _file_system, is_on_network
from storage.archive import ArchiveUnavailable
from tests.lab.making import simulation
from tests.running.driving import attach, finished, is_true, kinds, once, reopened, stop

pytestmark = pytest.mark.usefixtures("impatient")


@pytest.fixture
def other(lab):
    """Another program's connection to the archive."""
    with closing(sqlite3.connect(lab.archive.path, isolation_level=None)) as connection:
        yield connection


def lock(other):
    other.execute("BEGIN IMMEDIATE")


def unlock_and(other, choice):
    return lambda prompt: other.rollback() or choice


def rows(run):
    return [reading for reading in run.readings if not reading.is_fact]


def test_each_reading_is_in_the_file_before_the_next_is_taken(lab):
    runner, counts = attach(simulation(lab, "direct-dt")), []
    mark = runner._live.mark
    runner._live.mark = lambda: (mark(), counts.append(reopened(runner).reading_count))
    assert finished(runner).reading_count == 5
    assert counts == [0, 1, 2, 3, 4]


def test_the_saved_count_waits_for_the_commit(lab, other):
    runner, seen = attach(simulation(lab, "power-sensitivity")), []
    world = runner.simulated.world
    once(runner, lambda: runner.progress().saved_count == 1, lambda: lock(other))

    def look(prompt):
        seen.append((runner.progress().saved_count, reopened(runner).reading_count, world.volts["supply"]))
        return "retry" if len(seen) < 2 else unlock_and(other, "retry")(prompt)

    runner.operator.on["fault"] = look
    run = finished(runner)
    assert seen == [(1, 1, 0), (1, 1, 0)]
    assert "another program has locked it" in str(runner.operator.asked("fault")[0].instruction)
    # What was in hand, the second null's balance, was kept, and nothing was measured with the supply off.
    assert [each.number in run.superseded for each in run.readings if "balance:r_ohm" in each.values] == [True, False]
    assert [each.number in run.superseded for each in rows(run)] == [True, False, False, False]
    assert runner.progress().saved_count == 4
    assert is_true(run, lambda serial: runner.simulated.specimen(serial).truth, "power_mw", "power_error_pct")


def test_a_full_disk_pauses_visibly_and_loses_nothing(lab):
    runner, pages = attach(simulation(lab, "thermometer", range="77-373")), [10**6]
    event.listen(lab.archive.engine, "checkout", lambda raw, *_: raw.execute(f"PRAGMA max_page_count = {pages[0]}"))
    offered, record = [], runner._journal.record
    runner._journal.record = lambda reading: (offered.append(reading.values), record(reading))
    once(runner, lambda: runner.progress().saved_count, lambda: pages.insert(0, 1))
    runner.operator.on["fault"] = lambda prompt: pages.insert(0, 10**6) or "retry"
    run = finished(runner)
    alarm = runner.operator.asked("fault")[0]
    assert alarm.is_alarm
    assert "the disk is full" in str(alarm.instruction)
    assert [reading.values for reading in run.readings][: len(offered)] == offered
    assert (run.result.verdict, backups.check(lab)) == ("pass", [])


def test_an_archive_on_a_network_drive_is_warned_of(lab, tmp_path, monkeypatch):
    mounts = tmp_path / "mounts"
    mounts.write_text("/dev/sda / ext4 rw 0 0\n//nas/lab /mnt/the\\040lab cifs rw 0 0\n", encoding="utf-8")
    assert _file_system(Path("/mnt/the lab/archive.sqlite"), mounts) == "cifs"
    assert _file_system(Path("/mnt/other/archive.sqlite"), mounts) == "ext4"
    assert is_on_network(Path("//nas/lab/archive.sqlite"))
    assert lab.warning == ""
    monkeypatch.setattr("app.lab.lab.is_on_network", lambda path: True)
    with closing(Lab.open()) as shared:
        assert "network drive" in shared.warning


def test_stop_at_the_prompt_still_saves_the_reading_in_hand_if_it_can(lab, other):
    runner = attach(simulation(lab, "direct-dt"))
    once(runner, lambda: runner.progress().saved_count == 2, lambda: lock(other))
    runner.operator.on["fault"] = unlock_and(other, "stop")
    runner.drive()
    assert (runner.progress().status, reopened(runner).status, reopened(runner).reading_count) == (
        "stopped",
        "stopped",
        3,
    )


def test_stop_with_the_archive_still_locked_says_so_and_leaves_a_run_to_resume(lab, other):
    runner = attach(simulation(lab, "direct-dt"))
    once(runner, lambda: runner.progress().saved_count == 2, lambda: lock(other))
    runner.operator.on["fault"] = lambda prompt: "stop"
    runner.drive()
    assert (runner.progress().status, len(runner.operator.asked("fault"))) == ("interrupted", 1)
    assert "Nothing is lost" in runner.progress().messages[-1]
    other.execute("ROLLBACK")
    assert (reopened(runner).status, reopened(runner).reading_count) == ("stopped", 3)
    assert list(kept_folder().glob("*.json")) == []
    assert finished(attach(resume_run(lab, runner.run.id))).result.verdict == "pass"


def test_a_final_write_that_fails_is_tried_again_without_a_false_alarm_about_the_sources(lab, other, on_mocks):
    runner, _mocks = on_mocks()
    close = runner._journal.close
    runner._journal.close = lambda *given: (lock(other), close(*given))
    runner.operator.on["fault"] = unlock_and(other, "retry")
    assert finished(runner).result.verdict == "measured"
    assert "sources are off" in str(runner.operator.asked("fault")[0].details[0])


def test_a_pause_asked_for_during_the_trouble_is_not_forgotten(lab, other):
    runner = attach(simulation(lab, "direct-dt"))
    once(runner, lambda: runner.progress().saved_count == 2, lambda: lock(other))

    def pause(prompt):
        runner.pause()
        return unlock_and(other, "retry")(prompt)

    runner.operator.on["fault"] = pause
    note = runner._journal.note
    runner._journal.note = lambda kind, **data: (note(kind, **data), runner.resume())
    assert "paused" in kinds(finished(runner))


def test_stop_is_heard_while_a_pause_cannot_be_written(lab, other):
    runner = attach(simulation(lab, "direct-dt"))
    once(runner, lambda: True, lambda: (lock(other), runner.pause()))
    runner.operator.on["fault"] = lambda prompt: stop(runner) or "retry"
    runner.drive()
    assert (runner.progress().status, len(runner.operator.asked("fault"))) == ("interrupted", 1)


def test_a_commit_that_succeeded_but_reported_failure_is_not_doubled(lab):
    runner, writing, tries = attach(simulation(lab, scan=True, measure_leads=False)), lab.archive.writing, []
    scans = iter([{"choice": "next", "serial": "B"}, "finish"])
    runner.operator.on["next_part"] = lambda prompt: next(scans)

    @contextmanager
    def losing_every_first_answer():
        with writing() as connection:
            yield connection
        tries.append(None)
        if len(tries) % 2:
            raise ArchiveUnavailable("the server closed the connection")

    lab.archive.writing = losing_every_first_answer
    run = finished(runner)
    assert (run.reading_count, run.serials) == (2, ["001", "B"])
    assert [kinds(run).count(kind) for kind in ("part_added", "finished", "step_done")] == [1, 1, 5]
    assert backups.check(lab) == []
