"""Sheets through the real runner and archive: nothing typed is lost, and a correction changes no stored reading."""

import datetime

import pytest

from app import review
from app.lab.benches import Bench, SimulationOptions
from app.review.cells import correct_cells
from app.running import room_again
from app.running.simulation import SimulatedBench
from app.running.starting import resume_run, start_run
from app.runs.finding import load_run
from app.runs.views import settings_table
from benchmarks.trial import WorldClock
from methods.registry import load_method
from resources.errors import InputError
from storage import trail
from storage.runs import StoredReading, add_readings
from storage.states import EventKind
from tests.running.driving import finished, reopened
from ui.cli import sheets

STEM = {"serial": "7", "range": "77-373", "nominal_ohm": 100, "kind": "periodic", "systematic_mk": "3"}
WATER = ["100.01235", "100.02135", "100.01237", "100.01234", "100.01236"]


class Hand:
    """The simulated technician on a manual bench. `on` may answer in its place."""

    def __init__(self, lab, method_id, bench=None, **typed):
        self.lab, self.prompts, self.on = lab, [], lambda prompt: None
        method = load_method(method_id)
        settings = method.parse_settings(typed)
        self.bench = SimulatedBench(method, settings, SimulationOptions(seed=3))
        self.attend(start_run(lab, method, settings, bench or Bench()))

    def attend(self, runner):
        self.runner = runner
        runner.operator = self
        runner.clock = WorldClock(self.bench.world)

    def ask(self, prompt):
        self.runner._control.checkpoint()
        self.prompts.append(prompt)
        answer = self.bench.technician.ask(prompt)
        own = self.on(prompt)
        self.runner._control.checkpoint()
        return own or answer

    def stop_at(self, key, cell_count):
        def stop(prompt):
            if prompt.sheet and (prompt.sheet.sheet.key, len(prompt.sheet.values)) == (key, cell_count):
                self.runner.stop()

        self.on = stop
        self.runner.drive()
        self.on = lambda prompt: None
        return reopened(self.runner)

    def resume(self, **more):
        self.prompts.clear()
        self.attend(resume_run(self.lab, self.runner.run.id, **more))
        return finished(self.runner)


def shifted_by_a_slip(hand):
    """The second reading of the first water point is 22 mK high, and is kept."""

    def slip(prompt):
        filled = prompt.sheet
        if filled and filled.sheet.key == "tpw-start:7" and len(filled.values) == 1:
            return {"cells": {"1:0": round(filled.values["0:0"] + 0.009, 6)}}
        return None

    hand.on = slip
    return finished(hand.runner)


def test_a_stop_loses_no_cell_and_the_step_goes_on_at_its_first_empty_one(lab):
    hand = Hand(lab, "thermometer", **STEM)
    stopped = hand.stop_at("point:1:77.5", 9)  # the last row has only its reference
    typed = dict(stopped.sheets()[-1].values)
    run = hand.resume()
    first = next(prompt.sheet for prompt in hand.prompts if prompt.sheet)
    assert (first.values, [cell.key for cell in first.empty]) == (typed, ["4:0"])
    assert (run.result.verdict, run.superseded, run.reading_count) == ("pass", {}, 20)
    assert (list(first.findings.doubts), run.doubtful_steps) == (["4:reference"], set())


def test_a_break_marks_the_heaters_readings_until_the_hot_resistance_is_read(lab):
    hand = Hand(lab, "thermal-coupling", serial="1", measure_leads="no")
    hand.stop_at("part:1", 3)
    hand.resume()
    marked = [list(prompt.sheet.findings.doubts) for prompt in hand.prompts if prompt.sheet]
    assert marked == [["heater_ma", "heater_u_v"], [], []]


class Stopwatch:
    """It moves only when a test says so."""

    passed_s = 0.0

    def now_s(self):
        return self.passed_s


def hurried(lab, method_id="cold-resistance", bench=None, **typed):
    hand = Hand(lab, method_id, bench, **(typed or {"serial": "1", "soak_min": 5}))
    hand.runner.clock = Stopwatch()
    return hand


