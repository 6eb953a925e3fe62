"""Files and commands that worked with release 1.0 give what they gave then."""

import json

import pytest

from app.tables.headings import HeadingMatcher
from methods.registry import load_method
from ui.cli.main import main

TEMPLATE_HEADINGS = {
    "power-sensitivity": "Заводской номер;Сопротивление, Ом;Напряжение, В;Ток, А;R1, Ом;U1, В;R2, Ом;U2, В",
    "thermal-coupling": "Заводской номер;Напряжение подогревателя, В;Ток подогревателя, А;Горячее сопротивление, Ом;"
    "Напряжение питания, В",
    "cold-resistance": "Заводской номер;Плечи отношений;Отсчёт по декадам, Ом;Сопротивление, Ом;Измерительный ток, А",
    "thermometer": "Заводской номер;Серия;Точка;Температура, К;Сопротивление, Ом;Ток, мА",
    "pairing": "Заводской номер;Температура, °C;Сопротивление, Ом",
    "direct-dt": "Заводской номер;R0 горячего, Ом;R0 холодного, Ом;R горячего, Ом;R холодного, Ом;Напряжение, В",
}


@pytest.fixture
def cold_with(tmp_path, capsys):
    def evaluate(heading, cell, *options):
        path = tmp_path / "lot.csv"
        path.write_text(f"serial;ratio;decades_ohm;{heading}\n1;1;2000;{cell}\n", encoding="utf-8")
        assert main(["evaluate", "cold-resistance", str(path), *options, "--json", "--lang", "en"]) == 0
        return json.loads(capsys.readouterr().out)

    return evaluate


@pytest.mark.parametrize("method_id", TEMPLATE_HEADINGS)
def test_its_russian_templates_name_the_same_columns_in_the_same_places(method_id):
    columns = load_method(method_id).columns
    headings = TEMPLATE_HEADINGS[method_id].split(";")
    matcher = HeadingMatcher(columns)
    assert [matcher.match(heading).column for heading in headings] == list(columns[: len(headings)])


@pytest.mark.parametrize(("heading", "cell"), [("T", "23,1"), ("Температура, °C", "25,3"), ("Температура", "комн.")])
def test_a_temperature_that_may_be_the_rooms_leaves_a_cold_resistance_alone(cold_with, heading, cell):
    result = cold_with(heading, cell)
    assert (result["verdict"], result["items"][0]["values"]["resistance_ohm"]) == ("measured", 2000)
    assert any(heading in warning and "ignored" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("heading", "options"),
    [("t_c", []), ("T камеры, °C", []), ("Chamber temperature", []), ("T", ["--column", "T=t_c"])],
)
def test_the_chambers_own_temperature_reduces_it(cold_with, heading, options):
    assert 2015 < cold_with(heading, "25,3", *options)["items"][0]["values"]["resistance_ohm"] < 2030
