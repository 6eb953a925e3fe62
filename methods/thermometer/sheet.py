"""One point as a sheet: a row for each reading, a column for each reference and each thermometer."""

import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from instruments.operator import balance_hint
from instruments.sheet import Cell, Findings, Total, Values
from methods.frame.doubts import DIGITS_OF_SCATTER, apart, last_digit, outside, strays
from methods.frame.reference_column import ReferenceColumn
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import READOUT
from methods.thermometer import tables
from methods.thermometer.expecting import Expectation, expect
from methods.thermometer.settings import ThermometerSettings
from resources import units
from resources.i18n import Text, text

FLOOR_SHARE = 0.25  # of table 4's tightest limit: one reading of five then moves the mean by a twentieth of it
EARLY_SHARE = 2.0


@dataclass(frozen=True)
class Spot:
    """Which point of the verification a sheet is for."""

    series: int
    label: str
    window_k: tuple[float, float]  # both ends are equal in a fixed-point cell
    is_repeat: bool

    @property
    def t_k(self) -> float:
        return statistics.fmean(self.window_k)


@dataclass(frozen=True, eq=False)
class Column:
    """One thermometer, read with the current in one direction."""

    index: int
    name: str  # of a reference's role, or a part's place in the run
    direction: int
    reference: ReferenceColumn | None = None
    serial: str | None = None
    channel: int = 0

    def key(self, row: int) -> str:
        return f"{row}:{self.name}" if self.direction > 0 else f"{row}:{self.name}:reversed"

    @property
    def title(self) -> Text:
        name = Text(self.reference.role.label) if self.reference else text("No. {serial}", serial=self.serial or "")
        return name if self.direction > 0 else text("{name}, current reversed", name=name)