def early_warnings(run):
    return [str(each) for each in run.result.warnings if "too early" in str(each)]


def test_a_reading_before_the_water_cells_half_hour_is_doubtful(lab):
    hand = hurried(lab, "thermometer", **STEM)

    def wait(prompt):
        if prompt.wait_s:
            hand.runner.clock.passed_s += (
                1740 if prompt.sheet.sheet.key == "tpw-start:7" and prompt.wait_s > 60 else prompt.wait_s
            )

    hand.on = wait
    run = finished(hand.runner)
    (warning,) = early_warnings(run)
    assert (run.doubtful_steps, "30 min, and 0:01:00 of it was left" in warning) == ({"tpw-start:7"}, True)


def test_a_correction_does_not_make_an_early_reading_timely(lab):
    run = finished(hurried(lab).runner)
    correct_cells(lab, run, "part:1", {"decades_ohm": 2000}, "Misread")
    assert len(early_warnings(load_run(lab, run.id))) == 1


@pytest.mark.parametrize("cell_count", [0, 2])
def test_the_technicians_word_for_the_wait_is_recorded(lab, cell_count):
    hand = hurried(lab)
    hand.on = lambda prompt: (
        "waited" in prompt.choices and len(prompt.sheet.values) == cell_count and {"choice": "waited"}
    )
    run = finished(hand.runner)
    assert (early_warnings(run), [each.who for each in run.sheets()[0].statements]) == ([], [lab.who])


def test_a_sheet_started_again_after_the_wait_is_clean(lab):
    hand = hurried(lab)

    def wait_and_start_again(prompt):
        if prompt.sheet and prompt.sheet.findings.doubts:
            hand.runner.clock.passed_s += 300
            return {"choice": "again"}
        return None

    hand.on = wait_and_start_again
    assert early_warnings(finished(hand.runner)) == []
    assert [prompt.wait_s for prompt in hand.prompts if prompt.sheet][:3] == [300, 300, 0]


def test_a_notebook_is_not_timed(lab):
    hand = hurried(lab, bench=Bench(is_notebook=True), serial="1", date="2026-01-15")
    assert (early_warnings(finished(hand.runner)), any(prompt.wait_s for prompt in hand.prompts)) == ([], False)


def test_a_kept_doubt_is_a_warning_and_its_correction_keeps_the_old_value(lab):
    run = shifted_by_a_slip(Hand(lab, "thermometer", **STEM))
    assert run.doubtful_steps == {"tpw-start:7"}
    assert any("A doubtful reading was kept" in str(warning) for warning in run.result.warnings)
    wrong, right = (run.sheets()[0].values[key] for key in ("1:0", "0:0"))
    with pytest.raises(InputError, match="reason"):
        correct_cells(lab, run, "tpw-start:7", {"1:0": right}, " ")
    correct_cells(lab, run, "tpw-start:7", {"1:0": right}, "Swapped digits")

    mended = load_run(lab, run.id)
    assert (mended.result.verdict, mended.doubtful_steps, mended.damage) == ("pass", set(), [])
    assert mended.readings[: len(run.readings)] == run.readings
    (correction,) = mended.sheets()[0].corrections
    assert (correction.old, correction.new, correction.who) == (wrong, right, lab.who)
    assert (str(correction.reason), len(mended.events(EventKind.READING_CORRECTED))) == ("Swapped digits", 1)
    rows = [each.values["r_ohm"] for each in mended.effective_readings() if not each.is_fact]
    assert rows[:5] == [mended.sheets()[0].values[f"{row}:0"] for row in range(5)]
    with pytest.raises(InputError, match="just changed"):
        correct_cells(lab, run, "tpw-start:7", {"1:0": wrong}, "From a stale page")


