"""The real main window, turned by hand so that each turn of its event loop can be timed."""

import time

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from ui.desktop.start import favour_window
from ui.desktop.window import MainWindow

PATIENCE_S = 300


def open_window(location=None):
    if QApplication.instance() is None:
        favour_window()
        QApplication([])
    window = MainWindow(location)
    window.show()
    turn_until(lambda: window.is_ready)
    return window


def turn_until(condition):
    """Returns the longest time for which the window did not answer, in seconds."""
    began_s = turned_s = time.perf_counter()
    longest_s = 0.0
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        longest_s, turned_s = max(longest_s, time.perf_counter() - turned_s), time.perf_counter()
        if condition():
            return longest_s
        if turned_s - began_s > PATIENCE_S:
            raise TimeoutError("The window never got there")
        time.sleep(0.001)


def paint():
    """The first turn lays a new page out, and the second paints it."""
    for _turn in range(2):
        QApplication.processEvents()
