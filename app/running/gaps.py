"""Noticing that time has passed unseen: the computer slept, the process was held, or the clock was set."""

import threading
import time

GAP_S = 10.0
TICK_S = 0.5


def clocks_s() -> tuple[float, float]:
    """During sleep the monotonic clock stands still on Linux and runs on Windows, so both are watched."""
    return time.time(), time.monotonic()


class GapWatch:
    """Looks at the clocks twice a second, so that a long exchange with an instrument is not taken for a gap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last_s: tuple[float, float] | None = None
        self._gap_s = 0.0
        self._is_over = threading.Event()

    def start(self) -> None:
        self._last_s = clocks_s()
        threading.Thread(target=self._tick, name="gap watch", daemon=True).start()

    def stop(self) -> None:
        self._is_over.set()

    def take_gap_s(self) -> float:
        """The time that was missed since the last call. The caller may well wake before the watch does."""
        self._look()
        with self._lock:
            gap_s = self._gap_s
            self._gap_s = 0.0
        return gap_s

    def _tick(self) -> None:
        while not self._is_over.wait(TICK_S):
            self._look()

    def _look(self) -> None:
        with self._lock:
            if self._last_s is None:
                return
            now_s = clocks_s()
            passed_s = max(abs(now_s[0] - self._last_s[0]), now_s[1] - self._last_s[1])
            self._last_s = now_s
            if passed_s > GAP_S:
                self._gap_s += passed_s
