"""Starting the window, and what happens on a signal or an unexpected error."""

import logging
import signal
import socket
import sys
import threading
from argparse import Namespace
from types import TracebackType
from typing import TYPE_CHECKING

from app.running.underway import ENDING_SIGNALS, LAST_CALL_S, abandon_all, tests_underway
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.system import has_display, require_qt_libraries

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow

_DISPLAY_LOST = ("X11 connection broke", "Wayland connection broke", "Wayland connection experienced a fatal error")


def open_window(options: Namespace) -> int:
    if not has_display():
        raise UserError(_("There is no display to open the window on. Try: kelvinbench demo --out demo"))
    require_qt_libraries()
    from PySide6.QtWidgets import QApplication

    from ui.desktop.widgets.waiting import stay_attentive
    from ui.desktop.window import MainWindow

    favour_window()
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Kelvinbench")
    application.setDesktopFileName("kelvinbench")
    window = MainWindow(options.db)
    sys.excepthook = lambda kind, error, trace: handle_crash(window, error, trace)
    heed_signals(window)
    heed_display()
    application.commitDataRequest.connect(lambda _session: log_off(window))
    stay_attentive()
    window.show()
    try:
        return application.exec()
    finally:
        window.release()


def heed_signals(window: "MainWindow") -> None:
    """Python runs a handler only when the window's thread gets round to it. A thread of its own stops the tests."""
    from PySide6.QtCore import QTimer

    for number in ENDING_SIGNALS:
        signal.signal(number, lambda *signalled: QTimer.singleShot(0, window.shut_down))
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.fileno())

    def listen() -> None:
        with reader, writer:
            while received := reader.recv(16):
                if any(number in received for number in ENDING_SIGNALS):
                    abandon_all()

    threading.Thread(target=listen, name="signals", daemon=True).start()
    heartbeat = QTimer(window, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()


def heed_display() -> None:
    """When the display goes away, as at many a log-off, Qt says so and ends the process without any clean-up."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    def handle(kind: QtMsgType, _context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg or any(words in message for words in _DISPLAY_LOST):
            abandon_all(LAST_CALL_S)
        if sys.stderr:
            print(message, file=sys.stderr)

    qInstallMessageHandler(handle)


def log_off(window: "MainWindow") -> None:
    """The session is ending. A question would get no answer, and the system would then kill the process."""
    if tests_underway():
        abandon_all(LAST_CALL_S)
        window.shut_down()
    else:
        window.close()


def favour_window() -> None:
    """One repaint calls into Python dozens of times, and each call would wait 5 ms for a busy worker to give way."""
    sys.setswitchinterval(0.0005)


def handle_crash(window: "MainWindow", error: BaseException, trace: TracebackType | None) -> None:
    from ui.desktop.widgets.basics import tell

    if isinstance(error, UserError):
        tell(window, str(error))
        return
    window.stop_tests()
    logging.getLogger("kelvinbench").error("Unexpected error", exc_info=(type(error), error, trace))
    window.report_crash()
