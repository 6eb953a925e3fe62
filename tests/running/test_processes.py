"""The real command in a process of its own, under signals."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from app.running.starting import resume_run
from app.runs.finding import find_runs, load_run
from app.runs.history import BREAKS, history_table
from resources.errors import InputError
from storage.search import RunFilter
from tests.cli.calling import SCRIPT
from tests.running import driving
from tests.running.driving import attach, finished, is_true, kinds
from tests.running.test_steps import wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix signals")

# The room, Enter for the part and for the chamber, and what the chamber shows.
TYPED = "20\n50\n100\n\n\n20,4\n"


@contextmanager
def command(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([SCRIPT, *arguments, "--json", "--lang", "en"], encoding="utf-8", **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def measuring(on_mocks):
    """`kelvinbench resume` on real drivers, in a long wait with the supply on."""
    runner, mocks = on_mocks(typed={"time_constant_s": 30}, hand=("chamber",))
    driving.cut_off(runner)
    mocks.world.mount_bead("001")
    with command("resume", "1") as process:
        process.stdin.write(TYPED)
        process.stdin.flush()
        wait_for(lambda: mocks.live_sources or process.poll() is not None)
        assert mocks.live_sources, process.stderr.read()
        yield process, mocks


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_makes_the_sources_safe(on_mocks, name):
    with measuring(on_mocks) as (process, mocks):
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == 1
        assert json.loads(process.stdout.read())["status"] == "stopped"
        assert "Traceback" not in process.stderr.read()
    assert mocks.live_sources == []
    assert "OUTP?" in mocks.servers["supply"].commands[-4:]


def test_resuming_after_a_kill_finds_the_source_on(lab, on_mocks):
    with measuring(on_mocks) as (process, mocks):
        process.kill()
    assert mocks.live_sources == ["supply"]
    runner, live = attach(resume_run(lab, 1), mocks), []
    runner.operator.on["connect_bead"] = lambda prompt: live.extend(mocks.live_sources)
    run = finished(runner)
    assert (live, len(runner.operator.asked("connect_bead"))) == ([], 1)
    assert "was on at" in runner.progress().messages[0]
    assert is_true(run, mocks.truth, "resistance_ohm", "resistance_error_pct")


def test_a_killed_run_is_interrupted_keeps_its_readings_and_resumes(lab):
    with command("simulate", "thermometer", "--speed", "1500") as process:
        wait_for(lambda: find_runs(lab, RunFilter()))
        wait_for(lambda: load_run(lab, 1).reading_count >= 15)
        process.send_signal(signal.SIGSTOP)
        alive = load_run(lab, 1)
        assert alive.status == "running"
        with pytest.raises(InputError, match="another window or process"):
            resume_run(lab, 1)
    cut_off = load_run(lab, 1)
    assert (cut_off.status, cut_off.damage) == ("interrupted", [])
    assert cut_off.readings[: len(alive.readings)] == alive.readings

    with command("resume", "1") as process:
        result = json.loads(process.communicate()[0])
    run = load_run(lab, 1)
    assert (process.returncode, result["status"], result["verdict"]) == (0, "finished", "pass")
    assert run.readings[: len(cut_off.readings)] == cut_off.readings
    assert not {each.step for each in run.readings[len(cut_off.readings) :]} & cut_off.done_steps
    assert result["items"][0]["values"]["rtpw_ohm"] == pytest.approx(result["items"][0]["truth"]["rtpw_ohm"], rel=1e-6)
    assert [kind for kind in kinds(run) if kind in ("interrupted", "resumed")] == ["interrupted", "resumed"]
    assert {"Interrupted", "Resumed after a break"} <= {row[2] for row in history_table(run, BREAKS).rows}


def test_a_slip_is_asked_for_again_and_the_end_of_input_stops_the_run(lab, on_mocks):
    driving.cut_off(on_mocks()[0])
    with command("resume", "1") as process:
        out, errors = process.communicate("twenty\n21,5\n50\n100\n")
    assert (process.returncode, json.loads(out)["status"], load_run(lab, 1).settings.ambient_c) == (1, "stopped", 21.5)
    assert "twenty" in errors
    assert "kelvinbench resume 1" in errors
