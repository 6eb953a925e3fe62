"""The journal, the queue and the trail read alike on every database."""

import datetime

from app import review
from app.lab.certificates import certificates_of
from app.lab.equipment import save_equipment
from app.runs.finding import find_runs, load_run
from app.runs.history import audit_table
from app.runs.journal import read_journal
from app.runs.register_queue import register_queue
from methods.frame.equipment import Equipment
from storage.search import RunFilter
from tests.lab.making import TODAY, verification

DAY = datetime.timedelta(days=1)


def test_a_standard_that_is_added_later_has_its_certificate_of_that_day(lab):
    entry = save_equipment(lab, Equipment(name="Bridge", kind="bridge", certificate="Old", verified=TODAY - 300 * DAY))
    save_equipment(lab, entry.model_copy(update={"certificate": "New", "verified": TODAY}))
    run_id = verification(lab, date=str(TODAY - 10 * DAY))
    review.change_equipment(lab, run_id, {"readout": entry.key}, "Left out")
    assert load_run(lab, run_id).standards == {"readout": entry}


def test_a_kept_certificate_is_followed_into_its_correction(lab):
    bridge = save_equipment(lab, Equipment(name="Bridge", kind="bridge", certificate="B-1"))
    review.amend(lab, first := verification(lab), None, {"owner": 'The "5%" works'}, "Left out")
    review.approve(lab, first)
    review.approve(lab, second := review.start_correction(lab, first, "Looked at again"))
    number = load_run(lab, second).certificate_number("001")
    assert [(each.entry.document.number, each.entry.holder) for each in register_queue(lab)] == [(number, second)]
    review.enter_register_number(lab, second, None, "77")
    assert register_queue(lab) == [] and read_journal(lab, until=TODAY - DAY).entries == []
    _protocol, certificate = read_journal(lab, TODAY, TODAY).entries
    assert (certificate.owner, certificate.record.number) == ('The "5%" works', "77")
    assert [[run.id for run in find_runs(lab, RunFilter(typed))] for typed in (number, "77")] == [[first], [second]]
    assert [each.standard.certificate for each in certificates_of(lab, bridge.key)] == ["B-1"]
    copied, original = (row[-1] for row in audit_table(lab, until=TODAY).rows if row[3] == "Amended")
    assert copied.startswith("Copied from the corrected run") and original.startswith("Owner: — → ")
    assert audit_table(lab, since=TODAY + DAY).rows == []
