"""What the approver is told, what is refused, and how documents get their numbers."""

import datetime

import pytest

from app import review
from app.documents.issuing import make_document
from app.importing.save import import_table
from app.lab import backups, equipment, people
from app.lab.approval_rules import ApprovalRules, save_rules
from app.lab.benches import Bench
from app.lab.details import LabDetails
from app.lab.lab import NotAllowed
from app.review.concerns import concerns
from app.review.refusals import confirm_clock
from app.review.rereading import correct_reading, strike_reading
from app.runs import saving
from app.runs.finding import load_run
from app.runs.history import history_table
from app.runs.part_history import part_history
from app.tables.grid import load_file
from app.workstation.software import software
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.readings import Reading
from resources.errors import InputError
from resources.numbers import fixed
from storage import trail
from tests.documents.making import holds, pages, save
from tests.lab.making import COMPLETE, EXAMPLES, PASSWORD, STAFF, TODAY, from_file, turn_accounts_on, verification

DAY = datetime.timedelta(days=1)


def reference(**traits):
    usual = {"name": "Reference", "grade": 0, "verified": TODAY - 30 * DAY, "due": TODAY + 30 * DAY, "error_mk": 1}
    return {"reference": Equipment(**usual | traits)}


@pytest.fixture
def named(lab):
    lab.save_details(LabDetails(name="Lab", cipher="АБ", head_name="Head", head_post="Chief", document_language="en"))
    lab.user = "Technician"
    return lab


def raised(lab, run_id, approver="Supervisor"):
    lab.user = approver
    return {each.kind for each in concerns(lab, load_run(lab, run_id))}


@pytest.mark.parametrize(
    ("standards", "typed", "kind"),
    [
        ({}, {}, "no_standards"),
        (reference(due=TODAY - DAY), {}, "expired_standard"),
        (reference(verified=TODAY), {"date": str(TODAY - DAY)}, "undated_standard"),
        (reference(due=None), {}, "undated_standard"),
        (reference(low_k=77, high_k=373), {}, "unsuitable_standard"),
        (reference(), {"kind": "periodic", "previous_rtpw_ohm": "25.5"}, "caution"),
    ],
)
def test_what_an_auditor_would_raise(named, standards, typed, kind):
    assert raised(named, verification(named, standards, **typed)) == {kind}


def test_a_sound_run_raises_nothing_unless_one_approves_ones_own(named):
    run_id = verification(named, reference())
    assert (raised(named, run_id), raised(named, run_id, "Technician")) == (set(), {"own_run"})
    review.amend(named, run_id, None, {"grade": "3"}, "The order says so")
    assert raised(named, run_id) == {"amended_terms"}


def test_concerns_are_acknowledged_and_the_trail_keeps_them(named):
    run_id = verification(named)
    briefing = review.brief(named, load_run(named, run_id))
    with pytest.raises(InputError, match="Not acknowledged: Technician both measured"):
        review.approve(named, run_id, acknowledged=briefing.concerns[:1])
    review.approve(named, run_id, acknowledged=briefing.concerns)
    (line,) = [row[-1] for row in history_table(load_run(named, run_id)).rows if row[2] == "Approved"]
    assert "Acknowledged" in line and "names no standards" in line and "both measured" in line


def test_a_script_is_only_warned_unless_the_laboratory_bars_it(named):
    assert {each.kind for each in review.approve(named, verification(named))} == {"no_standards", "own_run"}
    save_rules(named, ApprovalRules(bars=("no_standards",)))
    with pytest.raises(InputError, match=r"names no standards.*rules bar this"):
        review.approve(named, verification(named))
    assert review.approve(named, verification(named, reference(due=TODAY - DAY)))


@pytest.mark.parametrize(
    ("typed", "words"), [({"date": str(TODAY + DAY)}, "in the future"), ({"year": "2199"}, "after its verification")]
)
def test_what_cannot_be_true_is_refused(lab, typed, words):
    with pytest.raises(InputError, match=words):
        review.approve(lab, verification(lab, **typed))


