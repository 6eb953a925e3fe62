"""The tab of an approved run that lists its documents."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app import review
from app.documents.listing import documents_table
from app.lab.lab import AccessLevel
from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.pages import paperwork
from ui.desktop.shell import Shell
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Action, button, column, label, row
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.table import TableView


class DocumentsTab(QWidget):
    """Each document with its state. It prints the chosen ones, and annuls one."""

    def __init__(self, shell: Shell, run: Run, reopen: Action) -> None:
        super().__init__()
        self._shell = shell
        self._run = run
        self._reopen = reopen
        self._documents = run.documents
        void = {place: colours().faint for place, each in enumerate(self._documents) if not each.is_valid}
        self.table = TableView(on_open=self._print)
        self.table.show_table(documents_table(run, self._documents), void)
        buttons = row(button(_("Print the chosen"), self._print), button(_("Annul a document…"), self._annul), None)
        if run.register_numbers:
            buttons.insertWidget(1, button(_("Print a copy with Arshin's number"), self._print_registered))
        self.table.title = f"{_('Run {run}', run=run.id)}. {_('Documents')}"
        self.setLayout(column(self.table.tools(), self.table, buttons, grow=self.table))

    def _print(self) -> None:
        self.table.chosen(self._documents)
        paperwork.print_issued(self._shell, self._run, [self._documents[row] for row in self.table.chosen_rows()])

    def _print_registered(self) -> None:
        """The chosen ones, or with none chosen all that have a number."""
        chosen = [self._documents[place] for place in self.table.chosen_rows()]
        paperwork.print_registered(self._shell, self._run, chosen or self._documents)

    def _annul(self) -> None:
        lab = self._shell.lab
        lab.require(AccessLevel.SUPERVISOR)
        document = self.table.chosen(self._documents)
        if not document.is_valid:
            raise InputError(document.void_notice)
        if len(self.table.chosen_rows()) > 1:
            raise InputError(_("Choose one document. To annul them all, annul the run."))
        what = " · ".join(filter(None, self.table.table.rows[self.table.chosen_rows()[0]][1:4]))
        note = label(_("It stays in the archive, and prints as not valid. This cannot be undone."), "caution")

        def annul(reason: str) -> None:
            work = partial(review.annul_document, lab, self._run.id, document.number, reason)
            dialog.close_after(_("Annulling"), work, self._reopen)

        title = _("Annul document No. {number}", number=document.number)
        dialog = ask_reason(self._shell.window(), title, _("Annul"), annul, label(what), note, width=560)
