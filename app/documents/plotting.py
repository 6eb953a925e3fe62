"""A Figure as marks on a frame, for resources/templates/plot.typ to draw."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from app.documents.axes import Axis, linear_axis, log_axis
from methods.frame.report import Figure, Series

_COLOURS = ("#1f4e8c", "#b85c00", "#2e7d32", "#6a3d9a")
_DASHES = ("solid", "dash-dotted", "densely-dotted")  # lines must differ on a monochrome printer too
_LIMIT_COLOUR = "#c62828"
_BAR_COLOUR = "#6f94c4"
_LIGHTEST = (234, 241, 250)
_DARKEST = (52, 101, 164)


class _Mark(NamedTuple):
    """A point is a box with no size."""

    left: float
    right: float
    bottom: float
    top: float
    colour: str = ""


def _pitch(values: Sequence[float]) -> float:
    steps = [after - before for before, after in pairwise(sorted(set(values)))]
    return min((step for step in steps if step > 1e-6 * max(steps)), default=1.0)


def _cell_colour(usage: float) -> str:
    if usage > 1:
        return _LIMIT_COLOUR
    mixed = (round(light + max(usage, 0) * (dark - light)) for light, dark in zip(_LIGHTEST, _DARKEST, strict=True))
    return "#" + bytes(mixed).hex()


def _marks(series: Series, log_x: bool) -> list[_Mark]:
    points = [
        (float(x), float(y), float(z))
        for x, y, z in zip(series.x, series.y, series.z if len(series.z) else [0.0] * len(series.x), strict=True)
        if all(each is not None and math.isfinite(each) for each in (x, y, z))
    ]
    if series.style == "bars":
        half_x = _pitch([x for x, _y, _z in points]) / 2
        marks = [_Mark(x - half_x, x + half_x, min(y, 0), max(y, 0), _BAR_COLOUR) for x, y, _z in points]
    elif series.style == "cells":
        half_x, half_y = (_pitch([point[index] for point in points]) / 2 for index in (0, 1))
        marks = [_Mark(x - half_x, x + half_x, y - half_y, y + half_y, _cell_colour(z)) for x, y, z in points]
    else:
        marks = [_Mark(x, x, y, y) for x, y, _z in points]
    return [mark for mark in marks if mark.left > 0 or not log_x]


def _drawn(series: Series, marks: list[_Mark], earlier: list[str], x: Axis, y: Axis) -> dict[str, Any]:
    """`earlier` holds the styles of the series drawn before it."""
    is_tiled = series.style in ("bars", "cells")
    same = earlier.count(series.style)
    placed = []
    for mark in marks:
        left = x.share(mark.left)
        top = 1 - y.share(mark.top)
        size = [x.share(mark.right) - left, 1 - y.share(mark.bottom) - top] if is_tiled else []
        place = [round(each, 4) for each in (left, top, *size)]
        placed.append([*place, mark.colour] if is_tiled else [*place])
    colour = _COLOURS[(same + earlier.count("cells")) % len(_COLOURS)]
    if is_tiled:
        colour = _BAR_COLOUR
    elif series.style == "limit":
        colour = _LIMIT_COLOUR
    return {
        "label": series.label,
        "style": "tiles" if is_tiled else series.style,
        "marks": list(dict.fromkeys(map(tuple, placed))) if series.style == "points" else placed,
        "colour": colour,
        "dash": "dashed" if series.style == "limit" else _DASHES[same % len(_DASHES)],
        "is_outlined": series.style == "bars",
        "is_hollow": same % 2 == 1,
    }


def lay_out_figure(figure: Figure, width_mm: float, height_mm: float) -> dict[str, Any] | None:
    """None if it holds nothing that can be drawn."""
    marked = [(series, marks) for series in figure.series if (marks := _marks(series, figure.log_x))]
    if not marked:
        return None
    styles: list[str] = [series.style for series, _marks in marked]
    xs = [edge for _series, marks in marked for mark in marks for edge in (mark.left, mark.right)]
    ys = [edge for _series, marks in marked for mark in marks for edge in (mark.bottom, mark.top)]
    x = (log_axis if figure.log_x else linear_axis)(xs, round(width_mm / 12))
    y = linear_axis(
        ys, 7, is_count="bars" in styles and all(each >= 0 and each.is_integer() for each in map(float, ys))
    )
    return {
        "title": figure.title,
        "x_label": figure.x_label,
        "y_label": figure.y_label,
        "width_mm": width_mm,
        "height_mm": height_mm,
        "margin_mm": 7 + 1.4 * max(len(label) for _place, label in y.ticks),
        "x_ticks": [(x.share(place), label) for place, label in x.ticks],
        "y_ticks": [(1 - y.share(place), label) for place, label in y.ticks],
        "series": [_drawn(series, marks, styles[:index], x, y) for index, (series, marks) in enumerate(marked)],
    }
