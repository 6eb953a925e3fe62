"""One part: all its runs, and its drift."""

from PySide6.QtWidgets import QWidget

from app.runs.listing import runs_table
from app.runs.part_history import PartHistory
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Page, button, card, label, row, scrolling
from ui.desktop.widgets.report import report_cards
from ui.desktop.widgets.table import TableView


class PartPage(Page):
    """The runs and the drift of one serial number."""

    topics = ("part-history",)

    def __init__(self, shell: Shell, serial: str, history: PartHistory) -> None:
        super().__init__()
        self.table = TableView(
            runs_table(history.runs), on_open=lambda: shell.show_run(self.table.chosen(history.runs).id)
        )
        drifts: list[QWidget] = []
        for model, report in history.drifts.items():
            if len(history.drifts) > 1:
                drifts.append(label(model, "heading"))
            drifts += report_cards(report)
        title = label(_("Part No. {serial}", serial=serial), "title")
        self.table.title = title.text()
        top = row(title, grow=title)
        if history.drifts:
            method_id = next(run.method for run in history.runs if run.model in history.drifts)

            def verify() -> None:
                shell.start_test(method_id, serial=serial)

            top.addWidget(button(_("Start a periodic verification"), verify, "primary"))
        self.lay_out(top, scrolling(card(_("Runs"), self.table.tools(), self.table.at_most(8)), *drifts))
        self.setFocusProxy(self.table)
