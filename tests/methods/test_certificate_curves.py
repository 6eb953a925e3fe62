"""Curves as other people's certificates and files give them."""

import random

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
