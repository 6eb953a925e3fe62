"""Characters that cannot be printed. Each becomes its code, so that no serial number changes unseen."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from app.documents.engine import Refused, compile_pdf

_UNSEEN_CATEGORIES = ("Cc", "Cf", "Cs", "Co", "Cn", "Zl", "Zp")
_UNSEEN_NAMES = ("VARIATION SELECTOR", "FILLER", "GRAPHEME JOINER")


def _strings(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list | tuple):
        for each in data.values() if isinstance(data, dict) else data:
            yield from _strings(each)


def characters_of(data: Any) -> list[str]:
    return sorted(set("".join(_strings(data))))


def is_unseen(character: str) -> bool:
    """It leaves no ink, or reorders its neighbours."""
    if character in "\n\r\t":
        return False
    name = unicodedata.name(character, "")
    return unicodedata.category(character) in _UNSEEN_CATEGORIES or any(each in name for each in _UNSEEN_NAMES)


def lacking(characters: Sequence[str], with_system_fonts: bool) -> list[str]:
    """Those that no font has. Typst names no full list, so they are found by halving."""
    try:
        compile_pdf("trial.typ", {"characters": characters, "picture": []}, with_system_fonts)
    except Refused:
        if len(characters) < 2:
            return list(characters)
        half = len(characters) // 2
        return lacking(characters[:half], with_system_fonts) + lacking(characters[half:], with_system_fonts)
    return []


def code_of(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def with_codes(data: Any, characters: Sequence[str]) -> Any:
    codes = {ord(character): code_of(character) for character in characters}

    def spell(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: spell(value) for key, value in part.items()}
        if isinstance(part, list | tuple):
            return [spell(each) for each in part]
        return part.translate(codes) if isinstance(part, str) else part

    return spell(data) if codes else data
