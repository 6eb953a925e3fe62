"""Any list as a file. Its cells are text, as on the screen, so a serial number keeps its zeros."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.documents.lists import counted_columns, printed_list
from app.exports.spreadsheets import csv_file, xlsx_file
from app.workstation.files import save_file
from methods.frame.report import Table
from resources.errors import InputError
from resources.i18n import _

SUFFIXES = (".xlsx", ".csv", ".pdf")
_LONGEST_SHEET_NAME = 28  # Excel takes 31, and a very long sheet gets a number


@dataclass(frozen=True)
class _ListSheet:
    table: Table

    @property
    def name(self) -> str:
        words = re.sub(r"[^\w .,-]+", " ", self.table.title).strip() or _("List")
        if len(words) > _LONGEST_SHEET_NAME:
            return words[: _LONGEST_SHEET_NAME + 1].rsplit(" ", 1)[0].rstrip(",")
        return words

    @property
    def rows(self) -> Sequence[Any]:
        return self.table.rows

    def lines(self) -> Iterator[list[Any]]:
        yield self.table.headings
        counted = counted_columns(self.table)
        for row in self.table.rows:
            yield [int(cell) if index in counted else cell for index, cell in enumerate(row)]


def require_list_file(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(_("{file} must end in one of: {endings}", file=str(path), endings=", ".join(SUFFIXES)))


def save_list(path: Path, table: Table, laboratory: str = "", counts: Table | None = None) -> list[Path]:
    """By the name's ending. A CSV file holds one table, so the counts go beside it."""
    require_list_file(path)
    tables = [table, *([counts] if counts else [])]
    match path.suffix.lower():
        case ".pdf":
            files = {path: printed_list(tables, laboratory)}
        case ".xlsx":
            files = {path: xlsx_file(list(map(_ListSheet, tables)))}
        case _:
            paths = (path, path.with_stem(f"{path.stem}-counts"))
            files = {own: csv_file(_ListSheet(each)) for own, each in zip(paths, tables, strict=False)}
    for own, content in files.items():
        save_file(own, content)
    return list(files)