def test_a_clock_behind_the_trail_is_refused_until_it_is_vouched_for(lab, monkeypatch):
    from_file(lab)
    with monkeypatch.context() as patch:
        patch.setattr(trail, "now", lambda: "2009-01-01T00:00:00.000+00:00")
        with pytest.raises(InputError, match="clock says 2009"):
            review.approve(lab, from_file(lab))
        patch.setattr(trail, "now", lambda: "2062-01-01T00:00:00.000+00:00")
        run_id = from_file(lab, date=str(TODAY))
    with pytest.raises(InputError, match="an entry of 2062"):
        review.approve(lab, run_id)
    confirm_clock(lab)
    review.approve(lab, run_id)


def test_the_numbers_follow_the_pattern_and_never_come_twice(named):
    def numbers(pattern):
        save_rules(named, ApprovalRules(protocol_pattern=pattern))
        review.approve(named, run_id := from_file(named))
        return load_run(named, run_id).issued[0].number

    assert numbers("{cipher}/{yy}-{number:3}") == f"АБ/{TODAY:%y}-001"
    assert numbers(f"АБ/{TODAY:%y}-00{{number}}") == f"АБ/{TODAY:%y}-002"  # its own count would have given 001
    for bad in ("P", "{number}{number}", "{number}{owner}", "{number", "{number.real}"):
        with pytest.raises(InputError, match="must hold"):
            numbers(bad)


@pytest.mark.parametrize(
    ("signatory", "signs", "does_not"), [("approver", "Deputy", "Chief"), ("head", "Chief", "Deputy")]
)
def test_who_signs_is_a_setting(named, signatory, signs, does_not):
    save_rules(named, ApprovalRules(signatory=signatory, posts={"Supervisor": "Deputy"}))
    run_id = verification(named)
    named.user = "Supervisor"
    review.approve(named, run_id)
    front = pages(make_document(named, load_run(named, run_id)))[0]
    assert holds(front, signs) and not holds(front, does_not)


def test_missing_equipment_is_added_by_a_correction(named):
    review.approve(named, old_id := verification(named))
    entry = equipment.save_equipment(named, reference(error_mk=2)["reference"])
    new_id = review.start_correction(named, old_id, "No standards")
    review.change_equipment(named, new_id, {"reference": entry.key}, "It was used")
    assert "no_standards" not in raised(named, new_id)
    review.approve(named, new_id)
    old, new = load_run(named, old_id), load_run(named, new_id)
    assert new.item(None).values["confidence_error_mk"] > old.item(None).values["confidence_error_mk"]
    assert holds(pages(make_document(named, new)), "Standards used Reference")
    assert "Reference thermometer: — → Reference" in str(history_table(new).rows)
    assert backups.check(named) == []


def test_one_number_is_not_given_to_two_instruments_of_different_runs(lab):
    review.approve(lab, first := verification(lab, standard_number="1.19.2Р.01"))
    review.enter_register_number(lab, first, None, "462546997")
    other = verification(lab, standard_number="1.19.2P.01")
    review.approve(lab, again := verification(lab, standard_number="1.19.2Р.01"))  # the same instrument
    review.enter_register_number(lab, again, None, "462546998")
    review.correct_serial(lab, other, "001", "002", "Another thermometer")
    with pytest.raises(InputError, match="given to both 002 and 001 of run"):
        review.approve(lab, other)
    review.amend(lab, other, None, {"standard_number": ""}, "Not its number")
    review.approve(lab, other)
    with pytest.raises(InputError, match="belongs to 001 of run 1"):
        review.enter_register_number(lab, other, None, "462546997")


def test_an_earlier_certificate_that_the_run_does_not_cite_is_raised(named):
    review.approve(named, verification(named, reference()))
    assert raised(named, verification(named, reference())) == {"lost_history"}


def first_row(run):
    """As it is stored. A corrected row keeps its line in the file."""
    standing = [each for each in run.readings if not each.is_fact and each.number not in run.superseded]
    return min(standing, key=lambda each: each.line)


