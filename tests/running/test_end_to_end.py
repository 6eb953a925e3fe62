"""Each wizard through the real drivers and real pyvisa, against the truth of the bench behind the mocks."""

import pytest

from benchmarks.campaign import FAILURES, campaign
from tests.mocks import HAS_PTY
from tests.running.driving import finished, is_true

POWER = ("power_mw", "power_error_pct")
RESISTANCE = ("resistance_ohm", "resistance_error_pct")


@pytest.mark.parametrize(
    ("method_id", "typed", "values"),
    [
        (
            "power-sensitivity",
            {"chamber_c": 25},
            [POWER, ("sensitivity_ohm_per_mw", "sensitivity_propagated_error_pct")],
        ),
        ("power-sensitivity", {"by": "current"}, [POWER]),
        ("thermal-coupling", {}, [("coupling", "coupling_error_pct")]),
        ("cold-resistance", {"count": 2}, [RESISTANCE]),
        ("cold-resistance", {"by": "ohmmeter"}, [RESISTANCE]),
    ],
)
def test_thermistor_wizards_agree_with_the_truth(on_mocks, method_id, typed, values):
    runner, mocks = on_mocks(method_id, typed)
    run = finished(runner)
    assert (run.origin, run.review, run.result.verdict) == ("guided", "pending", "measured")
    assert all(is_true(run, mocks.truth, *each) for each in values)
    assert (mocks.live_sources, mocks.servers["chamber"].instrument.heater_range) == ([], 0)
    assert {server.address[:4] for server in mocks.servers.values()} == ({"ASRL", "TCPI"} if HAS_PTY else {"TCPI"})
    assert not any(server.instrument.errors for server in mocks.servers.values())
    assert "MODEL336" in run.events("connected")[0].data["identities"]["chamber"]


def test_thermometers_agree_with_the_truth_through_the_references_own_curve(on_mocks):
    runner, mocks = on_mocks("thermometer", {"serial": "A;B", "convert_ohm": "0.1;5;20;27"})
    run = finished(runner)
    assert [item.verdict for item in run.result.items] == ["pass", "pass"]
    for item in run.result.items:
        truth = mocks.truth(item.serial)
        assert item.values["rtpw_ohm"] == pytest.approx(truth["rtpw_ohm"], rel=1e-6)
        bound_k = item.values["confidence_error_mk"] / 1e3
        assert item.values["converted_k"] == pytest.approx(truth["converted_k"], abs=bound_k)
    compared = [each.values for each in run.readings if "reference_ohm" in each.values]
    curve = run.standards["reference"].curve
    assert [each["t_k"] for each in compared] == pytest.approx([curve.convert(e["reference_ohm"]) for e in compared])
    assert len(compared) > 50


def test_pairing_agrees_with_the_truth_through_a_scanner_and_a_bath(on_mocks):
    runner, mocks = on_mocks("pairing", {"count": 4})
    run = finished(runner)
    assert len(run.result.extras["pairs"]) >= 1
    for item in run.result.items:
        truth = mocks.truth(item.serial)
        assert item.values["r0_ohm"] == pytest.approx(truth["r0_ohm"], abs=0.002)
        assert item.values["a"] == pytest.approx(truth["a"], rel=2e-4)
    assert mocks.servers["bath"].instrument.set_point_c == 25


@pytest.mark.parametrize("by", ["resistances", "voltage"])
def test_direct_difference_agrees_with_the_truth(on_mocks, by):
    runner, mocks = on_mocks("direct-dt", {"by": by})
    item = finished(runner).result.items[-1]
    assert item.verdict == "pass"
    assert item.values["dt_exact_k"] == pytest.approx(mocks.truth(item.serial)["dt_exact_k"], abs=0.01)


def test_roles_by_hand_mix_with_drivers(on_mocks):
    runner, mocks = on_mocks("power-sensitivity", hand=("arm", "chamber", "detector"))
    assert is_true(finished(runner), mocks.truth, *POWER)
    assert {prompt.about["role"] for prompt in runner.operator.asked("read")} == {"chamber", "detector"}


@pytest.mark.parametrize(("faulty", "killed", "seed"), [(3, 0, 3), (0, 3, 11)])
def test_a_few_runs_of_the_campaign(faulty, killed, seed):
    counts = campaign(faulty, killed, seed)
    assert (counts["runs with link faults"], counts["kills"]) == (faulty, killed)
    assert counts["readings stored"] > 0
    assert counts["faults injected"] >= faulty
    assert {name: counts[name] for name in FAILURES} == dict.fromkeys(FAILURES, 0)
