"""Readings from a file or the clipboard: a preview, with the recognised columns open to correction."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFrame

from app.importing.evaluate import remembered_choices
from app.tables.grid import Grid, load_file, load_pasted
from app.tables.layout import Choice, Layout, recognise, units_for
from methods.frame.method import Method
from methods.frame.progress import report_progress
from methods.frame.report import Table
from resources import FOLDER
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.widgets.basics import Banner, Combo, Slot, button, column, label, row
from ui.desktop.widgets.dialogs import choose_file
from ui.desktop.widgets.fields import Field, FieldGrid
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

IGNORED = Choice("", "")
SHOWN_HEADINGS = 40


class FilePanel(QFrame):
    """Takes a file or pasted rows, and previews them."""

    def __init__(self, method: Method[Any]) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setAcceptDrops(True)
        self._method = method
        self._preview = Slot()
        self.trouble = Banner()
        self.grid: Grid | None = None
        self.corrections = remembered_choices(method.info.id)  # only what the user has changed, by heading
        self._title = label(_("Drop a file here"), "heading")
        kinds = f"{_('Tables')} (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;{_('All files')} (*)"
        self.is_example = False  # its readings are modelled, so its run must not pass for a real one
        self._example = example = FOLDER / "examples" / f"{method.info.id}.csv"
        actions = row(
            button(_("Choose a file…"), lambda: choose_file(self, _("Readings"), kinds, self.open_file)),
            button(_("Paste rows"), lambda: self._load(partial(load_pasted, QApplication.clipboard().text()))),
            None,
            *([button(_("Example"), lambda: self.open_file(example), "quiet")] if example.is_file() else []),
        )
        self.setLayout(column(self._title, actions, self.trouble, self._preview, margin=14))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_file(Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())))

    def open_file(self, path: Path) -> None:
        self._load(lambda: load_file(path, report_progress))
        self.is_example = path == self._example

    def _load(self, load: Callable[[], Grid]) -> None:
        def work() -> tuple[Grid, Layout]:
            grid = load()
            return grid, recognise(grid, self._method.columns, self.corrections)

        self.grid = None
        self.is_example = False
        self._preview.put(None)
        self._title.setText(_("Drop a file here"))
        self.trouble.say("")
        run_task(self, _("Reading the file"), work, self._show, self.trouble.say)

    def _show(self, found: tuple[Grid, Layout]) -> None:
        self._found = found
        self.grid, layout = found
        meanings = {IGNORED: _("Not used")}
        for each in self._method.columns:
            meanings |= {
                Choice(each.name, unit): f"{_(each.label)}, {_(unit)}" if unit else _(each.label)
                for unit in units_for(each) or [""]
            }
        fields = []
        for heading, choice in list(zip(layout.headings, layout.choices, strict=True))[:SHOWN_HEADINGS]:
            combo = Combo(meanings, choice)
            combo.on_change(partial(self._correct, heading, combo))
            fields.append(Field(f"column:{heading}", _("Column “{heading}”", heading=heading), editor=combo))
        width = len(layout.headings)
        sample = Table("", layout.headings, [[*cells, *[""] * width][:width] for cells in layout.sample])
        self._title.setText(self.grid.name)
        self._preview.put(column(FieldGrid(fields, 3), TableView(sample).at_most(5)))

    def take_draft(self, former: "FilePanel") -> None:
        self.corrections = former.corrections
        self.is_example = former.is_example
        if former.grid:
            self._show(former._found)

    def _correct(self, heading: str, combo: Combo) -> None:
        self.corrections[heading] = combo.chosen

    def require_grid(self) -> Grid:
        if self.grid is None:
            raise InputError(_("Choose a file, or paste the rows"))
        return self.grid
