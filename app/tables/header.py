"""Finding the header: on which sheet, at which separator and in which row."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from app.tables.delimited import SPACE, WIDE_SPACE
from app.tables.headings import HeadingMatcher, name_and_unit
from app.tables.inference import infer_by_units
from app.tables.limits import HEAD_ROWS, MAX_COLUMNS
from app.tables.preamble import units_row_above
from app.tables.sensor_names import with_sensor_names
from app.tables.sheet import Cell, Row, Sheet, shown, trimmed
from app.tables.units import unit_symbol, units_for
from methods.frame.readings import Column
from resources.errors import InputError

# A unit may follow, but `101, Ом` and `101_ohm` are headings.
_NUMERIC = re.compile(r"[-+−–]?[.,]?\d[\d\s.,]*?(?:[eEеЕ][-+−]?\d+)?(?:(?<![\s,])\s?[^\d\s(\[_/]{1,4})?")
_PROCESSING = {"", "Smp", "Avg"}  # the row that Campbell's loggers write under the units
_ROWS_COMPARED = 30
_MOST_CELLS_TRIED = 5000  # as headings; a wide sheet of prose would take long
_LONGEST_HEADING_WORDS = 6
_LONGEST_HEADER_WORDS = 100


@dataclass(frozen=True)
class Header:
    """The headings found on a sheet, and where they stand."""

    sheet: Sheet
    headings: list[str]  # with the units from a row below; blank in a table with no header
    own_rows: list[Row]  # the header and its units row, as typed
    above: list[Row]
    below: list[Row]  # the first few
    known: int  # how many columns its headings name
    fits: bool  # it names every required column

    @property
    def last_line(self) -> int:
        return max((line for line, _cells in self.above + self.own_rows), default=0)

    @property
    def rank(self) -> tuple[float, ...]:
        """Which reading of a file is best: by its headings, then by how well the rows line up under them."""
        width = len(self.headings)
        rows = [cells for _line, cells in self.below[:_ROWS_COMPARED]]
        aligned = sum(len(trimmed(cells)) <= width <= len(cells) and has_number(cells) for cells in rows)
        share = aligned / max(len(rows), 1)
        # Spaces also find known words inside other headings, so they count only where no other separator does.
        is_firm = (
            self.known > 1 and self.sheet.separator != SPACE and (self.sheet.separator != WIDE_SPACE or share > 0.5)
        )
        lines_up = width > 1 and share > 0
        return is_firm, self.fits and bool(rows), lines_up, self.known, width > 1, bool(self.own_rows), share


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and len(cell) < 60 and bool(_NUMERIC.fullmatch(cell)))


def has_number(cells: list[Cell]) -> bool:
    return any(map(is_number, cells))


def is_comment(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and cells[0].startswith(("#", "//"))


class HeaderFinder:
    """Finds the header among titles and empty rows."""

    def __init__(self, columns: Sequence[Column], remembered: Collection[str]) -> None:
        self.matcher = HeadingMatcher(columns)
        self._columns = columns
        self._required = {column.name for column in columns if column.required}
        self._remembered = remembered

    def find(self, sheet: Sheet) -> Header:
        rows = list(islice(_rows_until_fault(sheet), HEAD_ROWS + _ROWS_COMPARED))
        best = None
        best_rank = (False, False, False, 0)
        cells_left = _MOST_CELLS_TRIED
        for index, (_line, cells) in enumerate(rows[:HEAD_ROWS]):
            if sum(map(is_number, cells)) * 2 > len(trimmed(cells)) and not self._names_sensors(rows, index):
                if best and best.fits and not is_comment(cells):
                    break  # a later header must not hide these readings
                continue
            header = self._header_at(sheet, rows, index)
            heads_numbers = _heads_numbers(header.below)
            rank = (header.fits, header.known > 1, heads_numbers, header.known)
            if (header.known > 1 or (header.known and heads_numbers)) and rank > best_rank:
                best = header
                best_rank = rank
            cells_left -= len(header.headings)
            if (header.fits and heads_numbers) or cells_left < 0:
                break
        return best or self._by_shape(sheet, rows)

    def _names_sensors(self, rows: list[Row], index: int) -> bool:
        """Whether a row's numbers are serial numbers: over a row of units, or as in `t, °C; 101 Ом; 102 Ом`."""
        below = [shown(cell) for _line, cells in rows[index + 1 : index + 2] for cell in cells if cell != ""]
        if len(below) > 1 and all(unit_symbol(cell[:40]) for cell in below):
            return True
        words = [shown(cell) for cell in rows[index][1] if cell != ""]
        has_heading = any((match := self.matcher.match(word)) and match.unit for word in words)
        return has_heading and all(name_and_unit(word)[1] for word in words if is_number(word))

    def _by_shape(self, sheet: Sheet, rows: list[Row]) -> Header:
        """With no known heading, the header is the row of words above the first usual row of numbers."""
        widths = Counter(len(trimmed(cells)) for _line, cells in rows if has_number(cells))
        if not widths:
            return self._header_at(sheet, rows, 0) if rows else Header(sheet, [], [], [], [], 0, False)
        width = widths.most_common(1)[0][0]
        first = next(n for n, (_line, cells) in enumerate(rows) if has_number(cells) and len(trimmed(cells)) >= width)
        for index in (first - 2, first - 1):
            cells = trimmed(rows[index][1]) if index >= 0 else []
            if len(cells) >= width and not has_number(cells) and any(shown(cell)[:1].isalpha() for cell in cells):
                header = self._header_at(sheet, rows, index)
                if index + len(header.own_rows) == first:
                    return header
        return Header(sheet, [""] * min(max(widths), MAX_COLUMNS), [], rows[:first], rows[first:], 0, False)

    def _header_at(self, sheet: Sheet, rows: list[Row], index: int) -> Header:
        headings = self._headings(rows[index][1], sheet.separator)
        end = index + 1
        if end < len(rows) and self._is_units_row(rows[end][1], headings, sheet.separator):
            headings = _with_units(headings, [shown(cell) for cell in trimmed(rows[end][1])])
            end += 1
            if end < len(rows) and {shown(cell) for cell in rows[end][1]} <= _PROCESSING:
                end += 1
        elif end < len(rows) and (by_sensor := with_sensor_names(headings, rows[end][1], spanning=True)):
            headings = by_sensor
            end += 1
        elif index and (by_sensor := with_sensor_names(headings, rows[index - 1][1], spanning=False)):
            headings = by_sensor
            index -= 1
        else:
            headings = _with_units(headings, units_row_above(rows[:index], headings))
        matches = [self.matcher.match(heading) for heading in headings]
        inferred = infer_by_units(headings, matches, self._columns)
        # An unknown unit hints at the wrong separator, and a row of units over words is part of the preamble.
        if _heads_numbers(rows[end:]) and not any(match and match.unknown_unit for match in inferred):
            matches = inferred
        named = {match.column.name for match in matches if match}
        if any(match and match.sensor for match in matches):
            named.add("serial")
        taught = sum(
            heading in self._remembered and not match for heading, match in zip(headings, matches, strict=True)
        )
        known = len(named) + taught
        fits = known > 1 and len(self._required - named) <= taught
        return Header(sheet, headings, rows[index:end], rows[:index], rows[end:], known, fits)

    def _headings(self, cells: list[Cell], separator: str) -> list[str]:
        words = [" ".join(shown(cell).split()) for cell in trimmed(cells[:MAX_COLUMNS])]
        if separator in (SPACE, WIDE_SPACE) and words[:1] == ["#"]:
            del words[0]  # a header written as a comment
        if separator == SPACE and len(words) <= _LONGEST_HEADER_WORDS:
            return self._rejoined(words, " ", _LONGEST_HEADING_WORDS)
        return self._rejoined(words, ", ", 2) if separator == "," else words

    def _rejoined(self, words: list[str], joint: str, most: int) -> list[str]:
        """Mend headings such as `R, Ом` that the separator cut in two."""
        headings = []
        start = 0
        while start < len(words):
            lengths = range(min(most, len(words) - start), 1, -1)
            length = next((n for n in lengths if self._is_one_heading(words[start : start + n], joint)), 1)
            headings.append(joint.join(words[start : start + length]))
            start += length
        return headings

    def _is_one_heading(self, words: list[str], joint: str) -> bool:
        if joint != " ":
            unit = unit_symbol(words[1][:40])
            if match := self.matcher.match(words[0]):
                return not match.unit and unit in set(units_for(match.column)) - {""}
            return len(words[1]) > 1 and bool(unit) and bool(words[0]) and not name_and_unit(words[0])[1]
        if len(words) == 2 and (words[0].endswith(",") or words[1].startswith(("(", "["))):
            return True
        if any((whole := self.matcher.match(word)) and whole.unit for word in words):
            return False
        match = self.matcher.match(" ".join(words))
        if match is None or match.unknown_unit or any(word.endswith((",", ")", "]")) for word in words[:-2]):
            return False
        return bool(match.column.unit) or not any(sign in word for word in words for sign in ",([")

    def _is_units_row(self, cells: list[Cell], headings: list[str], separator: str) -> bool:
        if has_number(cells) or (separator in (SPACE, WIDE_SPACE) and len(cells) != len(headings)):
            return False
        for heading, cell in zip(headings, cells, strict=False):
            match = self.matcher.match(heading)
            if unit_symbol(shown(cell)[:40]) and (match is None or match.column.unit):
                return True
        return False


def _heads_numbers(below: list[Row]) -> bool:
    return next((has_number(cells) for _line, cells in below if not is_comment(cells)), False)


def _with_units(headings: list[str], units: list[str]) -> list[str]:
    return [_with_unit(heading, unit) for heading, unit in zip_longest(headings, units, fillvalue="")]


def _with_unit(heading: str, unit: str) -> str:
    is_repeated = bool(unit_symbol(unit[:40])) and name_and_unit(heading)[1] == unit_symbol(unit[:40])
    if unit == heading or is_repeated or not unit.strip("-–—[]() "):
        return heading
    return f"{heading.rstrip(',')}, {unit}" if heading else unit


def _rows_until_fault(sheet: Sheet) -> Iterator[Row]:
    """A fault may be only that of a wrong separator. A real one is met again when the table is read."""
    try:
        yield from sheet.rows()
    except InputError:
        return
