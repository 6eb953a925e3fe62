"""A stored run keeps its result, and says what today's rules would make of it."""

from dataclasses import replace

import pytest

from app.lab.benches import Bench, RoleAssignment
from app.runs.finding import load_run
from app.runs.second_look import second_look
from methods.frame.equipment import Equipment
from methods.registry import method_infos
from storage.states import Origin
from tests.lab.making import from_file, simulated, verification

EARLIER = {"version": "1.0", "checksum": "0" * 16}


@pytest.mark.parametrize("method_id", method_infos())
def test_another_verdict_is_said_for_every_method_and_the_stored_one_stays(lab, method_id):
    run = load_run(lab, from_file(lab, method_id))
    assert second_look(run) == second_look(replace(run, software=EARLIER)) == []
    failed = {"id": "old", "title": {"template": "Circuit"}, "clause": "", "status": "fail"}
    run.stored_result["items"][0].setdefault("checks", []).append(failed)
    older = replace(run, software=EARLIER)
    (line,) = second_look(older)
    assert "instead of “Failed”" in line
    assert older.result.verdict == "fail"


def test_a_reference_with_no_grade_and_a_u_over_the_limit_are_said(lab):
    run = load_run(lab, verification(lab, {"reference": Equipment(name="Ungraded")}, grade="1", systematic_mk="5"))
    del run.stored_result["warnings"]
    refusal, warning = second_look(replace(run, software=EARLIER))
    assert "no grade for Ungraded" in refusal
    assert "uncertainty of the curve reaches" in warning


@pytest.mark.parametrize(
    ("driver", "options", "recorded", "is_said"),
    [
        ("keysight-34401a", {}, {}, True),
        ("keysight-34420a", {}, {}, True),
        ("keysight-34420a", {"offset_compensation": "on"}, {}, False),
        ("keysight-34420a", {}, {"cancels_emf": True}, False),
        ("fluke-1595a", {}, {}, False),
        ("hand", {}, {}, False),
        ("hand", {}, {"cancels_emf": False}, True),
    ],
)
def test_a_readout_that_did_not_cancel_thermal_emf_is_said(lab, driver, options, recorded, is_said):
    run = load_run(lab, simulated(lab, "direct-dt"))
    run.history[0].data.pop("cancels_emf", None)
    run.history[0].data.update(recorded)
    bench = Bench(links={"readout": RoleAssignment(driver=driver, options=options)})
    assert (
        any("thermal EMF" in line for line in second_look(replace(run, bench=bench, origin=Origin.GUIDED))) == is_said
    )
