"""Slips of the hand, changes of mind and small screens."""

import threading

import pytest
from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QScreen
from PySide6.QtWidgets import QApplication, QScrollArea, QTextBrowser

from app import review
from app.lab import part_types
from app.workstation import preferences
from methods.frame.report import Table
from methods.registry import load_method
from resources.i18n import set_language
from ui.desktop.widgets.basics import Combo, button, label
from ui.desktop.widgets.dialogs import Dialog
from ui.desktop.widgets.plot import FigureView
from ui.desktop.widgets.table import TableView
from ui.desktop.window import MainWindow

SMALL = QSize(960, 540)  # 1920×1080 at 200 %


@pytest.fixture
def small_screen(monkeypatch):
    monkeypatch.setattr(QScreen, "availableSize", lambda screen: SMALL)


def import_lot(person):
    person.begin("power-sensitivity", "file")
    person.click("Example")
    person.click("Evaluate")
    return person.wait(lambda: person.result_page)


def activate(person):
    person.window.activateWindow()
    person.wait(person.window.isActiveWindow)


def test_a_doubled_enter_or_click_counts_once(qtbot):
    presses = []
    done = button("", lambda: presses.append(True))
    qtbot.addWidget(done)
    for stamp_ms, expected in ((5000, 1), (5150, 1), (6000, 2)):
        enter = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier)
        enter.setTimestamp(stamp_ms)
        QApplication.sendEvent(done, enter)
        assert len(presses) == expected
    qtbot.mouseDClick(done, Qt.MouseButton.LeftButton)
    qtbot.mouseRelease(done, Qt.MouseButton.LeftButton)
    assert len(presses) == 2


def test_enter_stays_in_a_wrong_field_and_selects_it(person):
    activate(person)
    person.begin("power-sensitivity", "hand", serial="1")
    person.click("Start")
    air = next(iter(person.prompt().fields.values())).editor
    person.enter(air, "293")
    person.key(Qt.Key.Key_Return)
    assert (person.window.focusWidget(), air.selectedText()) == (air, "293")


def test_continue_takes_the_focus_off_pause(person):
    person.begin("power-sensitivity", "simulated")
    person.click("Start")
    person.prompt()
    pause = person.buttons()["Pause"]
    pause.click()
    person.wait(lambda: person.window.wizard.running.prompt is None)
    pause.setFocus()
    pause.click()
    assert person.window.focusWidget() is not pause


def test_changing_the_source_leaves_nothing_stale(person):
    person.press(person.field("pairing"))
    example, simulated_count = person.field("part_type").chosen, person.field("count").text()
    person.fill(source="hand")
    assert person.field("count").text() == "1"
    person.fill(source="file")
    assert not person.field("part_type").chosen
    person.fill(source="simulated")
    assert (person.field("part_type").chosen, person.field("count").text()) == (example, simulated_count)
    person.fill(count="7", source="hand")
    assert person.field("count").text() == "7"


def test_the_wizard_offers_what_was_added_meanwhile(person):
    person.begin("thermometer", "hand", serial="1")
    person.click("Equipment")
    person.click("Add…")
    person.click("Save")
    assert person.dialog.height() >= person.dialog.heightForWidth(person.dialog.width())
    person.fill(name="Reference A")
    person.click("Save")
    part_types.save_type(person.lab, load_method("thermometer"), {"model": "Own type"})
    person.go_to_test()
    assert any("Reference A" in each.itemText(1) for each in person.visible(Combo))
    person.click("Back")
    person.fill(part_type="Own type")


def test_an_example_remembered_in_another_language_keeps_its_warning(person):
    preferences.remember(wizards={"power-sensitivity": {"source": "hand", "part_type": "Термистор (пример)"}})
    person.press(person.field("power-sensitivity"))
    assert "These figures are an example" in person.words()


def test_a_lot_shows_its_table_first_and_scrolls_by_keys(person):
    person.begin("power-sensitivity", "file")
    QApplication.clipboard().setText("serial\tr_ohm\tu_v\n" + "".join(f"{n}\t150\t1.3{n}\n" for n in range(10)))
    person.click("Paste rows")
    person.click("Evaluate")
    person.wait(lambda: person.result_page)
    (area,) = (each for each in person.visible(QScrollArea) if person.window.page.isAncestorOf(each))
    table, figure = person.visible(TableView)[0], person.wait(lambda: person.visible(FigureView))[0]
    assert table.mapTo(area, table.rect().center()).y() < figure.mapTo(area, figure.rect().center()).y()
    person.key(Qt.Key.Key_PageDown)
    assert area.verticalScrollBar().value() > 0


def test_an_amendment_is_evaluated_on_a_thread_and_a_refusal_keeps_the_form(person, monkeypatch):
    threads, amend = [], review.amend
    monkeypatch.setattr(review, "amend", lambda *given: threads.append(threading.current_thread()) or amend(*given))
    import_lot(person)
    person.pick("More", "Amend the particulars…")
    person.fill(owner="Works", date="never", reason="Left out")
    person.click("Save")
    assert person.dialog.refusal.text()
    person.fill(date="")
    person.click("Save")
    assert (person.dialog, person.result_page.run.settings.owner) == (None, "Works")
    assert threading.main_thread() not in threads


def test_enter_saves_the_laboratory(person):
    person.click("Settings")
    person.fill(name="Laboratory 1")
    person.hands.keyClick(person.field("name"), Qt.Key.Key_Return)
    assert person.lab.details().name == "Laboratory 1"


def test_help_opens_at_its_beginning(person):
    import_lot(person)
    person.window.show_help()
    person.wait()
    browser = person.dialog.findChild(QTextBrowser)
    assert browser.textCursor().position() == browser.verticalScrollBar().value() == 0


def test_a_wide_table_can_be_scrolled(qtbot):
    view = TableView(Table("", ["A long heading"] * 9, [["1"] * 9])).at_most(5)
    qtbot.addWidget(view)
    view.setFixedWidth(300)
    view.show()
    qtbot.waitUntil(view.horizontalScrollBar().isVisible)
    assert view.viewport().height() >= view.rowHeight(0)


def test_the_window_and_a_long_dialog_open_within_a_small_screen(small_screen, person):
    window = MainWindow()
    dialog = Dialog(person.window, "Long", *(label("A line") for _line in range(60)), width=1200)
    person.wait()
    for each in (window, dialog):
        assert each.size().boundedTo(SMALL) == each.size()
    window.deleteLater()


def test_no_page_outgrows_a_small_screen(small_screen, person):
    def assert_fits():
        assert person.view.size().boundedTo(SMALL) == person.view.size(), person.words()

    set_language("ru")
    person.window.rebuild()
    person.window.resize(960, 508)
    person.begin("power-sensitivity", "simulated")
    person.click("Start")
    card = person.follow(until=lambda prompt: prompt.key == "connect_bead")
    person.wait()
    assert not card.main_button.visibleRegion().isEmpty()
    person.follow()
    assert_fits()
    import_lot(person)
    assert_fits()
    for section, tabs in {
        "Runs": (),
        "Calculator": (),
        "Equipment": ("Benches", "Register"),
        "Settings": ("People", "Part types", "Archive", "This workstation"),
    }.items():
        person.click(section)
        assert_fits()
        for tab in tabs:
            person.open_tab(tab)
            assert_fits()
