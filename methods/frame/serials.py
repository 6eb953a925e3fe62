"""Serial numbers as people list them, with commas and ranges. The setting `serial` itself knows only the semicolon."""

import re
from collections.abc import Sequence

from methods.frame.parts import MAX_PARTS, next_serial

_SEPARATORS = re.compile(r"[;,\t\r\n]")
_RANGE_SIGNS = re.compile(r"\s*(?:\.{2,3}|[…–—-])\s*")
_NUMBERED = re.compile(r"(?P<before>.*?)(?P<digits>[0-9]{1,18})(?P<after>[^0-9]*)", re.DOTALL)
_LONGEST_RANGE_TEXT = 200


def spell_out(typed: str) -> str:
    """The list as the setting takes it: “101, 7001-7003” becomes “101; 7001; 7002; 7003”."""
    pieces = [piece.strip() for piece in _SEPARATORS.split(typed) if piece.strip()]
    serials: list[str] = []
    for piece in pieces:
        serials += _range(piece) or [piece]
        if len(serials) > MAX_PARTS:  # enough for the run to be refused
            break
    return "; ".join(serials)


def _range(piece: str) -> list[str]:
    """Empty unless counting up from one side of a dash arrives at the other: 2024-0017 and 12-7 are single numbers."""
    for sign in _RANGE_SIGNS.finditer(piece) if len(piece) <= _LONGEST_RANGE_TEXT else ():
        first = _NUMBERED.fullmatch(piece[: sign.start()])
        last = _NUMBERED.fullmatch(piece[sign.end() :])
        if first and last and 0 < (span := int(last["digits"]) - int(first["digits"])) < MAX_PARTS:
            serials = [first[0]]
            while len(serials) <= span:
                serials.append(next_serial(serials[-1]))
            if serials[-1] == last[0]:
                return serials
    return []


def in_brief(serials: Sequence[str], most: int) -> str:
    """All of a short list, and both ends of a long one."""
    shown = serials if len(serials) <= most else [*serials[: most - 2], "…", serials[-1]]
    return "; ".join(shown)


def by_its_ends(names: Sequence[str], most: int, separator: str = "; ") -> str:
    """As `in_brief`, for a narrow column: a long list is its two ends and its length."""
    return separator.join(names) if len(names) <= most else f"{names[0]} … {names[-1]} ({len(names)})"
