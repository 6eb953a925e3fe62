"""Long work on a thread, with progress, the time left and Cancel. The window never freezes."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QProgressBar, QProgressDialog, QWidget

from methods.frame.progress import TimeLeft, listening
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.widgets.basics import Action, attempt, tell

T = TypeVar("T")
QUIET_S = 0.4  # quicker work shows no dialog


class Cancelled(BaseException):
    """Raised inside a task when the user has cancelled it."""


def is_busy() -> bool:
    application = QApplication.instance()
    return bool(application and application.property("is_busy"))


def _set_busy(busy: bool) -> None:
    if application := QApplication.instance():
        application.setProperty("is_busy", busy)


class _Task(QObject):
    def __init__(
        self,
        window: QWidget,
        title: str,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[str], object],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._title = title
        self._done = done
        self._failed = failed
        self._fraction: float | None = None
        self._outcome: Any = None
        self._error: BaseException | None = None
        self._dialog: QProgressDialog | None = None
        self._is_cancelled = False
        self.on_cancel: Action = lambda: None
        self._estimate = TimeLeft()
        self._began_s = time.monotonic()
        self._thread = threading.Thread(target=self._work, args=(work,), name=title)
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._poll)

    def start(self, is_quiet: bool) -> None:
        self._is_quiet = is_quiet
        _set_busy(not is_quiet)
        self._thread.start()
        self._timer.start()

    def _work(self, work: Callable[[], Any]) -> None:
        try:
            with listening(self._listen):
                self._outcome = work()
        except BaseException as error:
            self._error = error

    def _listen(self, fraction: float | None) -> None:
        self._fraction = fraction
        if self._is_cancelled:
            raise Cancelled

    def _cancel(self) -> None:
        self._is_cancelled = True
        self.on_cancel()

    def _poll(self) -> None:
        if not self._thread.is_alive():
            self._finish()
        elif time.monotonic() - self._began_s > (10 * QUIET_S if self._is_quiet else QUIET_S):
            self._timer.setInterval(100)
            self._show_progress()

    def _show_progress(self) -> None:
        if self._dialog is None:
            self._dialog = dialog = QProgressDialog("", _("Cancel"), 0, 0, self._window)
            dialog.setWindowTitle("Kelvinbench")
            dialog.setMinimumWidth(380)
            dialog.setWindowModality(Qt.WindowModality.WindowModal)
            dialog.canceled.connect(self._cancel)
            self._bar = QProgressBar(dialog, textVisible=False)
            dialog.setBar(self._bar)
            dialog.show()
        self._dialog.setLabelText(f"{self._title}\n{self._estimate.describe(self._fraction)}")
        self._bar.setMaximum(1000 if self._fraction else 0)
        self._bar.setValue(int(1000 * (self._fraction or 0)))

    def _finish(self) -> None:
        self._timer.stop()
        if self._dialog:
            self._dialog.hide()
            self._dialog.deleteLater()
        self.deleteLater()
        _set_busy(False)
        if self._error is None:  # work that could not be cancelled in time is done, and is shown as done
            attempt(self._window, lambda: self._done(self._outcome))
        elif isinstance(self._error, UserError):
            self._failed(str(self._error))
        elif isinstance(self._error, Exception):
            raise self._error


def run_task(
    parent: QWidget,
    title: str,
    work: Callable[[], T],
    done: Callable[[T], object],
    failed: Callable[[str], object] | None = None,
    on_cancel: Action | None = None,
    is_quiet: bool = False,
) -> None:
    """`work` must not touch a widget. It is cancelled at its next report of progress, and through `on_cancel`.

    Quiet work leaves the window usable, and shows its dialog only much later.
    """
    window = parent.window()
    task = _Task(window, title, work, done, failed or (lambda message: tell(window, message)))
    task.on_cancel = on_cancel or task.on_cancel
    task.start(is_quiet)
