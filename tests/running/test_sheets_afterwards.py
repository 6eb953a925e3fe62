"""Sheets against what comes later: a repeat, an amendment, and each owner's documents."""

import datetime

import pytest

from app import review
from app.documents.protocol import _readings
from app.lab import backups
from app.lab.benches import BY_HAND, ON_READOUT, Bench, RoleAssignment
from app.lab.equipment import save_equipment
from app.review.cells import correct_cells
from app.running.starting import resume_run
from app.runs.finding import load_run
from app.runs.history import BREAKS, history_table
from app.runs.shares import shares
from methods.curves.callendar import CallendarCurve
from methods.frame.equipment import Equipment
from resources.errors import InputError
from tests.lab.making import COMPLETE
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


def two_sensors(lab, driver=ON_READOUT):
    bench = Bench(links={"reference": RoleAssignment(driver=driver, standard=reference(lab, 100.0))})
    hand = Hand(lab, "pairing", bench, serial="A1", count=2, calibration=2)
    ohms = {"bath:0:A1": 100.0, "bath:100:A1": 138.5055}

    def fill(prompt):
        if driver == ON_READOUT and prompt.sheet and prompt.sheet.empty:
            return {"cells": {cell.key: ohms[prompt.sheet.sheet.key] for cell in prompt.sheet.empty}}
        return None

    hand.on = fill
    return finished(hand.runner)


def is_warned_of_the_curve(lab, run_id):
    return "earlier one's curve" in " ".join(map(str, review.brief(lab, load_run(lab, run_id)).concerns))


@pytest.mark.parametrize(("r0s_ohm", "t_c"), [([None], 0), ([100.02], -0.051163), ([None, 100.02], -0.051163)])
def test_a_sheet_and_its_corrected_cells_go_through_the_last_curve_cited(lab, r0s_ohm, t_c):
    run_id = two_sensors(lab).id
    for r0_ohm in r0s_ohm:
        review.change_equipment(lab, run_id, {"reference": reference(lab, r0_ohm) if r0_ohm else ""}, "Slip")
    correct_cells(lab, load_run(lab, run_id), "bath:0:A1", {"sensor:2": 100.001}, "Misread")
    run = load_run(lab, run_id)
    assert [len(rows_of(run, serial)) for serial in ("A1", "A2")] == [2, 2]
    found = [(row["t_c"], row["r_ohm"]) for row in (rows_of(run, "A1")[0], rows_of(run, "A2")[0])]
    assert found == [pytest.approx((t_c, r_ohm), abs=1e-6) for r_ohm in (100.001, 100.0)]
    assert run.item("A2").values["r0_ohm"] == pytest.approx(r0s_ohm[-1] or 100.0, abs=1e-4)
    assert is_warned_of_the_curve(lab, run_id) == (r0s_ohm[-1] is None)


def test_a_reference_that_was_read_in_degrees_keeps_its_temperatures_and_is_warned_of(lab):
    before = two_sensors(lab, BY_HAND)
    review.change_equipment(lab, before.id, {"reference": reference(lab, 100.02)}, "Slip")
    assert rows_of(load_run(lab, before.id), "A1") == rows_of(before, "A1")
    assert is_warned_of_the_curve(lab, before.id)


def test_a_reference_whose_curve_cannot_give_the_resistances_is_refused(lab):
    before = two_sensors(lab)
    with pytest.raises(InputError, match="Reference 10: 100 Ω is outside its curve"):
        review.change_equipment(lab, before.id, {"reference": reference(lab, 10)}, "Slip")
    assert load_run(lab, before.id).standards == before.standards


def test_a_thermometers_correction_converts_the_stored_resistances_again(lab, on_mocks):
    stated = {name: COMPLETE[name] for name in ("interval_months", "model", "manufacturer", "year")}
    before = finished(on_mocks("thermometer", stated | {"range": "77-373", "nominal_ohm": 100})[0])
    review.approve(lab, before.id)
    old = before.standards["reference"]
    curve = old.curve.model_copy(update={"rtpw_ohm": old.curve.rtpw_ohm * (1 + 4e-6)})
    save_equipment(lab, old.model_copy(update={"curve": curve}))
    new_id = review.start_correction(lab, before.id, "A coefficient was mistyped")
    review.change_equipment(lab, new_id, {"reference": old.key}, "A coefficient was mistyped")
    run = load_run(lab, new_id)
    was, now = (rows_of(each, before.serials[0]) for each in (before, run))
    assert [row["r_ohm"] for row in now] == [row["r_ohm"] for row in was]
    converted_k = [curve.convert(row["reference_ohm"]) if "reference_ohm" in row else row["t_k"] for row in was]
    assert [row["t_k"] for row in now] == pytest.approx(converted_k, abs=1e-8) != [row["t_k"] for row in was]
    assert {each.taken_at for each in run.readings if not each.is_fact} <= {each.taken_at for each in before.readings}
    assert run.item(None).values["below"] != before.item(None).values["below"]
    assert not is_warned_of_the_curve(lab, new_id)
    assert "converted again" in " ".join(map(str, review.approve(lab, new_id)))
    assert load_run(lab, new_id).certificate_number(run.serials[0]) != before.certificate_number(run.serials[0])
    assert backups.check(lab) == []


def test_a_notebook_goes_by_the_certificate_of_its_day(lab):
    day = datetime.date(2021, 3, 4)
    old = Equipment(name="Box", kind="meter", certificate="Old", verified=day.replace(2020), due=day.replace(2022))
    old = save_equipment(lab, old)
    renewed = {"certificate": "New", "verified": day.replace(2022), "due": day.replace(2024)}
    save_equipment(lab, old.model_copy(update=renewed))
    bench = Bench(links={"voltmeter": RoleAssignment(standard=old.key)}, is_notebook=True)
    hand = Hand(lab, "power-sensitivity", bench, serial="1", date=str(day))
    assert hand.stop_at("part:1", 1).standards == {"voltmeter": old}
    assert hand.resume().standards == {"voltmeter": old}
    with pytest.raises(InputError, match="ran out on 2024-03-04"):
        Hand(lab, "power-sensitivity", bench.model_copy(update={"is_notebook": False}), serial="1", date=str(day))


def test_a_full_form_that_is_started_again_after_a_break_ends_with_its_supply_switched_off(lab):
    hand = Hand(lab, "cold-resistance", serial="1")
    hand.stop_at("part:1", 2)
    script = [{"choice": "again"}]
    hand.on = lambda prompt: script.pop() if script and prompt.sheet else None
    hand.resume()
    assert [prompt.key for prompt in hand.prompts[-2:]] == ["sheet", "switch_off"]
