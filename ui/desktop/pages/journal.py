"""The journal of issued documents, with the queue for ФГИС «Аршин» beside it."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from app.documents.batches import print_entries
from app.documents.journal import counts_table, journal_table
from app.runs.journal import Dropped, Entry, Journal, read_journal
from methods.frame.report import Table
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.pages import paperwork
from ui.desktop.pages.register_queue import QueueTab, ask_for_number
from ui.desktop.shell import Shell
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Action, Page, Tabs, attempt, button, column, label, menu_button, row
from ui.desktop.widgets.dialogs import Dialog
from ui.desktop.widgets.lists import Listing
from ui.desktop.widgets.period import Period
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task


class JournalPage(Page):
    """The issued documents and the queue, as tabs."""

    def __init__(self, shell: Shell, at_queue: bool = False) -> None:
        super().__init__()
        builders: dict[str, Callable[[], QWidget]] = {
            _("Issued documents"): partial(JournalTab, shell),
            _("Queue for FGIS Arshin"): partial(QueueTab, shell),
        }
        self.tabs = Tabs(builders, first=int(at_queue))
        self.lay_out(label(_("Journal"), "title"), self.tabs, grow=self.tabs)
        self.setFocusProxy(self.tabs)

    def help_topics(self) -> tuple[str, ...]:
        return (("journal", "arshin")[self.tabs.currentIndex()],)


class JournalTab(QWidget):
    """Newest first. Printed or exported, it is oldest first and has every column."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        today = datetime.date.today()
        self._period = Period(datetime.date(today.year - 1, today.month, 1))
        self._journal = Journal(None, None, [], [])
        self._lines: list[Entry | Dropped] = []
        self.table = TableView(when_empty=_("No document was issued in these dates."), on_open=self._open)
        self.table.listing = self._listing
        of_register: dict[str, Action] = {
            _("Print a copy with Arshin's number"): partial(self._print, with_number=True),
            _("Enter the register's number…"): self._enter_number,
            _("File for Rosaccreditation"): lambda: paperwork.export_records(shell, "fsa", self._verifications()),
        }
        actions = row(
            button(_("Open"), self._open, "primary"),
            button(_("Print the chosen"), self._print),
            menu_button(_("FGIS Arshin"), of_register),
            None,
            button(_("Counts…"), self._show_counts),
        )
        self.setLayout(column(self.table.tools(self._period), self.table, actions, grow=self.table))
        self._period.changed.connect(lambda: attempt(self, self.reload))
        self.reload()

    def reload(self) -> None:
        since, until = self._period.since, self._period.until

        def work() -> tuple[Journal, Table]:
            journal = read_journal(self._shell.lab, since, until)
            return journal, journal_table(journal, is_brief=True)

        run_task(self._shell.window(), _("Searching the archive"), work, lambda found: self._show(*found))

    def _show(self, journal: Journal, table: Table) -> None:
        self._journal = journal
        self._lines = [*journal.entries, *journal.dropped]
        self._lines.reverse()
        void = {
            place: colours().bad if isinstance(line, Dropped) else colours().faint
            for place, line in enumerate(self._lines)
            if isinstance(line, Dropped) or not line.document.is_valid
        }
        self.table.show_table(replace(table, rows=table.rows[::-1]), void)

    def _filtered(self) -> Journal:
        lines = [self._lines[place] for place in reversed(self.table.shown_rows)]
        entries = [line for line in lines if isinstance(line, Entry)]
        return replace(self._journal, entries=entries, dropped=[line for line in lines if isinstance(line, Dropped)])

    def _listing(self) -> Listing:
        journal = self._filtered()
        name = self.table.titled(self.table.table.title)
        return lambda: (replace(journal_table(journal), title=name), counts_table(journal.entries))

    def _show_counts(self) -> None:
        counts = counts_table(self._filtered().entries)
        table = TableView(counts, _("No document was issued in these dates."))
        table.setMinimumHeight(280)
        note = label(
            _("Each document is counted once. “Fit” and “Unfit” are the certificates and notices in force."), "faint"
        )
        Dialog(self, self.table.titled(counts.title), table.tools(), table, note, grow=table, width=900)

    def _entries(self) -> list[Entry]:
        self.table.chosen(self._lines)
        chosen = [line for place in reversed(self.table.chosen_rows()) if isinstance(line := self._lines[place], Entry)]
        if not chosen:
            raise InputError(_("This document is no longer in the archive"))
        return chosen

    def _verifications(self) -> list[Entry]:
        """The chosen ones, or with none chosen all that are shown."""
        entries = self._entries() if self.table.chosen_rows() else self._filtered().entries
        if found := [entry for entry in entries if entry.record and entry.document.is_valid]:
            return found
        raise InputError(_("Choose a certificate or a notice that is in force"))

    def _open(self) -> None:
        self._shell.show_run(self._entries()[0].holder)

    def _print(self, with_number: bool = False) -> None:
        make = partial(print_entries, self._shell.lab, self._entries(), with_number)
        paperwork.preview(self._shell, _("Documents"), make, "documents.pdf")

    def _enter_number(self) -> None:
        self._entries()
        ask_for_number(self._shell, self._verifications(), self.reload)
