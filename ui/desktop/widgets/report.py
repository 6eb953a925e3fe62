"""A method's report on the screen: its values, plots, tables and budgets."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from methods.frame.report import Figure, Report, Table
from methods.frame.results import Budget
from resources.i18n import _
from resources.numbers import fixed
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Slot, card, label
from ui.desktop.widgets.table import ROW_HEIGHT, TableView

TABLE_ROWS = 16
FIGURE_CARD_HEIGHT = 350


def lines_grid(lines: list[tuple[str, str]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(24)
    grid.setColumnStretch(1, 1)
    for index, (title, value) in enumerate(lines):
        grid.addWidget(label(title, "faint", wrap=False), index, 0)
        grid.addWidget(shown := label(value or "—", "value"), index, 1)
        shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return grid


def table_card(table: Table) -> QWidget:
    return card(table.title, TableView(table).at_most(TABLE_ROWS))


def report_cards(report: Report, *after_values: QWidget) -> list[QWidget]:
    cards: list[QWidget] = []
    if report.lines or report.notes:
        cards.append(card("", lines_grid(report.lines), *(label(note, "faint") for note in report.notes)))
    cards += after_values
    cards += [_WhenSeen(partial(_figure_card, figure), FIGURE_CARD_HEIGHT) for figure in report.figures]
    return cards + [
        _WhenSeen(partial(table_card, table), 90 + ROW_HEIGHT * min(len(table.rows), TABLE_ROWS))
        for table in report.tables
    ]


def _figure_card(figure: Figure) -> QWidget:
    from ui.desktop.widgets.plot import FigureView  # pyqtgraph is slow to import

    return card("", FigureView(figure))


class _WhenSeen(Slot):
    """Keeps a card's place, and builds the card once that place comes into view: a page then opens at once."""

    def __init__(self, build: Callable[[], QWidget], height: int) -> None:
        super().__init__()
        self._build: Callable[[], QWidget] | None = build
        self.setMinimumHeight(height)

    def paintEvent(self, event: QPaintEvent) -> None:
        if build := self._build:
            self._build = None
            QTimer.singleShot(1, self, lambda: self._fill(build()))

    def _fill(self, content: QWidget) -> None:
        self.put(content)
        self.setMinimumHeight(0)


class _Bar(QWidget):
    def __init__(self, share: float) -> None:
        super().__init__()
        self._share = share

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, 3, self._share * self.width(), self.height() - 6), QColor(colours().accent))


def budget_card(budget: Budget) -> QWidget:
    grid = QGridLayout()
    largest_pct = max(share_pct for _label, share_pct in budget.terms)
    grid.setHorizontalSpacing(14)
    grid.setColumnStretch(2, 1)
    grid.setColumnMinimumWidth(0, 260)
    for index, (title, share_pct) in enumerate(budget.terms):
        grid.addWidget(label(str(title), wrap=False), index, 0)
        grid.addWidget(label(f"{fixed(share_pct, 3)} %", "faint", wrap=False), index, 1)
        grid.addWidget(_Bar(share_pct / largest_pct), index, 2)
    return card(_("{title}: ±{error} % at P = 0.95", title=budget.title, error=fixed(budget.error_pct, 2)), grid)
