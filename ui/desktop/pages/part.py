"""One part: all its runs, and its drift."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from app.runs.listing import runs_table
from app.runs.part_history import PartHistory, part_history
from resources.i18n import _
from ui.desktop.widgets.basics import Page, button, card, label, row, scrolling
from ui.desktop.widgets.report import report_cards
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow


def open_part(window: "MainWindow", serial: str) -> None:
    def show(history: PartHistory) -> None:
        window.show_page(PartPage(window, serial, history), "runs")

    run_task(window, _("Searching the archive"), lambda: part_history(window.lab, serial), show)


class PartPage(Page):
    topics = ("part-history",)

    def __init__(self, window: "MainWindow", serial: str, history: PartHistory) -> None:
        super().__init__()
        self.table = TableView(
            runs_table(history.runs), on_open=lambda: window.show_run(self.table.chosen(history.runs).id)
        )
        drifts: list[QWidget] = []
        for model, report in history.drifts.items():
            drifts += [label(model, "heading")] * (len(history.drifts) > 1) + report_cards(report)
        title = label(_("Part No. {serial}", serial=serial), "title")
        top = row(title, grow=title)
        if history.drifts:
            method_id = next(run.method for run in history.runs if run.model in history.drifts)

            def verify() -> None:
                window.start_wizard(method_id, lambda wizard: wizard.set_up.take_serial(serial))

            top.addWidget(button(_("Start a periodic verification"), verify, "primary"))
        self.lay_out(top, scrolling(card(_("Runs"), self.table.at_most(8)), *drifts))
        self.setFocusProxy(self.table)
