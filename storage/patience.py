"""How long a thread waits for the archive, and what it does meanwhile. The deadline is ours, not the server's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LOOK_INTERVAL_S = 0.01


@dataclass(frozen=True)
class Patience:
    """One thread's way of waiting."""

    silence_s: float = 45.0  # the server gives up on a lock after 30 s, and then says so
    meanwhile: Callable[[float], None] | None = None  # called often with the time waited; may raise to give up


_PATIENCE = ContextVar("patience", default=Patience())  # noqa: B039 (it is frozen)


def present_patience() -> Patience:
    return _PATIENCE.get()


def set_patience(patience: Patience) -> None:
    """For the calling thread, from now on."""
    _PATIENCE.set(patience)


@contextmanager
def waiting_with(patience: Patience) -> Iterator[None]:
    before = _PATIENCE.set(patience)
    try:
        yield
    finally:
        _PATIENCE.reset(before)
