"""Where the cause is the bench or a slip, the run is incomplete and names it. A poor thermometer still fails."""

import random
from dataclasses import replace
from types import SimpleNamespace

import pytest

from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.frame.session import ConditionNotMet
from methods.frame.thermometry import CurveThermometer
from methods.registry import load_method
from methods.thermometer.certificate import stored_curve
from tests.methods.bench import Trial, check, unmet
from tests.methods.thermometers import STATED, TPW, at, platinum_ohm, platinum_rows, rhfe_ohm, rhfe_rows, shift, verify

METHOD = load_method("thermometer")


def notes(item, check_id):
    return " ".join(map(str, check(item, check_id).notes))


def noisy(rows, noise_mk, seed=1, curve=platinum_ohm):
    chance = random.Random(seed)
    for row in rows:
        shift([row], curve, chance.gauss(0, noise_mk))
    return rows


@pytest.mark.parametrize("column", ["r_ohm", "t_k"])
def test_one_mistyped_digit_anywhere_names_its_row_and_fails_nothing(column):
    chance = random.Random(column)
    for index in range(0, len(platinum_rows()), 4):
        rows = noisy(platinum_rows(), 0.1, index)
        row = rows[index]
        if column == "t_k" and row["point"] == TPW:
            continue
        if column == "t_k":
            row["t_k"] += chance.choice((-0.3, 0.07, 1, 10))
        elif chance.random() < 0.3:
            row["r_ohm"] *= chance.choice((0.1, 10))
        else:
            shift([row], platinum_ohm, chance.choice((-70, 90, 400)))
        (item,) = verify(rows).items
        assert item.verdict == "incomplete", index
        assert f"Row {index + 2} " in notes(item, "points")


def test_a_slip_is_found_at_either_current_of_grade_0():
    rows = [
        row | {"current_ma": ma, "r_ohm": row["r_ohm"] * (1 + 4e-6 * ma**2)} for row in platinum_rows() for ma in (1, 2)
    ]
    rows[3]["r_ohm"] += 0.004
    (item,) = verify(rows, grade=0, systematic_mk="0.5").items
    assert (item.verdict, notes(item, "points")[:6]) == ("incomplete", "Row 5 ")


def test_a_slip_in_rhodium_irons_second_series_fails_nothing():
    shift(at(rows := rhfe_rows(), 2, 4.17)[:1], rhfe_ohm, 60)
    assert verify(rows, sensor="rhfe").verdict == "incomplete"


def test_a_slip_that_matters_to_no_limit_only_draws_a_warning():
    shift(at(rows := platinum_rows(), 1, 54.0)[:1], platinum_ohm, 8)
    result = verify(rows, grade=2)
    assert result.verdict == "pass"
    assert "8.0 mK from the other readings" in str(result.warnings[0])


def test_a_slip_neither_hides_an_instability_nor_excuses_one():
    shift(last := at(rows := platinum_rows(), 2, TPW), platinum_ohm, 3)
    shift(last[:1], platinum_ohm, -7)
    assert unmet(verify(rows).items[0]) == {"points": "incomplete", "instability": "incomplete"}
    shift(last[:1], platinum_ohm, 40)
    assert check(verify(rows).items[0], "instability").status == "fail"


def test_scatter_that_is_wide_throughout_still_fails():
    assert {verify(noisy(platinum_rows(), 12, seed)).verdict for seed in range(8)} == {"fail"}


def test_honest_noise_raises_no_alarm():
    assert {verify(noisy(platinum_rows(), 0.5, seed)).verdict for seed in range(40)} == {"pass"}


def with_readout(rows, **bound):
    settings = METHOD.parse_settings({"grade": 1, **STATED})
    settings = settings.model_copy(update=METHOD.equip(settings, {"readout": Equipment(name="Bridge", **bound)}))
    return METHOD.evaluate(settings, [Reading(row) for row in rows]).items[0]


def test_a_coarse_bridge_condemns_nothing_that_it_could_have_caused():
    shift(at(rows := platinum_rows(), 2, 14.08), platinum_ohm, 20)
    item = with_readout(rows, error_ohm=2e-4)
    assert unmet(item) == {"instability": "incomplete", "confidence_error": "incomplete"}
    assert "At 14 K the standards' errors alone give" in notes(item, "confidence_error")
    shift(at(rows, 2, TPW), platinum_ohm, 9)
    assert check(with_readout(rows, error_ohm=2e-4), "instability").status == "fail"


@pytest.mark.parametrize(("miss_mk", "status"), [(9, "incomplete"), (22, "fail")])
def test_a_miss_of_the_second_series_fails_only_beyond_what_the_reference_can_cause(miss_mk, status):
    shift(at(rows := platinum_rows(), 2, 15.0), platinum_ohm, miss_mk)
    assert unmet(verify(rows, systematic_mk="4").items[0]) == {"confidence_error": status}


def test_a_wrong_unit_in_a_whole_repeat_is_no_instability():
    shift(at(rows := platinum_rows(), 2, 24.43), platinum_ohm, 3000)
    (item,) = verify(rows).items
    assert item.verdict == "incomplete"
    assert "from row" in notes(item, "instability")


def test_a_point_near_100_c_off_the_curve_does_not_condemn_but_impure_platinum_fails():
    for a, expected in ((-2e-4, "incomplete"), (-1e-2, "fail")):
        rows = platinum_rows(a, (372.8, 373.5), from_77=True)
        shift(at(rows, 0, 372.8) + at(rows, 0, 373.5), lambda t_k, a=a: platinum_ohm(t_k, a), -400)
        (item,) = verify(rows, range="77-373", grade=2).items
        assert unmet(item) == {"fit": "incomplete", "relative_resistance": expected}


