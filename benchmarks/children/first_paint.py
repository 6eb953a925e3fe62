"""Starts one of three windows, and tells the parent of its first paint and, for ours, of the open archive."""

import os
import sys

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow


class Watcher(QObject):
    def eventFilter(self, window, event):
        if event.type() == QEvent.Type.Paint:
            window.removeEventFilter(self)
            QTimer.singleShot(0, self.painted)  # by then the children are painted too, and the frame is flushed
        return False

    def painted(self):
        print(os.getpid(), flush=True)
        sys.stdin.readline()  # the parent reads the memory meanwhile
        self.wait_for_archive()

    def wait_for_archive(self):
        if getattr(self.parent(), "is_ready", True):
            print("ready", flush=True)
            sys.stdin.readline()
            QApplication.exit(0)
        else:
            QTimer.singleShot(5, self.wait_for_archive)


def watched_exec(_application, event_loop=QApplication.exec):
    (window,) = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
    window.installEventFilter(Watcher(window))
    return event_loop()


def kelvinbench():
    from ui.cli.main import main

    return main([])


def pymeasure():
    from pymeasure.display.windows import ManagedWindow
    from pymeasure.experiment import IntegerParameter, Procedure

    class Trivial(Procedure):
        count = IntegerParameter("Count", default=10)
        DATA_COLUMNS = ("x", "y")

    application = QApplication([])
    window = ManagedWindow(Trivial, inputs=["count"], displays=["count"], x_axis="x", y_axis="y")
    window.resize(1280, 700)
    window.show()
    return application.exec()


def bare_qt():
    application, window = QApplication([]), QMainWindow()
    window.resize(1280, 700)
    window.show()
    return application.exec()


if __name__ == "__main__":
    QApplication.exec = watched_exec
    sys.exit(globals()[sys.argv[1]]())
