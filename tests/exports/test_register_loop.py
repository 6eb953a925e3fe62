"""From the queue to the portal's reply, the numbered copy, Росаккредитация and the journal."""

import datetime
import json
import shutil
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from openpyxl import load_workbook

from app import review
from app.documents.issuing import make_document
from app.documents.registered import registered_copies
from app.exports.exporting import export_runs
from app.exports.lists import save_list
from app.lab import backups, damage, equipment, people, restoring
from app.lab.certificates import certificates_of
from app.lab.deadlines import HOLIDAYS, WorkingDays
from app.lab.lab import Lab
from app.lab.register_rules import RegisterRules, save_register_rules
from app.review import registering, reply
from app.runs.finding import find_runs, load_run
from app.runs.history import audit_table
from app.runs.journal import read_journal
from app.runs.register_queue import register_queue
from methods.frame.equipment import Equipment
from methods.frame.report import Table
from resources.errors import InputError
from storage.search import RunFilter
from tests.documents.making import STANDARDS, approved, holds, open_lab, pages, thermometers
from tests.exports.replies import reply_file
from tests.exports.test_arshin import SCHEME, said
from ui.cli.main import main

SERIALS = ("BAD", "007", "<&>")


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """An archive with one approved run, verified on 14 April 2026: a notice and two certificates."""
    folder = tmp_path_factory.mktemp("issued")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KELVINBENCH_HOME", str(folder / "home"))
        patch.setenv("KELVINBENCH_MAY_SLEEP", "1")
        with closing(open_lab(folder)) as lab:
            approved(lab, thermometers(lab, "insulation", SERIALS))
    return folder / "lab.sqlite"


@pytest.fixture
def lab(issued, tmp_path):
    with closing(Lab.open(str(shutil.copy(issued, tmp_path)))) as opened:
        opened.user = "Supervisor"
        yield opened


def states(lab):
    return {each.entry.serials: each.record.state for each in register_queue(lab)}


def answer(lab, tmp_path, *answers, **how):
    matches = reply.match_reply(lab, reply.read_reply(reply_file(tmp_path / "reply.xml", *answers, **how)))
    return reply.enter_reply(lab, reply.only_match(matches), "reply.xml")


def command(capsys, lab, *words):
    code = main([*map(str, words), "--db", lab.archive.name, "--lang", "en", "--json"])
    printed = capsys.readouterr()
    return printed.err if code else json.loads(printed.out)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.dates(datetime.date(2026, 1, 1), datetime.date(2028, 12, 31)), st.integers(1, 60))
def test_working_days_agree_with_numpy(day, count):
    off = [f"{year}-{each[3:]}-{each[:2]}" for year in range(2025, 2030) for each in HOLIDAYS.split("; ")]
    calendar = WorkingDays(HOLIDAYS)
    deadline = calendar.after(day, count)
    assert deadline == np.busday_offset(day, count, roll="backward", holidays=off).item()
    assert (calendar.left(day, deadline), calendar.left(deadline, deadline)) == (count, 0)
    assert calendar.left(deadline + datetime.timedelta(days=1), deadline) == -1


def test_the_deadlines_are_settings(lab):
    first, second, _third = register_queue(lab, datetime.date(2026, 6, 9))
    assert (first.deadline, first.days_left) == (datetime.date(2026, 6, 10), 1)  # 1 May is a holiday
    registering.describe_records(lab, [second.entry], {"used_as": "standard"})
    save_register_rules(lab, RegisterRules(standard_days=3, holidays="15.04.2026"))
    standard = register_queue(lab, datetime.date(2026, 4, 22))[0]
    assert (standard.entry.serials, standard.deadline, standard.days_left) == ("007", datetime.date(2026, 4, 20), -2)
    with pytest.raises(InputError, match=r"31\.02"):
        save_register_rules(lab, RegisterRules(holidays="31.02"))


