"""A plot with units, a cursor read-out, zoom and export."""

import datetime
import html
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.exports.plot_points import points_csv
from app.workstation.files import save_file
from methods.frame.report import Figure, Series
from resources.i18n import _, format_date, localise_digits
from resources.numbers import fixed, significant
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import button, column, label, row
from ui.desktop.widgets.dialogs import choose_file

MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 1200)
MONTH_LABEL_WIDTH = 90


def _day_of(year: float) -> datetime.date:
    year = min(max(year, 1900), 2200)
    return datetime.date(int(year), 1, 1) + datetime.timedelta(days=round(year % 1 * 365.25))


class _Axis(pg.AxisItem):  # type: ignore[misc]
    is_in_years = False

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        if not self.is_in_years:
            return list(super().tickSpacing(low, high, size))
        least = 12 * (high - low) * MONTH_LABEL_WIDTH / max(size, 1)
        return [(next((months for months in MONTH_STEPS if months >= least), least) / 12, 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.is_in_years:
            months = (divmod(round(12 * value), 12) for value in values)
            return [str(year) if spacing >= 1 else f"{month + 1:02}.{year}" for year, month in months]
        if self.logMode:
            return [
                localise_digits(f"{10**value:.4g}") if round(10 ** (value % 1), 2) in (1, 2, 5, 10) else ""
                for value in values
            ]
        return [fixed(value, max(0, math.ceil(-math.log10(spacing) - 1e-9))) for value in values]


class _Canvas(pg.PlotWidget):  # type: ignore[misc]
    def sizeHint(self) -> QSize:
        return QSize(400, 150)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the page, unless the plot was clicked or Ctrl is held."""
        if self.hasFocus() or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if factor := {"+": 0.8, "=": 0.8, "-": 1.25}.get(event.text()):
            self.getViewBox().scaleBy((factor, factor))
        else:
            event.ignore()


class Plot(QWidget):
    """An empty plot with its tools."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        c = colours()
        self.canvas = _Canvas(
            background=c.card, axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False
        )
        self.canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.canvas.setMinimumHeight(150)
        self.item = self.canvas.getPlotItem()
        self.item.hideButtons()
        self.item.showGrid(x=True, y=True, alpha=0.15)
        self.item.layout.setContentsMargins(0, 6, 10, 0)
        for side in ("left", "bottom"):
            axis = self.item.getAxis(side)
            axis.setPen(c.faint)
            axis.setTextPen(c.faint)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.y_of_view: Callable[[float], float] | None = None  # where the vertical scale is not linear
        self.figure = Figure(title, "", "", [])
        self.title = label(title, "heading")
        self.read_out = label(look="faint", wrap=False)
        self.canvas.scene().sigMouseMoved.connect(self._read_cursor)
        self.show_all = button(_("Show all"), self.item.enableAutoRange, "quiet")
        tools = (self.show_all, button(_("Export"), self._export, "quiet"))
        self.setLayout(
            column(row(self.title, self.read_out, *tools, grow=self.title), self.canvas, grow=self.canvas, gap=2)
        )

    def name_axes(self, x_label: str, y_label: str) -> None:
        for side, text in (("bottom", x_label), ("left", y_label)):
            self.item.setLabel(side, html.escape(text), color=colours().faint)

    def _read_cursor(self, position: QPointF) -> None:
        view = self.item.getViewBox()
        at = view.mapSceneToView(position)
        pixel = view.viewPixelSize()
        x, y = (
            fixed(value, math.ceil(-math.log10(size or 1))) for value, size in zip((at.x(), at.y()), pixel, strict=True)
        )
        if self.y_of_view:
            y = significant(self.y_of_view(at.y()), 3)
        if self.figure.log_x:
            x = localise_digits(f"{10 ** min(at.x(), 300):.4g}")
        if self.figure.x_in_years:
            x = format_date(_day_of(at.x()))
        self.read_out.setText(f"{x};  {y}" if view.sceneBoundingRect().contains(position) else "")

    def _export(self) -> None:
        kinds = f"{_('Picture')} (*.png);;{_('Table')} (*.csv)"
        choose_file(self, _("Export"), kinds, self.save, save_as="plot.png")

    def save(self, path: Path) -> None:
        if path.suffix.lower() == ".csv":
            save_file(path, points_csv(self.figure))
            return
        picture = QBuffer()
        self.canvas.grab().save(picture, "PNG")
        save_file(path, bytes(picture.data().data()))


class FigureView(Plot):
    """A report's figure on the screen."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure.title)
        self.figure = figure
        c = colours()
        self.setFixedHeight(320)
        self.canvas.setAntialiasing(True)
        self.name_axes(figure.x_label, figure.y_label)
        self.item.setLogMode(x=figure.log_x)
        self.item.getAxis("bottom").is_in_years = figure.x_in_years
        if sum(bool(series.label) for series in figure.series) > 1:
            legend = pg.LegendItem(labelTextColor=c.ink, colCount=4, horSpacing=12)
            self.item.layout.addItem(legend, 4, 1, Qt.AlignmentFlag.AlignHCenter)
            legend.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Maximum)
            self.item.legend = legend
        used = dict[str, int]()
        named = set[str]()
        for series in figure.series:
            colour = (c.accent, c.caution, c.good)[used.get(series.style, 0) % 3]
            used[series.style] = used.get(series.style, 0) + 1
            self._draw(replace(series, label="") if series.label in named else series, colour)
            named.add(series.label)

    def _draw(self, series: Series, colour: str) -> None:
        x = np.asarray(series.x, float)
        y = np.asarray(series.y, float)
        name = html.escape(series.label) or None
        match "points" if len(x) == 1 and series.style == "line" else series.style:
            case "line":
                self.item.plot(x, y, pen=pg.mkPen(colour, width=2), name=name, antialias=True)
            case "limit":
                self.item.plot(
                    x, y, pen=pg.mkPen(colours().bad, width=1.5, style=Qt.PenStyle.DashLine), name=name, antialias=True
                )
            case "points":
                self.item.plot(
                    x, y, pen=None, symbol="o", symbolSize=8, symbolBrush=colour, symbolPen=colours().card, name=name
                )
            case "bars":
                self.item.addItem(
                    pg.BarGraphItem(x=x, height=y, width=0.9 * _spacing(x), brush=colour, pen=colour, name=name)
                )
            case "cells":
                shades = [_shade(share) for share in series.z]
                self.item.addItem(
                    pg.BarGraphItem(x=x, y=y, width=_spacing(x), height=_spacing(y), brushes=shades, pens=shades)
                )


def _spacing(values: Sequence[float] | Any) -> float:
    steps = np.diff(np.unique(np.round(values, 12)))
    return float(steps.min()) if len(steps) else 1.0


def _shade(share: float) -> QColor:
    return QColor("#d92d20") if share > 1 else QColor.fromHslF(0.58, 0.55, 0.95 - 0.55 * share)
