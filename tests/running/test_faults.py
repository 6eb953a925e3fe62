import pytest

from app.running.control import Paused
from app.running.open_bench import TRAFFIC
from instruments.roles import Overload
from tests.lab.making import simulation
from tests.running.driving import attach, finished, is_true, kinds, once, reopened, silence, stop

RESISTANCE = ("resistance_ohm", "resistance_error_pct")


def overloaded(raw):
    def read(*asked):
        raise Overload("out of range", raw)

    return read


@pytest.mark.parametrize("sign", "+-")
def test_an_overload_is_never_stored_and_its_text_is_kept(on_mocks, sign):
    runner, mocks = on_mocks()
    meter = mocks.devices["supply_voltmeter"]
    meter.read = overloaded(sign)
    runner.operator.on["fault"] = lambda prompt: vars(meter).pop("read") and "retry"
    run = finished(runner)
    assert f"{sign}9.90000000E+37" in run.events("fault")[0].data["what"]
    assert run.reading_count == 1
    assert is_true(run, mocks.truth, *RESISTANCE)


def test_an_overloaded_sensor_is_set_aside_and_spoils_no_other(on_mocks):
    runner, _mocks = on_mocks("pairing", {"count": 3}, defect="open")
    run = finished(runner)
    assert [item.verdict == "incomplete" for item in run.result.items] == [True, False, False]
    assert all(each.values["r_ohm"] < 200 for each in run.readings if not each.is_fact)
    assert "9.90000000E+37" in TRAFFIC.text()


@pytest.mark.parametrize(("choice", "status"), [("retry", "finished"), ("hand", "finished"), ("stop", "stopped")])
def test_a_silent_meter_pauses_safely_and_offers_a_way_on(on_mocks, choice, status):
    runner, mocks = on_mocks(impatient="detector")
    plugs, live = [], []
    once(runner, lambda: mocks.live_sources, lambda: plugs.append(silence(mocks.servers["detector"])))

    def decide(prompt):
        live.extend(mocks.live_sources)
        assert list(prompt.choices) == ["retry", "hand", "stop"]
        return plugs[0]() or choice if choice == "retry" else choice

    runner.operator.on["fault"] = decide
    runner.drive()
    run = reopened(runner)
    assert (run.status, live, mocks.live_sources) == (status, [], [])
    assert any("2182A" in event.data["what"] for event in run.events("fault"))
    assert ("by_hand" in kinds(run)) == (choice == "hand")
    assert run.reading_count == 0 if choice == "stop" else is_true(run, mocks.truth, *RESISTANCE)


@pytest.mark.parametrize(("choice", "verdict"), [("retry", "measured"), ("skip", "incomplete")])
def test_a_wait_says_what_it_is_for_and_has_a_deadline(lab, choice, verdict):
    runner = attach(simulation(lab, measure_leads=False))
    chamber, shown = runner.simulated.devices["chamber"], []
    chamber.set_temperature = lambda temperature_k: None
    once(runner, lambda: True, lambda: shown.append(str(runner.live_view().status)))
    runner.operator.on["fault"] = lambda prompt: vars(chamber).pop("set_temperature") and choice
    run = finished(runner)
    [alarm] = runner.operator.asked("fault")
    assert "chamber" in shown[0]
    assert "the method needs 25 ± 0.5 °C" in str(alarm.instruction)
    assert (list(alarm.choices), run.result.verdict) == (["retry", "skip", "stop"], verdict)


def test_a_bad_part_is_set_aside_and_the_lot_goes_on(lab):
    run = finished(attach(simulation(lab, defect="open", count=2)))
    assert [item.verdict for item in run.result.items] == ["incomplete", "measured"]


def test_a_source_that_fails_while_a_part_is_set_aside_pauses_the_run_and_does_not_end_it(lab):
    runner = attach(simulation(lab, defect="open", count=2))
    supply = runner.simulated.devices["supply"]
    runner.operator.on["bad_lead"] = lambda prompt: setattr(supply, "make_safe", overloaded("stuck"))
    runner.operator.on["fault"] = lambda prompt: vars(supply).pop("make_safe") and "retry"
    assert [item.verdict for item in finished(runner).result.items] == ["incomplete", "measured"]
    assert len(runner.operator.asked("fault")) == 1


def test_pause_and_then_stop_at_a_faults_prompt(lab):
    runner = attach(simulation(lab))
    runner.simulated.devices["supply_voltmeter"].read = overloaded("+")

    def pause_then_stop(prompt):
        runner.pause()
        stop(runner)
        raise Paused

    runner.operator.on["fault"] = pause_then_stop
    runner.drive()
    assert kinds(reopened(runner))[-3:] == ["fault", "paused", "stopped"]
