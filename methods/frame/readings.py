"""A reading, and the columns in which a method's readings come from a file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

Unit = Literal["", "ohm", "V", "A", "mA", "K", "°C"]


@dataclass(slots=True)
class Reading:
    """One row of a method's table, by canonical column names. A blank cell has no key.

    A fact is not a row: it is something that the technician stated about a part or the room, under a setting's name.
    """

    values: dict[str, Any]
    line: int = 0  # the row's number in its file; 0 if it was measured
    is_fact: bool = False
    number: int = 0  # its place in the order of taking, where a repeated step makes that differ from the rows' order


@dataclass(frozen=True)
class Column:
    """One column of a method's table."""

    name: str
    label: str  # untranslated
    unit: Unit = ""
    kind: Literal["number", "integer", "text"] = "number"
    aliases: tuple[str, ...] = ()  # people's own headings, without their unit
    required: bool = True
    blank_ok: bool = False  # a required column whose cells may be empty; an optional one's always may
    plausible: tuple[float, float] | None = None  # in `unit`; a value outside is refused as a likely wrong unit
    words: Callable[[Any], object] = str  # what people are shown for a stored text
    is_easily_mistaken: bool = False  # a bare “T” may be the room's: only its name, label and aliases mean it