class PointTable:
    """The cells of one point, the readings that they give, and what looks wrong among them."""

    def __init__(
        self,
        settings: ThermometerSettings,
        spot: Spot,
        context: SheetContext,
        references: Sequence[ReferenceColumn],
        channels: dict[str, int],
    ) -> None:
        """`channels` are those of the thermometers at this point, by serial number."""
        self._settings = settings
        self._spot = spot
        self._context = context
        self._currents_ma = [each for each in settings.currents_ma for _reading in range(tables.READINGS_PER_POINT)]
        directions = (1, -1) if settings.reverse_current else (1,)
        self.columns: list[Column] = []
        for reference in references:
            for direction in directions if reference.standard else (1,):
                self.columns.append(Column(len(self.columns), reference.role.name, direction, reference))
        for serial, channel in channels.items():
            for direction in directions:
                name = str(context.serials.index(serial))
                self.columns.append(Column(len(self.columns), name, direction, None, serial, channel))
        self._by_name: dict[str, list[Column]] = {}
        for column in self.columns:
            self._by_name.setdefault(column.name, []).append(column)

    @property
    def row_titles(self) -> list[Text]:
        numbers = [row % tables.READINGS_PER_POINT + 1 for row in range(len(self._currents_ma))]
        if len(self._settings.currents_ma) == 1:
            return [text("reading {number}", number=number) for number in numbers]
        return [
            text("reading {number} at {current:.4g} mA", number=number, current=float(current_ma))
            for number, current_ma in zip(numbers, self._currents_ma, strict=True)
        ]

    def cells(self, highest_ohm: float) -> list[Cell]:
        cells = []
        for row, current_ma in enumerate(self._currents_ma):
            for column in self.columns:
                if column.reference:
                    cells.append(column.reference.cell(column.key(row), row, column.index, column.direction))
                    continue
                about = {"channel": column.channel, "current_ma": column.direction * current_ma}
                hint = balance_hint(text("No. {serial}", serial=column.serial or ""), about["current_ma"])
                place = (column.key(row), row, column.index)
                cells.append(Cell(*place, units.OHM, (1e-5, 2 * highest_ohm), READOUT.name, column.serial, hint, about))
        return cells

    def _pair(self, values: Values, name: str, row: int) -> float | None:
        """One reading, or the mean of a pair with the current reversed (11.6.7)."""
        keys = [column.key(row) for column in self._by_name[name]]
        return statistics.fmean(values[key] for key in keys) if all(key in values for key in keys) else None

    def _temperatures(self, values: Values, row: int) -> dict[str, float] | None:
        """The mean of the references as `t_k` (11.7.3), and what each of them read."""
        found: dict[str, float] = {}
        each_k = []
        for name, (column, *_reversed) in self._by_name.items():
            if column.reference:
                read = self._pair(values, name, row)
                if read is None or (t_k := column.reference.t_k(read)) is None:
                    return None
                each_k.append(t_k)
                found |= {f"{name}_k": t_k, f"{name}_ohm": read} if column.reference.standard else {f"{name}_k": t_k}
        return {"t_k": round(statistics.fmean(each_k), 9) if each_k else self._spot.t_k, **found}

    def readings(self, values: Values) -> dict[str, dict[str, Any]]:
        found = {}
        for row, current_ma in enumerate(self._currents_ma):
            temperatures = self._temperatures(values, row)
            for name, (column, *_reversed) in self._by_name.items():
                if temperatures and column.serial is not None and (r_ohm := self._pair(values, name, row)):
                    point: dict[str, Any] = {
                        "serial": column.serial,
                        "series": self._spot.series,
                        "point": self._spot.label,
                    }
                    found[f"{row}:{name}"] = {**point, **temperatures, "r_ohm": r_ohm, "current_ma": current_ma}
        return found

    def judge(self, values: Values) -> Findings:
        findings = Findings()
        rows = [reading.values for reading in self._context.readings() if not reading.is_fact]
        expected = {
            column.name: expect(
                self._settings,
                self._spot.series,
                self._spot.label,
                self._spot.t_k,
                self._spot.is_repeat,
                [row for row in rows if row.get("serial") == column.serial],
            )
            for column in self.columns
            if column.serial is not None
        }
        each_mk = {column: self._in_mk(values, column, expected.get(column.name), findings) for column in self.columns}
        per_current = tables.READINGS_PER_POINT
        for first in range(0, len(self._currents_ma), per_current):
            own = {
                column: {row: mk for row, mk in found.items() if first <= row < first + per_current}
                for column, found in each_mk.items()
            }
            self._find_strays(values, own, expected, findings)
        self._name_wrong_columns(values, findings)
        self._add_totals(values, each_mk, expected, findings)
        return findings

    def _in_mk(
        self, values: Values, column: Column, expected: Expectation | None, findings: Findings
    ) -> dict[int, float]:
        """The column's believable cells by row, as temperatures from an arbitrary zero. The others are marked."""
        found = {}
        for row in range(len(self._currents_ma)):
            if (value := values.get(key := column.key(row))) is None:
                continue
            if column.reference:
                paired = self._pair(values, column.name, row)  # one direction alone carries the thermal EMF
                doubt = paired and column.reference.doubt(paired, *self._spot.window_k)
                t_k = column.reference.t_k(value)
            else:
                assert expected
                doubt = outside(value, *expected.span_ohm(*self._spot.window_k), units.OHM)
                t_k = value / expected.slope_ohm_per_k
            if doubt:
                findings.doubts[key] = doubt
            elif t_k is not None:
                found[row] = 1e3 * t_k
        return found

    def _find_strays(
        self,
        values: Values,
        each_mk: dict[Column, dict[int, float]],
        expected: dict[str, Expectation],
        findings: Findings,
    ) -> None:
        """A reading is held against its row's reference, so that a true wander of the block marks nothing."""
        settings = self._settings
        tightest_mk = min(by_grade[settings.grade] for by_grade in tables.INSTABILITY_MK[settings.sensor].values())
        moved_mk = {column: _from_median(found) for column, found in each_mk.items() if found}
        guide = next((column for column in moved_mk if column.reference), None)
        digit_mk = {column: self._digit_mk(values, column, expected) for column in moved_mk}

        def left_mk(column: Column, but: Collection[int] = ()) -> dict[int, float]:
            own = {row: mk for row, mk in moved_mk[column].items() if row not in but}
            return (
                {row: mk - moved_mk[guide][row] for row, mk in own.items() if row in moved_mk[guide]} if guide else own
            )

        def stray_mk(column: Column, but: Collection[int] = ()) -> dict[int, float]:
            scatter_mk = DIGITS_OF_SCATTER * max(digit_mk[column], digit_mk[guide or column])
            floor_mk = max(FLOOR_SHARE * tightest_mk, scatter_mk)
            return strays(left_mk(column, but), floor_mk, EARLY_SHARE * tightest_mk, settings.limit_mk)

        others = [column for column in moved_mk if column is not guide]
        guides_rows = set[int]()
        for column in others if guide else ():
            for row, distance_mk in stray_mk(column).items():
                if guide and abs(moved_mk[guide][row]) > max(abs(moved_mk[column][row]), abs(distance_mk) / 2):
                    guides_rows.add(row)
                    findings.doubts[guide.key(row)] = apart(-distance_mk)
        for column in others:
            apart_mk = stray_mk(column, guides_rows)
            left = _from_median(left_mk(column, guides_rows | apart_mk.keys()))
            findings.notes |= {
                column.key(row): text("{value:+z.1f}", value=mk) for row, mk in left.items() if len(left) > 1
            }
            findings.doubts |= {column.key(row): apart(distance_mk) for row, distance_mk in apart_mk.items()}

    def _name_wrong_columns(self, values: Values, findings: Findings) -> None:
        """A doubtful number that fits another thermometer's column far better than its own is probably that one's."""
        middles = {}
        for column in self.columns:
            keys = [column.key(row) for row in range(len(self._currents_ma))]
            if column.serial and (
                sound := [values[key] for key in keys if key in values and key not in findings.doubts]
            ):
                middles[column] = statistics.median(sound)
        for column, own in middles.items():
            for key in (column.key(row) for row in range(len(self._currents_ma))):
                for other, theirs in middles.items() if key in findings.doubts else ():
                    if other.serial != column.serial and 20 * abs(values[key] - theirs) < abs(values[key] - own):
                        findings.doubts[key] = text("This looks like a reading of {other}.", other=other.title)

    def _digit_mk(self, values: Values, column: Column, expected: dict[str, Expectation]) -> float:
        typed = [values[key] for row in range(len(self._currents_ma)) if (key := column.key(row)) in values]
        if column.reference is None:
            return 1e3 * last_digit(typed) / expected[column.name].slope_ohm_per_k
        curve = column.reference.standard and column.reference.standard.curve
        return 1e3 * last_digit(typed) / (abs(curve.slope_ohm_per_k(statistics.median(typed))) if curve else 1.0)

    def _add_totals(
        self,
        values: Values,
        each_mk: dict[Column, dict[int, float]],
        expected: dict[str, Expectation],
        findings: Findings,
    ) -> None:
        """Of the last current, where there are two."""
        filled = {
            column: [row for row in range(len(self._currents_ma)) if column.key(row) in values]
            for column in self.columns
        }
        means: dict[int, float] = {}
        spreads_mk: dict[int, float] = {}
        from_scale_mk: dict[int, float] = {}
        from_first_mk: dict[int, float] = {}
        readings = self.readings(values).values()
        for column, rows in filled.items():
            rows = [row for row in rows if self._currents_ma[row] == self._currents_ma[rows[-1]]]
            if rows:
                means[column.index] = statistics.fmean(values[column.key(row)] for row in rows)
            if len(own_mk := [each_mk[column][row] for row in rows if row in each_mk[column]]) > 1:
                spreads_mk[column.index] = max(own_mk) - min(own_mk)
            if column.reference and own_mk:
                from_scale_mk[column.index] = statistics.fmean(own_mk) - 1e3 * self._spot.t_k
            own = [
                row for row in readings if row["serial"] == column.serial and row["current_ma"] == self._currents_ma[0]
            ]
            if own and column.direction > 0:
                t_k, r_ohm = (statistics.fmean(row[name] for row in own) for name in ("t_k", "r_ohm"))
                expectation = expected[column.name]
                if (deviation_mk := expectation.from_scale_mk(t_k, r_ohm)) is not None:
                    from_scale_mk[column.index] = deviation_mk
                if (change_mk := expectation.from_first_mk(t_k, r_ohm)) is not None:
                    from_first_mk[column.index] = change_mk
                    if len(own) == tables.READINGS_PER_POINT:
                        findings.alerts += self._instability_alerts(column, change_mk)
        findings.totals = [Total(text("Mean"), means), Total(text("Spread, mK"), spreads_mk, 2)]
        if self._spot.label != "TPW":
            findings.totals.append(Total(text("Deviation from nominal, mK"), from_scale_mk, 2))
        if self._spot.is_repeat:
            findings.totals.append(Total(text("Change since the first time, mK"), from_first_mk, 2))
        each_k = [row["t_k"] for row in readings]
        allowed_mk = tables.WANDER_SHARE * self._settings.limit_mk
        if each_k and not findings.doubts and (wander_mk := 1e3 * (max(each_k) - min(each_k))) > allowed_mk + 1e-6:
            findings.alerts.append(
                text(
                    "The temperature wandered by {wander:.2f} mK, more than {limit:g} mK",
                    wander=wander_mk,
                    limit=allowed_mk,
                )
            )

    def _instability_alerts(self, column: Column, change_mk: float) -> list[Text]:
        limit_mk = float(tables.INSTABILITY_MK[self._settings.sensor]["tpw"][self._settings.grade])
        if self._spot.label != "TPW" or abs(change_mk) <= limit_mk:
            return []
        return [
            text(
                "{name} has moved by {change:+.1f} mK since the first water point, and table 4 allows {limit:g} mK. "
                "Check both sheets before taking it out.",
                name=column.title,
                change=change_mk,
                limit=limit_mk,
            )
        ]


def _from_median(values: dict[int, float]) -> dict[int, float]:
    middle = statistics.median(values.values()) if values else 0.0
    return {row: value - middle for row, value in values.items()}