def test_a_refused_record_is_queued_again_and_a_reply_read_twice_changes_nothing(lab, tmp_path, capsys):
    command(capsys, lab, "arshin", "--out", tmp_path / "first.xml")
    assert set(states(lab).values()) == {"sent"}
    first = ("И-АБВ/14-04-2026/501", "No such <type>", "503")
    path = reply_file(tmp_path / "first-reply.xml", *first, order=(2, 0, 1))
    assert not command(capsys, lab, "arshin", "--reply", path)["entered"] and len(states(lab)) == 3
    command(capsys, lab, "arshin", "--reply", path, "--yes")
    assert load_run(lab, 1).register_numbers == {"BAD": "501", "<&>": "503"}
    assert [(each["serial"], each["refusal"]) for each in command(capsys, lab, "arshin")] == [("007", "No such <type>")]
    assert command(capsys, lab, "arshin", "--out", tmp_path / "second.xml")["warnings"] == []
    assert not answer(lab, tmp_path, *first).news and states(lab) == {"007": "sent"}
    answer(lab, tmp_path, "502")
    assert states(lab) == {} and not damage.find_damage(lab.archive)


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        (("501", "502"), "No file of as many"),
        (("501", "502", "501"), "belongs to BAD"),
        (("501", "С-АБВ/15-04-2026/502", "503"), "another date or verdict"),
        (("С-АБВ/14-04-2026/501", "502", "503"), "another date or verdict"),
    ],
)
def test_another_files_reply_enters_nothing(lab, tmp_path, answers, cause):
    export_runs(lab, "arshin", [1], tmp_path / "batch.xml")
    with pytest.raises(InputError, match=cause):
        answer(lab, tmp_path, *answers)
    assert load_run(lab, 1).register_numbers == {}


def test_a_reply_that_fits_two_files_is_not_guessed_and_other_files_are_named(lab, tmp_path):
    for serial in SERIALS[1:]:
        export_runs(lab, "arshin", [1], tmp_path / "batch.xml", serial)
    with pytest.raises(InputError, match="--batch"):
        answer(lab, tmp_path, "501")
    (tmp_path / "cut.xml").write_bytes(b"<protocol><appProc")
    for name, cause in (("batch.xml", "holds no reply"), ("cut.xml", "not an XML"), ("absent.xml", "cannot be read")):
        with pytest.raises(InputError, match=cause):
            reply.read_reply(tmp_path / name)


def test_an_old_reply_does_not_number_a_correction_and_an_old_record_is_withdrawn(lab, tmp_path):
    export_runs(lab, "arshin", [1], tmp_path / "old.xml", "007")
    answer(lab, tmp_path, "502")
    review.amend(lab, new := review.start_correction(lab, 1, "The year"), "007", {"year": "2001"}, "The year")
    review.approve(lab, new)
    export_runs(lab, "arshin", [new], tmp_path / "new.xml", "007")
    assert answer(lab, tmp_path, "502").batch.file == "old.xml" and load_run(lab, new).register_numbers == {}
    found = [(each.entry.holder, each.entry.serials, each.record.state) for each in register_queue(lab)]
    assert found == [(1, "007", "to_withdraw"), (new, "BAD", "unsent"), (new, "<&>", "unsent"), (new, "007", "sent")]


@pytest.mark.parametrize(
    ("numbers", "sent_again"), [(None, ["BAD", "007", "<&>"]), ((), ["007"]), (("501", "502", "503"), ["007"])]
)
def test_a_corrections_file_omits_the_kept_documents_that_were_reported(lab, tmp_path, numbers, sent_again):
    if numbers is not None:
        export_runs(lab, "arshin", [1], tmp_path / "old.xml")
    if numbers:
        answer(lab, tmp_path, *numbers)
    review.amend(lab, new := review.start_correction(lab, 1, "The year"), "007", {"year": "2001"}, "The year")
    review.approve(lab, new)
    export_runs(lab, "arshin", [new], path := tmp_path / "new.xml")
    assert [each.text for each in etree.parse(path).iterfind(".//{*}miInfo//{*}manufactureNum")] == sent_again
    export_runs(lab, "arshin", [new], path, "BAD")
    assert [each.text for each in etree.parse(path).iterfind(".//{*}miInfo//{*}manufactureNum")] == ["BAD"]


def test_an_owners_export_names_nobody_else(lab, tmp_path, capsys):
    run_id = thermometers(lab, "insulation", SERIALS).id
    review.amend_parts(lab, run_id, {"007": {"owner": "Institute"}}, "As in the order")
    review.approve(lab, run_id)
    assert "several owners" in command(capsys, lab, "export", "csv", run_id, "--out", tmp_path / "a.csv")["warnings"][0]
    theirs = [each.number for each in load_run(lab, run_id).documents if each.owner != "Institute"]
    for format in ("csv", "dcc"):
        paths, _warnings = export_runs(lab, format, [1, run_id], tmp_path / f"own.{format}", owner="Institute")
        written = "".join(path.read_text(encoding="utf-8") for path in paths)
        assert load_run(lab, run_id).certificate_number("007") in written
        assert [each for each in ("BAD", "<&>", "Заказчик", *theirs) if each in written] == []
    for format, owner, cause in (("xlsx", "Nobody", "Known: Institute"), ("arshin", "Institute", "not split")):
        assert cause in command(capsys, lab, "export", format, run_id, "--owner", owner, "--out", tmp_path / "x")