def test_an_approved_run_is_frozen_and_its_correction_has_the_same_sheets(lab):
    run = finished(Hand(lab, "cold-resistance", serial="1").runner)
    review.approve(lab, run.id)
    with pytest.raises(InputError, match="frozen"):
        correct_cells(lab, load_run(lab, run.id), "part:1", {"decades_ohm": 2000}, "Too late")
    copy = load_run(lab, review.start_correction(lab, run.id, "Misread"))
    correct_cells(lab, copy, "part:1", {"decades_ohm": 2000, "chamber_c": 25}, "Misread")
    assert load_run(lab, copy.id).item("1").values["resistance_ohm"] == pytest.approx(2000)


def test_an_earlier_sheet_is_corrected_while_the_run_goes_on(lab):
    hand = Hand(lab, "pairing", serial="A1", count=3)
    script = [{"choice": "earlier", "step": "bath:0:A1"}, {"cells": {"sensor:2": 100.5}}]
    script += [{"cells": {"sensor:2": 100.0}, "reason": "Misread"}, {"choice": "back"}]
    hand.on = lambda prompt: script.pop(0) if script and (prompt.about.get("earlier") or len(script) < 4) else None
    run = finished(hand.runner)
    assert "Give a reason" in str([str(each) for prompt in hand.prompts for each in prompt.details])
    rows = [each.values for each in run.effective_readings() if not each.is_fact]
    assert [row["serial"] for row in rows] == ["A1", "A2", "A3"] * 3
    assert (rows[1]["r_ohm"], len(run.superseded)) == (100.0, 1)


def test_correcting_an_earlier_sheet_clears_the_present_ones_warning(lab):
    hand = Hand(lab, "thermometer", **STEM)
    script, alerts = [], []

    def mistype_and_mend(prompt):
        filled = prompt.sheet
        if filled and filled.sheet.key == "tpw-start:7" and not filled.is_closed and not filled.empty and not script:
            script.extend(
                [{"choice": "earlier", "step": "tpw-start:7"}, {"cells": dict(filled.values), "reason": "Misread"}]
            )
            script.append({"choice": "back"})
            return {"cells": {key: round(value + 0.004, 6) for key, value in filled.values.items()}}
        if filled and filled.sheet.key == "tpw-end:7" and not filled.empty:
            alerts.append(len(filled.findings.alerts))
        return script.pop(0) if alerts and script else None

    hand.on = mistype_and_mend
    assert (finished(hand.runner).result.verdict, alerts) == ("pass", [1, 0])


def test_repeating_one_sensor_opens_its_row_alone(lab):
    hand = Hand(lab, "pairing", serial="A1", count=3)
    finished(hand.runner)
    run = hand.resume(repeats={"bath:60:A2": "Loose lead"})
    first = next(prompt.sheet for prompt in hand.prompts if prompt.sheet)
    assert {cell.part for cell in first.empty} == {"A2"}
    assert sum(not each.is_fact for each in run.effective_readings()) == 9


def test_a_load_that_release_1_0_left_half_read_asks_for_the_other_sensors(lab):
    hand = Hand(lab, "pairing", serial="A1", count=3)
    run = hand.stop_at("bath:0:A1", 0)
    with lab.archive.writing() as connection:  # a finished step with its reading, and no cells
        old = StoredReading(
            {"serial": "A1", "t_c": 0.0, "r_ohm": hand.bench.specimen("A1").truth["r0_ohm"]}, step="bath:0:A1"
        )
        add_readings(connection, lab.who, run.id, [old])
        trail.log(connection, lab.who, EventKind.STEP_DONE, run.id, {"step": old.step})
    run = hand.resume()
    first = next(prompt.sheet for prompt in hand.prompts if prompt.sheet)
    assert {cell.part for cell in first.empty} == {"A2", "A3"}
    assert (run.reading_count, run.superseded, run.doubtful_steps) == (9, {}, set())


def test_a_cell_that_bears_on_the_next_sensor_replaces_that_reading_too(lab):
    run = finished(Hand(lab, "pairing", serial="A1", count=3).runner)
    correct_cells(lab, run, "bath:0:A1", {"reference:2": 0.03}, "Misread")
    rows = [each.values for each in load_run(lab, run.id).effective_readings() if not each.is_fact]
    assert [row["serial"] for row in rows] == ["A1", "A2", "A3"] * 3
    assert rows[2]["moved_k"] == pytest.approx(abs(0.03 - rows[2]["t_c"]) / 2, abs=1e-6)


