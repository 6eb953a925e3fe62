"""One refresh of a live plot after ten new readings, painting included, beside PyMeasure's PlotWidget."""

import math
import random
import statistics

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from benchmarks.figures import Figure
from benchmarks.timing import medians, seconds
from methods.frame.live import Gauge, Live
from resources import units
from resources.i18n import Text
from ui.desktop.theme import apply_theme
from ui.desktop.wizard.live import LiveView

SIZES = (1000, 100_000, 1_000_000)
NEW_READINGS = 10


class Plot(QObject):
    """Shows a slow swing with noise, and proves that each refresh was painted."""

    def __init__(self, window, canvas, count):
        super().__init__()
        self.window, self.count, self.paints, self._noise = window, 0, 0, random.Random(1)
        self._period = count / 3
        window.resize(900, 560)
        window.show()
        canvas.installEventFilter(self)
        self.add(self._readings(count))

    def eventFilter(self, canvas, event):
        self.paints += event.type() == QEvent.Type.Paint
        return False

    def _readings(self, count):
        first, self.count = self.count, self.count + count
        for index in range(first, self.count):
            yield float(index), 77 + 0.01 * math.sin(math.tau * index / self._period) + self._noise.gauss(0, 1e-4)

    def refresh_ms(self):
        """The median of three in a row. The plots would hide one another, so this one is raised first."""
        self.window.raise_()
        for _turn in range(3):
            QApplication.processEvents()
        found_s = []
        for _refresh in range(3):
            self.add(self._readings(NEW_READINGS))
            found_s.append(seconds(self._refresh_and_paint))
        return 1e3 * statistics.median(found_s)

    def _refresh_and_paint(self):
        before = self.paints
        self.refresh()
        for _turn in range(10_000):
            QApplication.processEvents()
            if self.paints > before:
                return
        raise RuntimeError("The plot was not painted")


class Ours(Plot):
    def __init__(self, count):
        self._live, view = Live(), LiveView()
        self._live.watch(Gauge(Text("Temperature"), units.KELVIN))
        super().__init__(view, view.plot.findChild(pg.GraphicsView).viewport(), count)

    def add(self, readings):
        for reading in readings:
            self._live.plot(*reading)

    def refresh(self):
        self.window.show_snapshot(self._live.snapshot())


class PyMeasures(Plot):
    def __init__(self, count, path):
        from pymeasure.display.widgets import PlotWidget
        from pymeasure.experiment import Procedure, Results

        class Trivial(Procedure):
            DATA_COLUMNS = ("x", "y")

        self._path, results = path, Results(Trivial(), str(path))
        widget = PlotWidget("Plot", ["x", "y"], "x", "y")
        widget.plot_frame.timer.stop()
        super().__init__(widget, widget.plot_frame.plot_widget.viewport(), count)
        widget.load(curve := widget.new_curve(results))
        self.curve = curve

    def add(self, readings):
        with self._path.open("a", encoding="utf-8") as file:
            file.writelines(f"{x},{y:.6f}\n" for x, y in readings)

    def refresh(self):
        self.curve.update_data()
        assert len(self.curve.xData) >= self.count


def measure(folder):
    apply_theme(QApplication([]), "light")
    plots = {("ours", size): Ours(size) for size in SIZES}
    plots |= {("peer", size): PyMeasures(size, folder / f"{size}.csv") for size in SIZES}
    ms = medians({key: plot.refresh_ms for key, plot in plots.items()}, repeats=7)
    least, most = SIZES[0], SIZES[-1]
    for size in SIZES:
        target = 1 / 30 if size == most else None
        yield Figure(f"Refresh with {size:,} readings", ms["ours", size], "ms", ("PyMeasure", ms["peer", size]), target)
    yield Figure(
        f"Refresh with {most:,} readings", ms["ours", most], "ms", (f"ours at {least:,}", ms["ours", least]), 2
    )
