"""The live view: a null meter, the curve against time, and each channel's reading. Its plot is made once."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QWidget

from methods.frame.live import Gauge, Snapshot
from methods.frame.report import Figure, Series, heading, in_unit
from resources import units
from resources.i18n import N_, _
from resources.numbers import duration, exact, fixed
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import column, label, row
from ui.desktop.widgets.plot import Plot

SHOWN_CHANNELS = 8
DECIMALS = {units.KELVIN: 4, units.CELSIUS: 2, units.OHM: 2}
NULL_TICKS = (-100, -10, -1, -0.1, 0, 0.1, 1, 10, 100, 1000, 10_000)
RECENT_SHARE = 0.4  # of a wait: the part in view, until the user zooms


class NullMeter(QWidget):
    """Centre zero. Its scale is linear inside the tolerance and logarithmic outside, so one meter serves the search."""

    MARKS = (-100, -10, -1, 0, 1, 10, 100)

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(64)
        self.value: float | None = None
        self.tolerance = 0.1

    def _x(self, value: float) -> float:
        share = math.asinh(value / self.tolerance) / math.asinh(self.MARKS[-1] / self.tolerance)
        return self.width() / 2 + max(-1.0, min(share, 1.0)) * (self.width() / 2 - 30)

    def paintEvent(self, event: QPaintEvent) -> None:
        c = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(QPointF(self._x(-math.inf), 12), QPointF(self._x(math.inf), 38)), QColor(c.page))
            painter.fillRect(
                QRectF(QPointF(self._x(-self.tolerance), 12), QPointF(self._x(self.tolerance), 38)), QColor(c.good_tint)
            )
            painter.setPen(QColor(c.faint))
            for mark in self.MARKS:
                painter.drawLine(QPointF(self._x(mark), 28), QPointF(self._x(mark), 42))
                painter.drawText(
                    QRectF(self._x(mark) - 30, 44, 60, 18), Qt.AlignmentFlag.AlignCenter, f"{exact(mark)} %"
                )
            if self.value is not None:
                painter.setPen(
                    QPen(
                        QColor(c.good if abs(self.value) <= self.tolerance else c.accent), 4, c=Qt.PenCapStyle.RoundCap
                    )
                )
                painter.drawLine(QPointF(self._x(self.value), 4), QPointF(self._x(self.value), 40))


class LiveView(QFrame):
    """What the step in hand is measuring."""

    def __init__(self) -> None:
        super().__init__()
        c = colours()
        self.setProperty("look", "card")
        self.status = label()
        self.time_left = label(look="value", wrap=False)
        self.channels = label(look="faint")
        self.meter = NullMeter()
        self.plot = Plot()
        self._band = pg.LinearRegionItem(orientation="horizontal", movable=False, brush=c.good_tint, pen=c.good)
        self._band.setZValue(-10)
        self.plot.item.addItem(self._band, ignoreBounds=True)
        self.curve = pg.PlotCurveItem(pen=pg.mkPen(c.accent, width=1))
        self._marks = pg.ScatterPlotItem(size=9, brush=c.caution, pen=c.card)
        self.plot.item.addItem(self.curve)
        self.plot.item.addItem(self._marks)
        # It follows the newest readings until the user zooms, and again with the next curve.
        self._is_following = True
        self.plot.item.getViewBox().sigRangeChangedManually.connect(self._stop_following)
        self.plot.show_all.clicked.connect(self._stop_following)
        self._named: tuple[object, ...] = ()
        self.setLayout(
            column(
                row(self.status, self.time_left, grow=self.status),
                self.meter,
                self.plot,
                self.channels,
                grow=self.plot,
                margin=14,
            )
        )

    def _stop_following(self) -> None:
        self._is_following = False

    def show_snapshot(self, shown: Snapshot) -> None:
        self.status.setText(str(shown.status or ""))
        self.time_left.setText(_("about {time} left", time=duration(shown.seconds_left)) if shown.seconds_left else "")
        latest = list(shown.channels.items())[-SHOWN_CHANNELS:]
        self.channels.setText("      ".join(f"{name}: {reading}" for name, reading in latest))
        self.meter.setVisible(bool(shown.gauge and shown.gauge.is_null))
        self.plot.setVisible(bool(shown.gauge))
        self.setMaximumHeight(16_777_215 if shown.gauge else 90)  # with no plot, only the status needs room
        if shown.gauge:
            self._draw(shown, shown.gauge)

    def _draw(self, shown: Snapshot, gauge: Gauge) -> None:
        samples, marks = (np.array(each, float).reshape(-1, 2) for each in (shown.samples, shown.marks))
        start_s = samples[0, 0] if len(samples) else 0.0
        times_min = (samples[:, 0] - start_s) / 60
        values = samples[:, 1]
        x_label = heading(N_("Time"), units.MINUTE)
        y_label = f"{gauge.quantity}, {_(gauge.unit)}"
        tolerance = gauge.band[1] if gauge.is_null and gauge.band else None
        if (y_label, start_s) != self._named:
            self._named = (y_label, start_s)
            self._is_following = True
            self.plot.name_axes(x_label, y_label)
            self._use_scale(tolerance)

        def heights(shown_values: Any) -> Any:
            return np.arcsinh(np.asarray(shown_values) / tolerance) if tolerance else shown_values

        self.curve.setData(times_min, heights(values))
        marks = samples if len(samples) == 1 else marks  # one reading draws no line
        self._marks.setData((marks[:, 0] - start_s) / 60, heights(marks[:, 1]))
        self._band.setVisible(gauge.band is not None)
        self._band.setRegion(heights(gauge.band or (0, 0)))
        self.plot.figure = Figure("", x_label, y_label, [Series("", times_min.tolist(), values.tolist())])
        newest = float(values[-1]) if len(values) else None
        decimals = DECIMALS.get(gauge.unit, 3)
        digits = "" if newest is None else fixed(newest, decimals)
        self.plot.title.setText(f"{gauge.quantity}: {in_unit(digits, gauge.unit)}" if digits else str(gauge.quantity))
        self.meter.value = newest
        self.meter.tolerance = tolerance or 0.1
        self.meter.update()
        if self._is_following and len(values):
            self._follow(times_min, heights(values), heights(gauge.band or ()), gauge.is_null, 10.0 ** (1 - decimals))

    def _use_scale(self, tolerance: float | None) -> None:
        """A null is drawn on the meter's own scale, which shows the first try and the last in one picture."""
        ticks = tolerance and [[(math.asinh(mark / tolerance), exact(mark)) for mark in NULL_TICKS], []]
        self.plot.item.getAxis("left").setTicks(ticks)
        self.plot.y_of_view = (lambda height: tolerance * math.sinh(max(-30, min(height, 30)))) if tolerance else None

    def _follow(self, times_min: Any, heights: Any, band: Any, is_whole: bool, least_span: float) -> None:
        first = (
            0
            if is_whole
            else max(min(int(np.searchsorted(times_min, (1 - RECENT_SHARE) * times_min[-1])), len(heights) - 12), 0)
        )
        low = heights[first:].min()
        high = heights[first:].max()
        if len(band) and (is_whole or low < band[0] or high > band[1]):  # inside a window, it is the drift that matters
            low = min(low, band[0])
            high = max(high, band[1])
        spare = max(0.12 * (high - low), (least_span - (high - low)) / 2)
        span_min = (times_min[first], max(times_min[-1], times_min[first] + 0.05))
        self.plot.item.setRange(xRange=span_min, yRange=(low - spare, high + spare), padding=0.02)
