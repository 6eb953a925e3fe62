"""A sheet: the table of one point or one part, with what follows from its cells. It knows no standard and no face."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from resources.errors import InputError
from resources.i18n import Text, _, text
from resources.numbers import fixed
from resources.quantities import convert, parse_quantity, spell_quantity
from resources.schematics import Schematic

Values = Mapping[str, float]  # by the cells' keys, each in its cell's own unit
Units = Mapping[str, str]  # the user's choice: which unit to show in place of which
Deed = tuple[str, Mapping[str, Any]]  # a prompt's key and its `about`, for the simulated technician


@dataclass(frozen=True)
class Cell:
    """The place of one number."""

    key: str  # it is stored, so it must not change between versions, and holds no serial number
    row: int
    column: int
    unit: str
    bounds: tuple[float, float]  # a number outside is refused
    role: str  # the instrument that shows it
    part: str | None = None
    hint: Text | None = None  # what to do to get it
    about: Mapping[str, Any] = field(default_factory=dict)
    action: str = "read"  # the simulated technician's
    awaits_hand: bool = False  # a connected meter is read only once the technician says so
    name: Text | None = None  # where its column and its row do not name it
    needs_settling: bool = True  # it is too early until the sheet's wait is over
    moment: str = ""  # cells that are read at one state of the bench share it; by default, those of a row do

    def parse(self, typed: str, units: Units) -> float:
        return parse_quantity(typed, self.unit, units.get(self.unit, ""), self.bounds)

    def spell(self, value: float, units: Units) -> str:
        return spell_quantity(value, self.unit, units.get(self.unit, ""))


@dataclass(frozen=True)
class Total:
    """A line under the cells, with a figure for some of the columns."""

    title: Text
    figures: Mapping[int, float]
    decimals: int | None = None  # None: in the column's own unit, with one digit more than its cells


@dataclass
class Findings:
    """What a method makes of a sheet's cells so far."""

    doubts: dict[str, Text] = field(default_factory=dict)  # by cell: why it looks like a slip
    notes: dict[str, Text] = field(default_factory=dict)  # by cell: a figure to show beside it
    totals: list[Total] = field(default_factory=list)
    alerts: list[Text] = field(default_factory=list)  # of the sheet as a whole; the evaluation finds these too
    outcome: Text | None = None
    verdict: str = ""


@dataclass(frozen=True)
class Sheet:
    """The layout of a sheet, its order of measuring and its rules."""

    key: str  # its step's
    title: Text
    instruction: Text
    clause: str
    rows: Sequence[Text]
    columns: Sequence[Text]
    cells: Sequence[Cell]  # in the order of measuring
    readings: Callable[[Values], dict[str, dict[str, Any]]]  # the method's rows that are complete, each in its slot
    judge: Callable[[Values], Findings]
    facts: Callable[[Values], dict[str, dict[str, Any]]] = lambda values: {}
    details: tuple[Text, ...] = ()
    schematic: Schematic | None = None
    deeds: tuple[Deed, ...] = ()
    fault: str = "open"  # of a part that the technician sets aside
    settling_s: float = 0.0  # how long the standard says to wait before the first reading
    steps: Mapping[str, str] = field(default_factory=dict)  # by part, where each part has a step of its own

    def step_of(self, part: str | None) -> str:
        return self.steps.get(part or "", self.key)

    @property
    def waited_words(self) -> Text:
        return text("It had its {minutes:g} min beforehand", minutes=self.settling_s / 60)

    @cached_property
    def step_keys(self) -> list[str]:
        return list(dict.fromkeys(self.step_of(cell.part) for cell in self.cells))

    @cached_property
    def by_key(self) -> dict[str, Cell]:
        return {cell.key: cell for cell in self.cells}

    @cached_property
    def by_place(self) -> dict[tuple[int, int], Cell]:
        return {(cell.row, cell.column): cell for cell in self.cells}

    def name(self, cell: Cell) -> Text:
        return cell.name or text("{column}, {row}", column=self.columns[cell.column], row=self.rows[cell.row])

    def column_unit(self, column: int) -> str:
        """Empty where its cells differ: the sheet is then a form, and each cell shows its own."""
        found = {cell.unit for cell in self.cells if cell.column == column}
        return found.pop() if len(found) == 1 else ""


@dataclass(frozen=True)
class Correction:
    """One change of a cell that had a value."""

    cell: str
    old: float
    new: float | None
    who: str
    at: str  # ISO 8601
    reason: Text


@dataclass(frozen=True)
class Statement:
    """The technician's word that the part had settled before its sheet was opened."""

    who: str
    at: str  # ISO 8601


