"""The pages beside the wizards."""

import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPointF, Qt
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QDialogButtonBox, QLabel, QLineEdit, QMenu, QPlainTextEdit

from app.importing.evaluate import evaluate_table
from app.importing.save import save_evaluated
from app.lab import part_types
from app.lab.benches import list_benches
from app.runs.finding import find_runs
from app.tables.grid import load_pasted
from app.workstation import preferences
from methods.frame.progress import report_progress
from methods.frame.results import Item, Result
from methods.registry import load_method
from resources.i18n import current_language
from storage.search import RunFilter
from tests.mocks import Faults, Keithley2400, serve
from ui.desktop.pages.result import verdict_label
from ui.desktop.theme import DARK, colours
from ui.desktop.widgets.plot import FigureView
from ui.desktop.widgets.tasks import run_task
from ui.desktop.window import MainWindow


def store(lab, serial, **settings):
    method, rows = (
        load_method("power-sensitivity"),
        f"serial\tr_ohm\tu_v\tr1_ohm\tu1_v\tr2_ohm\tu2_v\n{serial}\t150\t1.34\t200\t1.41\t100\t1.2",
    )
    return save_evaluated(lab, evaluate_table(method, method.parse_settings(settings), load_pasted(rows)))


def test_the_first_window_loads_no_heavy_library():
    program = (
        "import sys; from PySide6.QtWidgets import QApplication; import ui.cli.main, ui.desktop.start;"
        "from ui.desktop.window import MainWindow; application = QApplication([]); MainWindow();"
        "print(sorted({'numpy', 'sqlalchemy', 'pydantic', 'pyqtgraph', 'pyvisa', 'typst'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8").stdout.strip() == "[]"


def test_the_home_page_and_the_list_of_runs_load_no_method():
    program = (
        "import sys, ui.cli.listing, ui.desktop.pages.agenda, ui.desktop.pages.backing_up;"
        "print(sorted({'numpy', 'pydantic', 'filelock'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8").stdout.strip() == "[]"


def test_runs_are_searched_filtered_and_opened(person):
    wanted = store(person.lab, "ТК-0421", owner="Завод")
    store(person.lab, "77", power_mw_max=1)
    person.click("Runs")
    page = person.window.page
    page.filters["verdict"].type_in("fail")
    person.wait(lambda: [run.serials for run in page.runs] == ["77"])
    page.filters["verdict"].type_in("")
    person.enter(page.search, "tk-04")
    person.wait(lambda: [run.id for run in page.runs] == [wanted])
    person.key(Qt.Key.Key_Return)
    person.key(Qt.Key.Key_Return)
    assert person.wait(lambda: person.result_page).run.id == wanted


def test_users_text_stays_text(person):
    person.window.show_run(store(person.lab, "<b>7</b>", model="<img src=x>"))
    person.wait(lambda: person.result_page)
    holding = [each for each in person.visible(QLabel) if "<img src=x>" in each.text()]
    assert holding
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in holding)


def test_several_runs_print_at_once_and_reach_the_printer(person, tmp_path):
    for serial in ("first-part", "second-part"):
        store(person.lab, serial)
    person.click("Runs")
    person.window.page.table.selectAll()
    person.click("Print…")
    preview, printer = person.wait(lambda: person.dialog), QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    preview.print_on(printer)
    assert len(PdfReader(tmp_path / "printed.pdf").pages) == preview.document.pageCount() >= 2


def test_a_run_and_its_plot_are_exported(person, choose_file, tmp_path):
    person.window.show_run(store(person.lab, "007"))
    person.wait(lambda: person.result_page)
    (plot,) = person.wait(lambda: person.visible(FigureView))
    plot.save(tmp_path / "plot.png")
    plot.save(tmp_path / "plot.csv")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    curve, power_mw, r_ohm = (tmp_path / "plot.csv").read_text(encoding="utf-8-sig").splitlines()[-1].split(",")
    assert (curve, round(float(power_mw), 9), r_ohm) == ("Nulls", 14.4, "100")
    plot._read_cursor(plot.item.getViewBox().mapViewToScene(QPointF(12.0, 150.0)))
    assert list(map(float, plot.read_out.text().split(";"))) == pytest.approx([12, 150], rel=0.01)
    person.window.page.findChild(QMenu, "Export").actions()[0].trigger()
    choose_file(person, tmp_path / "run.csv")
    assert "run.csv" in person.dismiss()
    assert "007" in (tmp_path / "run.csv").read_text(encoding="utf-8-sig")


def test_the_calculator_converts_both_ways(person):
    person.click("Calculator")
    person.fill(subrange="in", rtpw_ohm="25", a="0")
    person.fill(**{"Ω": "27,95347225"})
    assert float(person.field("K").text()) == pytest.approx(302.9146, abs=1e-5)
    person.fill(**{"°C": "156.5985"})
    assert float(person.field("Ω").text()) == pytest.approx(25 * 1.60980185, abs=1e-6)
    person.fill(**{"Ω": "3"})
    assert person.field("K").text() == ""
    assert "outside the curve" in person.words()


def test_the_calculator_takes_a_stored_curve(person):
    person.begin("thermometer", "simulated")
    person.click("Start")
    rtpw_ohm = person.follow().item(None).values["rtpw_ohm"]
    person.click("Calculator")
    person.fill(search="001")
    person.fill(K="273,16")
    assert float(person.field("Ω").text()) == pytest.approx(rtpw_ohm, abs=1e-6)


