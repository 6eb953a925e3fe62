"""Two dates that narrow a list."""

import datetime

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from resources.errors import InputError
from resources.i18n import _, format_date
from resources.numbers import parse_date
from ui.desktop.widgets.basics import label, row, set_look
from ui.desktop.widgets.tasks import is_busy

TYPING_PAUSE_MS = 300
DATE_WIDTH = 104


class Period(QWidget):
    """On one line. It signals once typing has paused on dates that can be read; a blank one is no limit."""

    changed = Signal()

    def __init__(self, since: datetime.date | None = None) -> None:
        super().__init__()
        self.since = since
        self.until: datetime.date | None = None
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read)
        self._editors = [QLineEdit(format_date(since) if since else ""), QLineEdit()]
        parts: list[QWidget] = []
        for editor, name, title in zip(
            self._editors, ("since", "until"), (_("From the date"), _("To the date")), strict=True
        ):
            editor.setObjectName(name)
            editor.setAccessibleName(title)
            editor.setFixedWidth(DATE_WIDTH)
            editor.textChanged.connect(lambda _text: self._pause.start())
            parts += [label(title, "faint", wrap=False), editor]
        self.setLayout(row(*parts))

    def _read(self) -> None:
        if is_busy():
            self._pause.start()
            return
        days = []
        for editor in self._editors:
            try:
                days.append(parse_date(editor.text()) if editor.text().strip() else None)
            except InputError:
                set_look(editor, "wrong")
            else:
                set_look(editor, "")
        if len(days) == len(self._editors) and days != [self.since, self.until]:
            self.since, self.until = days
            self.changed.emit()