def test_a_record_can_say_all_that_the_schema_has(lab, tmp_path, shared):
    source = etree.fromstring((shared / "schemas/arshin/import.2022-12-21.xsd").read_bytes())
    source.find(".//*[@name='stickerNum']").set("minOccurs", "0")
    means = {"a": Equipment(name="Meter", inventory="И-7", registration="1-11")}
    run = approved(lab, thermometers(lab, stated={"reduced_scope": "77–273 К"}, standards=means))
    assert holds(pages(make_document(lab, run)), "in a reduced scope: 77–273 К")
    lab.save_details(SCHEME)
    variants = {
        "used_as=instrument|type_basis=attested|inventory_number=5": {"miInfo/singleMI/inventoryNum": "5"},
        "used_as=instrument|type_basis=before_1993|primary_only=yes": {"validDate": None},
        "scheme=lps|scheme_title=ЛПС|rank=РЭ|is_owner=yes": {"*/*/*/lps/rank": "РЭ", "*/*/*/isOwner": "true"},
        "scheme=mp|private_owner=yes|calibration=yes": {"miOwner": "ФИЗИЧЕСКОЕ ЛИЦО", "calibration": "true"},
        "standard_number=1.2Р.3|mark_in_passport=yes": {"*/*/regNumber": "1.2Р.3", "applicable/signPass": "true"},
        "reference_materials=ГСО 1-20, 2024, 7|reagents=1;2|other_method=3": {"means/ses/se/manufactureNum": "7"},
        "other_conditions=220 В|additional_info=<b>|mark_on_instrument=yes": {"additional_info": "<b>"},
    }
    always = {"brief_procedure/characteristics": "77–273 К", "means/mis/mi/inventoryNum": "И-7"}
    for typed, wanted in variants.items():
        stated = dict(each.split("=") for each in typed.split("|"))
        (path,), _warnings = export_runs(lab, "arshin", [run.id], tmp_path / "batch.xml", settings=stated)
        root = etree.fromstring(path.read_bytes())
        etree.XMLSchema(source).assertValid(root)
        assert {name: said(root[0], name) for name in wanted | always} == wanted | always
        assert said(root[0], "protocol/content")


def test_the_copy_bears_the_number_and_the_stored_file_stays(lab):
    before = make_document(lab, run := load_run(lab, 1), "certificate", "007")
    with pytest.raises(InputError, match="number from Arshin"):
        registered_copies(lab, run, run.documents)
    review.enter_register_number(lab, 1, "007", "462546997")
    front, reverse = pages(registered_copies(lab, run, run.documents))
    assert front.count("462546997") == 2 and holds([reverse], "С-АБВ/14-04-2026/462546997")
    assert make_document(lab, load_run(lab, 1), "certificate", "007") == before
    number = run.certificate_number("007")
    for typed in (f"№ {number}", "462546997", "С-АБВ/14-04-2026/462546997", f"р{number[:4]}-0001"):
        assert [each.id for each in find_runs(lab, RunFilter(typed))] == [1]
    assert not find_runs(lab, RunFilter(number, method="pairing"))
    review.annul_document(lab, 1, number, "A slip")
    with pytest.raises(InputError, match="in force"):
        registered_copies(lab, run, run.documents)
    assert states(lab)["007"] == "to_withdraw"


def test_the_file_for_rosaccreditation(lab, tmp_path, shared, monkeypatch):
    for serial, number in (("BAD", "501"), ("007", "502")):
        review.enter_register_number(lab, 1, serial, number)
    with pytest.raises(InputError, match="SNILS"):
        export_runs(lab, "fsa", [1], tmp_path / "fsa.xml")
    with pytest.raises(InputError, match="11 digits"):
        people.save_person(lab, people.Person(name="Поверитель", snils="112-233-445 96"))
    people.save_person(lab, people.Person(name="Поверитель", legal_name="Фамилия Имя", snils="112-233-445 95"))
    assert "445" not in str([row[-1] for row in audit_table(lab).rows])
    (path,), (warning,) = export_runs(lab, "fsa", [1], tmp_path / "fsa.xml")
    (unfit, fit), method = etree.parse(path).getroot()
    example = etree.parse(shared / "data/fsa_example.xml").find(".//VerificationMeasuringInstrument")
    assert [each.tag for each in fit.iter()] == [each.tag for each in example.iter()] and "no number yet" in warning
    assert " ".join(" ".join(fit.itertext()).split()) == "502 2026-04-14 2027-04-13 ТСПН-5 Фамилия Имя 11223344595 1"
    assert (unfit.find("DateEndVerification"), unfit.findtext("ResultVerification"), method.text) == (None, "2", "1")
    monkeypatch.setattr("app.exports.fsa.MOST_RECORDS", 1)
    paths, warnings = export_runs(lab, "fsa", [1], tmp_path / "fsa.xml")
    assert len(paths) == 2 and sum("twice" in each for each in warnings) == 2