@dataclass(frozen=True, eq=False)
class FilledSheet:
    """A sheet at one moment. It never changes, so any thread may look at it."""

    sheet: Sheet
    values: Values
    corrections: tuple[Correction, ...] = ()
    shut: frozenset[str] = frozenset()  # cells that need no value: their part is set aside, or was measured before
    connected: frozenset[str] = frozenset()  # roles that are read without the technician
    is_closed: bool = False  # the technician has gone on from it, so a change needs a reason
    untimely: Mapping[str, Text] = field(default_factory=dict)  # by cell: a doubt about when it was read
    statements: tuple[Statement, ...] = ()

    @cached_property
    def findings(self) -> Findings:
        found = self.sheet.judge({key: value for key, value in self.values.items() if key not in self.shut})
        for key, doubt in self.untimely.items():
            other = found.doubts.get(key)
            found.doubts[key] = text("{first} {second}", first=other, second=doubt) if other else doubt
        return found

    @cached_property
    def empty(self) -> list[Cell]:
        return [cell for cell in self.sheet.cells if cell.key not in self.values and cell.key not in self.shut]

    def may_type(self, cell: Cell) -> bool:
        return cell.key not in self.shut and (cell.key in self.values or cell.role not in self.connected)

    def _decimals(self, column: int, units: Units) -> int:
        """The most that any cell of the column shows."""
        cells = [cell for cell in self.sheet.cells if cell.column == column and cell.key in self.values]
        spelt = (cell.spell(self.values[cell.key], units).replace(",", ".") for cell in cells)
        return max((len(each.partition(".")[2]) for each in spelt), default=0)

    def spell(self, cell: Cell, units: Units) -> str:
        """With the zeros that line it up with its column."""
        if cell.key not in self.values:
            return ""
        value = self.values[cell.key]
        if not self.sheet.column_unit(cell.column):
            return cell.spell(value, units)
        return fixed(convert(value, cell.unit, units.get(cell.unit, cell.unit)), self._decimals(cell.column, units))

    def spell_total(self, total: Total, column: int, units: Units) -> str:
        if (figure := total.figures.get(column)) is None:
            return ""
        if total.decimals is not None:
            return fixed(figure, total.decimals)
        unit = self.sheet.column_unit(column)
        return fixed(convert(figure, unit, units.get(unit, unit)), min(self._decimals(column, units) + 1, 9))

    def describe(self, correction: Correction, units: Units) -> str:
        cell = self.sheet.by_key[correction.cell]
        new = "—" if correction.new is None else cell.spell(correction.new, units)
        change = f"{cell.spell(correction.old, units)} → {new} {_(units.get(cell.unit, cell.unit))}"
        return f"{self.sheet.name(cell)}: {change}. {correction.reason}"

    def place_block(self, start: Cell, block: str) -> tuple[dict[str, str], str]:
        """The text that a pasted block puts in each cell, and its lines that are left for the next sheet.

        A table keeps its shape. Lines without a number above it are headings, and a first column that only counts or
        names the rows is dropped. A single column is a single column, and a single line runs in the order of measuring.
        """
        lines = [line for line in block.splitlines() if line.strip()]
        while lines and not any(_is_number(word) for word in _split(lines[0])):
            del lines[0]
        table = [_split(line) for line in lines]
        if not table:
            raise InputError(_("There are no numbers to paste"))
        sheet = self.sheet
        if len(table) == 1:
            following = [cell for cell in sheet.cells[sheet.cells.index(start) :] if self.may_type(cell)]
            _require_room(len(table[0]), len(following))
            return {cell.key: word for cell, word in zip(following, table[0], strict=False) if word}, ""
        rows = sorted({cell.row for cell in sheet.cells if cell.row >= start.row})
        columns = sorted({cell.column for cell in sheet.cells if cell.column >= start.column})
        taken = table[: len(rows)]
        if max(map(len, taken)) > len(columns) and _are_labels([words[0] for words in taken], sheet, rows):
            taken = [words[1:] for words in taken]
        _require_room(max(map(len, taken)), len(columns))
        placed = {
            cell.key: word
            for row, words in zip(rows, taken, strict=False)
            for column, word in zip(columns, words, strict=False)
            if word and (cell := sheet.by_place.get((row, column))) and self.may_type(cell)
        }
        return placed, "\n".join(lines[len(rows) :])


def is_block(pasted: str) -> bool:
    """It holds more than one cell's text."""
    lines = [line for line in pasted.splitlines() if line.strip()]
    return len(lines) > 1 or any(len(_split(line)) > 1 for line in lines)


def _split(line: str) -> list[str]:
    """Spaces part the cells only where nothing else does: they may also part groups of digits."""
    if _is_number(line) and not line.split()[0].isdecimal():
        return [line.strip()]
    separator = next((each for each in "\t;" if each in line), None)
    return [word.strip() for word in line.rstrip("\t; ").split(separator)]


def _is_number(word: str) -> bool:
    try:
        parse_quantity(word, "")
    except InputError:
        return False
    return True


def _are_labels(words: list[str], sheet: Sheet, rows: list[int]) -> bool:
    if words == [str(sheet.rows[row]) for row in rows[: len(words)]] or not any(map(_is_number, words)):
        return True
    counts = [word.rstrip(".)") for word in words]
    return counts[0].isdecimal() and counts == [str(int(counts[0]) + index) for index in range(len(counts))]


def _require_room(needed: int, room: int) -> None:
    if needed > room:
        raise InputError(
            _(
                "The block is {needed} numbers wide, and from this cell there is room for {room}",
                needed=needed,
                room=room,
            )
        )
