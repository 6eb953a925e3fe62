"""The pieces that a document is made of. resources/templates/blocks.typ draws each kind."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from app.documents.plotting import lay_out_figure
from app.documents.tabulating import GAP_MM, TEXT_WIDTH_MM, lay_out_tables
from methods.frame.report import Figure, Report, Table
from resources.i18n import _

Block = dict[str, Any]

MOST_TABLE_ROWS = 3000  # some sixty pages; more would take minutes to set, and nobody would read them


@dataclass(frozen=True)
class Document:
    """Its pages are numbered by themselves, even where one PDF holds several documents."""

    name: str
    marks: list[str]
    watermark: str
    software: str
    blocks: list[Block]


def side(*content: Block) -> Block:
    """A new page, onto which the content is shrunk if it nearly fits."""
    return {"kind": "side", "blocks": content}


def together(*content: Block) -> Block:
    return {"kind": "together", "blocks": content}


def title(words: str, number: str | None, *lines: str) -> Block:
    """An empty number leaves a line to write on; None leaves none."""
    shown = [line for line in lines if line]
    return {"kind": "title", "text": words, "number_sign": _("No."), "number": number, "lines": shown}


def section(words: str) -> Block:
    return {"kind": "section", "text": words}


def entry(label: str, value: str, hint: str = "", *, is_strong: bool = False, blank_lines: int = 1) -> Block:
    """A line of a form, with a hint in small print beneath it."""
    return {"kind": "entry", "label": label, "value": value, "hint": hint, "is_strong": is_strong, "lines": blank_lines}


def fields(rows: Sequence[Sequence[str]], columns: int = 1) -> list[Block]:
    """Labels with their values."""
    return [{"kind": "fields", "rows": rows, "columns": columns}] if rows else []


def paragraph(words: str, style: Literal["plain", "note", "verdict"] = "plain") -> Block:
    return {"kind": "paragraph", "text": words, "style": style}


def left_out(shown: int, count: int) -> list[Block]:
    if count <= shown:
        return []
    words = _("The first {shown} of {count} are printed; the archive holds them all.", shown=shown, count=count)
    return [paragraph(words, "note")]


def tables(*given: Table) -> list[Block]:
    filled = [table for table in given if table.rows]
    if all(len(table.rows) <= MOST_TABLE_ROWS for table in filled):
        return [{"kind": "tables", **row} for row in lay_out_tables(filled)]
    return [
        block
        for table in filled
        for block in tables(Table(table.title, table.headings, table.rows[:MOST_TABLE_ROWS]))
        + left_out(MOST_TABLE_ROWS, len(table.rows))
    ]


def without_empty_columns(table: Table) -> Table:
    used = [index for index in range(len(table.headings)) if any(row[index] for row in table.rows)]
    rows = [[row[index] for index in used] for row in table.rows]
    return Table(table.title, [table.headings[index] for index in used], rows)


def figures(given: Sequence[Figure]) -> list[Block]:
    """Two to a row; one that is left alone is drawn wider."""
    rows = [given[start : start + 2] for start in range(0, len(given), 2)]
    sizes_mm = {1: (0.8 * TEXT_WIDTH_MM, 55.0), 2: ((TEXT_WIDTH_MM - GAP_MM) / 2, 45.0)}
    drawn = [[plot for figure in row if (plot := lay_out_figure(figure, *sizes_mm[len(row)]))] for row in rows]
    return [{"kind": "figures", "plots": plots} for plots in drawn if plots]


def report(given: Report) -> list[Block]:
    notes = [paragraph(note, "note") for note in given.notes]
    return [*fields(given.lines), *tables(*given.tables), *figures(given.figures), *notes]


def signatures(people: Sequence[tuple[str, str]], seal: Sequence[str] = (), *, by_position: bool = True) -> Block:
    """Each person is a position, or else what they did, and a name. `seal` is the small print in the seal's place."""
    hints = [_("position") if by_position else "", _("signature"), _("name")]
    return {"kind": "signatures", "people": people, "seal": seal, "hints": hints}
