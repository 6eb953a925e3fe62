"""Starting the window, and what happens on a signal or an unexpected error."""

import logging
import signal
import sys
from argparse import Namespace
from types import TracebackType
from typing import TYPE_CHECKING

from resources.errors import UserError
from resources.i18n import _
from ui.desktop.system import has_display, require_qt_libraries

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow


def open_window(options: Namespace) -> int:
    if not has_display():
        raise UserError(_("There is no display to open the window on. Try: kelvinbench demo --out demo"))
    require_qt_libraries()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from ui.desktop.window import MainWindow

    favour_window()
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Kelvinbench")
    application.setDesktopFileName("kelvinbench")
    window = MainWindow(options.db)
    sys.excepthook = lambda kind, error, trace: handle_crash(window, error, trace)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *signalled: QTimer.singleShot(0, window.shut_down))
    application.commitDataRequest.connect(lambda _session: window.close())  # the system is logging off
    heartbeat = QTimer(application, interval=200)  # Python handles signals only while it runs
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    window.show()
    try:
        return application.exec()
    finally:
        window.release()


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
