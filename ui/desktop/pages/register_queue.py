"""The queue for ФГИС «Аршин»: writing the batch, reading the reply, and what a record says."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from app.documents.register_queue import queue_table
from app.lab.lab import AccessLevel
from app.lab.register_rules import RecordDetails, RegisterRules, load_register_rules, save_register_rules
from app.review import registering, reply
from app.runs.journal import Entry
from app.runs.register_queue import Queued, queue_summary, register_queue
from methods.frame.serials import in_brief
from methods.frame.settings import describe, parse_form
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.pages import paperwork
from ui.desktop.shell import Shell
from ui.desktop.theme import GAP, colours
from ui.desktop.widgets.basics import Action, Banner, Combo, button, column, holder, label, menu_button, row
from ui.desktop.widgets.dialogs import Dialog, ask_reason, choose_file
from ui.desktop.widgets.fields import Field, SettingsForm
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

LISTED_SERIALS = 6
SHOWN_REFUSALS = 3


def _named(entries: Sequence[Entry]) -> str:
    return _("No. {serial}", serial=in_brief([entry.serials for entry in entries], LISTED_SERIALS))


def ask_for_number(shell: Shell, entries: Sequence[Entry], then: Action) -> None:
    if len(entries) > 1:
        raise InputError(_("One number cannot be given to several instruments"))
    (entry,) = entries
    number = Field("number", _("Register number"))
    number.type_in(entry.record.number if entry.record else "")

    def enter() -> None:
        registering.enter_register_number(shell.lab, entry.holder, entry.document.serial, number.typed)
        then()

    title = _("The record's number in ФГИС «Аршин»")
    Dialog(shell.window(), title, label(_named(entries)), number, verb=_("Save"), action=enter)


class QueueTab(QWidget):
    """What is still to be sent, answered or withdrawn."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._lab = shell.lab
        self.queue: list[Queued] = []
        self.table = TableView(when_empty=_("Nothing waits to be sent."), on_open=self._open)
        self.outcome = Banner("good")
        self._refusals = Banner()
        self._summary = label(look="faint")
        more = {
            _("Open the run"): self._open,
            _("Enter the register's number…"): lambda: ask_for_number(shell, self._chosen(), self.reload),
            _("Take off the queue…"): self._settle,
        }
        actions = row(
            button(_("Write the file for Arshin…"), self._write, "primary"),
            button(_("Read the reply…"), self._ask_for_reply),
            button(_("Record's details…"), self._describe),
            menu_button(_("More"), more),
            None,
            button(_("Deadlines…"), self._edit_rules),
        )
        self.setLayout(
            column(
                self.table.tools(), self.outcome, self.table, self._refusals, self._summary, actions, grow=self.table
            )
        )
        self.table.selectionModel().selectionChanged.connect(lambda *_change: self._show_refusals())
        self.reload()

    def reload(self) -> None:
        run_task(self._shell.window(), _("Searching the archive"), partial(register_queue, self._lab), self._show)

    def _show(self, queue: list[Queued]) -> None:
        self.queue = queue
        pressing = {
            place: colours().bad if each.is_late else colours().caution
            for place, each in enumerate(queue)
            if each.is_urgent
        }
        self.table.show_table(queue_table(queue), pressing)
        self._summary.setText(queue_summary(queue))
        self._show_refusals()

    def _show_refusals(self) -> None:
        """In full, which their cells cannot hold. Of the chosen rows, if any are."""
        chosen = [self.queue[place] for place in self.table.chosen_rows()] or self.queue
        lines = [f"{_named([each.entry])}: {each.record.refusal}" for each in chosen if each.record.refusal]
        self._refusals.say("\n".join(lines[:SHOWN_REFUSALS]))

    def _chosen(self) -> list[Entry]:
        self.table.chosen(self.queue)
        return [self.queue[place].entry for place in self.table.chosen_rows()]

    def _open(self) -> None:
        self._shell.show_run(self._chosen()[0].holder)

    def _write(self) -> None:
        """The chosen rows, or with none chosen all those shown that are to be sent."""
        if self.table.chosen_rows():
            entries = [entry for entry in self._chosen() if entry.document.is_valid]
        else:
            entries = [self.queue[place].entry for place in self.table.shown_rows if self.queue[place].is_to_send]
        if not entries:
            raise InputError(_("Nothing waits to be sent."))
        self.outcome.say("")
        paperwork.export_records(self._shell, "arshin", entries, self.reload)

    def _ask_for_reply(self) -> None:
        self._lab.require(AccessLevel.SUPERVISOR)

        def read(path: Path) -> None:
            def work() -> list[reply.Match]:
                return reply.match_reply(self._lab, reply.read_reply(path))

            run_task(self, _("Searching the archive"), work, partial(self._confirm_reply, path))

        choose_file(self, _("Arshin's reply"), "XML (*.xml)", read)

    def _confirm_reply(self, path: Path, matches: list[reply.Match]) -> None:
        batches = Combo({place: match.batch.title for place, match in enumerate(matches)})
        table = TableView()
        table.setMinimumHeight(240)
        doubts = Banner()

        def show() -> None:
            match = matches[batches.chosen]
            refused = {place: colours().bad for place, (_entry, said) in enumerate(match.pairs) if not said.number}
            table.show_table(reply.match_table(match), refused)
            doubts.say(" ".join(match.obstacles[:3]))

        def enter() -> None:
            entered: list[reply.Match] = []
            match = matches[batches.chosen]

            def done() -> None:
                is_clean = all(answer.number for _entry, answer in match.pairs)
                self.outcome.say(reply.outcome_words(entered[0]), "good" if is_clean else "caution")
                self.reload()

            dialog.close_after(
                _("Arshin's reply"), lambda: entered.append(reply.enter_reply(self._lab, match, path.name)), done
            )

        batches.on_change(show)
        show()
        note = label(
            _("The reply is matched to the file's records by their order. Compare a few with the portal."), "faint"
        )
        choice = Field("batch", _("It answers the file"), editor=batches)
        dialog = Dialog(
            self,
            _("Arshin's reply"),
            choice,
            table,
            doubts,
            note,
            verb=_("Enter the reply"),
            action=enter,
            grow=table,
            width=960,
        )

    def _describe(self) -> None:
        """With several rows, only the fields that are edited change."""
        self._lab.require(AccessLevel.SUPERVISOR)
        entries = self._chosen()
        stated = [dict(RecordDetails(**entry.record.details)) for entry in entries if entry.record]
        form = SettingsForm(self, describe(RecordDetails).values())
        sections = {_("Measuring instrument"): "type", _("If it is a standard"): "bench", _("Verification"): "paper"}
        tabs = QTabWidget()
        for name, group in sections.items():
            tabs.addTab(holder(column(form.grid(group), None, margin=GAP)), name)
        form.setParent(tabs)
        form.fill({name: value for name, value in stated[0].items() if all(each[name] == value for each in stated)})
        before = form.typed()

        def save() -> None:
            edited = {name: typed for name, typed in form.typed().items() if typed != before[name]}
            with form.naming_by_labels():
                registering.describe_records(self._lab, entries, edited)
            self.reload()

        note = label(_("These go only into the record, and change no document. A blank field means as usual."), "faint")
        title = f"{_('Record for FGIS Arshin')}. {_named(entries)}"
        Dialog(self, title, note, tabs, verb=_("Save"), action=save, width=960)

    def _settle(self) -> None:
        self._lab.require(AccessLevel.SUPERVISOR)
        entries = self._chosen()

        def settle(reason: str) -> None:
            registering.settle_records(self._lab, entries, reason)
            self.reload()

        note = label(_("For a record that needs no report, or that you have withdrawn on the portal."), "faint")
        ask_reason(
            self, _("Take off the queue"), _("Take off the queue"), settle, label(_named(entries)), note, width=560
        )

    def _edit_rules(self) -> None:
        self._lab.require(AccessLevel.SUPERVISOR)
        form = SettingsForm(self, describe(RegisterRules).values())
        days, holidays, usual = form.grid("type"), form.grid("paper", columns=1), form.grid("part")
        form.setParent(days)
        form.fill(dict(load_register_rules(self._lab)))

        def save() -> None:
            if form.is_valid():
                save_register_rules(self._lab, parse_form(RegisterRules, form.typed()))
                self.reload()
            else:
                raise InputError(_("Put the marked field right"))

        note = label(
            _("The deadlines are at first those of order 2510, which expires on 1 January 2027. Check them."),
            "faint",
        )
        Dialog(self, _("FGIS Arshin"), days, holidays, note, usual, verb=_("Save"), action=save, width=960)
