"""Curves as other people's certificates and files give them."""

import math
import random
import re

import numpy as np
import pytest

from app.exports.curve_files import as_340, as_cof, save_curve
from app.importing.curves import curve_from_file, curve_from_table
from app.tables.grid import load_pasted
from methods.curves.calculator import calculate
from methods.curves.curve import load_curve
from methods.curves.editing import curve_from_forms, forms_of_curve
from methods.curves.its90 import reference_w
from methods.curves.lakeshore_text import read_lakeshore
from methods.curves.tabulating import few_rows
from resources.errors import InputError

SPRT = {"rtpw_ohm": "25.5", "a4": "-4.5e-5", "b4": "6.3e-6", "a8": "-8.4e-5", "b8": "-8.4e-6"}
PT100 = {"r0_ohm": "100", "a": "3.9083e-3", "b": "-5.775e-7", "c": "-4.183e-12"}
NTC = {"a": "1.129241e-3", "b": "2.341077e-4", "c": "8.775468e-8"}  # 10 kΩ at 25 °C
CERTIFICATES = [("its90", SPRT), ("callendar", PT100), ("steinhart-hart", NTC)]


def said(found):
    return " ".join(map(str, found.warnings))


def fitted(kind, rows, heading="T, K\tR, Ohm", **given):
    return curve_from_table(kind, given, load_pasted("\n".join([heading, *("\t".join(map(str, row)) for row in rows)])))


def test_each_numbered_sub_range_rules_its_own_side_of_the_triple_point():
    both = calculate("its90", SPRT)
    cold = calculate("its90", {"rtpw_ohm": "25.5", "subrange": "Ar", "a": SPRT["a4"], "b": SPRT["b4"]}).curve
    warm = calculate("its90", {"rtpw_ohm": "25.5", "subrange": "Zn", "a": SPRT["a8"], "b": SPRT["b8"]}).curve
    assert (both.curve.temperature_k(8), both.curve.temperature_k(60)) == (
        cold.temperature_k(8),
        warm.temperature_k(60),
    )
    assert (list(both.coefficients), both.warnings) == (["a4", "b4", "a8", "b8"], [])


@pytest.mark.parametrize(
    ("given", "range_k"),
    [
        ({"a5": "-1e-4", "b5": "1e-5", "a7": "-1e-4", "b7": "-1e-5", "c7": "2e-6"}, (234.3156, 933.473)),
        ({"a4": "-1e-4", "b4": "1e-5", "a5": "-1e-4", "b5": "1e-5"}, (83.8058, 302.9146)),
        ({"a3": "-1e-4", "b3": "1e-5", "c1": "1e-6", "a11": "-1e-4"}, (54.3584, 302.9146)),
        ({"a6": "-1e-4", "b6": "-1e-5", "c6": "2e-6", "d": "1e-5"}, (273.15, 933.473)),
        ({"a10": "-1.9e-2"}, (273.15, 429.7485)),
    ],
)
def test_numbered_sub_ranges_give_the_range_and_survive_editing(given, range_k):
    found = calculate("its90", {"rtpw_ohm": "100", **given})
    assert (found.curve.range_k, found.warnings) == (range_k, [])
    kind, [values] = forms_of_curve(found.curve)
    assert curve_from_forms(kind, [{name: str(value) for name, value in values.items()}]) == found.curve


@pytest.mark.parametrize("extra", [{"a9": "0"}, {"subrange": "Sn"}, {"a": "0"}, {"b10": "0"}])
def test_sub_ranges_that_contradict_one_another_are_refused(extra):
    with pytest.raises(InputError):
        calculate("its90", SPRT | extra)


def test_w_stands_for_r():
    rows = [(t_k, 1 + (reference_w(t_k) - 1) / (1 + 2e-4)) for t_k in (505.078, 692.677)]
    for given in ({"rtpw_ohm": "25"}, {}):
        found = fitted("its90", rows, "T, K\tW", subrange="Zn", **given)
        assert found.coefficients == pytest.approx({"a": -2e-4, "b": 0}, abs=1e-10)
    with pytest.raises(InputError, match="gives W"):
        fitted("polynomial", rows, "T, K\tW")


def test_callendar_in_either_notation():
    greek = {"r0_ohm": "100", "alpha": "0.00385055", "delta": "1.49979", "beta": "0.10863"}
    for given in (PT100, greek):
        found = calculate("callendar", given | {"convert_ohm": "18.52008;390.481125"})
        assert (found.converted_k, found.warnings) == (pytest.approx([73.15, 1123.15], abs=1e-3), [])
    assert "no C of its own" in said(calculate("callendar", PT100 | {"c": "", "convert_ohm": "60"}))


