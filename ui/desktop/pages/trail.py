"""The audit trail of the whole archive."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.lab.lab import Lab
from app.runs.history import audit_table
from methods.frame.report import Table
from resources.i18n import _
from ui.desktop.widgets.basics import attempt, button, column
from ui.desktop.widgets.period import Period
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

SHOWN_EVENTS = 2000


class TrailView(QWidget):
    """The latest events between two dates. It prints and exports all of them."""

    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self._lab = lab
        self._period = Period()
        self.table = TableView(when_empty=_("Nothing has happened yet."))
        self._all = button(_("Show all"), lambda: self._load(None))
        self.setLayout(column(self.table.tools(self._period, self._all), self.table, grow=self.table))
        self._period.changed.connect(lambda: attempt(self, lambda: self._load(SHOWN_EVENTS)))
        self.reload()

    def reload(self) -> None:
        self._show(audit_table(self._lab, SHOWN_EVENTS, self._period.since, self._period.until), SHOWN_EVENTS)

    def _load(self, limit: int | None) -> None:
        work = partial(audit_table, self._lab, limit, self._period.since, self._period.until)
        run_task(self, _("Searching the archive"), work, lambda table: self._show(table, limit))

    def _show(self, table: Table, limit: int | None) -> None:
        is_cut = len(table.rows) == limit
        self.table.whole = (
            partial(audit_table, self._lab, None, self._period.since, self._period.until) if is_cut else None
        )
        self.table.show_table(table)
        self._all.setVisible(is_cut)
