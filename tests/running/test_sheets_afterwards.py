"""Sheets against what comes later: a repeat, an amendment, and each owner's documents."""

import pytest

from app import review
from app.documents.protocol import _readings
from app.lab.benches import ON_READOUT, Bench, RoleAssignment
from app.lab.equipment import save_equipment
from app.review.cells import correct_cells
from app.running.starting import resume_run
from app.runs.finding import load_run
from app.runs.history import BREAKS, history_table
from app.runs.shares import shares
from methods.curves.callendar import CallendarCurve
from methods.frame.equipment import Equipment
from tests.running.driving import attach, finished
from tests.running.test_plan import simulated
from tests.running.test_sheets import Hand


def rows_of(run, serial):
    return [each.values for each in run.effective_readings() if not each.is_fact and each.values["serial"] == serial]


def test_a_sensor_repeated_in_a_bath_that_was_set_anew_spoils_neither_itself_nor_the_next(lab):
    hand = Hand(lab, "pairing", serial="A1", count=3)
    before = finished(hand.runner)
    old = before.sheets()[1].values
    warmer = {"reference:2": round(old["reference:2"] + 0.3, 3), "sensor:2": round(old["sensor:2"] * 1.000935, 4)}
    hand.on = lambda prompt: {"cells": warmer} if prompt.sheet and prompt.sheet.empty else None
    run = hand.resume(repeats={"bath:60:A2": "Loose lead"})
    assert [bool(item.values) for item in run.result.items] == [True] * 3
    assert rows_of(run, "A3") == rows_of(before, "A3")
    assert run.doubtful_steps == set()


def test_the_protocol_says_why_a_corrected_reading_no_longer_counts(lab):
    run = finished(Hand(lab, "pairing", serial="A1", count=2).runner)
    correct_cells(lab, run, "bath:0:A1", {"sensor:1": run.sheets()[0].values["sensor:1"] + 0.001}, "Misread")
    assert "Misread" in str(_readings(load_run(lab, run.id), None))


OWNERS = {"OWN": {"owner": "First"}, "OTHER": {"owner": "Second"}}


def test_an_owners_share_keeps_a_repeat_that_another_owners_part_entailed(lab):
    run = finished(simulated(lab, "thermometer", serial="OWN;OTHER", sensor="rhfe"))
    review.amend_parts(lab, run.id, OWNERS, "As in the orders")
    run = finished(attach(resume_run(lab, run.id, {"tpw-between:OTHER": "Not deep enough"})))
    share = shares(run)["First"]
    own = [each.number for each in run.readings if each.values.get("serial") == "OWN"]
    assert share.superseded.keys() & own == run.superseded.keys() & own != set()
    assert "OTHER" not in str([history_table(share, BREAKS).rows, [str(share.superseded.get(each)) for each in own]])


def test_an_owners_share_does_not_tell_of_another_owners_sheet(lab):
    hand = Hand(lab, "cold-resistance", serial="OWN;OTHER")
    review.amend_parts(lab, finished(hand.runner).id, OWNERS, "As in the orders")
    run = hand.resume(repeats={"part:OTHER": "OTHER had a loose lead"})
    assert "OTHER" not in str(history_table(shares(run)["First"], BREAKS).rows)


def reference(lab, r0_ohm):
    curve = CallendarCurve(r0_ohm=r0_ohm, a=3.9083e-3, b=-5.775e-7)
    return save_equipment(lab, Equipment(name=f"Reference {r0_ohm}", kind="thermometer", curve=curve)).key


@pytest.mark.parametrize("other_r0_ohm", [100.02, None])
def test_a_sheet_stays_with_the_curve_that_it_was_measured_by(lab, other_r0_ohm):
    bench = Bench(links={"reference": RoleAssignment(driver=ON_READOUT, standard=reference(lab, 100.0))})
    hand = Hand(lab, "pairing", bench, serial="A1", count=2, calibration=2)
    ohms = {"bath:0:A1": 100.0, "bath:100:A1": 138.5055}

    def fill(prompt):
        if prompt.sheet and prompt.sheet.empty:
            return {"cells": {cell.key: ohms[prompt.sheet.sheet.key] for cell in prompt.sheet.empty}}
        return None

    hand.on = fill
    before = finished(hand.runner)
    review.change_equipment(lab, before.id, {"reference": reference(lab, other_r0_ohm) if other_r0_ohm else ""}, "Slip")
    correct_cells(lab, load_run(lab, before.id), "bath:0:A1", {"sensor:2": 100.001}, "Misread")
    corrected = rows_of(load_run(lab, before.id), "A1")[0]
    assert (corrected["t_c"], corrected["r_ohm"]) == (rows_of(before, "A1")[0]["t_c"], 100.001)


def test_a_full_form_that_is_started_again_after_a_break_ends_with_its_supply_switched_off(lab):
    hand = Hand(lab, "cold-resistance", serial="1")
    hand.stop_at("part:1", 2)
    script = [{"choice": "again"}]
    hand.on = lambda prompt: script.pop() if script and prompt.sheet else None
    hand.resume()
    assert [prompt.key for prompt in hand.prompts[-2:]] == ["sheet", "switch_off"]
