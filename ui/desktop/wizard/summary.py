"""What is about to start, said back above the Start button's page."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import button, holder, label, row
from ui.desktop.wizard.sources import Source

LOOK_INTERVAL_MS = 200


class Summary(QFrame):
    """The parts as they were understood, and the person whose name goes on the run."""

    person_changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._lab = shell.lab
        self._person_shown = self._lab.user
        self.setProperty("look", "card")
        self._parts = label(look="value")
        self._name = label(wrap=False)
        self._person = holder(row(self._name, button(_("Change…"), shell.choose_user, "quiet")))
        self.setLayout(layout := row(self._parts, self._person, grow=self._parts))
        layout.setContentsMargins(14, 8, 8, 8)
        timer = QTimer(self, interval=LOOK_INTERVAL_MS)  # the person may be changed from the side bar too
        timer.timeout.connect(self._show_person)
        timer.start()

    def show_for(self, source: Source, parts: str) -> None:
        self._parts.setText(parts)
        self._person.setVisible(not source.is_simulated)
        self._show_person()
        self.show()

    def _show_person(self) -> None:
        name = self._lab.user
        self._name.setText(_("Measured by: {name}", name=name) if name else _("Nobody is named yet"))
        if name != self._person_shown:
            self._person_shown = name
            self.person_changed.emit()
