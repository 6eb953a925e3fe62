"""Long calculations say how far they are, and whoever listens may cancel them by raising."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from resources.i18n import _
from resources.numbers import duration

Listener = Callable[[float | None], None]  # the fraction done; None where that cannot be known

_listener: ContextVar[Listener | None] = ContextVar("progress", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(fraction: float | None) -> None:
    if listener := _listener.get():
        listener(fraction)


def has_listener() -> bool:
    return _listener.get() is not None


class TimeLeft:
    """Puts progress into words. Work may have several stages, each of which starts again from zero."""

    def __init__(self) -> None:
        self._began_s = self._stage_began_s = time.monotonic()
        self._fraction = 0.0

    def describe(self, fraction: float | None) -> str:
        now_s = time.monotonic()
        if (fraction or 0.0) < self._fraction:
            self._stage_began_s = now_s
        self._fraction = fraction or 0.0
        if not fraction:
            return _("Working, {time} so far", time=duration(now_s - self._began_s))
        left_s = (now_s - self._stage_began_s) * (1 - fraction) / fraction
        return _("{percent:.0f} %, about {time} left", percent=100 * fraction, time=duration(left_s))