@pytest.mark.parametrize(
    ("kind", "given", "words"),
    [
        *(("its90", SPRT | slip, "platinum") for slip in ({"a8": "-0.84"}, {"b8": "-8.4e-3"}, {"a4": "4.5e-2"})),
        *(("its90", SPRT | slip, "same platinum") for slip in ({"a4": "-4.5e-4"}, {"a8": "-8.4e-4"})),
        ("steinhart-hart", NTC | {"c": "8.775468e-7"}, "thermistor"),
        *(
            ("callendar", PT100 | slip, "platinum")
            for slip in ({"a": "3.9083e-2"}, {"b": "5.775e-7"}, {"b": "-5.775e-8"}, {"c": "-4.183e-11"})
        ),
        ("steinhart-hart", NTC | {"c": "8.775468e-5"}, "thermistor"),
    ],
)
def test_a_slipped_exponent_or_sign_is_warned_of_even_in_a_refusal(kind, given, words):
    assert words in said(calculate(kind, given))
    with pytest.raises(InputError, match=words):
        calculate(kind, given | {"convert_ohm": "1e12"})


def test_a_fit_that_misses_names_a_form_that_does_not():
    bead = calculate("steinhart-hart", NTC).curve
    rows = [(t_k, bead.resistance_ohm(t_k)) for t_k in range(233, 424, 27)]
    assert "misses" in said(miss := fitted("polynomial", rows))
    assert "“steinhart-hart”" in said(miss)
    found = fitted("steinhart-hart", rows, a="1")
    assert found.coefficients == pytest.approx({name: float(value) for name, value in NTC.items()}, rel=1e-6)
    assert said(found) == "The curve is fitted to the file, so these were not used: a."


def test_two_sensors_never_make_one_curve():
    rows = [
        (serial, t_k, r0 * (1 + 0.004 * (t_k - 273))) for serial, r0 in (("A", 99), ("B", 101)) for t_k in (273, 373)
    ]
    with pytest.raises(InputError, match="several sensors: A, B"):
        fitted("polynomial", rows, "serial\tt_k\tr_ohm")
    assert fitted("polynomial", rows, "serial\tt_k\tr_ohm", serial="B", convert_ohm="101").converted_k == [
        pytest.approx(273)
    ]


@pytest.mark.parametrize(("kind", "given"), CERTIFICATES)
@pytest.mark.parametrize(("write", "within_k"), [(as_340, 6e-3), (as_cof, 1e-4)])
def test_a_written_curve_reads_back_and_is_stored(kind, given, write, within_k):
    curve = calculate(kind, given).curve
    again = read_lakeshore(write(curve, "Тип", "007").content.decode("ascii"))
    r_ohm = np.geomspace(*(curve.resistance_ohm(t_k) for t_k in curve.range_k), 500)
    assert np.abs(again.temperatures_k(r_ohm) - curve.temperatures_k(r_ohm)).max() < within_k
    assert load_curve(again.model_dump(mode="json")) == again
    for row in few_rows(again):
        assert curve.temperature_k(row.r_ohm) == pytest.approx(row.t_k, abs=within_k)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_written_table_gives_the_curve_again(tmp_path, suffix):
    save_curve(path := tmp_path / f"table{suffix}", calculate("callendar", PT100).curve, step_k=50)
    found = curve_from_file("callendar", {}, path, ["t_c="])
    assert found.coefficients == pytest.approx({name: float(value) for name, value in PT100.items()}, rel=1e-6)


@pytest.mark.parametrize("write", [as_340, as_cof])
def test_a_file_that_lost_or_doubled_a_line_is_refused_or_reads_the_same(write):
    lines = write(calculate("steinhart-hart", NTC).curve, "", "").content.decode("ascii").splitlines()
    whole = read_lakeshore("\n".join(lines))
    chance = random.Random(16)
    refused = 0
    for place in chance.sample(range(len(lines)), 12):
        for damaged in (lines[:place], lines[:place] + lines[place + 1 :], lines[: place + 1] + lines[place:]):
            try:
                assert read_lakeshore("\n".join(damaged)) == whole
            except InputError:
                refused += 1
    assert refused > 25


def test_a_diodes_curve_is_not_taken_for_a_resistors(shared):
    with pytest.raises(InputError, match=r"row 3: the curve is in volts"):
        curve_from_file("lakeshore", {}, shared / "data" / "lakeshore_diode.340")


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        ("its90", {"rtpw_ohm": 25.5, "a5": -2.797e-4, "b5": -3.2e-4, "a7": -2.982e-4, "b7": -2.35e-5, "c7": 5.06e-6}),
        ("its90", {"rtpw_ohm": 100, "a4": -1.77e-2, "b4": 1e-3, "a8": -1.98e-2, "b8": -3e-4}),
        ("steinhart-hart", {"a": 1.00925e-3, "b": 2.3784e-4, "c": 2.0192e-7}),
        ("steinhart-hart", {"a": 7.22377e-4, "b": 2.16302e-4, "c": 9.26402e-8}),
        ("steinhart-hart", {"a": 1.468e-3, "b": 2.383e-4, "c": 1.007e-7}),
    ],
)
def test_ordinary_coefficients_raise_no_doubt(kind, given):
    assert said(calculate(kind, given)) == ""


