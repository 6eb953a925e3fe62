"""A sheet in the terminal: the table so far, and the lines that change it."""

import re

from instruments.operator import Answer, Prompt
from instruments.sheet import Cell, FilledSheet
from resources.errors import InputError
from resources.i18n import _

_CORRECTION = re.compile(r"(\d+)\s+(\d+)\s*=([^#]*)(?:#(.*))?")


def draw(filled: FilledSheet) -> str:
    """Its rows and columns are numbered, as a correction names them."""
    sheet = filled.sheet
    findings = filled.findings
    columns = range(len(sheet.columns))

    def entry(row: int, column: int) -> str:
        cell = sheet.by_place.get((row, column))
        if cell is None or cell.key not in filled.values:
            return "." if cell else ""
        unit = "" if sheet.column_unit(column) else f" {_(cell.unit)}"
        return f"{'? ' if cell.key in findings.doubts else ''}{filled.spell(cell, {})}{unit}"

    headings = (f"{index + 1}. {sheet.columns[index]}, {_(sheet.column_unit(index))}".rstrip(", ") for index in columns)
    table = [["", *headings]]
    table += [
        [f"{row + 1}. {title}", *(entry(row, index) for index in columns)] for row, title in enumerate(sheet.rows)
    ]
    table += [
        [str(total.title), *(filled.spell_total(total, index, {}) for index in columns)] for total in findings.totals
    ]
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    lines = ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip() for name, *cells in table]
    lines += [f"? {sheet.name(sheet.by_key[key])}: {doubt}" for key, doubt in findings.doubts.items()]
    return "\n".join([*lines, *map(str, findings.alerts), *([str(findings.outcome)] if findings.outcome else [])])


def commands(prompt: Prompt) -> dict[str, tuple[str, Answer]]:
    """What may be typed besides a number, each with its words and its answer."""
    others = [({"choice": key}, str(title)) for key, title in prompt.choices.items() if key != "enter"]
    others += [
        ({"choice": "earlier", "step": key}, str(title)) for key, title in prompt.about.get("earlier", {}).items()
    ]
    return {f"/{number}": (title, answer) for number, (answer, title) in enumerate(others, 1)}


def read_line(line: str, prompt: Prompt) -> Answer:
    """A number or several for the next cells, a correction, or a command. InputError says what is wrong with it."""
    filled = prompt.sheet
    assert filled
    if line in (known := commands(prompt)):
        return known[line][1]
    if correction := _CORRECTION.fullmatch(line):
        cell = filled.sheet.by_place.get((int(correction[1]) - 1, int(correction[2]) - 1))
        if cell is None or not filled.may_type(cell):
            raise InputError(_("This cell takes no value"))
        return {"cells": {cell.key: cell.parse(correction[3], {})}, "reason": correction[4] or ""}
    if prompt.entries and line:
        return {"cells": _next_cells(filled, filled.empty[0], line)}
    if not (line or prompt.entries or (_is_doubted(filled) and "next" in prompt.choices)):
        return known["/1"][1]
    raise InputError(help_text(prompt))


def _is_doubted(filled: FilledSheet) -> bool:
    return bool(filled.findings.doubts or filled.findings.alerts)


def _next_cells(filled: FilledSheet, cell: Cell, line: str) -> dict[str, float]:
    typed = filled.place_block(cell, line)[0] if ";" in line or "\t" in line else {cell.key: line}
    return {key: filled.sheet.by_key[key].parse(each, {}) for key, each in typed.items()}


def help_text(prompt: Prompt) -> str:
    correcting = _("To correct a cell, type: ROW COLUMN = VALUE # reason. Several numbers are parted by “;”.")
    return "\n".join([correcting, "  ".join(f"{key}: {title}" for key, (title, _answer) in commands(prompt).items())])
