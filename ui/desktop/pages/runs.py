"""The list of runs, with search and filters."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from app.lab.people import list_people
from app.runs.finding import find_runs
from app.runs.labels import REVIEW_LABELS, RUN_STATUS_LABELS
from app.runs.listing import runs_table
from methods.frame.results import VERDICT_LABELS
from methods.registry import method_infos
from resources.errors import InputError
from resources.i18n import _
from storage.search import RunFilter, RunSummary
from storage.states import Review, RunStatus
from ui.desktop.pages import paperwork
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Combo, Page, attempt, button, label, row
from ui.desktop.widgets.fields import Field, FieldGrid, date_field
from ui.desktop.widgets.table import TableView

PAGE_SIZE = 100
TYPING_PAUSE_MS = 150


class RunsPage(Page):
    """The searchable list of runs."""

    topics = ("runs",)

    def __init__(self, shell: Shell, state: str = "") -> None:
        super().__init__()
        self._shell = shell
        self.runs = list[RunSummary]()
        self.search = QLineEdit(
            placeholderText=_("Search by serial or document number, type, owner or operator"), clearButtonEnabled=True
        )
        choices = {
            "method": (_("Method"), {key: _(info.title) for key, info in method_infos().items()}),
            "verdict": (_("Verdict"), {key: _(title) for key, title in VERDICT_LABELS.items()}),
            "state": (_("State"), {str(key): _(title) for key, title in (REVIEW_LABELS | RUN_STATUS_LABELS).items()}),
            "operator": (_("Operator"), {person.name: person.name for person in list_people(shell.lab)}),
        }
        self.filters = {
            name: Field(name, title, editor=Combo({"": _("Any"), **each})) for name, (title, each) in choices.items()
        }
        self.filters |= {
            "since": date_field("since", _("From the date")),
            "until": date_field("until", _("To the date")),
        }
        self.filters["state"].type_in(state)
        self.table = TableView(on_open=self._open)
        self.table.title = _("Runs")
        self._more = button(_("Show more"), self._load_more)
        actions = row(
            button(_("Open"), self._open, "primary"),
            button(_("Print…"), lambda: paperwork.print_several(shell, self._chosen_ids())),
            paperwork.export_button(shell, self._chosen_ids),
            None,
            self._more,
            self.table.list_button(),
        )
        queue = button(_("Awaiting review"), lambda: self.filters["state"].type_in(Review.PENDING))
        top = row(
            label(_("Runs"), "title", wrap=False),
            self.search,
            queue,
            button(_("Due soon"), shell.show_recall_list),
            grow=self.search,
        )
        self.lay_out(top, FieldGrid(self.filters.values(), 6), self.table, actions, grow=self.table)
        self.setFocusProxy(self.search)
        pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        pause.timeout.connect(lambda: attempt(self, self.reload))
        self.search.textChanged.connect(lambda _text: pause.start())
        for field in self.filters.values():
            field.changed.connect(pause.start)
        self.reload()

    def _filter(self) -> RunFilter:
        values = {name: field.parse(field.typed) for name, field in self.filters.items() if not field.problem}
        state = values.pop("state")
        if state in REVIEW_LABELS:
            values["review"] = Review(state)
        elif state:
            values["status"] = RunStatus(state)
        return RunFilter(text=self.search.text(), **values)

    def reload(self) -> None:
        self.runs = []
        self._load_more()

    def _load_more(self) -> None:
        wanted = self._filter()
        scrolled = self.table.verticalScrollBar().value() if self.runs else 0
        found = find_runs(self._shell.lab, wanted, PAGE_SIZE, self.runs[-1].id if self.runs else None)
        self.runs += found
        self.table.when_empty = (
            _("There are no runs yet. Start one under “New test”.")
            if wanted == RunFilter()
            else _("No run matches. Shorten the search or clear a filter.")
        )
        lab = self._shell.lab
        self.table.whole = lambda: runs_table(find_runs(lab, wanted))
        self.table.show_table(runs_table(self.runs))
        self.table.verticalScrollBar().setValue(scrolled)
        self._more.setVisible(len(found) == PAGE_SIZE)

    def move_on(self) -> None:
        self.reload()
        self.table.selectRow(0)
        self.table.setFocus()

    def _chosen_ids(self) -> list[int]:
        if not (rows := self.table.chosen_rows()):
            raise InputError(_("Choose a row of the table first"))
        return sorted(self.runs[index].id for index in rows)

    def _open(self) -> None:
        self._shell.show_run(self.table.chosen(self.runs).id)
