"""A stored run's sheets, open to correction until it is approved."""

from functools import partial

from app.review.cells import correct_cells
from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, Combo, Page, Slot, button, card, column, row, scrolling
from ui.desktop.widgets.fields import Field
from ui.desktop.widgets.sheet import SheetGrid
from ui.desktop.widgets.tasks import run_task


class SheetsTab(Page):
    """It opens at the first sheet that has a doubtful cell."""

    def __init__(self, shell: Shell, run: Run, reopen: Action) -> None:
        super().__init__()
        self._shell = shell
        self._run = run
        self._reopen = reopen
        self._sheets = run.sheets()
        titles = {
            index: _("{title} — has a doubtful cell", title=each.sheet.title)
            if each.findings.doubts
            else str(each.sheet.title)
            for index, each in enumerate(self._sheets)
        }
        self.chosen = Combo(titles, next((index for index, each in enumerate(self._sheets) if each.findings.doubts), 0))
        self.chosen.setObjectName("sheet")
        self.chosen.setAccessibleName(_("Sheet"))
        self.reason = Field("reason", _("Reason for a correction"))
        self._place = Slot()
        self.chosen.on_change(self._show)
        self._show()
        saving = (
            [row(self.reason, column(None, button(_("Save the corrections"), self._save)), grow=self.reason)]
            if run.is_editable
            else []
        )
        area = scrolling(self._place)
        self.lay_out(self.chosen, area, *saving, grow=area, margin=0)

    def _show(self) -> None:
        self.grid = SheetGrid(self._sheets[self.chosen.chosen], is_read_only=not self._run.is_editable)
        self.grid.entered.connect(lambda: self.chosen.setEnabled(not self.grid.unsaved))  # or they would be lost
        self._place.put(card("", self.grid))

    def move_on(self) -> None:
        if self.reason.editor.hasFocus():
            self._save()
        elif (cell := self.grid.focused) and self.grid.commit(cell):
            self.reason.setFocus()

    def _save(self) -> None:
        if cell := self.grid.focused:
            self.grid.commit(cell)
        if self.grid.refused:
            raise InputError(next(iter(self.grid.refused.values())))
        key = self.grid.filled.sheet.key
        work = partial(correct_cells, self._shell.lab, self._run, key, dict(self.grid.unsaved), self.reason.typed)
        run_task(self._shell.window(), _("Evaluating"), work, lambda _outcome: self._reopen())
