"""Every wizard, clicked through on the simulated bench, by hand and from a file."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from app.importing.evaluate import evaluate_table
from app.runs.finding import find_runs, load_run
from app.tables.grid import load_file
from methods.registry import load_method
from resources import FOLDER
from resources.i18n import _, language, set_language
from storage.search import RunFilter

DIRECT = "Measure ΔT directly"


def in_russian(english):
    with language("ru"):
        return _(english).casefold()


@pytest.mark.parametrize(
    ("method", "job", "document"),
    [
        ("power-sensitivity", None, "Protocol"),
        ("thermal-coupling", None, "Protocol"),
        ("cold-resistance", None, "Protocol"),
        ("thermometer", None, "Certificate of verification"),
        ("pairing", None, "Protocol"),
        ("pairing", DIRECT, "Protocol"),
    ],
)
def test_the_defaults_lead_to_a_stored_run_and_its_document(person, method, job, document):
    person.begin(method, "simulated", job)
    person.click("Start")
    run = person.follow()
    assert (run.status, run.result.verdict, run.is_simulated) == ("finished", "pass", True)
    assert load_run(person.lab, run.id).reading_count > 0
    assert in_russian(document) in person.print_document(document).casefold()
    for tab in ("Readings", "Plots of the steps", "Equipment and settings", "History"):
        assert person.open_tab(tab).isVisible()


def test_a_first_test_needs_only_the_keyboard(person):
    set_language("ru")
    person.window.rebuild()
    person.wait()
    person.field("power-sensitivity").setFocus()
    for _page in ("home", "part", "bench"):
        person.key(Qt.Key.Key_Return)
    while person.prompt():
        person.key(Qt.Key.Key_Return)
    assert person.result_page.run.result.verdict == "pass"


@pytest.mark.parametrize(
    ("method", "settings", "value"),
    [
        ("power-sensitivity", {}, "power_mw"),
        ("power-sensitivity", {"by": "current"}, "power_mw"),
        ("thermal-coupling", {}, "coupling"),
        ("cold-resistance", {}, "resistance_ohm"),
    ],
)
def test_a_thermistor_by_hand_agrees_with_the_truth(person, real_bench, method, settings, value):
    bench = real_bench(method, serial="007", **settings)
    person.begin(method, "hand", serial="007", **settings)
    person.click("Start")
    run = person.follow(bench.technician)
    assert (run.origin, run.review, run.result.verdict) == ("guided", "pending", "pass")
    assert run.item("007").values[value] == pytest.approx(bench.specimen("007").truth[value], rel=0.015)
    assert not any(bench.world.volts.values())
    assert "007" in person.print_document("Protocol")


def test_a_pointer_meter_is_trimmed_by_hand(person, real_bench):
    bench = real_bench("power-sensitivity", serial="1", null_meter="pointer")
    person.begin("power-sensitivity", "hand", serial="1")
    person.fill(null_meter="pointer")
    person.click("Start")
    found_mw = person.follow(bench.technician).item("1").values["power_mw"]
    assert found_mw == pytest.approx(bench.specimen("1").truth["power_mw"], rel=0.019)


def test_a_batch_by_hand_is_paired(person, real_bench):
    bench = real_bench("pairing", serial="A1", count=4)
    person.begin("pairing", "hand", serial="A1", count="4", guard="1")
    person.click("Start")
    run = person.follow(bench.technician)
    assert [item.serial for item in run.result.items] == ["A1", "A2", "A3", "A4"]
    assert run.item("A3").values["r0_ohm"] == pytest.approx(bench.specimen("A3").truth["r0_ohm"], abs=0.003)
    assert run.result.extras["pairs"]


def test_direct_difference_by_hand(person, real_bench):
    bench = real_bench("direct-dt", serial="5")
    person.begin("pairing", "hand", DIRECT, serial="5")
    person.fill(count_readings="2")
    person.click("Start")
    items = person.follow(bench.technician).result.items
    assert [item.values["dt_exact_k"] for item in items] == pytest.approx([17.5, 17.5], abs=0.02)


def test_next_part_joins_the_lot_and_keeps_the_settings(person):
    person.begin("cold-resistance", "simulated", serial="K-009", chamber_c="30")
    person.click("Start")
    first = person.follow()
    person.click("Next part")
    assert person.field("serial").text() == "K-010"
    person.click("Start")
    lot = person.follow()
    assert (lot.id, lot.serials, lot.settings.chamber_c) == (first.id, ["K-009", "K-010"], 30)
    assert _("Yield") in person.words()


def test_scanned_serial_numbers_make_a_lot(person):
    person.begin("cold-resistance", "simulated", scan=True)
    person.click("Start")
    card = person.follow(until=lambda prompt: prompt.key == "next_part")
    person.answer(card, {"serial": "Ж-77", "choice": "next"})
    assert person.follow().serials == ["001", "Ж-77"]


@pytest.mark.parametrize(("defect", "word"), [("open", "open"), ("short", "shorted"), ("out_of_reach", "reach")])
def test_a_bad_part_stops_safely_with_a_message(person, defect, word):
    person.begin("power-sensitivity", "simulated")
    person.fill(defect=defect)
    person.click("Start")
    person.follow(until=lambda prompt: prompt.is_alarm)
    assert word in person.words()
    assert not any(person.runner.simulated.world.volts.values())
    assert person.follow().result.verdict == "incomplete"
    assert word in person.words()


def test_a_failed_thermometer_gets_the_notice(person):
    person.begin("thermometer", "simulated")
    person.fill(defect="insulation")
    person.click("Start")
    assert person.follow().result.verdict == "fail"
    assert in_russian("Insulation resistance") in person.print_document("Notice of unfitness for use").casefold()


@pytest.mark.parametrize("method_id", ["power-sensitivity", "thermal-coupling", "cold-resistance", "pairing"])
def test_a_dropped_file_gives_what_the_command_line_gives(person, method_id):
    path, dropped = FOLDER / "examples" / f"{method_id}.csv", QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path))])
    person.begin(method_id, "file")
    left, none = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    person.window.wizard.set_up.bench.file.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, left, none)
    )
    person.click("Evaluate")
    method = load_method(method_id)
    expected = evaluate_table(method, method.parse_settings({}), load_file(path)).result
    run = person.wait(lambda: person.result_page).run
    assert run.result.to_stored() == expected.to_stored()
    assert run.is_simulated  # it is the shipped example


def test_corrected_columns_are_remembered(person):
    for is_first in (True, False):
        QApplication.clipboard().setText("Изделие\tКолонка А\tКолонка Б\n007\t0,15\t1,3415\n")
        person.begin("power-sensitivity", "file")
        person.click("Paste rows")
        if is_first:
            person.click("Evaluate")
            assert "r_ohm" in person.words()
            assert not find_runs(person.lab, RunFilter())
            for heading, meaning in (
                ("Изделие", "Serial number"),
                ("Колонка А", "Resistance, kΩ"),
                ("Колонка Б", "Voltage, V"),
            ):
                person.enter(person.field(f"column:{heading}"), meaning)
        person.click("Evaluate")
        assert person.wait(lambda: person.result_page).run.item("007").values["power_mw"] == pytest.approx(11.9974817)


def test_a_spare_is_offered_once(person):
    rows = [f"{serial};{t_c};{r0_ohm * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2)}" for serial, r0_ohm in
            (("A", 100.0), ("B", 100.001), ("C", 100.01)) for t_c in (0, 50, 100)]  # fmt: skip
    QApplication.clipboard().setText("\n".join(["serial;t_c;r_ohm", *rows]))
    person.begin("pairing", "file")
    person.click("Paste rows")
    person.click("Evaluate")
    assert person.wait(lambda: person.result_page).run.result.extras["unpaired"] == ["C"]
    for survivor, offered in (("A", ["C"]), ("B", [])):
        person.click("New test")
        person.press(person.field("pairing"))
        person.click("Find a spare")
        person.fill(serial=survivor)
        person.click("Search")
        assert [cells[0] for cells in person.window.wizard.page.table.table.rows] == offered
        if offered:
            person.click("Take this spare")
            person.click("Take it")
            (pair,) = person.wait(lambda: person.result_page).run.result.extras["pairs"]
            assert {pair["hot"], pair["cold"]} == {"A", "C"}


def test_a_bench_that_cannot_do_the_test_is_refused_beforehand(person):
    person.begin("thermometer", "hand", serial="1")
    person.click("Start")
    assert "No error bounds are known" in person.words()
    assert not find_runs(person.lab, RunFilter())


def test_the_last_settings_are_remembered(open_window):
    first = open_window()
    first.begin("cold-resistance", "simulated", part_type="", chamber_c="40,5")
    first.fill(by="ohmmeter")
    first.click("Start")
    first.follow()
    second = open_window()
    second.press(second.field("cold-resistance"))
    assert second.field("chamber_c").text() == "40,5"
    second.click("Next")
    assert second.field("by").chosen == "ohmmeter"
