"""Several customers' instruments in one run, and corrections that touch only one of them."""

import datetime

import pytest

from app import review
from app.documents.batches import print_runs
from app.documents.issuing import make_document, owners_documents, reprint
from app.lab import backups
from app.runs.finding import load_run
from app.runs.instruments import known_owners, known_particulars
from app.runs.recall import recall_list
from resources.errors import InputError
from tests.documents.making import approved, cold_lot, holds, measured, pages, save, thermometers

OWN = {
    "BAD-1": {"owner": "Alpha Works"},
    "G-22": {"owner": "Alpha Works", "sticker": "11111111111"},
    "G-33": {"owner": "Beta Plant", "model": "ТСП-Б", "year": "2001", "sticker": "22222222222"},
}


@pytest.fixture
def shared(lab):
    run = thermometers(lab, "insulation", tuple(OWN))
    review.amend_parts(lab, run.id, OWN, "As in the orders")
    return load_run(lab, run.id)


def corrected(lab, run, serial, **typed):
    new_id = review.start_correction(lab, run.id, "A slip")
    review.amend(lab, new_id, serial, typed, "A slip")
    return approved(lab, load_run(lab, new_id))


def test_each_customer_sees_only_their_own(lab, shared):
    for run in (shared, approved(lab, shared)):
        alpha, beta = ("".join(pages(owners_documents(lab, run, name))) for name in ("Alpha Works", "Beta Plant"))
        assert all(holds(alpha, words) for words in ("Alpha Works", "BAD-1", "G-22", "11111111111"))
        assert not any(holds(alpha, words) for words in ("Beta", "G-33", "ТСП-Б", "22222222222"))
        assert holds(beta, "G-33") and not any(holds(beta, words) for words in ("Alpha", "BAD-1", "G-22"))
    assert [each.kind for each in run.issued] == ["protocol", "notice", "certificate", "protocol", "certificate"]
    assert holds(pages(make_document(lab, run, "certificate", "G-33")), f"Protocol No. {run.issued[3].number}")
    assert known_owners(lab) == ["Alpha Works", "Beta Plant"]


def test_lots_and_batches_are_shared_out_too(lab):
    batch = save(lab, "pairing", *measured("pairing"))
    pair = batch.result.extras["pairs"][0]
    for run, own in ((cold_lot(lab, ["A-1", "A-2", "B-1"]), ["B-1"]), (batch, [pair["hot"], pair["cold"]])):
        review.amend_parts(lab, run.id, {serial: {"owner": "Beta"} for serial in own}, "Theirs")
        run = load_run(lab, run.id)
        assert not holds(pages(owners_documents(lab, run, run.settings.owner)), "Beta")
        assert all(holds(pages(owners_documents(lab, run, "Beta")), serial) for serial in own)


def test_one_number_for_two_instruments_is_refused(lab):
    run = thermometers(lab, "insulation", tuple(OWN), {"standard_number": "1.19.2Р.01"})
    with pytest.raises(InputError, match=r"1.19.2Р.01 is given to both G-22 and BAD-1"):
        review.approve(lab, run.id)


def test_a_correction_reissues_only_what_changed(lab, shared):
    first = approved(lab, shared)
    printed = make_document(lab, first, "certificate", "G-22")
    review.enter_register_number(lab, first.id, "G-22", "77")
    second = corrected(lab, first, "G-33", grade="3")
    assert [(each.kind, each.owner) for each in second.issued] == [
        ("protocol", "Beta Plant"),
        ("certificate", "Beta Plant"),
    ]
    assert (make_document(lab, second, "certificate", "G-22"), second.register_numbers) == (printed, {"G-22": "77"})
    first = load_run(lab, first.id)
    assert [each.validity for each in first.documents] == ["valid"] * 3 + ["replaced"] * 2
    assert holds(pages(reprint(lab, first, first.documents[-1:])), f"by No. {second.issued[1].number}")

    # A document that was kept once learns of its fate in every run that lists it.
    third = corrected(lab, second, "G-22", sticker="33333333333")
    review.annul_document(lab, first.id, first.documents[1].number, "Withdrawn by the customer")
    for run in (first, second, third):
        states = {each.number: each.validity for each in load_run(lab, run.id).documents}
        assert states[first.documents[1].number] == "annulled"
        assert states.get(first.documents[2].number, "replaced") == "replaced"
    assert backups.check(lab) == []


def test_printing_several_runs_leaves_nothing_out_silently(lab, shared):
    old = approved(lab, thermometers(lab))
    new = corrected(lab, old, None, year="2018")
    batch = print_runs(lab, [shared.id, old.id, new.id])
    printed = pages(batch.pdf)
    assert holds(printed, "NOTICE OF UNFITNESS") and sum("CERTIFICATE OF VERIFICATION" in page for page in printed) == 3
    (line,) = batch.left_out
    assert f"No. {old.issued[1].number} was replaced" in line


def test_known_instruments_bring_their_own_and_are_recalled(lab, shared):
    run = approved(lab, shared)
    known = known_particulars(lab, run.method, "g-33")
    assert (known["owner"], known["year"], known["kind"]) == ("Beta Plant", "2001", "periodic")
    assert known["previous_certificate"] == run.certificate_number("G-33") and "sticker" not in known
    assert known_particulars(lab, run.method, "BAD-1") == {}
    last_day = datetime.date(2027, 4, 13)
    assert [each.serial for each in recall_list(lab, last_day)] == ["G-22", "G-33"]
    assert recall_list(lab, last_day - datetime.timedelta(days=1)) == []
    review.annul_document(lab, run.id, run.certificate_number("G-22"), "Void")
    approved(lab, thermometers(lab, serials=("G-33",), stated={"model": "ТСП-Б", "date": datetime.date(2026, 5, 1)}))
    assert recall_list(lab, last_day) == [] and known_particulars(lab, run.method, "G-22") == {}


def test_a_corrected_serial_number_replaces_that_instruments_certificate(lab, shared):
    old = approved(lab, shared)
    new_id = review.start_correction(lab, old.id, "A misread plate")
    review.correct_serial(lab, new_id, "G-33", "G-38", "A misread plate")
    new = approved(lab, load_run(lab, new_id))
    assert [each.serial for each in new.issued] == ["", "G-38"]
    assert holds(pages(make_document(lab, new, None, "G-38")), f"Replaces No. {old.certificate_number('G-33')}")
    new_id = review.start_correction(lab, new.id, "The laboratory's name")
    review.approve(lab, new_id, reissue_all=True)
    last = load_run(lab, new_id)
    assert (len(last.issued), holds(pages(owners_documents(lab, last, "Alpha Works")), "G-3")) == (5, False)
