"""A run with nobody at the bench: links that come back, gaps in time, sleep and the end of the process."""

import ctypes
import os
import sys
import time
from types import SimpleNamespace

import pytest

from app.running import gaps, underway
from app.running import runner as runner_module
from app.running.recalling import RecallingSession
from app.workstation import awake
from instruments.operator import Prompt
from instruments.roles import InstrumentError
from resources.i18n import Text
from tests.lab.making import simulation
from tests.running.driving import attach, finished, is_true, kinds, once, reopened, silence, unanswered
from tests.running.test_faults import overloaded
from tests.running.test_steps import wait_for

RESISTANCE = ("resistance_ohm", "resistance_error_pct")


@pytest.mark.parametrize("role", ["detector", "supply"])
def test_a_link_that_comes_back_needs_nobody(on_mocks, monkeypatch, role):
    monkeypatch.setattr(runner_module, "LINK_RETRY_S", 0.0)
    (runner, mocks), plugs, live = on_mocks(impatient=role), [], []

    def is_measuring():
        return mocks.live_sources and runner.operator.asked("connect_bead")

    once(runner, is_measuring, lambda: plugs.append(silence(mocks.servers[role])))
    answers_again = runner._open_bench.answers_again

    def plug_in_after_one_try(name):
        answers = answers_again(name)
        live.append((answers, mocks.live_sources))
        plugs[0]()
        return answers

    runner._open_bench.answers_again = plug_in_after_one_try
    runner.operator.on["fault"] = unanswered(runner)
    run = finished(runner)
    assert live[-1] == (True, [])
    assert live[0] == (False, ["supply"] if role == "supply" else [])
    assert (len(runner.operator.asked("connect_bead")), len(runner.operator.asked("fault"))) == (1, 1)
    assert is_true(run, mocks.truth, *RESISTANCE)


def test_a_source_that_falls_silent_as_it_is_switched_off_is_a_fault_that_may_pass(on_mocks):
    runner, mocks = on_mocks(impatient="supply")
    found = []

    def switch_off_in_silence():
        plug_in = silence(mocks.servers["supply"])
        with pytest.raises(InstrumentError, match="NOT confirmed") as raised:
            runner._open_bench.instruments["supply"].make_safe()
        found.append(runner._open_bench.is_link_fault(raised.value))
        plug_in()
        runner.stop()

    once(runner, lambda: mocks.live_sources, switch_off_in_silence)
    runner.drive()
    assert (found, mocks.live_sources) == ([True], [])


def test_an_overload_does_not_pass_by_itself(on_mocks, monkeypatch):
    monkeypatch.setattr(runner_module, "LINK_RETRY_S", 0.0)
    runner, mocks = on_mocks()
    mocks.devices["chamber"].read = overloaded("+")
    runner.operator.on["fault"] = lambda prompt: runner._control.sleep(0.05) or "stop"
    runner.drive()
    assert (runner.progress().status, len(runner.operator.asked("fault"))) == ("stopped", 1)


def test_a_fault_in_a_step_without_a_part_is_an_alarm_and_no_crash(on_mocks):
    runner, mocks = on_mocks(typed={"measure_leads": True})
    meter = mocks.devices["supply_voltmeter"]
    meter.read = overloaded("+")
    runner.operator.on["fault"] = lambda prompt: vars(meter).pop("read") and "retry"
    assert finished(runner).events("fault")[0].data["step"] == "leads"


def test_whoever_answers_an_alarm_is_asked_about_the_wiring_again(on_mocks):
    (runner, mocks), plugs = on_mocks(impatient="detector"), []
    once(
        runner,
        lambda: mocks.live_sources and runner.operator.asked("connect_bead"),
        lambda: plugs.append(silence(mocks.servers["detector"])),
    )
    runner.operator.on["fault"] = lambda prompt: plugs[0]() or "retry"
    finished(runner)
    assert len(runner.operator.asked("connect_bead")) == 2