def test_starting_a_sheet_again_supersedes_what_it_held(lab):
    hand = Hand(lab, "direct-dt", serial="5", count_readings=12)
    script = [{"choice": "again"}]
    hand.on = lambda prompt: script.pop() if script and prompt.sheet and len(prompt.sheet.values) == 6 else None
    run = finished(hand.runner)
    assert (len(run.result.items), run.reading_count) == (12, 14)
    assert sum(prompt.key == "look_up_r0" for prompt in hand.prompts) == 4  # the second sheet knows them


@pytest.mark.parametrize(("days", "asked"), [(0, 0), (1, 1)])
def test_the_room_is_asked_for_again_on_a_later_day(lab, days, asked):
    hand = Hand(lab, "cold-resistance", serial="1", count=2)
    hand.stop_at("part:2", 0)
    hand.attend(resume_run(lab, hand.runner.run.id))
    for reading in hand.runner.run.readings:
        earlier = datetime.datetime.fromisoformat(reading.taken_at) - datetime.timedelta(days=days)
        reading.taken_at = earlier.isoformat()
    hand.prompts.clear()
    hand.on = lambda prompt: prompt.key == "room" and {"ambient_c": 22.0, "humidity_pct": 40.0, "pressure_kpa": 99.0}
    run = finished(hand.runner)
    assert sum(prompt.key == room_again.ROOM_STEP for prompt in hand.prompts) == asked
    assert run.settings.ambient_c == (22.0 if asked else 20.4)
    assert sum(row[0].startswith("Conditions on") for row in settings_table(run).rows) == 2 * asked


def test_a_notebook_asks_only_for_its_numbers(lab):
    hand = Hand(lab, "cold-resistance", Bench(is_notebook=True), serial="1", date="2026-01-15")
    run = finished(hand.runner)
    assert [prompt.key for prompt in hand.prompts if not prompt.sheet] == ["room"]
    assert run.settings.date == datetime.date(2026, 1, 15)


def test_the_terminal_types_corrects_and_draws_a_sheet(lab):
    hand = Hand(lab, "thermometer", **STEM)
    lines = ["; ".join(WATER[:4]), WATER[4], "", "2 1 = 100,01235 # swapped", "9 9 = 1", ""]
    drawn, refusals = [], []

    def type_line(prompt):
        while prompt.sheet and lines:
            drawn.append(sheets.draw(prompt.sheet))
            try:
                return sheets.read_line(lines.pop(0), prompt)
            except InputError as error:
                refusals.append(str(error))
        if not lines:
            hand.runner.stop()
        return None

    hand.on = type_line
    hand.runner.drive()
    filled = reopened(hand.runner).sheets()[0]
    assert "? 100.02135" in drawn[2]
    assert len(refusals) == 2  # Enter alone keeps no doubt, and there is no such cell
    assert (filled.is_closed, filled.values["1:0"], filled.findings.doubts) == (True, 100.01235, {})
    assert str(filled.corrections[0].reason) == "swapped"


def test_each_sets_readings_stand_together(lab):
    run = Hand(lab, "direct-dt", serial="A1;A2").stop_at("readings:0:A1", 8)
    assert [item.serial for item in run.result.items] == ["A1", "A1", "A1", "A2"]


@pytest.mark.parametrize(("typed", "is_unfit"), [([50.0, 500.0], False), ([50.0, 50.0], True)])
def test_an_insulation_that_fails_is_read_twice(lab, typed, is_unfit):
    hand, script = Hand(lab, "pair-verification", serial="1/1A"), list(typed)
    hand.on = lambda prompt: (
        any(each.key == "insulation_mohm" for each in prompt.entries) and {"insulation_mohm": script.pop(0)}
    )
    run = finished(hand.runner)
    assert (script, run.result.verdict == "fail") == ([], is_unfit)
