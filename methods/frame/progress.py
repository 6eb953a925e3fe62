"""Long calculations say how far they are, and whoever listens may cancel them by raising."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
