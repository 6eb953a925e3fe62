"""The card that shows, before the start, what accuracy the bench and the points will give."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer

from app.lab.benches import Bench
from app.lab.lab import Lab
from app.running.forecasting import forecast_run
from methods.frame.forecast import Forecast, Offer
from methods.frame.method import Method
from methods.frame.settings import Settings
from resources.errors import UserError
from ui.desktop.widgets.basics import Slot, button, card, label, row
from ui.desktop.widgets.fields import SettingsForm

TYPING_PAUSE_MS = 250
PLOT_HEIGHT = 230


class ForecastCard(Slot):
    """It takes no room while there is no forecast. `planned` gives the run as it now stands, or None.

    A forecast over its limit, or with an offer, is told in `warning`, which the page keeps beside its Start button.
    """

    def __init__(
        self, lab: Lab, method: Method[Any], form: SettingsForm, planned: Callable[[], tuple[Settings, Bench] | None]
    ) -> None:
        super().__init__()
        self._lab = lab
        self._method = method
        self._form = form
        self._planned = planned
        self.forecast: Forecast | None = None
        self._timer = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._timer.timeout.connect(self.refresh_now)
        self.warning = Slot()
        self.hide()
        self.warning.hide()

    def refresh(self) -> None:
        self._timer.start()

    def refresh_now(self) -> None:
        self._timer.stop()
        try:
            planned = self._planned()
            forecast = forecast_run(self._lab, self._method, *planned) if planned else None
        except UserError:  # the field, or the check of the bench, says what is wrong
            forecast = None
        if forecast != self.forecast:
            self.forecast = forecast
            self._show(forecast)

    def _show(self, forecast: Forecast | None) -> None:
        self.setVisible(forecast is not None)
        self.warning.setVisible(forecast is not None and _needs_a_look(forecast))
        self.warning.put(None)
        if forecast is None:
            self.put(None)
            return
        from ui.desktop.widgets.plot import FigureView  # pyqtgraph is slow to import

        plots = [FigureView(figure) for figure in forecast.report.figures]
        for plot in plots:
            plot.setMinimumHeight(PLOT_HEIGHT)
        notes = [label(note, "faint") for note in forecast.report.notes]
        if not _needs_a_look(forecast):
            notes.insert(0, label(forecast.summary, "good"))
        else:
            summary = label(forecast.summary, "caution")
            offer = forecast.offer
            offers = [button(offer.label, lambda: self._accept(offer))] if offer else []
            self.warning.put(row(summary, *offers, grow=summary))
        self.put(card("", *plots, *notes))

    def _accept(self, offer: Offer) -> None:
        self._form.fill(offer.settings)
        self.refresh()


def _needs_a_look(forecast: Forecast) -> bool:
    return not forecast.is_within_limit or forecast.offer is not None
