import base64

import pytest
from lxml import etree

from app.documents.issuing import make_document
from app.exports import arshin
from app.exports.exporting import export_runs, export_warnings
from app.lab import people
from app.lab.lab import NotAllowed
from app.runs.finding import load_run
from methods.frame.equipment import Equipment
from resources.errors import InputError
from tests.documents.making import DETAILS, STANDARDS, approved, cold_lot, corrected, simulate, thermometers

SCHEME = DETAILS.model_copy(update={"scheme_title": "ГПС для СИ температуры", "primary_standard": "гэт35-2026"})


def exported(lab, tmp_path, *runs):
    (path,), _warnings = export_runs(lab, "arshin", [run.id for run in runs], tmp_path / "batch.xml")
    return etree.fromstring(path.read_bytes())


def said(element, path):
    return element.findtext(path, namespaces={None: arshin.NAMESPACE})


def test_a_record_for_each_thermometer(lab, tmp_path):
    unfit, fit, _third = exported(lab, tmp_path, approved(lab, thermometers(lab, "insulation", ("BAD", "007", "<&>"))))
    wanted = {
        "miInfo/singleMI/mitypeNumber": "12345-19",
        "miInfo/singleMI/manufactureNum": "007",
        "signCipher": "АБВ",
        "miOwner": "ООО «Заказчик»",
        "vrfDate": "2026-04-14",
        "validDate": "2027-04-13",
        "type": "1",
        "applicable/stickerNum": None,
        "means/mieta/number": "11804.99.1Р.00000001",
        "means/mis/mi/manufactureNum": "088",
    }
    assert {path: said(fit, path) for path in wanted} == wanted
    assert "10.2" in said(unfit, "inapplicable/reasons") and said(unfit, "validDate") is None


def test_a_standard_goes_with_its_protocol(lab, tmp_path):
    lab.save_details(SCHEME)
    run = approved(lab, thermometers(lab))
    (record,) = exported(lab, tmp_path, run)
    assert said(record, "miInfo/etaMI/primaryRec/gps/rank") == "2Р"
    assert base64.b64decode(said(record, "protocol/content")) == make_document(lab, run, "protocol", None, None)


@pytest.mark.parametrize("details", [DETAILS, SCHEME], ids=["instrument", "standard"])
def test_it_is_valid_against_the_schema(lab, tmp_path, shared, details):
    source = etree.fromstring((shared / "schemas/arshin/import.2022-12-21.xsd").read_bytes())
    strict = etree.XMLSchema(source)
    source.find(".//*[@name='stickerNum']").set("minOccurs", "0")
    lab.save_details(details)
    means = STANDARDS | {
        registry: Equipment(name=registry, registry=registry, registration="1") for registry in ("npe", "uve")
    }
    stated = {"sticker": "12345678901", "standard_number": "1.2Р.3", "composition": "кабель", "kind": "periodic"}
    with_sticker = approved(lab, thermometers(lab, stated=stated, standards=means))
    without = approved(lab, thermometers(lab, "insulation", ("BAD", "007", "<&>")))
    strict.assertValid(exported(lab, tmp_path, with_sticker))
    etree.XMLSchema(source).assertValid(exported(lab, tmp_path, with_sticker, without))


def test_every_fault_is_named_at_once(lab, tmp_path):
    lab.save_details(DETAILS.model_copy(update={"cipher": "ABC"}))
    stated = {"owner": "", "type_number": "9" * 33, "model": "M" * 129, "sticker": "12"}
    runs = [approved(lab, thermometers(lab, stated=stated, standards={})), thermometers(lab)]
    runs += [simulate(lab, "thermometer"), approved(lab, cold_lot(lab, ["1"]))]
    with pytest.raises(InputError) as refusal:
        export_warnings(lab, "arshin", [run.id for run in runs])
    named = ["Verification mark code", "Owner", "longer than 32", "Modification", "11 digits", "no standard"]
    named += ["Run 2 is not approved", "Run 3 is simulated", "Run 4 is not a verification"]
    assert [each for each in named if each not in str(refusal.value)] == []


def test_a_second_export_is_warned_of_even_through_a_correction(lab, tmp_path):
    run = approved(lab, thermometers(lab))
    assert export_warnings(lab, "arshin", [run.id]) == export_warnings(lab, "arshin", [run.id]) == []
    assert len(exported(lab, tmp_path, run, run)) == 1
    (event,) = load_run(lab, run.id).events("exported")
    assert (event.data["format"], event.data["file"], event.data["records"]) == ("arshin", "batch.xml", ["007"])
    assert "twice" in export_warnings(lab, "arshin", [run.id])[0]
    assert "corrects run 1" in export_warnings(lab, "arshin", [corrected(lab, run).id])[0]
    with pytest.raises(InputError, match="replaced"):
        exported(lab, tmp_path, run)


def test_doubtful_standards_are_warned_of(lab):
    means = {"a": Equipment(name="Bath"), "b": Equipment(name="R", registry="mieta", registration="1.06.2P.01")}
    left_out, latin = export_warnings(lab, "arshin", [approved(lab, thermometers(lab, standards=means)).id])
    assert "Bath" in left_out and "Latin P" in latin


def test_an_oversized_file_is_neither_written_nor_logged(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(arshin, "MOST_BYTES", 500)
    run = approved(lab, thermometers(lab))
    with pytest.raises(InputError, match="5 MB"):
        exported(lab, tmp_path, run)
    assert not (tmp_path / "batch.xml").exists() and not load_run(lab, run.id).events("exported")


def test_it_takes_a_supervisor(lab, tmp_path):
    run = approved(lab, thermometers(lab))
    people.save_person(lab, people.Person(name="Head", role="administrator"), "long enough phrase")
    people.set_accounts(lab, True)
    with pytest.raises(NotAllowed):
        exported(lab, tmp_path, run)
