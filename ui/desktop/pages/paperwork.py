"""Printing and exporting, for one run or for several."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox

from app.documents.batches import Batch, print_runs
from app.documents.issuing import make_document, owners_documents, reprint
from app.exports.exporting import FORMATS, export_runs, export_warnings
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.report import Table
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Button, menu_button, tell
from ui.desktop.widgets.dialogs import Dialog, choose_file, confirm
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task


def _preview(shell: Shell, title: str, make: Callable[[], bytes], file_name: str) -> None:
    from ui.desktop.widgets.preview import Preview  # Qt's PDF engine is slow to import

    run_task(shell.window(), _("Making the document"), make, lambda pdf: Preview(shell.window(), title, pdf, file_name))


def print_document(shell: Shell, run: Run, kind: str, title: str, serial: str | None) -> None:
    _preview(shell, title, lambda: make_document(shell.lab, run, kind, serial, None), f"{kind}-{run.id}.pdf")


def print_owners(shell: Shell, run: Run, owner: str) -> None:
    _preview(shell, owner or _("Documents"), lambda: owners_documents(shell.lab, run, owner), f"documents-{run.id}.pdf")


def print_issued(shell: Shell, run: Run, documents: list[Issued]) -> None:
    name = re.sub(r"[^\w-]+", "_", documents[0].number) if len(documents) == 1 else f"documents-{run.id}"
    _preview(shell, _("Documents"), lambda: reprint(shell.lab, run, documents), f"{name}.pdf")


def print_several(shell: Shell, run_ids: list[int]) -> None:
    def show(batch: Batch) -> None:
        preview = partial(_preview, shell, _("Documents"), lambda: batch.pdf, "documents.pdf")
        if not batch.left_out:
            preview()
            return
        left_out = TableView(Table("", [_("Left out")], [[line] for line in batch.left_out])).at_most(10)
        title = _("Some documents will not be printed")
        Dialog(shell.window(), title, left_out, verb=_("Print the rest"), action=preview, width=860)

    run_task(shell.window(), _("Making the document"), partial(print_runs, shell.lab, run_ids), show)


def export_button(shell: Shell, run_ids: Callable[[], list[int]]) -> Button:
    return menu_button(
        _("Export"), {_(each.label): partial(_export, shell, key, run_ids) for key, each in FORMATS.items()}
    )


def _export(shell: Shell, key: str, chosen_ids: Callable[[], list[int]]) -> None:
    run_ids = chosen_ids()
    suffix = FORMATS[key].suffix.lstrip(".")

    def write(path: Path) -> None:
        run_task(shell.window(), _("Exporting"), lambda: export_runs(shell.lab, key, run_ids, path), report)

    def report(outcome: tuple[list[Path], list[str]]) -> None:
        written = [_("Written: {file}", file=str(path)) for path in outcome[0]]
        tell(shell.window(), "\n".join(written[:10] + outcome[1][:10]), QMessageBox.Icon.Information)

    def ask_file() -> None:
        choose_file(
            shell.window(), _("Export"), f"{_(FORMATS[key].label)} (*.{suffix})", write, f"{key}-{run_ids[0]}.{suffix}"
        )

    def warn(warnings: list[str]) -> None:
        if warnings:
            confirm(shell.window(), "\n".join(warnings[:10]), _("Export"), ask_file)
        else:
            ask_file()

    run_task(shell.window(), _("Exporting"), lambda: export_warnings(shell.lab, key, run_ids), warn)
