"""Many values, a few at a time: a statement takes only so many parameters."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

PER_STATEMENT = 500


def batches(values: Iterable[T], size: int = PER_STATEMENT) -> Iterator[list[T]]:
    remaining = iter(values)
    while some := list(islice(remaining, size)):
        yield some
