"""From the cells of one column to its values."""

import math
import re
import unicodedata
from dataclasses import dataclass, field

from app.tables.sheet import Cell, Spoilt, quoted, shown
from app.tables.units import unit_symbol, units_for
from methods.frame.readings import Column
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import OVERLOAD, parse_number, significant
from resources.units import convert

_PLAIN = re.compile(r"-?\d{1,30}(?:([.,])\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"[-+−–]?[1-9]\d{0,2}(?:([.,])\d{3}(?:(?:\1\d{3})+|(?=[.,]\d))|(['’])\d{3}(?:\2\d{3})*)([.,]\d+)?"
)
_WITH_UNIT = re.compile(r"(.*?\d[.,]?)\s*([^\d\s.,][^\d]*(?:[24]W)?)")
_POWER_OF_TEN = re.compile(r"\s*[·×*xх]\s*10(?:\^|(?=[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]))")
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_FULL_WIDTH = {ord("！") + step: ord("!") + step for step in range(94)}  # the wide twins of printable ASCII
_NO_VALUE = frozenset(("-", "--", "–", "—", "−", "n/a", "na", "null", "н/д", "нет"))
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|Н/Д|[A-ZА-Я/0]{3,}[!?]|#{2,})|Err:\d{3}")
_FORCED_TEXT = re.compile(r'="(.*)"')
_MONTHS = "янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_REWRITTEN = re.compile(
    rf"\d\d?[-.](?:{_MONTHS})|(?:{_MONTHS})[-.]\d\d|\d\d?[./]\d\d?[./](?:19|20)\d\d|\d[.,]\d+E\+\d\d"
)
_EXACT_DIGITS = 1e15  # a spreadsheet keeps 15 digits of a number


@dataclass
class Field:
    """A column of the file that is read. It notes what can be judged only when the whole table has been seen."""

    index: int
    heading: str
    column: Column
    unit: str  # "" if the heading states none
    sensor: str = ""  # whose readings it holds, in a table with a column for each sensor
    unit_index: int | None = None  # of a column that gives each cell's unit
    sure_marks: set[str] = field(default_factory=set)  # decimal marks in cells that read only one way
    doubtful_marks: dict[str, tuple[int, str]] = field(default_factory=dict)  # each mark's first cell like 1,234
    has_stored_fractions: bool = False
    unit_was_assumed: bool = False
    no_value: tuple[int, str] | None = None  # the first cell with a dash or a word in place of a number
    rewritten: tuple[int, str] | None = None  # the first text that looks like a spreadsheet's date or exponent

    def __post_init__(self) -> None:
        self.own_unit = units_for(self.column)[0]
        self._may_be_blank = self.column.blank_ok or not self.column.required or bool(self.sensor)
        self._low, self._high = self.column.plausible or (-math.inf, math.inf)

    def read(self, cells: list[Cell], line: int) -> str | int | float | None:
        """The value in this row, or None if it is rightly blank."""
        cell = cells[self.index]
        if isinstance(cell, Spoilt):
            raise InputError(str(cell.cause))
        if cell == "":
            if self._may_be_blank:
                return None
            raise InputError(_("the cell is empty"))
        if self.column.kind == "text":
            return self._text(cell, line)
        unit = self.unit if self.unit_index is None else self._unit_beside(cells[self.unit_index])
        if isinstance(cell, float):
            number = cell if abs(cell) < OVERLOAD else parse_number(shown(cell))
            self.has_stored_fractions |= not number.is_integer()
        elif plain := _PLAIN.fullmatch(cell):
            mark = plain[1]
            number = float(cell.replace(",", ".") if mark == "," else cell)
            if mark and mark not in self.sure_marks:
                self._note_mark(mark, cell, line)
        elif self._may_be_blank and cell.lower() in _NO_VALUE:
            self.no_value = self.no_value or (line, cell)
            return None
        else:
            number, unit = self._spelt_number(cell, unit, line)
        return self._checked(number, unit, cell)

    def _text(self, cell: str | float, line: int) -> str:
        if isinstance(cell, float):
            if not abs(cell) < _EXACT_DIGITS:
                raise InputError(
                    _("“{typed}” has lost digits in the spreadsheet: format the column as text", typed=shown(cell))
                )
            return shown(cell)
        if "\n" in cell:
            raise InputError(_("“{typed}” runs over several lines", typed=quoted(cell)))
        _refuse_spreadsheet_error(cell)
        if not self.rewritten and _REWRITTEN.fullmatch(cell):
            self.rewritten = line, cell
        if self.column.name != "serial":  # a label such as TPW has a meaning; a serial number stays as typed
            cell = cell.translate(_FULL_WIDTH)
        forced = _FORCED_TEXT.fullmatch(cell)
        # A й saved as two characters must not make a second sensor.
        return unicodedata.normalize("NFC", forced[1] if forced and forced[1] else cell)

    def _unit_beside(self, cell: Cell) -> str:
        if (unit := unit_symbol(quoted(cell))) in units_for(self.column) or cell == "":
            return unit or self.unit
        raise InputError(_("“{typed}” is in a unit that does not suit this column", typed=quoted(cell)))

    def _spelt_number(self, cell: str, unit: str, line: int) -> tuple[float, str]:
        _refuse_spreadsheet_error(cell)
        if len(cell) > 80:
            raise InputError(_("“{typed}” is not a number", typed=quoted(cell)))
        digits = cell.removeprefix("'").translate(_FULL_WIDTH)
        if forced := _FORCED_TEXT.fullmatch(digits):
            digits = forced[1]
        if (parts := _WITH_UNIT.fullmatch(digits)) and parts[2][0] not in "-+−–" and unit_symbol(parts[2]):
            digits = parts[1]
            unit = unit_symbol(parts[2])
            if unit not in units_for(self.column):
                raise InputError(_("“{typed}” is in a unit that does not suit this column", typed=cell))
        if (grouped := _GROUPED.fullmatch(digits)) and (group_mark := grouped[1] or grouped[2]) not in (
            grouped[3] or ""
        ):
            digits = digits.replace(group_mark, "")  # 1,234.5, 1.234,5 and 1,234,567 read only one way
            self.sure_marks.add("," if group_mark == "." else ".")
        if _POWER_OF_TEN.search(digits):
            digits = _POWER_OF_TEN.sub("e", digits).translate(_RAISED)
        try:
            number = parse_number(digits)
        except InputError:
            return parse_number(quoted(cell)), self.unit  # refuses again, quoting the whole cell
        for mark in ".,":
            if mark in digits:
                self._note_mark(mark, digits, line)
        return number, unit

    def _note_mark(self, mark: str, digits: str, line: int) -> None:
        if _MAYBE_THOUSANDS.fullmatch(digits):
            self.doubtful_marks.setdefault(mark, (line, digits))
        else:
            self.sure_marks.add(mark)

    def _checked(self, number: float, unit: str, cell: Cell) -> int | float:
        value = number
        if unit != self.own_unit:
            if unit:
                value = convert(number, unit, self.own_unit)
            else:
                self.unit_was_assumed = True
        if value <= 0 and self.column.unit == "ohm":
            raise InputError(_("“{typed}” is not a resistance above zero", typed=quoted(cell)))
        if not self._low <= value <= self._high:
            raise InputError(self._implausible(number, unit or self.own_unit, cell))
        if self.column.kind != "integer":
            return value
        if not value.is_integer():
            raise InputError(_("“{typed}” is not a whole number", typed=quoted(cell)))
        return int(value)

    def _implausible(self, number: float, unit: str, cell: Cell) -> str:
        cause = _(
            "“{typed}” is outside the plausible range, {low} to {high}",
            typed=quoted(cell),
            low=significant(self._low),
            high=f"{significant(self._high)} {self.own_unit}".strip(),
        )
        likely = [u for u in units_for(self.column) if self._low <= convert(number, u, self.own_unit) <= self._high]
        if not likely:
            return cause
        return _(
            "{cause}. If it is in {likely} and not {unit}, say so in the heading",
            cause=cause,
            likely=likely[0],
            unit=unit,
        )


def is_spreadsheet_error(cell: str) -> bool:
    return bool(_SPREADSHEET_ERROR.fullmatch(cell))


def _refuse_spreadsheet_error(cell: str) -> None:
    if is_spreadsheet_error(cell):
        raise InputError(_("“{typed}” is a spreadsheet's error, not a value", typed=quoted(cell)))