def test_a_reading_is_corrected_twice_and_left_out_and_each_value_is_kept(named):
    review.approve(named, old_id := from_file(named, "power-sensitivity"))
    run_id = review.start_correction(named, old_id, "A misread meter")
    before = load_run(named, run_id)
    for volts in ("1,5", "3"):
        first = first_row(load_run(named, run_id))
        correct_reading(named, run_id, first.number, {"u_v": volts}, "As in the notebook")
    with pytest.raises(InputError, match="no longer counts"):
        correct_reading(named, run_id, first.number, {"u_v": "2"}, "Stale")
    run = load_run(named, run_id)
    assert [item.serial for item in run.result.items] == [item.serial for item in before.result.items]
    assert run.result.items[0].values["power_mw"] == pytest.approx(1e3 * 3**2 / first.values["r_ohm"])
    assert "1.5 → 3. As in the notebook" in history_table(run).rows[-1][-1]
    strike_reading(named, run_id, first_row(run).number, "Another lot's")
    assert "corrected_readings" in raised(named, run_id)
    review.approve(named, run_id)
    again = load_run(named, review.start_correction(named, run_id, "Once more"))
    assert again.result.items == before.result.items[1:]
    assert (len(again.superseded), backups.check(named)) == (3, [])


def test_a_correction_is_calculated_afresh(named, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "software", lambda: {"version": "0.9", "checksum": "old"})
        patch.setattr(Method, "_limit_checks", lambda *given: [])  # a fault of that version
        review.approve(named, old_id := from_file(named, resistance_ohm_max="1"))
    old, new = load_run(named, old_id), load_run(named, review.start_correction(named, old_id, "A fault was found"))
    assert (old.result.verdict, old.software["checksum"]) == ("measured", "old")
    assert (new.result.verdict, new.software) == ("fail", software())


def test_only_a_supervisor_changes_how_a_part_is_judged(lab, cheap_passwords):
    run_id = from_file(lab, resistance_ohm_max="1")
    turn_accounts_on(lab)
    people.log_in(lab, STAFF["technician"], PASSWORD)
    review.amend(lab, run_id, None, {"owner": "Works", "resistance_ohm_max": "1"}, "Left out")
    with pytest.raises(NotAllowed):
        review.amend(lab, run_id, None, {"resistance_ohm_max": "1e5"}, "It failed")
    people.log_in(lab, STAFF["supervisor"], PASSWORD)
    review.amend(lab, run_id, None, {"resistance_ohm_max": "1e5"}, "As in the specification")
    assert load_run(lab, run_id).result.verdict == "pass"


def test_a_reference_whose_own_certificate_was_annulled_is_raised(named):
    review.approve(named, first := verification(named, reference()))
    own = reference(serial="001", certificate=load_run(named, first).certificate_number("001"))
    review.annul_run(named, first, "A faulty bridge")
    assert raised(named, verification(named, own)) == {"undated_standard"}


def test_the_parts_page_gives_the_drift_that_the_certificate_gives(named):
    review.approve(named, first := verification(named))
    rtpw_ohm = load_run(named, first).item(None).values["rtpw_ohm"]
    old = load_run(named, first)
    drifted = [Reading(each.values | {"r_ohm": 0.998 * each.values["r_ohm"]}, each.line) for each in old.readings]
    later = save(named, "thermometer", old.planned.model_copy(update={"previous_rtpw_ohm": rtpw_ohm}), drifted)
    drift_mk = later.item(None).values["drift_mk"]
    (report,) = part_history(named, "001").drifts.values()
    assert drift_mk < -400 and report.tables[0].rows[-1][2] == fixed(drift_mk, 2)
    assert "caution" in raised(named, later.id)


def test_a_periodic_file_brings_its_instruments_history(named):
    review.approve(named, first := verification(named, reference(), owner="Works"))
    old = load_run(named, first)
    settings = old.method.parse_settings(COMPLETE | {"kind": "periodic"})
    run = load_run(
        named, import_table(named, old.method, settings, load_file(EXAMPLES / "thermometer.csv"), {}, Bench())
    )
    own = run.settings_for(run.item("001"))
    assert (own.owner, own.previous_certificate) == ("Works", old.certificate_number("001"))
    assert run.item("001").values["drift_mk"] == 0


def test_a_guided_verification_that_does_not_name_its_bridge_is_raised(named):
    run = load_run(named, verification(named))
    run.serials = ["001"]  # as a guided run has
    run.standards = {"reference": Equipment(name="Reference")}
    assert any("does not name its bridge" in str(each) for each in concerns(named, run))
    run.standards["readout"] = Equipment(name="Bridge", kind="bridge")
    assert not any("does not name its bridge" in str(each) for each in concerns(named, run))
