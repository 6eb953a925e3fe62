"""A laboratory's month in the window, from two customers' thermometers in one cryostat to the journal."""

import datetime
from unittest.mock import ANY

from lxml import etree
from openpyxl import load_workbook
from PySide6.QtPrintSupport import QPrinter

from app.lab import damage, equipment
from app.lab.people import Person, save_person
from resources.i18n import _
from tests.desktop.test_records import accept_all, open_run
from tests.documents.making import DETAILS, STANDARDS, holds, pages, thermometers
from tests.exports.replies import reply_file
from ui.desktop.widgets.table import TableView

ALPHA = "ООО «Альфа-Крио»"
BETA = "АО «Бета»"


def column(person, english):
    view = person.visible(TableView)[-1]
    place = view.table.headings.index(_(english))
    return [view.table.rows[row][place] for row in view.shown_rows]


def choose(person, serial):
    person.visible(TableView)[-1].selectRow(column(person, "Serial number").index(serial))


def open_queue(person):
    person.click("New test")
    person.click("Open the queue for Arshin")
    return dict(zip(column(person, "Serial number"), column(person, "State"), strict=True))


def send(person, choose_file, path):
    person.click("Write the file for Arshin…")
    if person.wait(lambda: person.dialog).inherits("QMessageBox"):  # its warnings
        person.click("Export")
    choose_file(person, path)
    assert path.name in person.dismiss()
    return [each.text for each in etree.parse(path).iterfind(".//{*}singleMI/{*}manufactureNum")]


def read_reply(person, choose_file, path, *answers):
    person.click("Read the reply…")
    choose_file(person, reply_file(path, *answers))
    matched = column(person, "Serial number")
    person.click("Enter the reply")
    return matched


def previewed(person):
    printed = pages(person.wait(lambda: getattr(person.dialog, "pdf", None)))
    person.click("Close")
    return printed


def test_a_month(person, choose_file, tmp_path):
    lab = person.lab
    today = datetime.date.today()
    lab.save_details(DETAILS)
    save_person(lab, Person(name="Поверитель", legal_name="Фамилия Имя Отчество", snils="112-233-445 95"))
    lab.user = "Поверитель"
    dates = {"verified": today - datetime.timedelta(days=100), "due": today + datetime.timedelta(days=200)}
    standards = {role: equipment.save_equipment(lab, each.model_copy(update=dates)) for role, each in STANDARDS.items()}
    measured = {"date": today - datetime.timedelta(days=25), "owner": ALPHA}
    open_run(person, thermometers(lab, "insulation", ("A-1", "A-2", "B-1"), measured, standards))

    # The supervisor returns it, since one thermometer is another customer's.
    lab.user = "Руководитель"
    person.click("Return…")
    person.fill(reason="B-1 сдала «Бета»")
    person.click("Return")
    person.click("Each instrument…")
    person.field("instruments").cell("B-1", "owner").setText(BETA)
    person.fill(reason="По заявке")
    person.click("Save")
    assert [row[2] for row in accept_all(person)] == [ALPHA, ALPHA, ALPHA, BETA, BETA]
    first = person.result_page.run

    # The portal takes two records, and the third at the second attempt.
    assert open_queue(person) == dict.fromkeys(("A-1", "A-2", "B-1"), _("To be sent"))
    assert send(person, choose_file, tmp_path / "first.xml") == ["A-1", "A-2", "B-1"]
    refusal = "Тип СИ не найден в реестре"
    assert read_reply(person, choose_file, tmp_path / "reply.xml", "501", refusal, "503") == ["A-1", "A-2", "B-1"]
    assert open_queue(person) == {"A-2": f"{_('Refused')}: {refusal}"}
    assert refusal in person.words()
    choose(person, "A-2")
    person.click("Record's details…")
    person.fill(type_basis="attested")
    person.click("Save")
    assert send(person, choose_file, tmp_path / "second.xml") == ["A-2"]
    assert b"crtmitypeTitle" in (tmp_path / "second.xml").read_bytes()
    read_reply(person, choose_file, tmp_path / "reply.xml", "502")
    assert column(person, "State") == []

    # Beta's certificate is corrected, and Alpha's notice is annulled.
    open_run(person, first)
    person.click("Correct…")
    person.fill(reason="Ошибка в годе выпуска")
    person.click("Make a correction")
    person.wait(lambda: person.result_page.run.corrects)
    person.click("Each instrument…")
    person.field("instruments").cell("B-1", "year").setText("2021")
    person.fill(reason="По паспорту")
    person.click("Save")
    accept_all(person)
    second = person.result_page.run
    person.open_tab("Documents")
    choose(person, "A-1")
    person.click("Annul a document…")
    person.fill(reason="Неисправен мегаомметр")
    person.click("Annul")
    open_queue(person)
    withdraw = _("Withdraw it on the portal")
    assert column(person, "State") == [f"{withdraw}: 501", f"{withdraw}: 503", _("To be sent")]
    assert send(person, choose_file, tmp_path / "third.xml") == ["B-1"]
    read_reply(person, choose_file, tmp_path / "reply.xml", "504")
    person.visible(TableView)[0].selectAll()
    person.pick("More", "Take off the queue…")
    person.fill(reason="Отозваны на портале")
    person.click("Take off the queue")
    assert column(person, "State") == []

    # The auditor comes.
    person.open_tab("Issued documents")
    assert list(filter(None, column(person, "Register number"))) == ["504", "503", "502", "501"]
    person.click("Counts…")
    assert person.visible(TableView)[0].table.rows == [[ANY, "Поверитель", "2", "0", "2", "2", "1", "7"]]
    person.click("Close")
    person.pick("FGIS Arshin", "File for Rosaccreditation")
    choose_file(person, tmp_path / "fsa.xml")
    person.dismiss()
    assert sorted(etree.parse(tmp_path / "fsa.xml").xpath("//NumberVerification/text()")) == ["502", "504"]
    person.pick("List", "Print the list…")
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printer.pdf"))
    person.dialog.print_on(printer)
    assert printer.width() > printer.height()
    assert holds(previewed(person), "Неисправен")
    person.fill(filter="бета b-1 504")
    assert column(person, "Number") == [second.certificate_number("B-1")]
    choose(person, "B-1")
    person.pick("FGIS Arshin", "Print a copy with Arshin's number")
    assert holds(previewed(person), f"С-АБВ/{measured['date']:%d-%m-%Y}/504")
    person.pick("List", "Save for Excel…")
    choose_file(person, tmp_path / "journal.xlsx")
    person.dismiss()
    _headings, only = load_workbook(tmp_path / "journal.xlsx").worksheets[0].values
    assert only[0] == second.certificate_number("B-1")

    person.click("Runs")
    person.window.page.search.setText(first.certificate_number("B-1"))
    person.wait(lambda: column(person, "Run") == [str(first.id)])
    person.click("Equipment")
    person.fill(filter="0417")
    choose(person, "0417")
    person.click("Edit…")
    person.fill(certificate="С-2", verified=str(today))
    person.click("Save")
    choose(person, "0417")
    person.click("Its certificates…")
    assert column(person, "Certificate") == ["С-2", ""]
    person.click("Close")
    person.click("Certificates that relied on it…")
    assert column(person, "Run") == [str(second.id), str(first.id)]
    person.click("Close")
    person.click("Settings")
    person.open_tab("Archive")
    assert [each for each in column(person, "Details") if "_" in each or "arshin" in each] == []
    assert not damage.find_damage(lab.archive)
