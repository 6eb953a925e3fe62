import pytest

from app import review
from app.documents.issuing import make_document
from app.exports.exporting import export_warnings
from app.lab import backups, people
from app.lab.lab import NotAllowed
from app.running.starting import resume_run
from app.runs.finding import find_runs, load_run
from resources.errors import InputError
from storage.runs import load_pdf
from storage.search import RunFilter
from storage.states import Review
from tests.documents.making import holds, pages
from tests.lab.making import PASSWORD, STAFF, simulation, turn_accounts_on, verification


def junk(lab):
    (runner := simulation(lab)).stop()
    runner.drive()
    return runner.run.id


def test_an_annulled_run_keeps_its_documents_and_prints_them_as_not_valid(lab):
    review.approve(lab, run_id := verification(lab))
    number = load_run(lab, run_id).certificate_number("001")
    printed = make_document(lab, load_run(lab, run_id))
    with pytest.raises(InputError, match="Give a reason"):
        review.annul_run(lab, run_id, " ")
    review.annul_run(lab, run_id, "Wrong #thermometer")
    run = load_run(lab, run_id)
    assert (run.review, {each.validity for each in run.documents}) == ("annulled", {"annulled"})
    for page in pages(make_document(lab, run)):
        assert holds(page, "НЕДЕЙСТВИТЕЛЬНО") and holds(page, "Wrong #thermometer") and number in page
    with lab.archive.reading() as connection:
        assert load_pdf(connection, number) == printed
    assert backups.check(lab) == []
    for deed in (review.annul_run, review.start_correction, review.return_run):
        with pytest.raises(InputError):
            deed(lab, run_id, "Again")
    with pytest.raises(InputError, match="annulled"):
        export_warnings(lab, "arshin", [run_id])


def test_one_document_is_annulled_and_the_others_stand(lab):
    review.approve(lab, run_id := verification(lab))
    before = load_run(lab, run_id)
    with pytest.raises(InputError, match="no document “7”"):
        review.annul_document(lab, run_id, "7", "Why")
    review.annul_document(lab, run_id, number := before.certificate_number("001"), "Seal broken")
    run = load_run(lab, run_id)
    assert (run.review, [each.validity for each in run.documents]) == ("approved", ["valid", "annulled"])
    assert run.certificate_number("001") is None
    assert make_document(lab, run, "protocol") == make_document(lab, before, "protocol")
    with pytest.raises(InputError, match="was annulled"):
        review.annul_document(lab, run_id, number, "Again")


def test_a_junk_run_is_annulled_and_never_goes_on(lab):
    review.annul_run(lab, run_id := junk(lab), "Started by mistake")
    assert find_runs(lab, RunFilter(status="stopped", review=Review.NONE)) == []
    assert holds(pages(make_document(lab, load_run(lab, run_id), language="en"))[0], "Started by mistake")
    with pytest.raises(InputError, match="annulled"):
        resume_run(lab, run_id)


def test_a_technician_annuls_junk_but_not_a_result(lab, cheap_passwords):
    unfinished, finished = junk(lab), verification(lab)
    turn_accounts_on(lab)
    people.log_in(lab, STAFF["technician"], PASSWORD)
    review.annul_run(lab, unfinished, "Junk")
    with pytest.raises(NotAllowed):
        review.annul_run(lab, finished, "It failed")


def test_annulling_a_draft_correction_frees_its_original(lab):
    review.approve(lab, run_id := verification(lab))
    draft = review.start_correction(lab, run_id, "A slip")
    with pytest.raises(InputError, match="has a correction"):
        review.annul_run(lab, run_id, "Why")
    review.annul_run(lab, draft, "No slip after all")
    run = load_run(lab, run_id)
    assert run.is_correctable and all(each.is_valid for each in run.documents)
