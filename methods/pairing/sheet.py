"""The sensors of one load in one bath as a sheet: a row for each, with the reference read beside it."""

import math
import statistics
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from instruments.operator import balance_hint
from instruments.sheet import Cell, FilledSheet, Findings, Total, Values
from methods.curves.callendar import relative_resistance
from methods.frame.doubts import DIGITS_OF_SCATTER, apart, in_mk, last_digit, outside, strays
from methods.frame.reference_column import ReferenceColumn
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import READOUT
from methods.pairing.load import Sensor
from methods.pairing.sensors import CLASSES
from methods.pairing.settings import BATH_MOVED_K, BATH_SPAN_K, BATH_WINDOW_K, DISTINCT_BATHS_K, CalibrationSettings
from resources import units
from resources.i18n import Text, text
from resources.units import ZERO_CELSIUS_K

# What a sensor's error at a third bath may differ by from the line through two others: so much, and so much for each
# K² of the distances to them. That is a B which is 2 % off its fellows', or 4 % off the type's where they are too few.
LINE_K = 0.012
BOW_AMONG_FELLOWS, BOW_ALONE = 3e-6, 6e-6
APART = "read_apart"  # a part's fact: the bath and the channel of a row that is not held against the one above


@dataclass
class LoadTable:
    """The cells of a load, the readings that they give, and what looks wrong among them."""

    settings: CalibrationSettings
    bath_c: float
    context: SheetContext
    reference: ReferenceColumn
    channels: Mapping[Sensor, int]  # in the order of the rows

    def keys(self, sensor: Sensor) -> tuple[str, str]:
        """Of the reference's cell and the sensor's."""
        return f"reference:{self.channels[sensor]}", f"sensor:{self.channels[sensor]}"

    def cells(self, highest_ohm: float) -> list[Cell]:
        cells = []
        for row, (sensor, channel) in enumerate(self.channels.items()):
            reference_key, key = self.keys(sensor)
            about = {"channel": channel, "current_ma": self.settings.current_ma}
            hint = balance_hint(sensor.title, self.settings.current_ma)
            cells += [
                self.reference.cell(reference_key, row, 0, part=sensor.part),
                Cell(key, row, 1, units.OHM, (1e-5, 2 * highest_ohm), READOUT.name, sensor.part, hint, about),
            ]
        return cells

    @cached_property
    def _rows_apart(self) -> set[int]:
        """Those that were read in another sitting than the row above."""
        facts = (each.values for each in self.context.readings() if each.is_fact)
        channels = {(fact["serial"], fact[APART][1]) for fact in facts if fact.get(APART, [None])[0] == self.bath_c}
        return {
            row for row, (sensor, channel) in enumerate(self.channels.items()) if (sensor.part, channel) in channels
        }

    def readings(self, values: Values) -> dict[str, dict[str, Any]]:
        """A sensor is read between two readings of the reference, so the bath had half their step to move in."""
        found: dict[str, dict[str, Any]] = {}
        before_k = None
        for row, sensor in enumerate(self.channels):
            reference_key, key = self.keys(sensor)
            if row in self._rows_apart:
                before_k = None
            if reference_key in values and key in values and (t_k := self.reference.t_k(values[reference_key])):
                found[key] = sensor.row | {"t_c": round(t_k - ZERO_CELSIUS_K, 9), "r_ohm": round(values[key], 10)}
                if before_k is not None:
                    found[key]["moved_k"] = round(abs(t_k - before_k) / 2, 6)
                before_k = t_k
        return found

    def _nominal_ohm(self, t_c: float) -> float:
        return float(self.settings.r0_ohm * relative_resistance(t_c, *self.settings.nominal))

    def _slope_ohm_per_k(self, t_c: float) -> float:
        return self._nominal_ohm(t_c + 0.5) - self._nominal_ohm(t_c - 0.5)

    def _error_k(self, row: Mapping[str, Any]) -> float:
        """As a share of the nominal resistance, so that an R0 which is off gives the same error in every bath."""
        return float((row["r_ohm"] / self._nominal_ohm(row["t_c"]) - 1) / self.settings.nominal.a)

    def judge(self, values: Values) -> Findings:
        findings = Findings()
        each_k = self._judge_references(values, findings)
        rows = self.readings(values)
        for sensor in self.channels:
            reference_key, key = self.keys(sensor)
            if key not in values:
                continue
            is_known = key in rows and reference_key not in findings.doubts
            t_c = rows[key]["t_c"] if is_known else self.bath_c
            base_k, rise = CLASSES["C"]
            allowed_k = base_k + rise * abs(t_c) + (0.0 if is_known else BATH_WINDOW_K)
            if doubt := outside(
                values[key], self._nominal_ohm(t_c - allowed_k), self._nominal_ohm(t_c + allowed_k), units.OHM
            ):
                findings.doubts[key] = doubt
            elif is_known:
                findings.notes[key] = in_mk(1e3 * (values[key] - self._nominal_ohm(t_c)) / self._slope_ohm_per_k(t_c))
        self._judge_against_other_baths(
            values, {key: row for key, row in rows.items() if key in findings.notes}, findings
        )
        if any(row.get("moved_k", 0.0) > BATH_MOVED_K for row in rows.values()):
            findings.alerts.append(
                text("The reference's readings are far apart. If none is a slip, let the bath settle and start again.")
            )
        if each_k and self.reference.standard is None:
            findings.totals.append(Total(text("Mean"), {0: statistics.fmean(each_k) - ZERO_CELSIUS_K}))
        findings.totals.append(
            Total(text("Spread, mK"), {0: 1e3 * (max(each_k) - min(each_k))} if len(each_k) > 1 else {}, 1)
        )
        return findings

    def _reference_digit_k(self, values: Values) -> float:
        if self.reference.standard:
            return 0.0
        return last_digit(values[key] for sensor in self.channels if (key := self.keys(sensor)[0]) in values)

    def _judge_references(self, values: Values, findings: Findings) -> list[float]:
        """Returns the believable ones."""
        bath_k = self.bath_c + ZERO_CELSIUS_K
        keys = [self.keys(sensor)[0] for sensor in self.channels]
        each_k = {}
        for row, key in enumerate(keys):
            if key in values and (
                doubt := self.reference.doubt(values[key], bath_k - BATH_WINDOW_K, bath_k + BATH_WINDOW_K)
            ):
                findings.doubts[key] = doubt
            elif key in values and (t_k := self.reference.t_k(values[key])):
                each_k[row] = t_k
        floor_k = max(0.6 * BATH_SPAN_K, DIGITS_OF_SCATTER * self._reference_digit_k(values))
        for first, end in pairwise([0, *sorted(self._rows_apart), len(keys)]):
            sitting_k = {row: t_k for row, t_k in each_k.items() if first <= row < end}
            for row, distance_k in strays(sitting_k, floor_k, BATH_MOVED_K, BATH_MOVED_K).items():
                findings.doubts[keys[row]] = apart(1e3 * distance_k)
        return list(each_k.values())

    def _judge_against_other_baths(self, values: Values, rows: dict[str, dict[str, Any]], findings: Findings) -> None:
        """One reading in a bath has no fellow, but a sensor's errors in its baths lie close to a line."""
        elsewhere: dict[tuple[str, str], list[tuple[float, float]]] = {_whose(each.row): [] for each in self.channels}
        for other in (reading.values for reading in self.context.readings() if not reading.is_fact):
            if _whose(other) in elsewhere and abs(other["t_c"] - self.bath_c) > DISTINCT_BATHS_K - BATH_WINDOW_K:
                elsewhere[_whose(other)].append((other["t_c"], self._error_k(other)))
        digit_k = max(
            self._reference_digit_k(values),
            last_digit(row["r_ohm"] for row in rows.values()) / self._slope_ohm_per_k(self.bath_c),
        )
        misses = {}
        for key, row in rows.items():
            nearest = sorted(elsewhere[_whose(row)], key=lambda point: abs(point[0] - row["t_c"]))[:2]
            if len(nearest) == 2 and abs(nearest[0][0] - nearest[1][0]) > 1:
                (t1_c, e1_k), (t2_c, e2_k) = nearest
                share = (row["t_c"] - t1_c) / (t2_c - t1_c)
                miss_k = self._error_k(row) - e1_k - share * (e2_k - e1_k)
                misses[key] = (miss_k, abs((row["t_c"] - t1_c) * (row["t_c"] - t2_c)), math.hypot(1, share, 1 - share))
            elif nearest:
                miss_k = self._error_k(row) - nearest[0][1]
                if abs(miss_k) > BATH_SPAN_K + 2 * digit_k + CLASSES["B"][1] * abs(row["t_c"] - nearest[0][0]):
                    findings.doubts[key] = _disagrees(miss_k)
        has_fellows = len(misses) > 2
        common_k = statistics.median(miss[0] for miss in misses.values()) if has_fellows else 0.0
        for key, (miss_k, distances_k2, gain) in misses.items():
            least_k = gain * (LINE_K / 2 + digit_k)
            is_apart = has_fellows and abs(miss_k - common_k) > least_k + BOW_AMONG_FELLOWS * distances_k2
            if is_apart or abs(miss_k) > least_k + BOW_ALONE * distances_k2:
                findings.doubts[key] = _disagrees(miss_k)


def facts_of_a_break(filled: FilledSheet, bath_c: float) -> list[dict[str, Any]]:
    """For a sheet that is taken up again. The bath is set anew, so a step between old and new rows is no movement."""
    sensors = [cell for cell in filled.sheet.cells if cell.column == 1]
    counts = Counter(cell.row for cell in filled.sheet.cells if cell.key in filled.values)
    return [
        {"serial": cell.part, APART: [bath_c, cell.about["channel"]]}
        for above, cell in pairwise(sensors)
        if {counts[above.row], counts[cell.row]} == {0, 2}
    ]


def _whose(row: Mapping[str, Any]) -> tuple[str, str]:
    return row["serial"], row.get("pipe", "")


def _disagrees(miss_k: float) -> Text:
    return text(
        "It lies {distance:+.0f} mK from what this sensor's other baths give. Check this row and theirs.",
        distance=1e3 * miss_k,
    )
