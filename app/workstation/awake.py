"""Keeping the computer from sleeping while a test runs. Each system drops the request if the process dies."""

import ctypes
import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

SYSTEMD_MARK = Path("/run/systemd/system")  # exists only where systemd has started the computer
_ES_CONTINUOUS = 0x80000000
_ES_SYSTEM_REQUIRED = 0x00000001

log = logging.getLogger("kelvinbench")


@contextmanager
def staying_awake(why: str) -> Iterator[None]:
    """Enter and leave it on one thread. The screen may still go dark and lock."""
    if os.environ.get("KELVINBENCH_MAY_SLEEP"):
        yield
    elif sys.platform == "win32":
        set_state = ctypes.windll.kernel32.SetThreadExecutionState
        if not set_state(ctypes.c_uint(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED)):
            log.warning("The computer is not kept from sleeping")
        try:
            yield
        finally:
            set_state(ctypes.c_uint(_ES_CONTINUOUS))
    else:
        with _holding(_inhibitor(why)):
            yield


def _inhibitor(why: str) -> list[str]:
    """A command that holds sleep off for as long as the command after it runs."""
    if sys.platform == "darwin":
        return ["caffeinate", "-i"]
    if SYSTEMD_MARK.is_dir():
        return ["systemd-inhibit", "--what=sleep", "--mode=block", "--who=Kelvinbench", f"--why={why}"]
    return []


@contextmanager
def _holding(inhibitor: list[str]) -> Iterator[None]:
    """`cat` ends when its input is closed, which a kill of this process does too."""
    process = None
    if inhibitor:
        with suppress(OSError):
            process = subprocess.Popen(
                [*inhibitor, "cat"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
    try:
        yield
    finally:
        if process is None or process.poll() is not None:
            log.warning("The computer was not kept from sleeping")
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=1)
