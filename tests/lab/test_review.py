import pytest

from app import review
from app.documents.issuing import make_document
from app.lab import backups
from app.lab.benches import Bench
from app.lab.details import LabDetails
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from app.runs.finding import find_runs, load_run
from app.runs.history import BREAKS, history_table
from app.runs.views import equipment_table, readings_table, settings_table
from methods.frame.equipment import Equipment
from methods.registry import load_method
from resources.errors import InputError
from storage.search import RunFilter
from tests.lab.making import TODAY, from_file, simulated, verification
from tests.mocks.bench import MockBench
from tests.running.driving import attach, finished, stop


def by_hand(lab, defect="", **typed):
    """A real run, with the simulated technician at a hand-operated bench."""
    method = load_method("cold-resistance")
    settings = simulation_settings(method, typed)
    bench = MockBench(lab, method, settings, defect=defect, hand=[role.name for role in method.roles(settings)])
    return attach(start_run(lab, method, settings, Bench()), bench), bench


def test_a_returned_run_is_amended_and_awaits_review_again(lab):
    run_id = verification(lab, owner="Wrong")
    with pytest.raises(InputError, match="Give a reason"):
        review.return_run(lab, run_id, " ")
    review.return_run(lab, run_id, "The owner is wrong")
    assert find_runs(lab, RunFilter(review="pending")) == []
    review.amend(lab, run_id, "001", {"owner": "Right"}, "As in the order")
    run = load_run(lab, run_id)
    assert (run.review, run.settings_for(run.item("001")).owner, run.planned.owner) == ("pending", "Right", "Wrong")
    assert "Owner: Wrong → Right" in history_table(run).rows[-1][-1]
    assert [len(find_runs(lab, RunFilter(text=word))) for word in ("right", "pending")] == [1, 0]


@pytest.mark.parametrize(
    ("typed", "reason", "words"),
    [({"serial": "7"}, "Why", "Unknown setting"), ({"year": "3"}, "Why", "year"), ({"owner": "New"}, "", "reason")],
)
def test_an_amendment_is_checked_and_needs_a_reason(lab, typed, reason, words):
    with pytest.raises(InputError, match=words):
        review.amend(lab, verification(lab), None, typed, reason)


def test_what_cannot_be_approved(lab):
    (stopped := by_hand(lab)[0]).stop()
    stopped.drive()
    overdue = {"reference": Equipment(name="Reference", due=TODAY.replace(year=2020, day=1))}
    for run_id, words in [
        (simulated(lab), "simulated run"),
        (stopped.run.id, "not finished"),
        (verification(lab, insulation_mohm=""), "Insulation"),
        (verification(lab, interval_months=""), "Verification interval"),
        (verification(lab, standards=overdue), "ran out"),
    ]:
        with pytest.raises(InputError, match=words):
            review.approve(lab, run_id)
        assert load_run(lab, run_id).issued == []


def test_approval_numbers_and_freezes(lab):
    passed, failed = verification(lab), verification(lab, insulation_mohm="1")
    review.approve(lab, passed), review.approve(lab, failed)
    issued = [(each.kind, each.number) for run_id in (passed, failed) for each in load_run(lab, run_id).issued]
    year = TODAY.year
    assert issued == [
        ("protocol", f"P{year}-0001"),
        ("certificate", f"{year}-0001"),
        ("protocol", f"P{year}-0002"),
        ("notice", f"{year}-0002"),
    ]
    printed = make_document(lab, load_run(lab, passed))
    lab.save_details(LabDetails(name="Renamed"))
    assert make_document(lab, load_run(lab, passed)) == printed
    for deed in (
        lambda: review.approve(lab, passed),
        lambda: review.return_run(lab, passed, "Too late"),
        lambda: review.amend(lab, passed, None, {"owner": "New"}, "Too late"),
        lambda: resume_run(lab, passed),
    ):
        with pytest.raises(InputError, match=r"approved|does not await"):
            deed()


def test_a_run_that_changed_since_the_supervisor_read_it_is_not_approved(lab):
    seen = load_run(lab, from_file(lab))
    review.amend(lab, seen.id, None, {"owner": "New"}, "A slip")
    with pytest.raises(InputError, match="just changed"):
        review.approve(lab, seen.id, seen=seen)


def test_withdrawing_a_bad_part_lets_the_lot_be_approved(lab):
    run = finished(by_hand(lab, "open", count=2)[0])
    assert review.obstacles(run)
    with pytest.raises(InputError, match="Only an incomplete part"):
        review.withdraw(lab, run.id, "002", "Unwanted")
    review.withdraw(lab, run.id, "001", "A lead broke off")
    review.approve(lab, run.id)
    result = load_run(lab, run.id).result
    assert [item.serial for item in result.items] == ["002"]
    assert "001 was withdrawn from the run: A lead broke off" in map(str, result.warnings)


def test_a_correction_is_a_new_run_with_new_documents(lab):
    review.approve(lab, old_id := verification(lab, owner="Wrong"))
    printed = make_document(lab, load_run(lab, old_id))
    new_id = review.start_correction(lab, old_id, "The owner is wrong")
    assert load_run(lab, old_id).review == "approved"
    with pytest.raises(InputError, match="only once"):
        review.start_correction(lab, old_id, "Again")
    review.amend(lab, new_id, None, {"owner": "Right"}, "As in the order")
    review.approve(lab, new_id)
    old, new = load_run(lab, old_id), load_run(lab, new_id)
    assert (old.review, old.corrections, new.review, new.corrects) == ("replaced", [new_id], "approved", old_id)
    assert not {each.number for each in old.issued} & {each.number for each in new.issued}
    assert new.item(None).values == old.item(None).values
    assert (make_document(lab, old) != printed, backups.check(lab)) == (True, [])


def test_a_correction_owns_up_to_the_originals_breaks(lab):
    runner, bench = by_hand(lab, soak_min=1)
    stop(runner)
    runner.drive()
    finished(attach(resume_run(lab, 1), bench))
    old = finished(attach(resume_run(lab, 1, {"part:001": "Doubt"}), bench))
    review.approve(lab, 1)
    new = load_run(lab, review.start_correction(lab, 1, "A slip"))
    for table in (lambda run: history_table(run, BREAKS), readings_table, equipment_table, settings_table):
        assert table(new) == table(old)
    assert "Stopped" in str(history_table(new, BREAKS).rows)
    assert readings_table(new).rows[0][-1] == "Doubt"


def test_the_registers_number_is_entered_after_approval(lab):
    with pytest.raises(InputError, match="approved verification"):
        review.enter_register_number(lab, run_id := verification(lab), None, "С-АБ/1")
    review.approve(lab, run_id)
    review.enter_register_number(lab, run_id, None, " С-АБ/1 ")
    assert load_run(lab, run_id).register_numbers == {"001": "С-АБ/1"}
