import pytest

from app.running.starting import resume_run
from app.runs.finding import load_run
from tests.running.driving import attach, finished, is_true, kinds, once, reopened, silence, stop

RESISTANCE = ("resistance_ohm", "resistance_error_pct")


def explode():
    raise ZeroDivisionError


def interrupt():
    raise KeyboardInterrupt


def ignore_switching_off(server):
    answer = server.instrument.answer
    server.instrument.answer = lambda command: None if command == "OUTP OFF" else answer(command)


def test_finishing_switches_off_and_reads_back(on_mocks):
    runner, mocks = on_mocks()
    finished(runner)
    commands = mocks.servers["supply"].commands
    last_off = len(commands) - commands[::-1].index("OUTP OFF")
    assert {"OUTP?", ":SOUR:VOLT:LEV?"} <= set(commands[last_off:])
    assert "OUTP ON" in commands[:last_off]
    assert (mocks.live_sources, list(runner.progress().messages)) == ([], [])


def test_a_source_that_stays_on_is_warned_of_and_no_part_follows(on_mocks):
    runner, mocks = on_mocks(typed={"count": 2})
    once(runner, lambda: mocks.live_sources, lambda: ignore_switching_off(mocks.servers["supply"]))
    runner.drive()
    assert (runner.progress().status, len(runner.operator.asked("connect_bead"))) == ("stopped", 1)
    assert "Bridge supply may still be on" in runner.progress().messages[0]
    assert all("may still be on" in str(prompt.details[0]) for prompt in runner.operator.asked("fault"))
    assert "unsafe" in kinds(reopened(runner))


@pytest.mark.parametrize(("ending", "status"), [(None, "stopped"), (interrupt, "stopped"), (explode, "interrupted")])
def test_every_ending_takes_the_same_clean_up(on_mocks, ending, status):
    runner, mocks = on_mocks("thermal-coupling")
    once(runner, lambda: len(mocks.live_sources) == 2, ending or (lambda: stop(runner)))
    runner.drive()
    assert (runner.progress().status, reopened(runner).status, reopened(runner).reading_count) == (status, status, 0)
    assert isinstance(runner.progress().crash, ZeroDivisionError) == (ending is explode)
    assert (mocks.live_sources, mocks.servers["chamber"].instrument.heater_range) == ([], 0)
    assert all("OUTP?" in mocks.servers[role].commands[-6:] for role in ("supply", "heater"))


def test_one_dead_instrument_does_not_skip_the_rest(on_mocks):
    runner, mocks = on_mocks("thermal-coupling", impatient="supply")
    once(runner, lambda: len(mocks.live_sources) == 2, lambda: (silence(mocks.servers["supply"]), stop(runner)))
    runner.drive()
    assert (mocks.live_sources, mocks.servers["chamber"].instrument.heater_range) == (["supply"], 0)
    assert [message.partition(".")[0] for message in runner.progress().messages] == ["Bridge supply may still be on"]


def test_a_display_that_fails_does_not_keep_the_run_open(on_mocks):
    runner, mocks = on_mocks()
    runner.on_message = lambda message: explode()
    once(runner, lambda: mocks.live_sources, lambda: (ignore_switching_off(mocks.servers["supply"]), stop(runner)))
    runner.drive()
    assert reopened(runner).status == "stopped"


def leave_on(mocks, role, level_v):
    for command in ("INST:NSEL 2",) * (role == "heater") + ("CURR 0.004", f"VOLT {level_v}", "OUTP ON"):
        mocks.servers[role].instrument.answer(command)


def test_a_source_found_on_is_shown_and_ramped_down_under_its_own_limit(on_mocks):
    runner, mocks = on_mocks()
    leave_on(mocks, "supply", 5)
    run = finished(runner)
    commands = mocks.servers["supply"].commands
    before_off = commands[: commands.index("OUTP OFF")]
    levels_v = [float(command.split()[1]) for command in before_off if command.startswith(":SOUR:VOLT:LEV ")]
    assert levels_v[:10] == [4.5, 4, 3.5, 3, 2.5, 2, 1.5, 1, 0.5, 0]
    assert not [command for command in before_off if "RST" in command or "CURR:PROT" in command]
    assert (
        list(runner.progress().messages) == [run.events("found_on")[0].data["what"]] == ["Bridge supply was on at 5 V"]
    )


def test_a_run_stopped_at_once_still_switches_off_what_it_finds(on_mocks):
    runner, mocks = on_mocks()
    leave_on(mocks, "supply", 5)
    stop(runner)
    runner.drive()
    assert (runner.progress().status, mocks.live_sources) == ("stopped", [])


def test_a_source_that_cannot_be_opened_is_not_called_off_and_the_other_is_made_safe(on_mocks):
    runner, mocks = on_mocks("thermal-coupling", impatient="supply")
    leave_on(mocks, "supply", 2)
    leave_on(mocks, "heater", 3)
    silence(mocks.servers["supply"])
    runner.operator.on["fault"] = lambda prompt: "stop"
    runner.drive()
    assert mocks.live_sources == ["supply"]
    assert "Bridge supply may still be on" in str(runner.operator.asked("fault")[0].details[0])
    assert "Bridge supply may still be on" in runner.progress().messages[-1]


def test_a_dead_source_is_switched_off_by_hand_before_the_run_goes_on_by_hand(on_mocks):
    runner, mocks = on_mocks(impatient="supply")
    once(runner, lambda: mocks.live_sources, lambda: silence(mocks.servers["supply"]))
    runner.operator.on["fault"] = lambda prompt: "hand"
    run = finished(runner)
    keys = [prompt.key for prompt in runner.operator.prompts]
    assert keys[keys.index("switch_off") - 1] == "fault"
    assert keys[-1] == "switch_off"
    assert (mocks.live_sources, list(runner.progress().messages)) == ([], [])
    assert "by_hand" in kinds(run)
    assert is_true(run, mocks.truth, *RESISTANCE)


def test_a_thermostat_taken_over_by_hand_is_still_switched_off_at_the_end(on_mocks):
    runner, mocks = on_mocks(impatient="chamber")
    chamber, plugs = mocks.servers["chamber"], []
    once(runner, lambda: True, lambda: plugs.append(silence(chamber)))
    runner.operator.on["fault"] = lambda prompt: plugs[0]() or "hand"
    assert "by_hand" in kinds(finished(runner))
    assert chamber.instrument.heater_range == 0


def test_after_a_break_a_hand_set_source_counts_as_on(lab, on_mocks):
    cut_off, mocks = on_mocks(hand=("supply",))
    cut_off._ownership.release()
    cut_off._reservation.release()
    assert load_run(lab, cut_off.run.id).status == "interrupted"
    runner = attach(resume_run(lab, cut_off.run.id), mocks)
    finished(runner)
    assert runner.operator.prompts[0].key == "switch_off"


def test_a_hand_set_source_that_nobody_confirms_is_warned_of(on_mocks):
    runner, mocks = on_mocks(hand=("supply",))
    once(runner, lambda: mocks.live_sources, lambda: stop(runner))
    runner.operator.on["switch_off"] = lambda prompt: {}
    runner.drive()
    assert "Nobody confirmed" in runner.progress().messages[0]
