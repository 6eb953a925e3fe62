"""Which column a heading names, and in which unit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from app.tables.spelling import folded
from app.tables.units import unit_symbol, units_for
from app.tables.vocabulary import LAST_RESORTS, SYNONYMS, TELLING_APART
from methods.frame.readings import Column
from resources.i18n import LANGUAGES, _, language
from resources.units import OHM

_LONGEST_HEADING = 120
_MOST_WORDS = 10
_GLUED = r"(?:(?<=[Tt]emp)|(?<=ature)|(?<=[Rr]es)|(?<=tance))(?=[A-Z])"  # as in TempC
_BREAK = re.compile(rf"[\s,;:(\[{{/_°℃º˚-]+|{_GLUED}")
# A unit and then a remark: `(°C) ITS-90`, `(Ω) - probe`, `, Ом (101)`. In `(Ω)/K` and `(Ω) x10` it is another unit.
_UNIT_INSIDE = re.compile(r"[(\[]([^()\[\]]+)[)\]](?=\s*(?:[-–—(\[<]|[^\W\d]{2,}-?\d+$))|,([^,(\[]+)(?=[(\[])")
_UNIT_FOLLOWS = re.compile(r"\s*[,(\[{°]")


@dataclass(frozen=True)
class Match:
    """The column and unit that a heading names."""

    column: Column
    unit: str = ""  # "" if the heading states none
    unknown_unit: str = ""  # as typed
    is_last_resort: bool = False
    is_inferred: bool = False  # from its unit alone
    sensor: str = ""  # whose readings it holds, in a table with a column for each sensor
    unit_line: int = 0  # the line above the table that stated the unit


class HeadingMatcher:
    """Maps people's headings to a method's columns."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._canonical = {folded(column.name): column for column in columns}
        usual = [column for column in columns if not column.is_easily_mistaken]
        self._names = (  # a later, closer kind of name overrides an earlier one
            _unshared((name, column) for column in usual for name in SYNONYMS.get(column.name, ()))
            | _unshared((name, column) for column in columns for name in (*column.aliases, *_labels(column)))
            | _unshared((_stem(column), column) for column in usual)
        )
        self._last_resorts = _unshared(
            (name, column)
            for column in columns
            for name in (LAST_RESORTS if column.required else TELLING_APART).get(column.name, ())
        )
        self._seen: dict[str, Match | None] = {}

    def match(self, heading: str) -> Match | None:
        if len(heading) > _LONGEST_HEADING or not any(sign.isalpha() or sign in "№#" for sign in heading):
            return None
        if heading not in self._seen:
            self._seen[heading] = self._match(heading.removeprefix("#").strip() or heading)
        return self._seen[heading]

    def _match(self, heading: str) -> Match | None:
        if column := self._canonical.get(folded(heading)):
            return Match(column, units_for(column)[0])
        splits = [(heading[: gap.start()], heading[gap.start() :]) for gap in _BREAK.finditer(heading) if gap.start()]
        if len(splits) > _MOST_WORDS:
            return None
        splits.reverse()  # the longest name first
        for name, rest in splits:
            if (unit := unit_symbol(rest)) and (named := self._named(name)) and unit in units_for(named.column):
                return replace(named, unit=unit)
        if named := self._named(heading):
            return named
        for name, rest in splits:
            if _UNIT_FOLLOWS.match(rest) and (named := self.match(name)):
                return _with_remark(named, rest.strip(" ,()[]{}"))
        return None

    def _named(self, name: str) -> Match | None:
        if column := self._names.get(folded(name)):
            return Match(column)
        for gap in _BREAK.finditer(name):  # a word with its symbol: `Сопротивление R`
            column = self._names.get(folded(name[: gap.start()]))
            if column and column is self._names.get(folded(name[gap.end() :])):
                return Match(column)
        column = self._last_resorts.get(folded(name))
        return Match(column, is_last_resort=True) if column else None


def name_and_unit(heading: str) -> tuple[str, str]:
    """Any heading, parted from its unit. The C of `Probe C` is no unit."""
    for gap in _BREAK.finditer(heading[:_LONGEST_HEADING]):
        rest = heading[gap.start() :]
        is_bare_letter = gap[0].strip() in ("", "-") and len(rest.strip(" -")) == 1
        is_digit_first = rest[len(gap[0]) :][:1].isdigit()  # `0С` spells °C, but not in `Probe 0 (C)`
        if not is_bare_letter and not is_digit_first and (unit := unit_symbol(rest)):
            return heading[: gap.start()].strip() or heading, unit
    for inside in _UNIT_INSIDE.finditer(heading[:_LONGEST_HEADING]):
        if unit := unit_symbol(inside[1] or inside[2]):
            return " ".join(f"{heading[: inside.start()]} {heading[inside.end() :]}".split()) or heading, unit
    return heading, unit_symbol(heading[:40]) if len(heading) > 1 or folded(heading) == folded(OHM) else ""


def _with_remark(named: Match, remark: str) -> Match | None:
    """What follows a comma or a bracket is a unit, unless the column cannot have one."""
    if not folded(remark):
        return named
    if named.column.kind != "number":
        return None if unit_symbol(remark) else named
    if named.unit and named.unit == unit_symbol(remark):
        return named
    return replace(named, unit="", unknown_unit=remark)


def _stem(column: Column) -> str:
    stem, _gap, suffix = column.name.rpartition("_")
    return stem if stem and unit_symbol(suffix) == units_for(column)[0] != "" else column.name


def _labels(column: Column) -> list[str]:
    labels = []
    for code in LANGUAGES:
        with language(code):
            labels.append(_(column.label))
    return labels


def _unshared(names: Iterable[tuple[str, Column]]) -> dict[str, Column]:
    """Folded names, without those that two columns claim."""
    claims: dict[str, set[Column]] = {}
    for name, column in names:
        claims.setdefault(folded(name), set()).add(column)
    return {name: columns.pop() for name, columns in claims.items() if name and len(columns) == 1}
