"""The sheet's units, pasting and doubts, and a few of the benchmarks' counts and slips."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import by_hand, slips
from benchmarks.trial import Trial
from instruments.sheet import FilledSheet
from methods.frame.equipment import Equipment
from methods.frame.sheet_record import SheetContext
from resources import units
from resources.errors import InputError
from resources.quantities import parse_quantity, spell_quantity
from resources.units import MM_OF_MERCURY
from tests.methods.thermometers import platinum_ohm


def filled(method, key, values=(), readings=(), on_readout=(), standards=(), **typed):
    trial = Trial(method, **typed)
    step = next(step for step in trial.method.procedure(trial.settings, trial.journal.serials) if step.key == key)
    sheet = step.sheet(SheetContext(trial.journal.serials, dict(standards), dict(on_readout), lambda: list(readings)))
    return FilledSheet(sheet, {cell.key: value for cell, value in zip(sheet.cells, values, strict=False)})


def doubts(sheet):
    return {key: str(doubt) for key, doubt in sheet.findings.doubts.items()}


@pytest.mark.parametrize(
    ("typed", "unit", "shown", "value"),
    [
        ("60,01", units.KELVIN, units.CELSIUS, 333.16),
        ("333.16 К", units.CELSIUS, "", 60.01),
        ("760", units.KILOPASCAL, MM_OF_MERCURY, 101.33),
        ("745 мм рт. ст.", units.KILOPASCAL, "", 99.33),
        ("1 002 hPa", units.KILOPASCAL, MM_OF_MERCURY, 100.2),
    ],
)
def test_a_quantity_is_typed_in_the_users_unit(typed, unit, shown, value):
    assert parse_quantity(typed, unit, shown) == pytest.approx(value, abs=0.011 if unit == units.KILOPASCAL else 1e-9)


def test_a_refusal_names_the_unit_that_would_fit():
    with pytest.raises(InputError, match="Is it in mmHg"):
        parse_quantity("745", units.KILOPASCAL, bounds=(40, 150))


@settings(max_examples=50, derandomize=True)
@given(st.decimals("-272", "900", places=5))
def test_degrees_come_back_as_they_were_typed(typed):
    kelvins = parse_quantity(str(typed), units.KELVIN, units.CELSIUS)
    assert float(spell_quantity(kelvins, units.KELVIN, units.CELSIUS)) == float(typed)


@pytest.mark.parametrize(
    "block",
    [
        "77,5\t4,1\n77,6\t4,2\n",
        "T, K;R, Ом\r\n77,5;4,1\r\n\r\n77,6;4,2",
        "1. 77,5 4,1\n2. 77,6 4,2",
        "77,5\t4,1\t77,6\t4,2",
    ],
)
def test_a_block_is_pasted_in_its_shape(block):
    sheet = filled("thermometer", "point:1:83.8")
    placed, rest = sheet.place_block(sheet.empty[0], block)
    assert (placed, rest) == ({"0:reference": "77,5", "0:0": "4,1", "1:reference": "77,6", "1:0": "4,2"}, "")


def test_a_long_block_leaves_its_rest_and_a_wide_one_is_refused():
    sheet = filled("thermometer", "tpw-start:001")
    placed, rest = sheet.place_block(sheet.empty[0], "\n".join(f"25,{n}" for n in range(7)))
    assert (len(placed), rest) == (5, "25,5\n25,6")
    with pytest.raises(InputError, match="2 numbers wide"):
        sheet.place_block(sheet.empty[0], "25,1\t25,2\n25,3\t25,4")


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_swapped_digits_are_marked_from_the_moment_that_they_are_typed(count):
    water = [100.01235, 100.02135, 100.01237, 100.01234, 100.01236][:count]
    assert list(doubts(filled("thermometer", "tpw-start:001", water, nominal_ohm=100))) == ["1:0"]


def test_a_wander_of_the_block_marks_no_cell_and_a_slip_in_the_reference_marks_the_reference():
    each_k = [83.8, 83.8001, 83.806, 83.8002, 83.8001]
    cells = [value for t_k in each_k for value in (t_k, round(platinum_ohm(t_k), 6))]
    assert doubts(filled("thermometer", "point:1:83.8", cells)) == {}
    cells[2] = 83.8100
    assert list(doubts(filled("thermometer", "point:1:83.8", cells))) == ["1:reference"]


def test_a_reference_on_the_bridge_is_typed_in_ohms_in_both_directions():
    curve = {"kind": "callendar", "r0_ohm": 100.0, "a": 3.9083e-3, "b": -5.775e-7}
    on_bridge = {"on_readout": {"reference": 1}, "standards": {"reference": Equipment(name="Ref", curve=curve)}}
    sheet = filled("thermometer", "point:1:303", [111.618, 111.612, 27.97, 27.96], reverse_current="yes", **on_bridge)
    (row,) = sheet.sheet.readings(sheet.values).values()
    assert (row["reference_ohm"], row["r_ohm"], row["t_k"]) == pytest.approx((111.615, 27.965, 303.0), abs=2e-3)
    assert [cell.about["channel"] for cell in sheet.sheet.cells[:4]] == [1, 1, 2, 2]


def test_a_bath_is_read_in_celsius_and_its_slips_are_named():
    sheet = filled("pairing", "bath:60:001", [60.01, 132.26, 333.16, 123.26, 60.01, 12.326], count=3)
    assert sheet.sheet.readings(sheet.values)["sensor:1"]["t_c"] == 60.01
    found = doubts(sheet)
    assert found.keys() == {"sensor:1", "reference:2", "sensor:3"}
    assert ("another unit" in found["reference:2"], "decimal point" in found["sensor:3"]) == (True, True)


def test_a_form_gives_its_limit_and_then_the_verdict():
    typed = {"measure_leads": "no", "resistance_ohm_max": 2500}
    assert "0.15 V, and no higher" in str(filled("cold-resistance", "part:001", **typed).sheet.rows[0])
    findings = filled("cold-resistance", "part:001", [2600, 25.0], **typed).findings
    assert (findings.verdict, len(findings.alerts), "2600" in str(findings.outcome)) == ("fail", 1, True)


def test_a_wrong_voltage_of_three_does_not_lie_on_the_curve():
    trial = Trial("power-sensitivity", hand=True, measure_leads="no").run()
    values = list(trial.prompts[-2].sheet.values.values())
    assert doubts(filled("power-sensitivity", "part:001", values, measure_leads="no")) == {}
    values[2] *= 1.015
    assert list(doubts(filled("power-sensitivity", "part:001", values, measure_leads="no"))) == ["u_v"]


@pytest.mark.parametrize("job", by_hand.JOBS, ids=lambda job: job.name)
def test_few_screens_and_no_number_that_the_standard_does_not_ask_for(job):
    screens, numbers = by_hand.count(job)
    assert screens <= (job.most_screens or job.old_screens // 2)
    assert numbers == job.asked_for


@pytest.mark.parametrize("method", slips.GIVEN)
def test_seeded_slips_are_flagged_and_clean_runs_are_not(method):
    counts = slips.try_slips(method, range(3)).counts
    assert (counts["clean flagged"], counts["missed"]) == (0, 0)
    assert counts["flagged"] >= 0.6 * counts["slips"] > 0


def test_grouped_digits_are_one_number():
    sheet = filled("thermometer", "tpw-start:001")
    assert sheet.place_block(sheet.empty[0], "25,012 35\n25,012 36")[0] == {"0:0": "25,012 35", "1:0": "25,012 36"}


def test_a_hand_read_reference_steers_a_connected_bath_in_celsius():
    trial = Trial("pairing", hand=["reference"], count=2).run()
    assert {entry.unit for prompt in trial.prompts if prompt.key == "read" for entry in prompt.entries} == {
        units.CELSIUS
    }


def test_a_setting_takes_a_unit_after_its_number():
    assert Trial("pairing", pressure_kpa="745 mmHg").settings.pressure_kpa == 99.33


def test_a_gross_slip_does_not_hide_a_small_one():
    water = [100.01235, 100.01325, 100.01237, 101.01234, 100.01236]
    assert doubts(filled("thermometer", "tpw-start:001", water, nominal_ohm=100)).keys() == {"1:0", "3:0"}


def test_a_flicker_of_the_last_digit_is_no_slip():
    """At 14 K the last of five decimals is worth more than table 4 allows grade 0. The one alarm says that."""
    typist = slips.Typist("thermometer", 1, "", {"grade": 0}).run()
    assert (typist.alerts, typist.doubts, typist.verdicts) == ({("review", "point:1:14")}, set(), ["pass"])
    assert "Read more digits" in " ".join(map(str, typist.result.warnings))
    assert "from the other readings" not in " ".join(map(str, typist.result.warnings))
