"""Readings gathered into points, and whether those are the points that the standard asks for."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from methods.curves.its90 import TPW_K, Array
from methods.frame.readings import Reading
from methods.frame.results import at_most
from methods.thermometer import plan, tables
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.tables import Window
from resources.i18n import Text, text

_TPW_LABELS = {"TPW", "TTB"}
_LATIN_TWINS = str.maketrans("ТВР", "TBP")
COOLED_K = 100.0  # a point below this is a cooling, in the sense of 11.5


@dataclass(eq=False)
class Point:
    """The readings of one thermometer at one temperature."""

    series: int
    label: str
    each_k: Array
    each_ohm: Array  # at zero current, where two currents were used
    currents_ma: tuple[float, ...]
    fewest_readings: int  # at any one current
    is_tpw: bool
    stated_k: float  # a TPW's temperature as its rows give it
    references_apart_mk: float | None
    taken: int  # its place in the order of measuring
    lines: tuple[int, int]  # its first and last row in a file; zeros if it was measured here

    @cached_property
    def t_k(self) -> float:
        return TPW_K if self.is_tpw else float(self.each_k.mean())

    @cached_property
    def r_ohm(self) -> float:
        return float(self.each_ohm.mean())

    @property
    def wander_mk(self) -> float:
        return 1e3 * float(np.ptp(self.each_k))

    @property
    def name(self) -> Text:
        return point_name(self.series, self.t_k, self.is_tpw)

    @property
    def name_with_rows(self) -> Text:
        if not self.lines[0]:
            return self.name
        return text(
            "{point} (from row {first} to row {last})", point=self.name, first=self.lines[0], last=self.lines[1]
        )


def point_name(series: int, t_k: float, is_tpw: bool) -> Text:
    if is_tpw:
        return text("TPW, series {series}", series=series)
    return text("{t:.3f} K, series {series}", t=t_k, series=series)


def repeat_name(key: str) -> Text:
    """A point of table 4, by its key."""
    return text("TPW") if key == "tpw" else text("{t:g} K", t=float(key))


def shown_label(label: str) -> Text:
    """A point's label for people: the water point and a number follow the language."""
    if is_tpw_label(label):
        return text("TPW")
    return text("{note}", note=float(label) if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{0,5}[1-9]", label) else label)


@lru_cache(maxsize=256)
def is_tpw_label(label: str) -> bool:
    return label.strip(" .").upper().translate(_LATIN_TWINS) in _TPW_LABELS


def group_readings(readings: Sequence[Reading]) -> list[list[Reading]]:
    def point_of(reading: Reading) -> tuple[int, str]:
        return reading.values["series"], reading.values["point"].strip(" .").casefold()

    return [list(group) for _key, group in itertools.groupby(readings, point_of)]


def first_number(group: list[Reading]) -> int:
    """When a point was taken. A reading that was corrected later does not move it."""
    return min(reading.number for reading in group)


def gather_points(readings: Sequence[Reading]) -> list[Point]:
    return [_point(group, first_number(group) or place) for place, group in enumerate(group_readings(readings))]


def _point(readings: list[Reading], taken: int) -> Point:
    rows = [reading.values for reading in readings]
    series = rows[0]["series"]
    label = rows[0]["point"]
    is_tpw = is_tpw_label(label)
    stated_k = np.array([row.get("t_k", TPW_K if is_tpw else np.nan) for row in rows])
    each_ohm = np.array([row["r_ohm"] for row in rows])
    squares = _squared_currents(rows)
    levels = current_levels(rows)
    if len(levels) > 1:
        # 11.1.1: R is linear in I². With two currents this is R = (R1·I2² − R2·I1²)/(I2² − I1²).
        heating = np.polyfit([squares[at].mean() for at in levels], [each_ohm[at].mean() for at in levels], 1)[0]
        each_ohm = each_ohm - heating * squares
    apart = [row["reference_k"] - row["reference_2_k"] for row in rows if "reference_2_k" in row]
    return Point(
        series,
        label,
        np.full(len(rows), TPW_K) if is_tpw else stated_k,
        each_ohm,
        tuple(float(f"{np.sqrt(squares[at].mean()):.5g}") for at in levels),
        min((int(at.sum()) for at in levels), default=len(rows)),
        is_tpw,
        float(stated_k.mean()),
        1e3 * float(np.mean(apart)) if apart else None,
        taken,
        (readings[0].line, readings[-1].line),
    )


def _squared_currents(rows: list[dict[str, Any]]) -> Array:
    return np.array([row.get("current_ma", np.nan) ** 2 for row in rows])


def current_levels(rows: list[dict[str, Any]]) -> list[Any]:
    """A mask of the readings at each current. Currents within 5 % of one another are one."""
    squares = _squared_currents(rows)
    if np.isnan(squares).any():
        return []
    starts = [squares.min()]
    for square in sorted(set(squares.tolist())):
        if square > 1.1 * starts[-1]:
            starts.append(square)
    level = np.searchsorted(starts, squares, side="right") - 1
    return [level == index for index in range(len(starts))]


@dataclass
class Survey:
    """The points by their parts in the calibration, and what is wrong with them."""

    points: list[Point]
    fitted: list[Point] = field(default_factory=list)
    repeats: dict[str, tuple[Point, list[Point]]] = field(default_factory=dict)  # by the keys of table 4
    problems: list[Text] = field(default_factory=list)
    can_fit: bool = True

    @property
    def tpws(self) -> list[Point]:
        return [point for point in self.points if point.is_tpw]

    @property
    def repeated(self) -> list[Point]:
        """The later measurements of the points that test the instability."""
        return [again for _first, each in self.repeats.values() for again in each]

    @property
    def untested(self) -> dict[str, Point]:
        """The first measurements that no thermal cycle parts from a repeat, by the keys of table 4."""
        found = {
            key: first
            for key, (first, repeats) in self.repeats.items()
            if all(again.taken < first.taken for again in repeats)
        }
        coolings = [point.taken for point in self.points if point.t_k < COOLED_K]
        if len(self.tpws) > 1 and coolings:
            first, *repeats = self.tpws
            if not any(first.taken < cooling < again.taken for cooling in coolings for again in repeats):
                found["tpw"] = first
        return found

    def series(self, number: int) -> list[Point]:
        return [point for point in self.points if point.series == number and not point.is_tpw]

    def find(self, number: int, window: Window, nearest_k: float | None = None) -> Point | None:
        inside = [point for point in self.series(number) if window.holds(point.t_k)]
        if not self.series(number):
            if (unmeasured := text("Series {series} was not measured.", series=number)) not in self.problems:
                self.problems.append(unmeasured)
            return None
        if not inside:
            self.problems.append(
                text(
                    "Series {series} has no point at {t:g} ± {width:g} K.",
                    series=number,
                    t=float(window.nominal_k),
                    width=float(window.half_width_k),
                )
            )
            return None
        return inside[0] if nearest_k is None else min(inside, key=lambda point: abs(point.t_k - nearest_k))

    def pair(self, key: str, first: Point | None, window: Window, among: list[Point]) -> None:
        """Every repeat counts, so that the order of a file's rows cannot decide the verdict."""
        again = [point for point in among if point is not first and window.holds(point.t_k)]
        if first is None or not again:
            return
        near = [point for point in again if abs(point.t_k - first.t_k) <= tables.REPEAT_WITHIN_K + 1e-9]
        if not near:
            self.problems.append(
                text(
                    "The repeat at {second:.3f} K is more than 0.1 K from {first:.3f} K.",
                    second=again[0].t_k,
                    first=first.t_k,
                )
            )
        elif key:
            self.repeats[key] = (first, near)


def survey_points(settings: ThermometerSettings, readings: Sequence[Reading]) -> Survey:
    survey = Survey([])
    for point in gather_points(readings):
        if np.isnan(point.stated_k):
            survey.problems.append(
                text("Point {label} has a reading with no temperature.", label=shown_label(point.label))
            )
        elif point.each_ohm.min() <= 0:
            survey.problems.append(
                text("Point {label}: the readings at the two currents disagree.", label=shown_label(point.label))
            )
        else:
            survey.points.append(point)
    if settings.sensor == "rhfe":
        _survey_rhodium_iron(survey)
    elif settings.range == "77-373":
        _survey_from_nitrogen(survey)
    else:
        _survey_from_hydrogen(survey)
    if settings.sensor == "platinum":
        _fit_further_points(settings, survey)
    _survey_tpws(settings, survey)
    _survey_readings(settings, survey)
    return survey


def _fit_platinum_through(survey: Survey, below: list[Point | None]) -> None:
    survey.can_fit = survey.find(1, tables.AT_303) is not None and None not in below
    survey.fitted = [point for point in below if point] + [point for point in survey.series(1) if point.t_k > TPW_K]


def _fit_further_points(settings: ThermometerSettings, survey: Survey) -> None:
    """Below the TPW the standard's own points fix the curve. Another joins them only if the settings ask for it."""
    windows = plan.further_windows(settings)
    survey.fitted += [
        point
        for point in survey.series(1)
        if point not in survey.fitted and any(window.holds(point.t_k) for window in windows)
    ]


def _survey_from_hydrogen(survey: Survey) -> None:
    first = {window: survey.find(1, window) for window in tables.PLATINUM_BELOW}
    _fit_platinum_through(survey, list(first.values()))
    for window in tables.PLATINUM_SECOND:
        survey.find(2, window)
    for key, window in (("13.8", tables.AT_14), ("24.5", tables.AT_24)):
        survey.pair(key, first[window], window, survey.series(2))


def _survey_from_nitrogen(survey: Survey) -> None:
    nitrogen = survey.find(1, tables.AT_NITROGEN)
    _fit_platinum_through(survey, [nitrogen])
    survey.pair("77.3", nitrogen, tables.AT_NITROGEN, survey.series(1) + survey.series(2))


def _survey_rhodium_iron(survey: Survey) -> None:
    survey.fitted = first = survey.series(1)
    shortfalls = []
    if len(first) < tables.RHFE_POINT_COUNT[0]:
        shortfalls.append(text("The first series has {count} points, and needs 45 to 60.", count=len(first)))
    elif min(point.t_k for point in first) > 1.7 or max(point.t_k for point in first) < 272.5:
        shortfalls.append(text("The first series must reach from 1.5 K to at least 273 K."))
    elif any(
        len({p.r_ohm for p in first if low_k <= p.t_k <= high_k}) < tables.RHFE_DEGREES[0] + 2
        for low_k, high_k in tables.RHFE_SPANS_K.values()
    ):
        shortfalls.append(text("Each of the two polynomials needs at least 11 points."))
    survey.problems += shortfalls
    survey.can_fit = not shortfalls
    for key, window in (("4.2", tables.AT_HELIUM), ("", tables.AT_77)):
        second = survey.find(2, window)
        survey.pair(key, survey.find(1, window, second.t_k if second else window.nominal_k), window, survey.series(2))
    if first:
        survey.find(2, Window(round(min(point.t_k for point in first), 4), tables.REPEAT_WITHIN_K))


def _survey_tpws(settings: ThermometerSettings, survey: Survey) -> None:
    """11.2: one before the calibration and one after it; rhodium-iron has one between its series too (11.7.2).

    Its place among the rows tells which one a TPW is, whatever series it is given.
    """
    order = [point for point in survey.points if point.series or point.is_tpw]
    first = survey.series(1)[:1]
    second = survey.series(2)[:1]
    if not order or not order[0].is_tpw:
        survey.problems.append(text("The triple point of water at the start is missing."))
    if len(order) < 2 or not order[-1].is_tpw:
        survey.problems.append(text("The triple point of water at the end is missing."))
    if settings.sensor == "rhfe" and first and second:
        between = order[order.index(first[0]) : order.index(second[0])]
        if not any(point.is_tpw for point in between):
            survey.problems.append(text("The triple point of water after the first series is missing."))
    survey.can_fit &= bool(survey.tpws)


def _survey_readings(settings: ThermometerSettings, survey: Survey) -> None:
    allowed_mk = tables.WANDER_SHARE * settings.limit_mk
    for point in survey.points:
        if point.fewest_readings < tables.READINGS_PER_POINT:
            survey.problems.append(
                text("{point}: {count} readings of 5.", point=point.name, count=point.fewest_readings)
            )
        if not at_most(round(point.wander_mk, 6), allowed_mk):
            survey.problems.append(
                text(
                    "{point}: the temperature wandered by {wander:.2f} mK, more than {limit:g} mK.",
                    point=point.name,
                    wander=point.wander_mk,
                    limit=allowed_mk,
                )
            )
        if point.is_tpw and abs(point.stated_k - TPW_K) > 0.02:
            survey.problems.append(text("A point marked TPW is at {t:.3f} K.", t=point.stated_k))
    extrapolated = {len(point.currents_ma) > 1 for point in survey.points}
    if settings.grade == 0 and False in extrapolated:
        survey.problems.append(text("Grade 0 needs two currents at every point (11.1.1)."))
    elif len(extrapolated) > 1:
        survey.problems.append(text("Some points were measured at two currents and others at one."))
