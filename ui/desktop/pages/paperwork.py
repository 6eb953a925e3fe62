"""Printing and exporting, for one run or for several."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from app.documents.batches import Batch, print_runs
from app.documents.issuing import make_document, owners_documents, reprint
from app.documents.registered import registered_copies
from app.exports.exporting import FORMATS, Parts, export_runs, export_warnings, parts_of
from app.runs.issued import Issued
from app.runs.journal import Entry
from app.runs.run import Run
from methods.frame.report import Table
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, Button, menu_button
from ui.desktop.widgets.dialogs import Dialog, choose_file, confirm
from ui.desktop.widgets.lists import tell_written
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

LONGEST_NAME = 80


def _in_file_name(words: str) -> str:
    return re.sub(r"[^\w-]+", "_", words).strip("_")[:LONGEST_NAME]


def preview(shell: Shell, title: str, make: Callable[[], bytes], file_name: str) -> None:
    from ui.desktop.widgets.preview import Preview  # Qt's PDF engine is slow to import

    run_task(shell.window(), _("Making the document"), make, lambda pdf: Preview(shell.window(), title, pdf, file_name))


def print_document(shell: Shell, run: Run, kind: str, title: str, serial: str | None) -> None:
    preview(shell, title, lambda: make_document(shell.lab, run, kind, serial, None), f"{kind}-{run.id}.pdf")


def print_owners(shell: Shell, run: Run, owner: str) -> None:
    preview(shell, owner or _("Documents"), lambda: owners_documents(shell.lab, run, owner), f"documents-{run.id}.pdf")


def print_issued(shell: Shell, run: Run, documents: list[Issued]) -> None:
    name = _in_file_name(documents[0].number) if len(documents) == 1 else f"documents-{run.id}"
    preview(shell, _("Documents"), lambda: reprint(shell.lab, run, documents), f"{name}.pdf")


def print_registered(shell: Shell, run: Run, documents: list[Issued]) -> None:
    preview(shell, _("Documents"), lambda: registered_copies(shell.lab, run, documents), f"documents-{run.id}.pdf")


def print_several(shell: Shell, run_ids: list[int]) -> None:
    def show(batch: Batch) -> None:
        go_on = partial(preview, shell, _("Documents"), lambda: batch.pdf, "documents.pdf")
        if not batch.left_out:
            go_on()
            return
        left_out = TableView(Table("", [_("Left out")], [[line] for line in batch.left_out])).at_most(10)
        title = _("Some documents will not be printed")
        Dialog(shell.window(), title, left_out, verb=_("Print the rest"), action=go_on, width=860)

    run_task(shell.window(), _("Making the document"), partial(print_runs, shell.lab, run_ids), show)


def export_button(shell: Shell, run_ids: Callable[[], list[int]], owners: Sequence[str] = ()) -> Button:
    """Each of these owners is offered a workbook of their own."""
    actions: dict[str, Action] = {_(each.label): partial(_export, shell, key, run_ids) for key, each in FORMATS.items()}
    for owner in owners:
        title = _("Only what belongs to {name} (Excel)", name=owner or "—")
        actions[title] = partial(_export, shell, "xlsx", run_ids, owner=owner)
    return menu_button(_("Export"), actions)


def export_records(shell: Shell, key: str, entries: Sequence[Entry], then: Action | None = None) -> None:
    """Of these certificates and notices alone."""
    parts = parts_of(entries)
    _export(shell, key, lambda: list(parts), parts, then)


def _export(
    shell: Shell,
    key: str,
    chosen_ids: Callable[[], list[int]],
    parts: Parts | None = None,
    then: Action | None = None,
    owner: str | None = None,
) -> None:
    run_ids = chosen_ids()
    suffix = FORMATS[key].suffix.lstrip(".")
    tag = f"{datetime.datetime.now():%Y-%m-%d-%H%M}" if parts else _in_file_name(f"{run_ids[0]} {owner or ''}")

    def write(path: Path) -> None:
        run_task(
            shell.window(),
            _("Exporting"),
            partial(export_runs, shell.lab, key, run_ids, path, parts=parts, owner=owner),
            report,
        )

    def report(outcome: tuple[list[Path], list[str]]) -> None:
        tell_written(shell.window(), *outcome)
        if then:
            then()

    def ask_file() -> None:
        choose_file(
            shell.window(), _("Export"), f"{_(FORMATS[key].label)} (*.{suffix})", write, f"{key}-{tag}.{suffix}"
        )

    def warn(warnings: list[str]) -> None:
        if warnings:
            confirm(shell.window(), "\n".join(warnings[:10]), _("Export"), ask_file)
        else:
            ask_file()

    run_task(
        shell.window(), _("Exporting"), lambda: export_warnings(shell.lab, key, run_ids, parts=parts, owner=owner), warn
    )