@pytest.mark.parametrize("jump_s", [(3600, 0), (3600, 3600), (-3600, 0)], ids=["Linux", "Windows", "clock set back"])
def test_a_gap_in_time_is_recorded_and_the_step_waits_again(lab, monkeypatch, jump_s):
    runner, statuses = attach(simulation(lab, "power-sensitivity", soak_min=5)), []
    say = runner._live.say
    runner._live.say = lambda status, *more: (statuses.append(str(status)), say(status, *more))

    def sleep():
        statuses.clear()
        monkeypatch.setattr(gaps, "clocks_s", lambda: (time.time() + jump_s[0], time.monotonic() + jump_s[1]))

    once(runner, lambda: runner.progress().saved_count == 1, sleep)
    run = finished(runner)
    [gap] = run.events("time_gap")
    assert gap.data["gap_s"] == pytest.approx(3600, abs=10)
    assert (run.reading_count, len(runner.operator.asked("connect_bead"))) == (4, 1)
    assert any("takes the chamber's temperature" in status for status in statuses)


def test_a_long_exchange_is_no_gap(monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(gaps, "clocks_s", lambda: (now_s := next(ticks), now_s))
    monkeypatch.setattr(gaps, "TICK_S", 0.001)
    (watch := gaps.GapWatch()).start()
    wait_for(lambda: watch._last_s[0] > 3 * gaps.GAP_S)
    watch.stop()
    assert watch.take_gap_s() == 0


@pytest.mark.skipif(sys.platform != "linux", reason="logind is Linux's")
def test_logind_is_asked_to_hold_sleep_off_for_as_long_as_a_real_run_lasts(on_mocks, tmp_path, monkeypatch):
    stand_in, record = tmp_path / "systemd-inhibit", tmp_path / "record"
    stand_in.write_text(f'#!/bin/sh\necho "$@" > "{record}"\ncat\necho released >> "{record}"\n', encoding="utf-8")
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("KELVINBENCH_MAY_SLEEP")
    monkeypatch.setattr(awake, "SYSTEMD_MARK", tmp_path)
    (runner, _mocks), during = on_mocks(), []
    once(runner, lambda: record.exists() and record.stat().st_size, lambda: during.append(record.read_text("utf-8")))
    finished(runner)
    assert during == ["--what=sleep --mode=block --who=Kelvinbench --why=Run 1 is running cat\n"]
    wait_for(lambda: record.read_text(encoding="utf-8").endswith("released\n"))


def test_windows_is_asked_to_stay_awake(monkeypatch):
    states = []
    kernel = SimpleNamespace(SetThreadExecutionState=lambda state: states.append(state.value) or 1)
    monkeypatch.delenv("KELVINBENCH_MAY_SLEEP")
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(awake, "sys", SimpleNamespace(platform="win32"))
    with awake.staying_awake("why"):
        assert states == [0x80000001]
    assert states == [0x80000001, 0x80000000]


def test_the_console_handler_returns_only_when_every_bench_is_safe(lab, monkeypatch):
    handlers = []
    kernel = SimpleNamespace(SetConsoleCtrlHandler=lambda handler, adds: handlers.append(handler))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(underway, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(underway, "LAST_CALL_S", 60)
    underway._heed_console.cache_clear()
    runners = [simulation(lab, "power-sensitivity") for _each in range(2)]
    for runner in runners:
        world = runner.simulated.world
        once(runner, lambda world=world: world.volts["supply"], lambda runner=runner: runner._control.sleep(60))
        runner.start()
    wait_for(lambda: all(runner.simulated.world.volts["supply"] for runner in runners))
    [handler] = handlers
    assert (handler(0), any(runner.progress().is_stopping for runner in runners)) == (0, False)  # Ctrl-C is Python's
    handler(2)
    assert [(each.simulated.world.volts["supply"], kinds(reopened(each))[-1]) for each in runners] == [
        (0, "stopped")
    ] * 2


@pytest.mark.parametrize(("places", "asked_count"), [(["bath"], 1), (["bath", "cell"], 4)])
def test_an_instruction_that_a_later_one_undid_is_given_again(places, asked_count):
    asked = []
    operator = SimpleNamespace(ask=lambda prompt: asked.append(prompt) or {})
    session = RecallingSession({}, {}, operator, None, None, None)
    for _attempt in range(2):
        session.restart_step()
        for place in places:
            session.ask(Prompt("immerse", Text(place)))
    assert len(asked) == asked_count
