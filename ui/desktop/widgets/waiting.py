"""While the window waits for a task or the archive, it takes no input but a running test's Stop, Pause and answers.

A modal dialog would shut those out too, so the rest is shut out by a filter.
"""

from collections.abc import Callable
from functools import partial
from itertools import count

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from app.running.underway import Underway, tests_underway
from resources.i18n import _
from storage.patience import Patience, set_patience, waiting_with
from ui.desktop.widgets.basics import button, column, holder, is_always_live, keep_live, label, row

QUIET_S = 0.4  # quicker work shows no dialog
STALL_S = 0.02  # a longer wait of the window's own thread for the archive lets Stop and Pause through
_INPUT = {
    *(QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.Wheel, QEvent.Type.ContextMenu),
    *(QEvent.Type.KeyPress, QEvent.Type.InputMethod, QEvent.Type.Drop, QEvent.Type.TouchBegin),
}

_busy_with = set[object]()
_keys = count(1)


def is_busy() -> bool:
    return bool(_busy_with)


def count_busy(cause: QObject) -> None:
    """Until `count_idle`, or until the cause is deleted with its window."""
    cause.setProperty("busy_key", key := next(_keys))
    _busy_with.add(key)
    cause.destroyed.connect(partial(_forget, key))
    _publish()


def count_idle(cause: QObject) -> None:
    _forget(cause.property("busy_key"))


def _forget(key: object, *_signalled: object) -> None:
    _busy_with.discard(key)
    _publish()


def _publish() -> None:
    if application := QApplication.instance():
        application.setProperty("is_busy", is_busy())


class _InputFilter(QObject):
    """Once it is installed in the application, only what is always live gets input."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Shortcut:
            return True
        is_input = kind in _INPUT or (kind == QEvent.Type.Close and event.spontaneous())
        if is_input and isinstance(watched, QWidget) and not is_always_live(watched):
            event.ignore()
            return True
        return False

    def shut(self, is_shut: bool) -> None:
        application = QApplication.instance()
        assert application
        (application.installEventFilter if is_shut else application.removeEventFilter)(self)


def _controls(test: Underway) -> QWidget:
    def pause() -> None:
        test.control.is_pausing = True
        pause_button.setEnabled(False)

    def stop() -> None:
        test.control.stop()
        stop_button.setText(_("Stopping…"))

    pause_button = button(_("Pause"), pause)
    pause_button.setEnabled(not test.control.is_pausing)
    stop_button = button(_("Stop"), stop, "danger")
    for each in (pause_button, stop_button):
        each.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a stray Enter or space must not end a test
    return holder(row(label(_("Run {run} is running", run=test.run_id), wrap=False), None, pause_button, stop_button))


class WaitDialog(QDialog):
    """Progress and Cancel, with Pause and Stop for every running test. It stays until the work has really ended."""

    def __init__(self, parent: QWidget | None, cancel: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Kelvinbench")
        self.setMinimumWidth(420)
        keep_live(self)
        self._cancel = cancel
        self._words = label()
        self._bar = QProgressBar(textVisible=False)
        self._cancel_button = button(_("Cancel"), self.reject)
        self._tests = {test: _controls(test) for test in tests_underway()}
        self.setLayout(column(self._words, self._bar, row(None, self._cancel_button), *self._tests.values(), margin=16))
        self._filter = _InputFilter(self)
        self._filter.shut(True)
        self.show()

    def labelText(self) -> str:
        return self._words.text()

    def show_progress(self, words: str, fraction: float | None) -> None:
        self._words.setText(words)
        self._bar.setMaximum(1000 if fraction else 0)
        self._bar.setValue(int(1000 * (fraction or 0)))
        for test, controls in self._tests.items():
            controls.setVisible(test in tests_underway())

    def reject(self) -> None:
        self._cancel_button.setText(_("Cancelling…"))
        self._cancel_button.setEnabled(False)
        self._cancel()

    def dismiss(self) -> None:
        self._filter.shut(False)
        self.hide()
        self.deleteLater()


class _Stall(QObject):
    """The window's own thread is inside a call to the archive, and turns the event loop from there."""

    def __init__(self) -> None:
        super().__init__(QApplication.instance())
        self._filter = _InputFilter(self)
        self._dialog: WaitDialog | None = None
        self._is_cancelled = False
        self._ending = QTimer(self, singleShot=True, interval=0)
        self._ending.timeout.connect(self._end)

    def turn(self, waited_s: float) -> None:
        if waited_s < STALL_S or not (tests_underway() or self._dialog):
            return
        self._ending.stop()
        if waited_s > QUIET_S and self._dialog is None:
            self._dialog = WaitDialog(QApplication.activeModalWidget() or QApplication.activeWindow(), self._cancel)
        if self._dialog:
            self._dialog.show_progress(_("Waiting for the archive"), None)
        _busy_with.add(_Stall)
        _publish()
        self._filter.shut(True)
        try:
            with waiting_with(Patience()):  # a call from inside this turn must not turn the loop again
                QApplication.processEvents()
        finally:
            self._filter.shut(False)
            _forget(_Stall)
            self._ending.start()  # fires only once the call has returned to the real loop
        if self._is_cancelled:
            raise TimeoutError(_("the wait was cancelled"))

    def _cancel(self) -> None:
        self._is_cancelled = True

    def _end(self) -> None:
        if self._dialog:
            self._dialog.dismiss()
        self._dialog = None
        self._is_cancelled = False


def is_stalled() -> bool:
    return _Stall in _busy_with


def stay_attentive() -> None:
    """Call it once on the window's thread."""
    set_patience(Patience(meanwhile=_Stall().turn))
