"""One run: its result, readings, plots, equipment and history, and what can be done with it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from app.documents.issuing import available_documents
from app.documents.papers import KIND_BY_VERDICT
from app.review.refusals import days_of
from app.runs import history
from app.runs.finding import load_run
from app.runs.labels import ORIGIN_LABELS, state_label
from app.runs.run import Run
from app.runs.second_look import second_look
from app.runs.shares import items_by_owner
from app.runs.views import equipment_table, readings_table, settings_table, trace_figure
from methods.frame.report import Report
from methods.frame.results import VERDICT_LABELS, Item
from methods.frame.serials import in_brief
from resources.i18n import _, format_date, format_moment
from storage.states import EventKind, Review
from ui.desktop.pages import paperwork
from ui.desktop.pages.amending import Amendments
from ui.desktop.pages.issued import DocumentsTab
from ui.desktop.pages.result import result_view, verdict_label
from ui.desktop.pages.reviewing import RunActions
from ui.desktop.pages.sheets import SheetsTab
from ui.desktop.shell import Shell
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import (
    Action,
    ButtonBar,
    Combo,
    Page,
    Slot,
    Tabs,
    button,
    column,
    holder,
    label,
    menu_button,
    row,
    scrolling,
)
from ui.desktop.widgets.report import report_cards, table_card
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

LISTED_PARTS = 5000
LISTED_NUMBERS = 8
LISTED_NOTICES = 2


def open_run(
    shell: Shell, run_id: int, show: Callable[["RunPage"], object], margin: int = MARGIN, serial: str | None = None
) -> None:
    """With that part chosen."""

    def load() -> tuple[Run, list[str]]:
        run = load_run(shell.lab, run_id)
        _evaluated = run.result  # an unfinished run is evaluated now, off the window's thread
        return run, second_look(run)

    def build(found: tuple[Run, list[str]]) -> None:
        def reopen() -> None:  # at the same part, or the next amendment would go to another one unnoticed
            open_run(shell, run_id, show, margin, page.item.serial if page.item else None)

        page = RunPage(shell, *found, reopen, margin)
        serials = [item.serial for item in page.run.result.items]
        if serial in serials:
            page.parts.choose(serials.index(serial))
        show(page)

    run_task(shell.window(), _("Opening the run"), load, build)


class RunPage(Page):
    """One stored run."""

    topics = ("result", "review")

    def __init__(self, shell: Shell, run: Run, doubts: list[str], reopen: Action, margin: int) -> None:
        super().__init__()
        self._shell = shell
        self.run = run
        self._doubts = doubts
        self._amendments = Amendments(shell, run, reopen)
        self._owners = list(items_by_owner(run))
        items = run.result.items
        self.actions_on_run = RunActions(shell, run, reopen)
        self._documents = available_documents(run)
        listed = {
            index: f"{item.serial} — {_(VERDICT_LABELS[item.verdict])}"
            for index, item in enumerate(items[:LISTED_PARTS])
        }
        overview = run.method.report_run(run.settings, run.result)
        has_overview = len(items) > 1 and overview != Report()
        self.parts = Combo(({None: _("All parts")} if has_overview or not items else {}) | listed)
        self.parts.setAccessibleName(_("Part"))
        self.parts.setMinimumWidth(200)
        builders: dict[str, Callable[[], QWidget]] = {
            _("Result"): lambda: result_view(run, self.item, overview),
            _("Readings"): self._readings,
            **({_("Sheets"): partial(SheetsTab, shell, run, reopen)} if run.sheet_entries() else {}),
            **({_("Plots of the steps"): self._traces} if run.is_guided and not run.bench.is_manual else {}),
            _("Equipment and settings"): self._set_up,
            **({_("Documents"): partial(DocumentsTab, shell, run, reopen)} if run.approval else {}),
            _("History"): self._history,
        }
        self.tabs = Tabs(builders)
        self._buttons = Slot()
        self.parts.on_change(self._on_part)
        self._buttons.put(self._action_row())
        titles = column(
            label(f"{_('Run {run}', run=run.id)}. {_(run.method.info.title)}", "heading"),
            label(self._summary(), "faint"),
            gap=2,
        )
        top = row(verdict_label(run.result), titles, *([self.parts] if len(items) > 1 else []), grow=titles)
        self.lay_out(top, *self._notices(), self.tabs, self._buttons, grow=self.tabs, margin=margin)
        self.setFocusProxy(self.tabs)

    @property
    def item(self) -> Item | None:
        return None if self.parts.chosen is None else self.run.result.items[self.parts.chosen]

    def _summary(self) -> str:
        run = self.run
        items = self.run.result.items
        state = state_label(run)
        serial = _("No. {serial}", serial=items[0].serial) if len(items) == 1 and items[0].serial else ""
        return " · ".join(
            filter(
                None,
                (
                    run.settings.model,
                    serial,
                    self._when(),
                    run.operator,
                    _(ORIGIN_LABELS[run.origin]),
                    state,
                ),
            )
        )

    def _when(self) -> str:
        """When it was measured. A file is imported later, and a correction is made later still."""
        run = self.run
        if run.is_guided and not run.corrects:
            return format_moment(run.created_at)
        days = list(map(format_date, days_of(run)))
        return days[0] if len(days) == 1 else f"{days[0]} – {days[-1]}"

    def _notices(self) -> list[QWidget]:
        run = self.run
        notices = [(line, "bad") for line in self.run.damage]
        if self._doubts:
            notices.append(("\n".join(self._doubts), "caution"))
        if run.is_simulated:
            notices.append((_("Simulated bench: no real part was measured."), "caution"))
        if run.review is Review.RETURNED:
            notices.append(
                (_("Returned: {comment}", comment=run.events(EventKind.RETURNED)[-1].data["reason"]), "caution")
            )
        if run.corrects:
            notices.append((_("This is a correction of run {run}.", run=run.corrects), "note"))
        notices += [(_("It has a correction: run {run}.", run=each), "caution") for each in run.corrections]
        if run.is_annulled:
            notices.append((run.annulment, "bad"))
        documents = run.documents
        if run.is_approved and (valid := [each.number for each in documents if each.is_valid]):
            notices.append(
                (_("Approved. Documents issued: {numbers}", numbers=in_brief(valid, LISTED_NUMBERS)), "good")
            )
        if void := [each.void_notice for each in documents if not each.is_valid and not run.is_annulled]:
            more = ["…"] if len(void) > LISTED_NOTICES else []
            notices.append(("\n".join(void[:LISTED_NOTICES] + more), "bad"))
        return [label(*notice) for notice in notices]

    def _on_part(self) -> None:
        self.tabs.rebuild()
        self._buttons.put(self._action_row())

    def _action_row(self) -> QWidget:
        shell = self._shell
        run = self.run
        item = self.item
        # A chosen part has its own certificate or notice, never the other kind.
        own_kind = item and KIND_BY_VERDICT.get(item.verdict)
        is_shared = len(self._owners) > 1  # then the run's other papers are the chosen part's owner's, too
        printing: dict[str, Action] = {
            title: partial(
                paperwork.print_document,
                shell,
                run,
                kind,
                title,
                item.serial if item and (kind == own_kind or is_shared) else None,
            )
            for kind, title in self._documents.items()
            if item is None or kind == own_kind or kind not in KIND_BY_VERDICT.values()
        }
        for owner in self._owners if is_shared else ():
            printing[_("All for {name}", name=owner or "—")] = partial(paperwork.print_owners, shell, run, owner)
        registered = run.register_numbers
        own = [each for each in run.documents if item is None or each.serial == item.serial] if registered else []
        if any(each.is_valid and each.serial in registered for each in own):
            printing[_("Copy with Arshin's number")] = partial(paperwork.print_registered, shell, run, own)
        main_title = next(iter(printing))
        first = button(_("Print: {document}", document=main_title), printing.pop(main_title), "primary")
        others = [menu_button(_("Other documents"), printing)] if printing else []
        main, more = self.actions_on_run.available(item)
        left = [first, *others, paperwork.export_button(shell, lambda: [run.id], self._owners if is_shared else ())]
        left += [menu_button(_("More"), more)] if more else []
        return ButtonBar(left, [button(title, action) for title, action in main.items()])

    def _readings(self) -> QWidget:
        table = TableView(readings_table(self.run), _("No readings were taken."))
        table.title = f"{_('Run {run}', run=self.run.id)}. {table.table.title}"
        if not (self.run.is_editable and self.run.is_finished):
            return holder(column(table.tools(), table, grow=table))

        def correct() -> None:
            self._amendments.reading(table.chosen(range(len(table.table.rows))))

        return holder(column(table.tools(), table, row(button(_("Correct the reading…"), correct), None), grow=table))

    def _history(self) -> QWidget:
        table = TableView(history.history_table(self.run))
        table.title = f"{_('Run {run}', run=self.run.id)}. {table.table.title}"
        return holder(column(table.tools(), table, grow=table))

    def _set_up(self) -> QWidget:
        tables = (equipment_table(self.run), settings_table(self.run))
        software = label(_("Calculated by Kelvinbench {version}, checksum {checksum}", **self.run.software), "faint")
        return scrolling(*(table_card(table) for table in tables if table.rows), software)

    def _traces(self) -> QWidget:
        done = self.run.done_steps
        measuring = {reading.step for reading in self.run.readings if not reading.is_fact}
        steps = Combo({step.key: str(step.title) for step in self.run.steps if step.key in done & measuring})
        place = Slot()

        def show() -> None:
            figure = steps.chosen and trace_figure(self._shell.lab, self.run, steps.chosen)
            place.put(
                column(*report_cards(Report(figures=[figure])))
                if figure
                else label(_("This step drew no plot."), "faint")
            )

        steps.on_change(show)
        show()
        return scrolling(steps, place)