@pytest.mark.parametrize(("series", "point"), [(1, TPW), (1, 14.0), (1, 24.5)])
def test_a_first_measurement_taken_after_its_repeat_tests_nothing(series, point):
    rows = platinum_rows()
    late = at(rows, series, point)
    readings = [Reading(row, number=number) for number, row in enumerate(rows, 1)]
    readings = [replace(each, number=each.number + 999) if each.values in late else each for each in readings]
    (item,) = METHOD.evaluate(METHOD.parse_settings({"grade": 1, **STATED}), readings).items
    assert unmet(item) == {"instability": "incomplete"}
    assert "Do the cycle again" in notes(item, "instability")


def test_a_large_drift_fails_nothing_but_cautions():
    given = {"kind": "periodic", "previous_rtpw_ohm": platinum_ohm(273.157)}
    result = verify(platinum_rows(), **given)
    assert result.verdict == "pass"
    assert "previous certificate" in str(result.warnings[0])
    assert METHOD.cautions(METHOD.parse_settings({"grade": 1}), result.items[0]) == result.warnings


def problems_with(role, given, **changes):
    trial = Trial("thermometer", **given)
    standards = dict(trial.session.standards)
    standards[role] = standards[role].model_copy(update=changes)
    settings = trial.settings.model_copy(update=METHOD.equip(trial.settings, standards))
    return " ".join(map(str, METHOD.check_bench(settings, trial.session.instruments, standards)))


@pytest.mark.parametrize(
    ("role", "given", "changes", "words"),
    [
        ("readout", {"grade": 1}, {"error_ohm": 2e-4}, "Ω would do"),
        ("readout", {"grade": 1}, {"error_pct": 0.005}, "% would do"),
        ("cryostat", {"grade": 1}, {"unevenness_mk": 12.0}, "mK would do"),
        ("reference", {"grade": 2}, {"grade": None}, "gives no grade"),
        ("reference", {"grade": 2}, {"grade": 2}, "Grade 1 or better"),
        ("reference", {"grade": 3, "range": "77-373"}, {"grade": 2}, "Grade 1 or better"),
        ("reference", {"grade": 0}, {"registry": "mis", "grade": 0}, "GET 35"),
        ("reference_2", {"grade": 1, "sensor": "rhfe"}, {"registry": "mis", "grade": 0}, "GET 35"),
        ("reference", {"grade": 2}, {"low_k": 77.0}, "does not cover the points, 14 to 303 K"),
        ("cryostat", {"purity_point": "100"}, {"high_k": 320.0}, "does not cover"),
    ],
)
def test_what_can_be_known_before_the_run_stops_it_with_a_cure(role, given, changes, words):
    assert problems_with(role, given) == ""
    assert words in problems_with(role, given, **changes)


def test_the_bound_that_is_said_to_do_does():
    needed_ohm = float(problems_with("readout", {"grade": 1}, error_ohm=2e-4).split("±")[1].split()[0])
    assert problems_with("readout", {"grade": 1}, error_ohm=needed_ohm) == ""


def test_thermal_emf_must_be_cancelled_by_the_readout_or_by_pairs():
    faults = {"cancels_emf": False, "thermal_emf_v": 3e-6}
    assert "thermal EMF" in Trial("thermometer", faults=faults).problems()[0]
    assert Trial("thermometer", faults=faults, reverse_current=True).problems() == []


def reviews(trial):
    return [" ".join(map(str, prompt.details)) for prompt in trial.prompts if prompt.key == "review"]


def answer_reviews(trial, choice):
    ask = trial.ask
    trial.ask = lambda prompt: ask(prompt) | ({"choice": choice} if prompt.key == "review" else {})


def spoil(trial, point, count, by_ohm):
    record, left = trial.journal.record, [by_ohm] * count

    def mistype(reading):
        if reading.values.get("point") == point and left:
            reading.values["r_ohm"] += left.pop()
        record(reading)

    trial.journal.record = mistype


def test_a_slip_is_shown_at_its_own_point_and_the_point_can_be_measured_again():
    trial = Trial("thermometer", range="77-373")
    spoil(trial, "77.5", 1, 0.004)
    answer_reviews(trial, "again")
    with pytest.raises(ConditionNotMet, match="Reading 1 "):
        trial.run()
    assert trial.journal.taken[-1].values["point"] == "77.5"


def test_a_whole_point_that_no_platinum_has_is_shown_before_there_is_a_curve():
    trial = Trial("thermometer", range="77-373")
    spoil(trial, "77.5", 5, 2.0)
    assert "too far from platinum's curve" in reviews(trial.run())[0]


@pytest.mark.parametrize(("defect", "words", "last"), [("impure", "W(Ga)", "Ga"), ("unstable", "Instability", "14")])
def test_a_failing_check_shows_at_once_and_may_end_the_verification(defect, words, last):
    trial = Trial("thermometer", defect=defect, grade=1)
    answer_reviews(trial, "set_aside")
    (said,) = reviews(trial.run())
    assert words in said
    assert [each.values["point"] for each in trial.journal.taken if not each.is_fact][-1] == last
    assert trial.item.verdict == "fail"


def test_a_reference_on_a_readout_that_keeps_thermal_emf_is_read_in_pairs():
    readout = SimpleNamespace(by_hand=False, cancels_emf=False, can_drive=lambda probe, current_ma: True)
    readout.read = lambda probe, current_ma: platinum_ohm(14.0) + 3e-3 / current_ma
    curve = stored_curve(verify(platinum_rows()).items[0])
    reference = CurveThermometer({"readout": readout}, Equipment(name="Reference", curve=curve), 1)
    assert reference.read() == pytest.approx(14.0, abs=1e-6)
