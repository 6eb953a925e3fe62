"""Nothing typed is lost on the way, and what will start is said back first."""

import pytest
from PySide6.QtCore import Qt

from app.runs.finding import find_runs
from resources.i18n import _
from storage.search import RunFilter


def change_language(person):
    person.click("Settings")
    person.open_tab("This workstation")
    person.fill(language="ru")
    person.click("Apply")
    person.wait(lambda: _("Settings") in person.buttons())


def open_card(person, method):
    person.click("New test")
    person.press(person.field(method))


def texts(person, *names):
    return [person.field(name).text() for name in names]


def test_the_laboratory_keeps_its_edits_until_they_are_saved(person):
    person.click("Settings")
    person.fill(name="Cold lab")
    person.click("Settings")
    person.open_tab("People")
    change_language(person)
    person.click("Settings")
    assert texts(person, "name") == ["Cold lab"]
    assert _("These changes are not saved yet.") in person.words()
    assert person.lab.details().name == ""
    person.click("Save")
    person.click("Settings")
    assert _("These changes are not saved yet.") not in person.words()


def test_a_type_and_a_bench_keep_their_edits(person):
    person.click("Settings")
    person.open_tab("Part types")
    person.fill(method="thermometer")
    person.fill(part_type="", model="TSP-9", grade="3")
    person.click("Equipment")
    person.open_tab("Benches")
    person.fill(name="Left", **{"supply.driver": "hand", "chamber.driver": "lakeshore-336"})
    person.fill(**{"chamber.address": "ASRL9::INSTR"})
    person.click("Settings")
    person.open_tab("Part types")
    assert (texts(person, "model"), person.field("grade").chosen) == (["TSP-9"], "3")
    person.click("Equipment")
    person.open_tab("Benches")
    assert texts(person, "name", "chamber.address") == ["Left", "ASRL9::INSTR"]


def test_the_calculator_keeps_its_curve_and_its_number(person):
    person.click("Calculator")
    person.fill(kind="callendar")
    person.fill(r0_ohm="500", a="3.9083e-3", b="-5.775e-7", **{"°C": "0"})
    change_language(person)
    person.click("Calculator")
    assert texts(person, "r0_ohm", "°C", "Ω") == ["500", "0", "500"]


def test_a_draft_survives_its_card_another_test_and_the_language(person):
    person.begin("thermometer", "hand", serial="41", manufacturer="Etalon", grade="3")
    open_card(person, "pairing")
    change_language(person)
    open_card(person, "thermometer")
    assert texts(person, "serial", "manufacturer") == ["41", "Etalon"]
    assert (person.field("source").chosen, person.field("grade").chosen) == ("hand", "3")
    assert "пример" in person.field("model").text()
    assert _("These figures are an example. Replace them with your type's own before a real part is connected.") in (
        person.words()
    )


def test_what_was_typed_survives_the_switch_to_a_file(person):
    open_card(person, "thermometer")
    person.fill(model="TSP-9", manufacturer="Etalon", grade="3")
    person.fill(source="file")
    assert (texts(person, "model", "manufacturer"), person.field("grade").chosen) == (["TSP-9", "Etalon"], "3")


def test_no_type_means_none_of_the_examples_ratings(person):
    open_card(person, "thermometer")
    person.fill(source="hand", manufacturer="Etalon")
    person.fill(part_type="")
    assert texts(person, "model", "interval_months", "manufacturer") == ["", "", "Etalon"]


def test_esc_does_not_throw_a_filled_dialog_away(person):
    person.click("Equipment")
    person.click("Add…")
    person.key(Qt.Key.Key_Escape)
    assert not person.dialog
    person.click("Add…")
    person.fill(name="Bridge")
    person.key(Qt.Key.Key_Escape)
    assert texts(person, "name") == ["Bridge"]
    person.click("Cancel")
    assert not person.dialog


def test_a_type_defined_in_the_wizard_is_offered_next_time(person):
    for model in ("TSP-9", "TSP-10"):
        person.begin("thermometer", "simulated", model=model, interval_months=model[4:])
        person.click("Start")
    open_card(person, "thermometer")
    assert person.field("part_type").chosen == "TSP-10"
    person.fill(part_type="TSP-9")
    assert texts(person, "interval_months") == ["9"]


@pytest.mark.parametrize(
    ("typed", "as_typed", "serials"),
    [
        ("101, 102, 7001-7003", False, ["101", "102", "7001", "7002", "7003"]),
        ("12-15", True, ["12-15"]),
    ],
)
def test_the_parts_are_listed_back_and_started_so(person, typed, as_typed, serials):
    open_card(person, "cold-resistance")
    person.fill(serial=typed)
    person.fill(serial_as_typed=as_typed)
    person.click("Next")
    assert f"Parts in this run: {len(serials)}. Serial numbers: {'; '.join(serials)}" in person.words()
    person.click("Start")
    assert person.runner.run.serials == serials


def test_direct_measurement_says_that_two_numbers_are_two_sets(person):
    person.begin("pairing", "simulated", job="Measure ΔT directly", serial="A1;A2")
    assert "Sets of two sensors in this run: 2" in person.words()


def test_a_real_run_needs_a_named_person(person):
    person.begin("cold-resistance", "hand", serial="1")
    person.lab.user = ""
    person.click("Start")
    assert not find_runs(person.lab, RunFilter())
    person.fill(name="Petrova")
    person.click("Save")
    person.click("Start")
    assert person.runner.run.operator == "Petrova"
