"""The recall list: whose verification runs out soon."""

import datetime
from collections.abc import Callable
from functools import partial

from app.runs.recall import Due, recall_list, recall_table
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Combo, Page, button, label, row
from ui.desktop.widgets.fields import Field, FieldGrid
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

HORIZONS_DAYS = (30, 60, 90, 180, 365)


def open_recall(shell: Shell, show: Callable[["RecallPage"], object]) -> None:
    until = datetime.date.today() + datetime.timedelta(days=HORIZONS_DAYS[-1])
    work = partial(recall_list, shell.lab, until)
    run_task(shell.window(), _("Verifications that run out soon"), work, lambda due: show(RecallPage(shell, due)))


class RecallPage(Page):
    """The instruments that are due, by owner."""

    topics = ("recall",)

    def __init__(self, shell: Shell, due: list[Due]) -> None:
        super().__init__()
        self._shell = shell
        self._due = due
        self.shown: list[Due] = []
        self._days = Combo({days: str(days) for days in HORIZONS_DAYS}, HORIZONS_DAYS[1])
        self._owner = Combo({None: _("Any")} | {each.owner: each.owner or "—" for each in due})
        filters = [Field("days", _("Days ahead"), editor=self._days), Field("owner", _("Owner"), editor=self._owner)]
        self.table = TableView(when_empty=_("No verification runs out in that time."), on_open=self._open)
        buttons = row(
            button(_("Start a periodic verification"), self._verify, "primary"), button(_("Open"), self._open), None
        )
        title = label(_("Verifications that run out soon"), "title")
        self.lay_out(title, FieldGrid(filters, 4), self.table.tools(), self.table, buttons, grow=self.table)
        self.setFocusProxy(self.table)
        for combo in (self._days, self._owner):
            combo.on_change(self._list)
        self._list()

    def _list(self) -> None:
        today = datetime.date.today()
        until = today + datetime.timedelta(days=self._days.chosen)
        self.shown = [
            each for each in self._due if each.valid_until <= until and self._owner.chosen in (None, each.owner)
        ]
        overdue = {place: colours().bad for place, each in enumerate(self.shown) if each.valid_until < today}
        self.table.show_table(recall_table(self.shown), overdue)

    def _open(self) -> None:
        self._shell.show_run(self.table.chosen(self.shown).run_id)

    def _verify(self) -> None:
        due = self.table.chosen(self.shown)
        self._shell.start_test(due.method, serial=due.serial)
