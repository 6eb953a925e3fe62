"""Rows of cells, whatever file they came from."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from resources.i18n import Text, _

Progress = Callable[[float], None]  # gets the fraction done, and may raise to cancel
ROWS_PER_REPORT = 2000
_MOST_LISTED = 12
_FRACTION = re.compile(r"[-+−]?\d*[.,]\d+(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Spoilt:
    """A workbook's cell that holds neither text nor a number. It is refused only in a column that is read."""

    shown: str
    cause: Text


Cell = str | float | Spoilt  # text is trimmed, and "" is an empty cell
Row = tuple[int, list[Cell]]  # the number that the user sees, and the cells


class Sheet(Protocol):
    """A sheet of a workbook, or a text split at one separator."""

    name: str  # "" for a text
    separator: str  # "" for a workbook
    guessed_encoding: str  # "" where the file leaves no doubt

    def rows(self, progress: Progress | None = None) -> Iterator[Row]:
        """The rows that are not empty."""


def shown(cell: Cell) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell if isinstance(cell, str) else cell.shown


def is_fraction(cell: Cell) -> bool:
    """Then it is a reading, and no sensor's name."""
    return bool(_FRACTION.fullmatch(shown(cell)[:60]))


def quoted(cell: Cell) -> str:
    """A cell's text, cut to fit one line of a message."""
    line = " ".join(shown(cell)[:200].split())
    return line if len(line) <= 80 else line[:79] + "…"


def listed(names: list[str]) -> str:
    shown_names = ", ".join(_("“{typed}”", typed=quoted(name)) for name in names[:_MOST_LISTED])
    return shown_names if len(names) <= _MOST_LISTED else shown_names + ", …"


def trimmed(cells: list[Cell]) -> list[Cell]:
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]
