"""XLS of Excel 95 to 2003 (BIFF5 and BIFF8, [MS-XLS])."""

import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

from app.tables import limits
from app.tables.sheet import ROWS_PER_REPORT, Cell, Progress
from app.tables.workbooks.builder import (
    DamagedError,
    WorkbookBuilder,
    error_cell,
    excel_format_kind,
    excel_number,
    uncalculated_cell,
)
from app.tables.workbooks.compound import read_stream

_BIFF8 = 0x0600
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Kind(IntEnum):
    FORMULA = 0x06
    EOF = 0x0A
    FILEPASS = 0x2F
    CONTINUE = 0x3C
    CODEPAGE = 0x42
    BOUNDSHEET = 0x85
    MULRK = 0xBD
    RSTRING = 0xD6
    XF = 0xE0
    MERGECELLS = 0xE5
    SST = 0xFC
    LABELSST = 0xFD
    RECALCID = 0x1C1
    NUMBER = 0x203
    LABEL = 0x204
    BOOLERR = 0x205
    STRING = 0x207
    RK = 0x27E
    FORMAT = 0x41E
    BOF = 0x809


_CELLS = {_Kind.NUMBER, _Kind.RK, _Kind.LABELSST, _Kind.LABEL, _Kind.RSTRING, _Kind.BOOLERR, _Kind.FORMULA}


def read_xls(data: bytes, builder: WorkbookBuilder, progress: Progress) -> None:
    workbook = _Workbook(read_stream(data, ("Workbook", "Book")), builder, progress)
    for name, offset in workbook.read_globals():
        builder.start_sheet(name)
        workbook.read_sheet(offset)


