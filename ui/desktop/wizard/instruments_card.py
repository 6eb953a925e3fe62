"""At set-up: each instrument's own row, where several are verified together."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from app.lab.lab import Lab
from app.runs.instruments import known_owners, own_columns, previous_verification, row_of
from methods.frame.method import Method
from resources.i18n import _
from ui.desktop.widgets.basics import Banner, card, column, label
from ui.desktop.widgets.instrument_table import InstrumentTable

SHOWN_ROWS = 8


class InstrumentsCard(QWidget):
    """A known serial number fills its row from its last certificate. What was typed follows its serial number."""

    def __init__(self, lab: Lab, method: Method[Any]) -> None:
        super().__init__()
        self._lab = lab
        self._method = method
        self._rows: dict[str, dict[str, str]] = {}  # also of numbers that have left the list, and may come back
        self._previous: dict[str, dict[str, Any]] = {}
        self.table = InstrumentTable(own_columns(method), known_owners(lab))
        self._found = Banner("note")
        self._unlike = Banner("caution")
        hint = label(_("An empty cell takes the value that is given on this page for them all."), "faint")
        self.setLayout(column(card(_("Each instrument"), self._found, self._unlike, self.table, hint)))
        self.hide()

    @property
    def previous(self) -> list[dict[str, Any]]:
        """What each listed instrument's last verification gives; empty for a new one."""
        return [self._previous[serial] for serial in self.table.serials]

    def list_instruments(self, serials: Sequence[str]) -> None:
        """With none, the card is hidden."""
        self._rows |= self.table.typed()
        for serial in serials:
            if serial not in self._previous:
                self._previous[serial] = previous_verification(self._lab, self._method, serial)
                self._rows.setdefault(serial, row_of(self._method, self._previous[serial]))
        self.table.show_rows({serial: self._rows[serial] for serial in serials})
        self.table.fit_rows(SHOWN_ROWS)
        known = ", ".join(serial for serial in serials if self._previous[serial])
        self._found.say(_("Filled in from the last verification: {serials}.", serials=known) if known else "")
        self.setVisible(bool(serials))

    def take_draft(self, former: "InstrumentsCard") -> None:
        self._rows = former._rows | former.table.typed()
        self.table.show_rows({})
        self.list_instruments(former.table.serials)

    def compare_with(self, typed: Mapping[str, str]) -> None:
        """They are all measured by one plan, so an instrument of another grade or range must not slip in."""
        known = self._method.known_settings
        lines = [
            _(
                "No. {serial} was last verified with “{setting}”: {value}.",
                serial=serial,
                setting=_(known[name].label),
                value=known[name].show(previous[name]),
            )
            for serial, previous in zip(self.table.serials, self.previous, strict=True)
            for name in typed.keys() & previous.keys()
            if known[name].choices and str(previous[name]) != typed[name]
        ]
        self._unlike.say("\n".join(sorted(lines)))
