"""Making the automatic backups while the window is open."""

import logging
import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from app.lab import automatic_backups
from app.lab.lab import Lab
from methods.frame.progress import listening
from resources.errors import UserError

FIRST_LOOK_MS = 20_000
LOOK_EVERY_MS = 300_000
CLOSING_WAIT_S = 5.0


class _Abandoned(BaseException):
    """The archive is being closed."""


class BackupTimer(QObject):
    """Looks now and then whether a backup is due, and makes it on a thread that holds nothing else up."""

    finished = Signal()

    def __init__(self, parent: QObject, lab: Lab) -> None:
        super().__init__(parent)
        self._lab = lab
        self._thread = threading.Thread()
        self._is_closing = self._is_abandoned = False
        self._timer = QTimer(self, interval=FIRST_LOOK_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def look(self) -> None:
        self._timer.setInterval(LOOK_EVERY_MS)
        self._start(lambda: automatic_backups.back_up_if_due(self._lab, automatic_backups.IN_THE_WINDOW))

    def close(self) -> None:
        """The day's last readings get their backup too, unless the archive is too large to copy at once."""
        self._timer.stop()
        self._is_closing = True
        self._start(lambda: automatic_backups.back_up_if_due(self._lab, automatic_backups.AT_CLOSING))
        self._thread.join(CLOSING_WAIT_S)
        self._is_abandoned = True

    def _start(self, work: Callable[[], object]) -> None:
        if not self._thread.is_alive() and not self._is_abandoned:
            self._thread = threading.Thread(target=self._work, args=(work,), name="backup", daemon=True)
            self._thread.start()

    def _work(self, work: Callable[[], object]) -> None:
        try:
            with listening(self._listen):
                work()
            if not self._is_closing:
                self.finished.emit()
        except _Abandoned:
            pass
        except UserError as error:  # the archive itself is away; the next look tries again
            logging.getLogger("kelvinbench").warning("No automatic backup: %s", error)

    def _listen(self, fraction: float | None) -> None:
        if self._is_abandoned:
            raise _Abandoned
