"""The sheet, typed into as a person would."""

from queue import SimpleQueue

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from app.running.control import Question
from app.running.progress import Phase
from app.runs.finding import load_run
from instruments.operator import Prompt
from resources.i18n import text
from resources.units import MM_OF_MERCURY
from ui.desktop.widgets.basics import label
from ui.desktop.wizard.prompt import PromptCard


def type_cells(person, *typed):
    """Each goes where Enter has left the focus, with no wait for the archive."""
    for each in typed:
        editor = person.window.focusWidget()
        person.hands.keyClicks(editor, each)
        person.hands.keyClick(editor, Qt.Key.Key_Return)
    return person.prompt()


@pytest.fixture
def at_the_bath(person, real_bench):
    bench = real_bench("pairing", serial="A1", count=2)
    person.begin("pairing", "hand", serial="A1", count="2", guard="1")
    assert "VISA" not in person.words()
    person.click("Start")
    person.fill(**{"unit:kPa": MM_OF_MERCURY}, ambient_c="20", humidity_pct="50", pressure_kpa="745")
    person.click("Next")
    person.follow(bench.technician, until=lambda prompt: prompt.sheet)
    return bench


def test_refusals_doubts_corrections_and_a_pause(person, at_the_bath):
    assert "Traffic log" not in person.buttons()
    assert not person.window.wizard.running.live.isVisible()
    card = type_cells(person, "0,01", "", "1OO,01")
    assert (person.field("cell:sensor:1").text(), card.grid.focused.key) == ("1OO,01", "sensor:1")
    assert "is not a number" in person.words()
    type_cells(person, "100,01", "0,012")
    person.hands.keyClicks(person.window.focusWidget(), "10,002")  # and no Enter
    person.buttons()["Pause"].setFocus()
    person.prompt()
    person.click("Pause")
    person.wait(lambda: person.runner.progress().phase is Phase.PAUSED)
    person.click("Continue")
    card = person.follow(at_the_bath.technician, until=lambda prompt: prompt.sheet)
    assert "Is the decimal point in its place?" in person.words()
    person.key(Qt.Key.Key_Return)
    assert (person.prompt(), card.grid.focused.key) == (card, "sensor:2")  # a habitual Enter keeps no doubt
    type_cells(person, "100,02")
    assert "10.002 → 100.02" in person.words()
    person.key(Qt.Key.Key_Return)
    card = person.follow(at_the_bath.technician, until=lambda prompt: prompt.sheet)
    assert card.grid.filled.sheet.key == "bath:60:A1"
    assert load_run(person.lab, person.runner.run.id).settings.pressure_kpa == pytest.approx(99.33)


