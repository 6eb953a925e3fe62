"""A table of readings laid out before anything is measured."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from methods.frame.report import Table


@dataclass(frozen=True)
class Blank:
    """The rows to fill in, with what is known beforehand, by the columns' names."""

    columns: Sequence[str]
    sections: list[tuple[str, list[dict[str, Any]]]]  # each under its title, such as a point's
    printed: list[Table] = field(default_factory=list)  # for paper, where another layout is handier


def row_for_each(serials: Iterable[str], *columns: str, **known: Any) -> Blank:
    return Blank(("serial", *columns), [("", [{"serial": serial, **known} for serial in serials])])
