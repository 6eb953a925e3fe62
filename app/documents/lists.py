"""Any list on paper: the journal, the register, the trail."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.documents.issuing import merge_pdfs
from app.documents.typesetting import set_template
from app.documents.typography import LONGEST_WORD
from methods.frame.progress import report_progress
from methods.frame.report import Table
from resources.errors import InputError
from resources.i18n import _, format_moment

MOST_PRINTED_ROWS = 20_000
_ROWS_AT_ONCE = 1000  # Typst holds every cell of one file in memory
_LINE_LETTERS = 175  # that fit across the page at 9 pt
_WIDEST_LETTERS = 46


@dataclass(frozen=True)
class Counts(Table):
    """A table whose cells are whole numbers, after its first few columns."""

    label_columns: int = 1


def counted_columns(table: Table) -> range:
    return range(table.label_columns if isinstance(table, Counts) else len(table.headings), len(table.headings))


def printed_list(tables: Sequence[Table], laboratory: str) -> bytes:
    """The first table gives the title. A very long list is set in parts, each with its own page numbers."""
    if sum(len(table.rows) for table in tables) > MOST_PRINTED_ROWS:
        raise InputError(_("That is too many rows to print. Save it for a spreadsheet instead."))
    parts: list[list[dict[str, Any]]] = [[]]
    for place, table in enumerate(tables):
        laid_out = _lay_out(table if place else replace(table, title=""))
        for start in range(0, len(table.rows) or 1, _ROWS_AT_ONCE):
            if start:
                parts.append([])
            parts[-1].append(laid_out | {"rows": laid_out["rows"][start : start + _ROWS_AT_ONCE]})
    now = format_moment(datetime.datetime.now(datetime.UTC))
    pdfs = []
    for done, part in enumerate(parts):
        report_progress(done / len(parts))
        numbering = _("Part {part} of {parts}", part=done + 1, parts=len(parts)) + ". " if len(parts) > 1 else ""
        words = {
            "title": tables[0].title or _("List"),
            "laboratory": laboratory,
            "summary": _("Rows: {count}. Printed {when}", count=len(tables[0].rows), when=now),
            "page_words": numbering + _("Page {page} of {pages}"),
            "tables": part,
        }
        pdfs.append(set_template("list.typ", words))
    return merge_pdfs(pdfs)


def _lay_out(table: Table) -> dict[str, Any]:
    """A column is at least as wide as its longest word, and the room that is left goes to the longer texts."""
    least = []
    wanted: list[float] = []
    is_cut = []
    for index, heading in enumerate(table.headings):
        cells = {row[index] for row in table.rows}
        longest_word = max((len(word) for cell in (heading, *cells) for word in cell.split()), default=1)
        least.append(min(longest_word, LONGEST_WORD) + 3)
        longest_cell = max(map(len, cells), default=0) + 3
        wanted.append(max(least[-1], min(longest_cell, _WIDEST_LETTERS)))
        is_cut.append(longest_cell > _WIDEST_LETTERS)
    spare = max(_LINE_LETTERS - sum(wanted), 0) / max(sum(is_cut), 1)
    wanted = [each + spare if cut else each for each, cut in zip(wanted, is_cut, strict=True)]
    scale = min(1.0, max(_LINE_LETTERS / sum(wanted), 0.85), _LINE_LETTERS / sum(least))
    share = min(1.0, (_LINE_LETTERS / scale - sum(least)) / max(sum(wanted) - sum(least), 1))
    return {
        "title": table.title,
        "scale": scale,
        "widths": [low + share * (high - low) for low, high in zip(least, wanted, strict=True)],
        "headings": table.headings,
        "counts": list(counted_columns(table)),
        "rows": [{"cells": row, "is_struck": place in table.struck} for place, row in enumerate(table.rows)],
    }
