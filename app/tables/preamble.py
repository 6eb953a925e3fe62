"""Units that a logger states above its table, or in a column beside the numbers."""

import re

from app.tables.sheet import Row, shown, trimmed
from app.tables.units import unit_symbol, units_for
from methods.frame.readings import Column

_NAMES_UNITS = re.compile(r"unit|scale|единиц|\bед\b|размерн|шкал", re.IGNORECASE)
_NAMES_QUANTITY = {
    "K": re.compile(r"temp|темпер|\bT\b", re.IGNORECASE),
    "Ω": re.compile(r"resist|сопрот|\bR\b", re.IGNORECASE),
}
_OF_THE_ROOM = re.compile(r"\b(?:room|air)\b|ambient|воздух|окруж|помещ", re.IGNORECASE)
_NAME_WITH_DIGITS = re.compile(r"(?:\b(?:ch|channel|канал)\.? |[^\W\d_]-?)\d+", re.IGNORECASE)  # ITS-90, Pt100, Ch 1
_TOKEN = re.compile(r"(?<![\w°])(?:deg(?:rees?)?[ .]?|град[. ]*|°\s?)?[^\W\d_]+|℃|℉")
_AFTER_NUMBER = re.compile(r"\d\s*$")
_FAHRENHEIT = re.compile(r"(?:deg(?:rees?)?[ .]?|°\s?)?(?:F|Fahrenheit)|℉", re.IGNORECASE)


def units_row_above(above: list[Row], headings: list[str]) -> list[str]:
    """A row such as LabVIEW's `Y_Unit_Label`, with each unit over its column. Empty if there is none."""
    for _line, cells in reversed(above):
        words = [shown(cell) for cell in trimmed(cells)]
        under_units = [heading for heading, word in zip(headings, words, strict=False) if unit_symbol(word[:40])]
        # Words that repeat, as in `X_Dimension Time Time`, are more of the preamble.
        if not under_units or len(set(under_units)) < len(under_units) or len(words) > len(headings):
            continue
        if _NAMES_UNITS.search(words[0]) and sum(map(bool, words[1:])) > 1:
            return ["", *words[1:]]
        if sum(map(bool, words)) > 1 and all(not word or unit_symbol(word[:40]) for word in words):
            return words
    return []


def units_stated(above: list[Row], column: Column) -> dict[str, int]:
    """What lines such as `Units: °C` or `Temperature in °F` say of this column, each with its line.

    A unit after a number, as in `Room temperature 23 °C`, belongs to that number.
    """
    suitable = units_for(column)
    quantity = next((pattern for base, pattern in _NAMES_QUANTITY.items() if base in suitable), None)
    stated: dict[str, int] = {}
    for line, cells in above:
        words = " ".join(map(shown, cells))[:300]
        states_a_value = re.search(r"\d", _NAME_WITH_DIGITS.sub("", words)) or _OF_THE_ROOM.search(words)
        is_about_it = quantity is not None and quantity.search(words) and not states_a_value
        if not (is_about_it or _NAMES_UNITS.search(words)):
            continue
        for token in _TOKEN.finditer(words):
            before = words[: token.start()]
            if _AFTER_NUMBER.search(before) or before.lower().endswith(("type ", "тип ", "типа ")):
                continue
            if "K" in suitable and _FAHRENHEIT.fullmatch(token[0]):
                stated[token[0]] = line
            elif _is_spelt_as_unit(token[0]) and (symbol := unit_symbol(token[0])) in suitable:
                stated[symbol] = line
    return stated


def is_units_column(heading: str, cells: list[str], column: Column) -> bool:
    """Whether the column that follows a column of numbers gives each of them its unit."""
    suitable = set(units_for(column)) - {""}
    return (not heading or bool(_NAMES_UNITS.search(heading))) and any(
        unit_symbol(cell[:40]) in suitable or ("K" in suitable and _FAHRENHEIT.fullmatch(cell)) for cell in cells
    )


def _is_spelt_as_unit(token: str) -> bool:
    """The Russian words «с», «к» and «в» and the English "a" are no units."""
    return len(token) > 1 or not token.islower()
