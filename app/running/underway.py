"""Every test that this process is driving, and making them all safe when the process is about to be ended.

It imports nothing heavy, and takes no lock to read: a signal's handler and the system's threads use it.
"""

import ctypes
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from app.running.control import Control

LAST_CALL_S = 4.5  # Windows ends a process five seconds after it has given notice
ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
_CONSOLE_ENDINGS = (2, 5, 6)  # CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, CTRL_SHUTDOWN_EVENT


@dataclass(frozen=True, eq=False)
class Underway:
    """A running test, as seen by those who may only pause or stop it."""

    run_id: int
    control: "Control"


_tests: tuple[Underway, ...] = ()
_changing = threading.Lock()


def tests_underway() -> tuple[Underway, ...]:
    return _tests


@contextmanager
def listed(test: Underway) -> Iterator[None]:
    global _tests
    with _changing:
        _heed_console()
        _tests = (*_tests, test)
    try:
        yield
    finally:
        with _changing:
            _tests = tuple(each for each in _tests if each is not test)


def abandon_all(wait_s: float = 0.0) -> None:
    """Stop every test, with nobody left to answer, and wait so long for the benches to be safe and the runs stored."""
    deadline_s = time.monotonic() + wait_s
    while True:
        for test in _tests:
            test.control.is_unattended = test.control.is_stopping = True
        if not _tests or time.monotonic() >= deadline_s:
            return
        time.sleep(0.01)


def on_console_event(event: int) -> bool:
    """Windows calls this on a thread of its own, and kills the process as soon as it returns."""
    if event in _CONSOLE_ENDINGS:
        abandon_all(LAST_CALL_S)
    return False  # Ctrl-C goes on to Python's handler


@cache
def _heed_console() -> object:
    """The cache keeps the callback alive. Python's own handler would return at once, and the process be killed."""
    if sys.platform != "win32":
        return None
    handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
    ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
    return handler