def test_an_example_type_is_saved_under_a_name_of_its_own(person):
    person.click("Settings")
    person.open_tab("Part types")
    person.click("Save")
    assert "designation of its own" in person.dismiss()
    person.fill(model="Т8М", r_ohm="160,5", power_mw_max="11")
    person.click("Save")
    saved = part_types.find_type(person.lab, load_method("power-sensitivity"), "Т8М").settings
    assert (saved["r_ohm"], saved["power_mw_max"]) == (160.5, 11)
    person.click("New test")
    person.press(person.field("power-sensitivity"))
    person.fill(part_type="Т8М")
    assert person.field("r_ohm").text() == "160.5"


def test_the_laboratory_and_its_people_are_entered(person):
    person.click("Settings")
    person.fill(name="Лаборатория", accreditation="RA.RU.000000")
    person.click("Save")
    assert person.lab.details().accreditation == "RA.RU.000000"
    person.open_tab("People")
    person.click("Turn accounts on")
    assert "administrator" in person.dismiss()
    person.click("Add…")
    person.fill(name="Head A", role="administrator")
    for editor in person.visible(QLineEdit, "password"):
        person.enter(editor, "a long password")
    person.click("Save")
    person.click("Turn accounts on")
    person.fill(password="a long password")
    person.click("Log in")
    assert person.lab.has_accounts
    assert person.lab.may("administrator")


def test_a_bench_is_tested_and_saved(person):
    source = SimpleNamespace(output_v=lambda: 0.0, set_voltage=lambda *level: None, make_safe=lambda: None)
    with serve(Keithley2400(source), Faults()) as served:
        person.click("Equipment")
        person.open_tab("Benches")
        person.fill(**{"name": "Room 2", "supply.driver": "keithley-2400", "supply.address": served.address})
        person.press(person.field("supply.test"))
        person.wait(lambda: "The output is off" in person.words())
        assert "2400" in person.words()
        trial = person.dialog.worker
        person.click("Close")
        trial.join()
    person.click("Save")
    assert [(bench.name, bench.link("supply").address) for bench in list_benches(person.lab)] == [
        ("Room 2", served.address)
    ]
    person.click("Traffic log")
    assert "*IDN?" in person.dialog.findChild(QPlainTextEdit).toPlainText()


def test_an_altered_run_is_named_and_a_backup_restores_it(person, choose_file, tmp_path):
    run_id = store(person.lab, "007")
    person.click("Settings")
    person.open_tab("Archive")
    person.click("Back up…")
    choose_file(person, tmp_path / "копия.sqlite")
    with closing(sqlite3.connect(person.lab.archive.path)) as outside, outside:
        outside.execute("UPDATE readings SET data = replace(data, '1.34', '1.43')")
    person.click("Check the archive")
    assert f"Run {run_id}: its readings were altered" in person.words()
    person.click("Restore…")
    choose_file(person, tmp_path / "копия.sqlite")
    person.click("Restore")
    person.click("Check the archive")
    assert "is intact" in person.words()


def test_an_archive_that_will_not_open_can_be_changed(open_window, tmp_path):
    (tmp_path / "notes.txt").write_text("not an archive, only notes " * 20, encoding="utf-8")
    person = open_window(str(tmp_path / "notes.txt"))
    assert "is not a Kelvinbench archive" in person.words()
    person.fill(location=str(tmp_path / "other.sqlite"))
    person.click("Open")
    assert "There is no archive" in person.words()
    assert not (tmp_path / "other.sqlite").exists()
    person.click("Create an empty one")
    person.wait(lambda: person.window.is_ready)
    assert find_runs(person.lab, RunFilter()) == []
    assert preferences.usual_archive() == str(tmp_path / "other.sqlite")


def test_language_and_theme_change_at_once_with_qts_own_buttons(person):
    person.click("Settings")
    person.open_tab("This workstation")
    person.fill(language="ru", theme="dark")
    person.click("Apply")
    person.wait(lambda: "Калькулятор" in person.buttons())
    assert (current_language(), colours()) == ("ru", DARK)
    assert QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, person.window).buttons()[0].text() == "Отмена"


def test_the_window_remembers_its_size(open_window):
    first = open_window().window
    first.resize(760, 640)
    first.close()
    assert MainWindow().size() == first.size()


def test_long_work_shows_progress_and_can_be_cancelled(person, qtbot):
    outcomes, pause = [], threading.Event()

    def endless():
        while not pause.wait(0.01):
            report_progress(0.25)

    run_task(person.window, "Long work", endless, outcomes.append)
    qtbot.waitUntil(lambda: person.dialog is not None and "25 %" in person.dialog.labelText(), timeout=20_000)
    assert "left" in person.dialog.labelText()
    person.press(person.buttons()["Cancel"])
    assert outcomes == []


def test_a_lots_verdict_is_counted_without_going_over_the_lot_for_each_part(qapp, monkeypatch):
    asked = []
    monkeypatch.setattr(Item, "verdict", property(lambda item: asked.append(item) or item.serial))
    result = Result([Item("fail"), *(Item("pass") for _part in range(99))])
    assert verdict_label(result).text() == "Failed: 1 of 100"
    assert len(asked) <= 2 * len(result.items)