def test_names_and_sub_ranges_go_in_as_printed():
    printed = {"Rtpw_ohm": "25.5", "subrange": "4", "A4": "-4.5e-5", "B4": "6.3e-6", "A8": "-8.4e-5", "B8": "-8.4e-6"}
    assert calculate("its90", printed).curve == calculate("its90", SPRT).curve
    assert calculate("its90", {"rtpw_ohm": "25", "subrange": "8"}).curve.range_k == (273.15, 692.677)
    assert calculate("callendar", {name.upper(): value for name, value in PT100.items()}).warnings == []


def test_what_was_assumed_of_a_typed_curve_is_said():
    assert said(calculate("its90", {name: SPRT[name] for name in SPRT if name != "b8"})).endswith("zero: b8")
    assert "H2 was taken" in said(calculate("its90", {"rtpw_ohm": "25.5", "a": "-1e-4", "b": "1e-6"}))
    assert "C = 0" in said(calculate("callendar", PT100 | {"c": "0", "convert_ohm": "60"}))
    assert said(calculate("callendar", PT100 | {"c": "0", "convert_ohm": "120"})) == ""


@pytest.mark.parametrize(("each_k", "used"), [((77.35, 234.3156), 2), ((77.35, 83.8058, 234.3156), 2)])
def test_liquid_nitrogen_stands_in_for_a_missing_argon_point(each_k, used):
    rows = [(t_k, 1 + (reference_w(t_k) - 1) / (1 + 2e-4)) for t_k in each_k]
    found = fitted("its90", rows, "T, K\tResistance ratio", subrange="Ar", rtpw_ohm="25")
    assert (found.coefficients, len(found.points)) == (pytest.approx({"a": -2e-4, "b": 0}, abs=1e-10), used)


def test_callendar_takes_w_with_no_r0():
    found = fitted("callendar", [(0, 1), (100, 1.385055), (200, 1.75856)], "t, °C\tRt/R0")
    assert (found.coefficients["a"], "takes W" in said(found)) == (pytest.approx(3.9083e-3), True)


def test_a_row_with_no_serial_number_is_not_dropped_in_silence():
    with pytest.raises(InputError, match="Row 3 has no serial"):
        fitted("polynomial", [("A", 273, 100), ("", 323, 120), ("A", 373, 139)], "serial\tt_k\tr_ohm", serial="A")


@pytest.mark.parametrize(
    ("given", "r_ohm", "t_k"),
    [
        ({"coefficients": "26.5;0.02358;1e-7"}, 1e4, 272.3),
        ({"form": "log", "coefficients": "1000;-100;2.5", "t_min_k": "100", "t_max_k": "320"}, math.exp(10), 250.0),
    ],
)
def test_a_polynomial_in_r_itself_is_found_far_from_one_ohm(given, r_ohm, t_k):
    found = calculate("polynomial", given | {"convert_ohm": repr(r_ohm)})
    assert found.converted_k == [pytest.approx(t_k)]
    assert load_curve(found.curve.model_dump(mode="json")) == found.curve


TABLE = "Data Format: 3 (Ohms/Kelvin)\nNumber of Breakpoints: 3\nNo. Units Temperature (K)\n"
TABLE += "1 100.00 273.150\n2 103.90 283.150\n3 107.79 293.150\n"


@pytest.mark.parametrize(
    "content",
    [
        TABLE + "4 0.00000 0.000\n",
        TABLE.replace("points: 3", "points: 4") + "4 0.00000 0.000\n",
        re.sub(r"(?<=\d) (?=\d)", ",", TABLE),
        TABLE.replace(".", ","),
        TABLE.replace("(Ohms/Kelvin)", "(units: Ohms)").rstrip(),
    ],
)
def test_other_writers_tables(content):
    assert read_lakeshore(content) == read_lakeshore(TABLE)


@pytest.mark.parametrize(
    ("content", "words"),
    [(TABLE.replace("(K)", "(°C)"), "kelvins"), (TABLE.replace("(Ohms", "(Log Ohms"), "disagree"), (TABLE[:-4], "cut")],
)
def test_a_table_that_would_mislead_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read_lakeshore(content)


def test_a_cof_cut_inside_its_last_exponent_is_refused():
    content = as_cof(calculate("steinhart-hart", NTC).curve, "", "").content.decode("ascii").rstrip()
    assert read_lakeshore(content) == read_lakeshore(content.replace("E-", "D-"))
    for lost in (1, 4):
        with pytest.raises(InputError, match="cut off"):
            read_lakeshore(content[:-lost])