def test_a_notebook_is_pasted_once_and_corrected_on_the_result_page(person):
    person.begin("pairing", "hand", serial="A1", count="2", guard="1")
    person.fill(bench_kind="notebook")
    person.click("Start")
    assert "Give the date" in person.words()
    person.fill(date="2026-01-15")
    person.click("Start")
    person.answer(person.prompt(), {"ambient_c": 20, "humidity_pct": 50, "pressure_kpa": 100})
    card = person.prompt()
    person.fill(**{"unit:°C": "K"})
    rows = ["273,15\t100,00", "273,15\t100,01", "333,15\t123,24", "333,15\t123,52", "373,15\t138,51", "373,15\t138,52"]
    QApplication.clipboard().setText("\n".join(["T\tR", *rows]))
    person.hands.keyClick(card.grid.editors["reference:1"], Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    for left in (4, 2, 0):
        person.press(person.prompt().buttons["next"])
        if left:
            person.prompt()
            person.click("Paste the rest (lines: {count})", count=left)
    run = person.wait(lambda: person.result_page).run
    assert run.doubtful_steps >= {"bath:60:A2"}

    tab = person.open_tab("Sheets")
    tab.chosen.choose(1)
    person.type_cell("sensor:2", "123,25")
    person.fill(reason="Swapped digits")
    person.click("Save the corrections")
    mended = person.wait(lambda: person.result_page.run is not run and person.result_page).run
    assert (mended.doubtful_steps, mended.result.verdict, len(mended.result.extras["pairs"])) == (set(), "pass", 1)
    person.click("Approve…")
    assert "A reading of the step “60 °C: A2” was corrected" in person.words()


def test_a_manual_bench_has_a_pointer_and_shows_the_verdict_before_the_part_is_taken_out(person, real_bench):
    bench = real_bench("power-sensitivity", serial="1")
    person.begin("power-sensitivity", "hand", serial="1")
    assert person.field("null_meter").chosen == "pointer"
    person.fill(bench_kind="connected")
    assert (person.field("null_meter").chosen, "VISA address" in person.words()) == ("voltmeter", True)
    person.fill(bench_kind="manual")
    person.click("Start")
    person.follow(bench.technician, until=lambda prompt: prompt.sheet and not prompt.sheet.empty)
    assert "never above" in person.words()
    assert "Passed" in person.words()
    assert bench.world.volts["supply"] > 0


def test_a_reading_before_the_soak_is_over_stops_a_habitual_enter(person):
    person.begin("power-sensitivity", "hand", serial="101")
    person.click("Start")
    person.answer(person.prompt(), {"ambient_c": 20.4, "humidity_pct": 55, "pressure_kpa": 100.2})
    person.prompt()
    card = type_cells(person, "25.03", "1.612", "1.503", "1.448")
    assert ("Entered too early" in person.words(), card.grid.focused.key) == (True, "u1_v")
    assert {"Start again", "Keep it as it is, and go on"} <= person.buttons().keys()
    person.click("It had its {minutes:g} min beforehand", minutes=1)
    person.prompt()
    assert "beforehand (Technician" in person.words()
    assert ("too early" in person.words(), person.window.focusWidget()) == (False, person.buttons()["Done, next"])


def test_typing_replaces_a_doubtful_last_cell(person, at_the_bath):
    type_cells(person, "0,01", "100,01", "0,012", "10,002")
    card = type_cells(person, "100,02")
    assert (card.grid.filled.values["sensor:2"], card.grid.refused) == (100.02, {})


def test_the_guides_first_run_gives_its_figures(person):
    person.begin("power-sensitivity", "hand", serial="101")
    person.click("Start")
    person.answer(person.prompt(), {"ambient_c": 20.4, "humidity_pct": 55, "pressure_kpa": 100.2})
    person.prompt()
    assert "A reading entered sooner is doubtful" in person.words()
    person.wait(lambda: "Read in 1 min" in person.words())
    person.click("It had its {minutes:g} min beforehand", minutes=1)
    person.prompt()
    type_cells(person, "25.03", "1.612", "15.03", "1.448")
    assert all(words in person.words() for words in ("12.99 mW", "16.77 mW", "decimal point"))
    type_cells(person, "1.503")
    assert "Passed · Power 15.06 mW · Sensitivity 19.84 Ω/mW" in person.words()


def test_a_questions_buttons_wrap_where_they_do_not_fit(qtbot):
    choices = {str(index): text("Measure this point again") for index in range(5)}
    card = PromptCard(Question(Prompt("review", text("Next"), choices=choices), {}, SimpleQueue()), QWidget())
    qtbot.addWidget(card)
    card.resize(500, 300)
    card.show()
    assert card.width() == 500
    for each in card.buttons.values():
        assert each.width() == each.sizeHint().width()
        assert card.rect().contains(each.mapTo(card, each.rect().bottomRight()))


def test_a_negative_number_has_a_minus_sign_and_a_coefficient_keeps_its_hyphen(qtbot):
    assert (
        label("-0,1 (-196.15 to -1 °C), 7001-7004, -1.5E-04").text() == "−0,1 (−196.15 to −1 °C), 7001-7004, -1.5E-04"
    )
