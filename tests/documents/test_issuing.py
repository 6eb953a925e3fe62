import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from app.documents.issuing import available_documents, make_document, merge_pdfs
from app.lab.details import LabDetails
from app.runs.finding import load_run
from resources.i18n import _, language
from storage.runs import Altered, load_pdf
from tests.documents.making import approved, corrected, holds, measured, pages, save, simulate, thermometers


def test_every_page_of_a_draft_says_so_and_no_approved_one_does(lab):
    run = thermometers(lab)
    drafts = [page for kind in available_documents(run) for page in pages(make_document(lab, run, kind, None, "en"))]
    assert all("DRAFT" in page and "SIMULATED" not in page for page in drafts)
    run = approved(lab, run)
    assert not any(
        holds(pages(make_document(lab, run, kind, None, "en")), "DRAFT") for kind in available_documents(run)
    )


def test_documents_are_russian_by_default(lab):
    lab.save_details(LabDetails())
    front = pages(make_document(lab, thermometers(lab), None, None, None))[0]
    with language("ru"):
        assert holds(front, _("DRAFT: not approved")) and "13.04.2027" in front


def test_a_reprint_is_the_stored_bytes_whatever_has_changed(lab):
    run = approved(lab, thermometers(lab))
    lab.save_details(LabDetails(name="Renamed"))
    assert [(each.kind, each.serial) for each in run.issued] == [("protocol", ""), ("certificate", "007")]
    with lab.archive.reading() as connection:
        stored = {each.kind: load_pdf(connection, each.number) for each in run.issued}
    assert {kind: make_document(lab, run, kind, None, "ru") for kind in available_documents(run)} == stored


def test_several_stored_documents_print_as_one_file(lab):
    run = approved(lab, thermometers(lab, "insulation", ("BAD", "G-1", "G-2")))
    singles = [make_document(lab, run, "certificate", serial, None) for serial in ("G-1", "G-2")]
    assert len({each.number for each in run.issued}) == 4
    assert pages(make_document(lab, run, "certificate", None, None)) == pages(singles[0]) + pages(singles[1])
    assert len(pages(merge_pdfs([*singles, make_document(lab, run, "notice", None, None)]))) == 5


def test_a_correction_cites_what_it_replaces(lab):
    old = approved(lab, thermometers(lab))
    before = make_document(lab, old, None, None, None)
    new = corrected(lab, old, "Owner misspelt")
    for was, now in zip(old.issued, new.issued, strict=True):
        front = pages(make_document(lab, new, now.kind, None, None))[0]
        assert f"No. {now.number} " in front and f"Replaces No. {was.number}" in front
        assert "Owner misspelt" in front and "АО «Другой»" in front
    assert all("NOT VALID" in page for page in pages(make_document(lab, load_run(lab, old.id), None, None, None)))
    with lab.archive.reading() as connection:
        assert load_pdf(connection, old.certificate_number("007")) == before


def test_a_notice_can_replace_a_certificate(lab):
    old = approved(lab, thermometers(lab))
    new = corrected(lab, old, insulation_mohm="40")
    assert list(available_documents(new)) == ["notice", "protocol"]
    assert holds(pages(make_document(lab, new, None, None, None)), f"Replaces No. {old.issued[1].number}")


def test_a_batch_is_issued_with_its_papers(lab):
    run = save(lab, "pairing", *measured("pairing"))
    pair = run.result.extras["pairs"][0]
    (passport,) = pages(make_document(lab, run, "passport", pair["cold"], "en"))
    assert f"Passport of the pair {pair['hot']} / {pair['cold']}" in passport
    run = approved(lab, run)
    assert list(available_documents(run)) == ["protocol", "picking-list", "passport"]
    assert [each.serial for each in run.issued[2:]] == [f"{p['hot']}/{p['cold']}" for p in run.result.extras["pairs"]]
    (own,) = pages(make_document(lab, run, "passport", pair["cold"]))
    assert f"No. PS{run.issued[0].at.year}-0001" in own
    passports = pages(make_document(lab, run, "passport", None, None))
    assert len(passports) == len(run.result.extras["pairs"])
    assert all(run.issued[0].number in page and "Page 1 of 1" in page for page in passports)


def test_an_altered_run_is_refused(lab):
    with pytest.raises(Altered):
        make_document(lab, replace(simulate(lab, "cold-resistance"), damage=["changed"]), None, None, None)


def test_a_document_declares_pdf_a_and_embeds_its_fonts(lab):
    reader = PdfReader(io.BytesIO(make_document(lab, thermometers(lab), None, None, None)))
    assert b"pdfaid:part>2<" in reader.root_object["/Metadata"].get_data()
    assert reader.root_object["/OutputIntents"]
    fonts = [font.get_object() for page in reader.pages for font in page["/Resources"]["/Font"].values()]
    descriptors = [font["/DescendantFonts"][0].get_object()["/FontDescriptor"] for font in fonts]
    assert descriptors and all({"/FontFile2", "/FontFile3"} & set(each) for each in descriptors)
