"""What a technician notices at once: shifting forms, clipped words, raw names and English in a Russian window."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from app.runs.finding import find_runs
from app.runs.views import readings_table
from methods.frame.live import Gauge, Live
from methods.frame.report import Table
from resources import units
from resources.i18n import _, set_language, text
from storage.search import RunFilter
from tests.desktop.test_drafts import open_card
from ui.desktop.widgets.table import TableView
from ui.desktop.wizard.live import LiveView

THREE_SENSORS = "serial;t_c;r_ohm\n" + "\n".join(
    f"{serial};{t_c};{r0_ohm * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2)}"
    for serial, r0_ohm in (("A", 100.0), ("B", 100.001), ("C", 100.01))
    for t_c in (0, 50, 100)
)


@pytest.fixture
def in_russian(person):
    set_language("ru")
    person.window.rebuild()
    return person


def test_a_half_typed_date_moves_nothing(person):
    person.window.activateWindow()
    person.click("Runs")
    table, date = person.window.page.table, person.field("since")
    before = (table.geometry(), date.mapTo(person.window, date.rect().topLeft()))
    date.setFocus()
    person.wait(date.hasFocus)
    person.fill(since="12.0")
    person.window.page.reload()
    person.wait()
    assert (table.geometry(), date.mapTo(person.window, date.rect().topLeft())) == before
    assert (date.property("look"), "31.12.2026" in date.toolTip()) == ("wrong", True)


def test_a_narrow_table_cuts_neither_a_state_nor_a_heading(qtbot):
    headings = ["Коэффициент тепловой связи", "Состояние", "Примечание"]
    view = TableView(Table("", headings, [["1,2", "Ждёт утверждения", "очень длинно " * 20]]))
    qtbot.addWidget(view)
    view.resize(300, 200)
    view.show()
    assert view.columnWidth(0) >= view.horizontalHeader().sectionSizeHint(0)
    assert view.columnWidth(1) >= view.sizeHintForColumn(1)


def test_a_chart_of_one_reading_shows_it_on_a_readable_scale(qtbot):
    live, view = Live(), LiveView()
    qtbot.addWidget(view)
    live.watch(Gauge(text("Change of temperature"), units.MILLIKELVIN))
    live.plot(0.0, 0.0)
    view.show_snapshot(live.snapshot())
    low, high = view.plot.item.viewRange()[1]
    assert (len(view._marks.data), round(high - low, 6) >= 0.01) == (1, True)


def test_messages_name_fields_by_their_labels(in_russian):
    person = in_russian
    person.click("Calculator")
    person.fill(**{"Ω": "25"})
    assert f"Заполните: «{person.field('rtpw_ohm').accessibleName()}»" in person.words()
    open_card(person, "pairing")
    person.fill(hot_min_c="150")
    person.click("Next")
    refusal = person.window.wizard.set_up.refusal.text()
    assert person.field("hot_min_c").accessibleName() in refusal
    assert "_" not in refusal


def test_the_file_dialog_speaks_russian(in_russian):
    person = in_russian
    person.begin("pairing", "file")
    person.click("Choose a file…")
    shown = [each.text() for each in person.visible(QLabel)]
    shown += [each.text() + each.toolTip() for each in person.visible(QAbstractButton)]
    assert len(shown) > 5
    assert not [words for words in shown if re.search("[A-Za-z]{3}", words)]


def test_points_read_in_russian_and_superseded_readings_are_struck_out(in_russian):
    person = in_russian
    person.begin("thermometer", "simulated", range="77-373", grade="2")
    person.click("Start")
    person.follow()
    person.pick("More", "Repeat a step…")
    person.fill(step="tpw-start:001", reason="Проверка")
    assert "нельзя повторить" in person.words()
    assert not person.dialog.main_button.isEnabled()
    person.fill(step="point:1:77.5")
    assert _("TPW at the end") in person.words()
    person.click("Repeat")
    cells = {cell for row in readings_table(person.follow()).rows for cell in row}
    assert ({"ТТВ", "77,5"} <= cells, {"TPW", "77.5"} & cells) == (True, set())
    view = person.open_tab("Readings").findChild(TableView) or person.window.wizard.page.tabs.content
    fonts = [view.model().index(row, 1).data(Qt.ItemDataRole.FontRole) for row in range(len(view.table.rows))]
    assert sum(bool(font and font.strikeOut()) for font in fonts) == 10


@pytest.mark.parametrize(("typed", "status"), [(">1000", "pass"), ("более 50", "incomplete"), ("50", "fail")])
def test_insulation_beyond_the_scale(person, typed, status):
    person.begin("thermometer", "simulated", range="77-373", grade="2")
    person.click("Start")
    card = person.follow(until=lambda prompt: prompt.clause == "10.2")
    person.answer(card, {"insulation_mohm": typed})
    if status == "fail":
        card = person.prompt()
        assert "Read the insulation again" in person.words()
        person.answer(card, {"insulation_mohm": typed})
    person.wait(lambda: person.result_page or "examine:001" in person.runner.progress().done)
    if not person.result_page:
        person.runner.stop()
    item = person.wait(lambda: person.result_page).run.item(None)
    assert next(check.status for check in item.checks if check.id == "insulation") == status


def test_a_second_enter_in_the_spare_finder_takes_nothing(person):
    QApplication.clipboard().setText(THREE_SENSORS)
    person.begin("pairing", "file")
    person.click("Paste rows")
    person.click("Evaluate")
    open_card(person, "pairing")
    person.click("Find a spare")
    person.fill(serial="A")
    person.key(Qt.Key.Key_Return)
    assert person.window.wizard.page.table.table.rows
    person.key(Qt.Key.Key_Return)
    person.click("Take this spare")
    person.key(Qt.Key.Key_Return)
    assert len(find_runs(person.lab, RunFilter())) == 1