class _Record:
    """A record's bytes, with those of the CONTINUE records after it."""

    def __init__(self, kind: int, first_piece: bytes) -> None:
        self.kind = kind
        self.pieces = [first_piece]
        self._piece = self._offset = 0

    def take(self, count: int) -> bytes:
        taken = []
        while count > (left := len(self.pieces[self._piece]) - self._offset):
            taken.append(self.pieces[self._piece][self._offset :])
            self._piece, self._offset, count = self._piece + 1, 0, count - left
        self._offset += count
        return b"".join(taken) + self.pieces[self._piece][self._offset - count : self._offset]

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def unicode_string(self, length: int) -> str:
        (flags,) = self.take(1)
        (runs,) = self.unpack("<H") if flags & 8 else (0,)
        (phonetic_bytes,) = self.unpack("<I") if flags & 4 else (0,)
        encoded = b""
        while length:
            if self._offset == len(self.pieces[self._piece]):
                (flags,) = self.take(1)  # each piece says anew whether its characters are wide
            width = 2 if flags & 1 else 1
            count = min(length, (len(self.pieces[self._piece]) - self._offset) // width)
            if not count:
                raise DamagedError
            characters = self.take(count * width)
            encoded += characters if width == 2 else characters.decode("latin-1").encode("utf-16-le")
            length -= count
        self.take(4 * runs + phonetic_bytes)
        return encoded.decode("utf-16-le", "replace")


class _Workbook:
    def __init__(self, stream: bytes, builder: WorkbookBuilder, progress: Progress) -> None:
        self._stream, self._builder, self._progress = stream, builder, progress
        self._is_unicode = struct.unpack_from("<H", stream, 4)[0] == _BIFF8
        self._code_page = "cp1251"
        self._was_calculated = False
        self._strings: list[str] = []
        self._formats: dict[int, str] = {}  # the kind of each cell style's number format
        self._done_bytes = self._done_records = 0

    def read_globals(self) -> list[tuple[str, int]]:
        """The visible sheets, each with where it starts."""
        sheets = []
        codes: dict[int, str] = {}
        for record in self._records(0):
            match record.kind:
                case _Kind.FILEPASS:
                    raise DamagedError
                case _Kind.CODEPAGE:
                    self._code_page = f"cp{record.unpack('<H')[0]}"
                case _Kind.RECALCID:
                    self._was_calculated = True
                case _Kind.FORMAT:
                    (format_id,) = record.unpack("<H")
                    codes[format_id] = self._string(record, "<H" if self._is_unicode else "<B")
                case _Kind.XF:
                    (format_id,) = record.unpack("<2xH")
                    self._formats[len(self._formats)] = excel_format_kind(format_id, codes.get(format_id, ""))
                case _Kind.SST:
                    (count,) = record.unpack("<4xI")
                    limits.check_extent(0, 0, count)
                    self._strings = [self._string(record) for _number in range(count)]
                case _Kind.BOUNDSHEET:
                    offset, hidden, sheet_type = record.unpack("<IBB")
                    if not hidden & 3 and not sheet_type:
                        sheets.append((self._string(record, "<B"), offset))
        return sheets

    def read_sheet(self, offset: int) -> None:
        row = index = 0
        for record in self._records(offset):
            if record.kind in _CELLS:
                row, index, style = record.unpack("<HHH")
                self._builder.put(row + 1, index, self._cell(record, style))
            elif record.kind == _Kind.STRING:  # the result of the formula before it
                self._builder.put(row + 1, index, self._string(record))
            elif record.kind == _Kind.MULRK:
                row, first = record.unpack("<HH")
                for index, (style, packed) in enumerate(struct.iter_unpack("<Hi", record.pieces[0][4:-2]), first):
                    self._builder.put(row + 1, index, self._number(_unpacked(packed), style))
            elif record.kind == _Kind.MERGECELLS:
                for top, bottom, left, _right in struct.iter_unpack("<4H", record.pieces[0][2:]):
                    self._builder.merge_down(top + 1, bottom + 1, left)

    def _cell(self, record: _Record, style: int) -> Cell:
        match record.kind:
            case _Kind.NUMBER:
                return self._number(record.unpack("<d")[0], style)
            case _Kind.RK:
                return self._number(_unpacked(record.unpack("<i")[0]), style)
            case _Kind.LABELSST:
                return self._strings[int(record.unpack("<I")[0])]
            case _Kind.BOOLERR:
                return _truth_or_error(*record.take(2))
            case _Kind.FORMULA:
                return self._formula_result(record.take(8), style)
        return self._string(record)

    def _formula_result(self, result: bytes, style: int) -> Cell:
        if result[6:] != b"\xff\xff":
            return self._number(struct.unpack("<d", result)[0], style)
        if result[0] in (1, 2):
            return _truth_or_error(result[2], result[0] == 2)
        # Programs that cannot calculate save an empty text as the result.
        return uncalculated_cell("…") if result[0] == 3 and not self._was_calculated else ""

    def _number(self, number: float, style: int) -> Cell:
        return excel_number(number, self._formats.get(style, ""))

    def _string(self, record: _Record, length_layout: str = "<H") -> str:
        (length,) = record.unpack(length_layout)
        if self._is_unicode:
            return record.unicode_string(length).strip()
        return record.take(length).decode(self._code_page, "replace").strip()

    def _records(self, offset: int) -> Iterator[_Record]:
        """The records from a BOF to its EOF, without those of the charts inside."""
        depth, record = 0, None
        while True:
            kind, size = struct.unpack_from("<HH", self._stream, offset)
            piece = self._stream[offset + 4 : offset + 4 + size]
            offset += 4 + size
            self._count(4 + size)
            if kind == _Kind.CONTINUE and record:
                record.pieces.append(piece)
                continue
            if record:
                yield record
            depth += kind == _Kind.BOF
            if depth == 0:
                raise DamagedError
            record = _Record(kind, piece) if depth == 1 else None
            depth -= kind == _Kind.EOF
            if depth == 0:
                return

    def _count(self, size: int) -> None:
        self._done_bytes += size
        self._done_records += 1
        if self._done_bytes > len(self._stream):  # sheets that overlap
            raise DamagedError
        if self._done_records % ROWS_PER_REPORT == 0:
            self._progress(self._done_bytes / len(self._stream))


def _unpacked(packed: int) -> float:
    """An RK number: 30 bits of an integer or of a double, perhaps in hundredths."""
    number: float = float(packed >> 2) if packed & 2 else struct.unpack("<d", struct.pack("<4xi", packed & ~3))[0]
    return number / 100 if packed & 1 else number


def _truth_or_error(value: int, is_error: int) -> Cell:
    if is_error:
        return error_cell(_ERRORS.get(value, "#N/A"))
    return "TRUE" if value else "FALSE"
