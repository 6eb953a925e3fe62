import datetime

import pytest

from app.lab.benches import ON_READOUT, Bench, RoleAssignment
from app.lab.equipment import list_equipment, save_equipment
from app.running.connection_test import ConnectionTest
from app.running.starting import check_bench, resume_run, start_run
from app.runs.finding import find_runs
from methods.frame.equipment import Equipment
from resources.errors import InputError
from storage.search import RunFilter
from tests.lab.making import TODAY
from tests.running.driving import attach, finished, silence, stop

DAY = datetime.timedelta(days=1)


def relinked(mocks, role, **changes):
    link = mocks.bench.link(role).model_copy(update=changes)
    return Bench(name="Changed", links=mocks.bench.links | {role: link})


def problems(lab, mocks, bench=None):
    return " ".join(check_bench(lab, mocks.method, mocks.settings, bench or mocks.bench))


def test_checking_a_sound_bench_switches_nothing(lab, mock_bench):
    mocks = mock_bench("thermal-coupling")
    assert problems(lab, mocks) == ""
    sent = {command for server in mocks.servers.values() for command in server.commands}
    assert sent <= {"*IDN?", "SYST:REM", "SYST:LOC"}


@pytest.mark.parametrize(
    ("change", "words"),
    [({"due": TODAY - DAY}, "ran out"), ({"grade": 2}, "too coarse"), ({"error_mk": 80.0}, "errors alone")],
)
def test_an_overdue_or_coarse_standard_stops_the_run_before_it_starts(lab, mock_bench, change, words):
    mocks = mock_bench("thermometer")
    assert problems(lab, mocks) == ""
    save_equipment(lab, list_equipment(lab)[0].model_copy(update=change))
    with pytest.raises(InputError, match=words):
        start_run(lab, mocks.method, mocks.settings, mocks.bench)
    assert find_runs(lab, RunFilter()) == []


def test_a_standard_that_ran_out_during_a_break_stops_the_resume(lab, mock_bench, monkeypatch):
    mocks = mock_bench("cold-resistance")
    decade = save_equipment(lab, Equipment(name="Decade", kind="resistor", due=TODAY - DAY))
    with monkeypatch.context() as yesterday:
        yesterday.setattr("app.lab.equipment.overdue", lambda standards, day: [])
        runner = attach(
            start_run(lab, mocks.method, mocks.settings, relinked(mocks, "arm", standard=decade.key)), mocks
        )
    stop(runner)
    runner.drive()
    with pytest.raises(InputError, match="Decade ran out"):
        resume_run(lab, runner.run.id)


@pytest.mark.parametrize(
    ("method_id", "typed", "words"),
    [
        ("cold-resistance", {"chamber_c": 190}, "does not cover"),
        ("cold-resistance", {"cold_max_ohm": 9e5}, "does not reach"),
        ("cold-resistance", {"by": "ohmmeter", "cold_max_ohm": 5e6}, "no range"),
        ("pairing", {"count": 2, "current_ma": 0.3}, "at 0.3 mA"),
        ("pairing", {"count": 11}, "channel 11"),
        ("thermometer", {"channels": "3"}, "same channel"),
    ],
)
def test_range_and_test_current_are_checked(lab, mock_bench, method_id, typed, words):
    assert words in problems(lab, mock_bench(method_id, typed))


def test_a_silent_instrument_and_a_reference_without_a_curve_are_named(lab, mock_bench):
    mocks = mock_bench("pairing", {"count": 2})
    assert "has a curve" in problems(lab, mocks, relinked(mocks, "reference", standard=""))
    with pytest.raises(InputError, match="no longer in the register"):
        problems(lab, mocks, relinked(mocks, "bath", standard="gone"))
    silence(mocks.servers["bath"])
    options = mocks.bench.link("bath").options | {"timeout_s": "0.02"}
    assert "did not answer" in problems(lab, mocks, relinked(mocks, "bath", options=options))


def test_an_instruments_own_error_enters_the_budget(lab, mock_bench):
    mocks, errors_pct = mock_bench("cold-resistance", {"by": "ohmmeter"}), []
    for error_pct in (0.01, 0.4, 20.0):
        meter = save_equipment(lab, Equipment(name="Ohmmeter", kind="meter", error_pct=error_pct))
        bench = relinked(mocks, "ohmmeter", standard=meter.key)
        if error_pct < 1:
            run = finished(attach(start_run(lab, mocks.method, mocks.settings, bench), mocks))
            assert (run.planned.ohmmeter_error_pct, run.standards["ohmmeter"]) == (error_pct, meter)
            errors_pct.append(run.result.items[0].values["resistance_error_pct"])
    assert errors_pct[0] < errors_pct[1]
    assert "too coarse" in problems(lab, mocks, bench)


def test_trying_a_role_shows_who_it_is_and_what_it_reads(lab, mock_bench):
    mocks = mock_bench("thermometer")
    roles = {role.name: role for role in mocks.method.roles(mocks.settings)}
    assert mocks.bench.link("reference").driver == ON_READOUT
    for name, words in (("cryostat", "MODEL336"), ("reference", "293.55")):
        trial = ConnectionTest(lab, mocks.bench, roles[name])
        assert words[:5] in trial.read()
        trial.close()
    with pytest.raises(InputError, match="by hand"):
        ConnectionTest(lab, Bench(links={"cryostat": RoleAssignment()}), roles["cryostat"]).read()
