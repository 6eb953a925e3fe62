"""One unbroken stay at a sheet: the wait that opens it, and the cells that a break has parted from their fellows."""

import math
from dataclasses import replace

from instruments.sheet import Cell, FilledSheet
from methods.frame.session import Session
from resources.i18n import text


def _moment(cell: Cell) -> str | int:
    return cell.moment or cell.row


class Sitting:
    """The wait starts afresh after a break, because nobody knows where the part was meanwhile."""

    def __init__(self, session: Session, found: FilledSheet) -> None:
        self._clock = session.clock
        self._settled_s = self._clock.now_s() + (0.0 if session.is_notebook else found.sheet.settling_s)
        self._before_break = {} if session.is_notebook else dict(found.values)

    @property
    def wait_left_s(self) -> float:
        return float(max(math.floor(self._settled_s - self._clock.now_s()), 0))

    def end_wait(self) -> None:
        self._settled_s = self._clock.now_s()

    def mark_parted(self, filled: FilledSheet) -> FilledSheet:
        """Until it is typed over, or until the cells that are read with it are filled too."""
        self._before_break = {
            key: value for key, value in self._before_break.items() if filled.values.get(key) == value
        }
        unfinished = {_moment(cell) for cell in filled.empty if cell.role}
        doubt = text("Entered before the break. Read it again, and type over it if it has moved.")
        parted = {
            cell.key: doubt
            for cell in filled.sheet.cells
            if cell.key in self._before_break and cell.key not in filled.shut and _moment(cell) in unfinished
        }
        return replace(filled, untimely=parted | dict(filled.untimely))
