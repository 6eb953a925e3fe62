"""What needs attention: runs to resume, runs to review, and standards soon due."""

import datetime
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLayout, QWidget

from app.lab import equipment
from app.runs.finding import find_runs
from app.runs.run import REVIEW_LABELS, RUN_STATUS_LABELS
from methods.registry import method_infos
from resources.i18n import _, format_date
from storage.search import RunFilter, RunSummary
from ui.desktop.widgets.basics import LayoutItem, button, card, column, label, row

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow

SHOWN_RUNS = 5
COUNTED_RUNS = 100


def agenda(window: "MainWindow") -> QLayout:
    lab, cards = window.lab, list[QWidget]()
    if lab.warning:
        cards.append(label(lab.warning, "caution"))
    wanted = (RunFilter(status="interrupted"), RunFilter(review="returned"), RunFilter(status="stopped"))
    if unfinished := [run for each in wanted for run in find_runs(lab, each, SHOWN_RUNS)][:SHOWN_RUNS]:
        cards.append(card(_("Runs to go on with"), *(_run_line(window, run) for run in unfinished)))
    if waiting := len(find_runs(lab, RunFilter(review="pending"), COUNTED_RUNS)):
        count = label(_("Runs that await review: {count}", count=f"{waiting}{'+' * (waiting == COUNTED_RUNS)}"))
        cards.append(card("", row(count, button(_("Open the queue"), lambda: _open_queue(window)), grow=count)))
    if due := [(standard.title, standard.due) for standard in equipment.due_soon(lab) if standard.due]:
        lines = (
            label(
                _("{name}: valid until {day}", name=name, day=day), "bad" if day < datetime.date.today() else "caution"
            )
            for name, day in due
        )
        cards.append(card(_("Standards soon due"), *lines))
    return column(*cards)


def _run_line(window: "MainWindow", run: RunSummary) -> LayoutItem:
    title = _(info.title) if (info := method_infos().get(run.method)) else run.method
    state = _(REVIEW_LABELS[run.review] if run.review else RUN_STATUS_LABELS[run.status])
    words = label(f"{_('Run {run}', run=run.id)} · {format_date(run.day)} · {title} · {run.serials} · {state}")
    resume = button(
        _("Resume"), lambda: window.start_wizard(run.method, lambda wizard: wizard.resume(run.id)), "primary"
    )
    return row(words, button(_("Open"), lambda: window.show_run(run.id)), *([] if run.review else [resume]), grow=words)


def _open_queue(window: "MainWindow") -> None:
    from ui.desktop.pages.runs import RunsPage

    window.show_page(RunsPage(window, state="pending"), "runs")
