"""The five methods as cards, above what needs attention."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from methods.frame.info import MethodInfo
from methods.registry import method_infos
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, Button, Page, Slot, attempt, column, label, scrolling

CARDS_IN_A_ROW = 3


class MethodCard(Button):
    """The button that opens a method's wizard."""

    def __init__(self, info: MethodInfo, action: Action) -> None:
        super().__init__()
        self.setObjectName(info.id)
        self.setAccessibleName(_(info.title))
        self.setProperty("look", "tile")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        words = (label(_(info.standard), "faint"), label(_(info.title), "heading"), label(_(info.summary)))
        self.setLayout(column(*words, None, margin=16, gap=5))
        self.clicked.connect(lambda: attempt(self, action))

    def sizeHint(self) -> QSize:
        return QSize(300, 150)


class HomePage(Page):
    """The first page."""

    topics = ("home",)

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.agenda = Slot()  # the window fills it once the archive is open
        grid = QGridLayout()
        grid.setSpacing(12)
        for index, info in enumerate(info for info in method_infos().values() if not info.job_of):
            card = MethodCard(info, partial(shell.start_test, info.id))
            grid.addWidget(card, *divmod(index, CARDS_IN_A_ROW))
            grid.setColumnStretch(index % CARDS_IN_A_ROW, 1)
        lead = label(_("Choose a method. Each can be tried on the simulated bench, with no instruments."), "faint")
        self.lay_out(label(_("New test"), "title"), lead, scrolling(grid, self.agenda))