def test_the_journal_in_every_form(lab, tmp_path, capsys):
    today = datetime.date.today()
    review.annul_document(lab, 1, load_run(lab, 1).certificate_number("<&>"), "=1+1")
    found = command(capsys, lab, "journal", "--out", tmp_path / "j.xlsx", "--from", today, "--to", today)
    counted = {"pass": 1, "fail": 1, "other": 1, "replaced": 0, "annulled": 1}
    assert found["counts"] == [{"month": f"{today:%Y-%m}", "verifier": "Поверитель", **counted}]
    lines, counts = (list(sheet.values) for sheet in load_workbook(tmp_path / "j.xlsx"))
    assert lines[3][3:8] == ("ТСПН-5", "007", "ООО «Заказчик»", "2026-04-14", "2027-04-13")
    assert lines[4][-1] == "Annulled: =1+1" and counts[1][2:] == (1, 1, 1, 0, 1, 4)
    command(capsys, lab, "journal", "--out", tmp_path / "j.pdf")
    assert all(holds(pages((tmp_path / "j.pdf").read_bytes()), words) for words in ("<&>", "Counts by month"))
    assert len(command(capsys, lab, "journal", "--out", tmp_path / "j.csv")["files"]) == 2
    assert command(capsys, lab, "journal", "--from", today + datetime.timedelta(days=1))["documents"] == []
    assert "j.doc" in command(capsys, lab, "journal", "--out", tmp_path / "j.doc")
    export_runs(lab, "xlsx", [1], tmp_path / "run.xlsx")
    headings, _unfit, fit, _annulled = load_workbook(tmp_path / "run.xlsx")["results"].values
    wanted = {"date": "2026-04-14", "model": "ТСПН-5", "owner": "ООО «Заказчик»", "document": lines[3][0]}
    assert wanted.items() <= dict(zip(headings, fit, strict=True)).items()


def test_the_journal_names_the_numbers_that_a_restore_dropped(lab, tmp_path):
    backups.back_up(lab, tmp_path / "backup.sqlite")
    later = approved(lab, thermometers(lab, serials=("L-1",)))
    with closing(restoring.Backup(tmp_path / "backup.sqlite")) as backup:
        restoring.restore(lab, backup)
    assert [each.number for each in read_journal(lab).dropped] == [each.number for each in later.issued]


def test_a_lists_text_stays_text(tmp_path):
    table = Table("a/b: [c]?", ["=A1"], [["=1+1"], ["007"], ["#strike[x] $y$ *z*"]])
    (sheet,) = load_workbook(save_list(tmp_path / "list.xlsx", table)[0])
    assert [(cell.value, cell.data_type) for (cell,) in sheet][:3] == [("=A1", "s"), ("=1+1", "s"), ("007", "s")]
    assert '"\'=1+1"' in save_list(tmp_path / "list.csv", table)[0].read_text("utf-8-sig")
    assert holds(pages(save_list(tmp_path / "list.pdf", table)[0].read_bytes()), "#strike[x] $y$ *z*")


def test_the_register_keeps_a_standards_earlier_certificates(lab):
    entry = STANDARDS["reference"]
    for change in (
        {"certificate": "A", "verified": datetime.date(2024, 5, 1)},
        {"name": "Renamed"},
        {"certificate": "B", "verified": datetime.date(2026, 5, 1), "error_mk": 20},
        {"error_mk": 2},
    ):
        entry = equipment.save_equipment(lab, entry.model_copy(update=change))
    found = [(c.standard.certificate, c.standard.error_mk, c.was_corrected) for c in certificates_of(lab, entry.key)]
    assert found == [("B", 2, False), ("B", 20, True), ("A", 3, False)]
