"""Printing and exporting a list, whichever it is."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from methods.frame.report import Table
from resources.i18n import _
from ui.desktop.widgets.basics import tell
from ui.desktop.widgets.dialogs import choose_file
from ui.desktop.widgets.tasks import run_task

# The list and, where it has them, its counts. It is called on a thread.
Listing = Callable[[], tuple[Table, Table | None]]


def _laboratory(widget: QWidget) -> str:
    window = widget.window()
    while parent := window.parentWidget():
        window = parent.window()
    lab = getattr(window, "lab", None)
    return str(lab.details().name) if lab else ""


def print_list(widget: QWidget, listing: Listing) -> None:
    from app.documents.lists import printed_list  # with Qt's PDF engine, it is slow to import
    from ui.desktop.widgets.preview import Preview

    window = widget.window()
    laboratory = _laboratory(widget)

    def make() -> tuple[str, bytes]:
        table, counts = listing()
        return table.title or _("List"), printed_list([table, *([counts] if counts else [])], laboratory)

    run_task(window, _("Making the document"), make, lambda made: Preview(window, *made, "list.pdf"))


def export_list(widget: QWidget, listing: Listing, suffix: str) -> None:
    from app.exports.lists import save_list  # slow to import

    window = widget.window()
    laboratory = _laboratory(widget)

    def write(path: Path) -> None:
        def work() -> list[Path]:
            table, counts = listing()
            return save_list(path, table, laboratory, counts)

        run_task(window, _("Exporting"), work, lambda paths: tell_written(window, paths))

    choose_file(window, _("Export"), f"{_('Table')} (*.{suffix})", write, f"list.{suffix}")


def tell_written(window: QWidget, paths: list[Path], warnings: list[str] | None = None) -> None:
    written = [_("Written: {file}", file=str(path)) for path in paths]
    tell(window, "\n".join(written[:10] + (warnings or [])[:10]), QMessageBox.Icon.Information)
