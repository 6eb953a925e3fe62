"""Long work on a thread, with progress, the time left and Cancel. The window never freezes."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from methods.frame.progress import TimeLeft, listening
from resources.errors import UserError
from storage.patience import Patience, set_patience
from ui.desktop.widgets.basics import Action, tell
from ui.desktop.widgets.waiting import QUIET_S, WaitDialog, count_busy, count_idle, is_stalled
from ui.desktop.widgets.waiting import is_busy as is_busy

T = TypeVar("T")
CANCEL_SILENCE_S = 1.0  # Cancel also ends a wait for the archive, once that has lasted so long


class Cancelled(BaseException):
    """Raised inside a task when the user has cancelled it."""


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
        self._dialog: WaitDialog | None = None
        self._is_cancelled = False
        self.on_cancel: Action = lambda: None
        self._estimate = TimeLeft()
        self._began_s = time.monotonic()
        self._thread = threading.Thread(target=self._work, args=(work,), name=title)
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._poll)

    def start(self, is_quiet: bool) -> None:
        self._is_quiet = is_quiet
        if not is_quiet:
            count_busy(self)
        self._thread.start()
        self._timer.start()

    def _work(self, work: Callable[[], Any]) -> None:
        set_patience(Patience(meanwhile=self._heed_cancel))
        try:
            with listening(self._listen):
                self._outcome = work()
        except BaseException as error:
            self._error = error

    def _listen(self, fraction: float | None) -> None:
        self._fraction = fraction
        if self._is_cancelled:
            raise Cancelled

    def _heed_cancel(self, waited_s: float) -> None:
        if self._is_cancelled and waited_s > CANCEL_SILENCE_S:
            raise Cancelled

    def _cancel(self) -> None:
        self._is_cancelled = True
        self.on_cancel()

    def _poll(self) -> None:
        if is_stalled():  # the window is in the middle of something else
            return
        if not self._thread.is_alive():
            self._finish()
        elif time.monotonic() - self._began_s > (10 * QUIET_S if self._is_quiet else QUIET_S):
            self._timer.setInterval(100)
            self._show_progress()

    def _show_progress(self) -> None:
        if self._dialog is None:
            self._dialog = WaitDialog(self._window, self._cancel)
        self._dialog.show_progress(f"{self._title}\n{self._estimate.describe(self._fraction)}", self._fraction)

    def _finish(self) -> None:
        self._timer.stop()
        if self._dialog:
            self._dialog.dismiss()
        self.deleteLater()
        count_idle(self)
        if self._error is None:  # work that could not be cancelled in time is done, and is shown as done
            try:
                self._done(self._outcome)
            except UserError as error:
                tell(self._window, str(error))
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
