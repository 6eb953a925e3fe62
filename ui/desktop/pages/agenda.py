"""What needs attention: runs to resume, runs to review, records to report, and standards soon due."""

import datetime
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLayout, QWidget

from app.lab import automatic_backups
from app.lab.due import due_soon
from app.runs.finding import find_runs, load_run
from app.runs.labels import state_label
from app.runs.register_queue import queue_summary, register_queue
from methods.registry import method_infos
from resources.i18n import _, format_date
from storage.search import RunFilter, RunSummary
from storage.states import Review, RunStatus
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import LayoutItem, button, card, column, label, row
from ui.desktop.widgets.tasks import run_task

if TYPE_CHECKING:
    from app.runs.run import Run

SHOWN_RUNS = 5
COUNTED_RUNS = 100


def agenda(shell: Shell) -> QLayout:
    lab = shell.lab
    cards = list[QWidget]()
    if lab.warning:
        cards.append(label(lab.warning, "caution"))
    alarms = [automatic_backups.backup_state(lab).alarm, *lab.altered_entries("standard")]
    cards += [label(alarm, "bad") for alarm in alarms if alarm]
    wanted = (
        RunFilter(status=RunStatus.INTERRUPTED, review=Review.NONE),
        RunFilter(review=Review.RETURNED),
        RunFilter(status=RunStatus.STOPPED, review=Review.NONE),
    )
    if unfinished := [run for each in wanted for run in find_runs(lab, each, SHOWN_RUNS)][:SHOWN_RUNS]:
        cards.append(card(_("Runs to go on with"), *(_run_line(shell, run) for run in unfinished)))
    if waiting := len(find_runs(lab, RunFilter(review=Review.PENDING), COUNTED_RUNS)):
        figure = f"{waiting}+" if waiting == COUNTED_RUNS else waiting
        count = label(_("Runs that await review: {count}", count=figure))
        cards.append(card("", row(count, button(_("Open the queue"), shell.show_review_queue), grow=count)))
    if lab.records("lab").get("details", {}).get("cipher") and (queue := register_queue(lab)):  # else it never reports
        look = "caution" if any(each.is_urgent for each in queue) else ""
        summary = label(queue_summary(queue), "bad" if any(each.is_late for each in queue) else look)
        line = row(summary, button(_("Open the queue for Arshin"), shell.show_register_queue), grow=summary)
        cards.append(card(_("FGIS Arshin"), line))
    if due := [(standard.title, standard.due) for standard in due_soon(lab) if standard.due]:
        lines = (
            label(
                _("{name}: valid until {day}", name=name, day=day), "bad" if day < datetime.date.today() else "caution"
            )
            for name, day in due
        )
        cards.append(card(_("Standards soon due"), *lines))
    return column(*cards)


def _run_line(shell: Shell, run: RunSummary) -> LayoutItem:
    title = _(info.title) if (info := method_infos().get(run.method)) else run.method
    state = state_label(run)
    words = label(f"{_('Run {run}', run=run.id)} · {format_date(run.day)} · {title} · {run.serials} · {state}")
    resume = button(_("Resume"), lambda: shell.resume_run(run.method, run.id), "primary")
    annul = button(_("Annul…"), partial(_ask_to_annul, shell, run.id), "quiet")
    open_it = button(_("Open"), lambda: shell.show_run(run.id))
    return row(words, *([open_it] if run.review else [annul, open_it, resume]), grow=words)


def _ask_to_annul(shell: Shell, run_id: int) -> None:
    from ui.desktop.pages.reviewing import ask_to_annul  # with the documents that it needs, it is slow to import

    def ask(run: "Run") -> None:
        ask_to_annul(shell, run, shell.show_home)

    run_task(shell.window(), _("Opening the run"), partial(load_run, shell.lab, run_id), ask)
