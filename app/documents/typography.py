"""Rules of composition for every printed word. They change spaces and the minus sign, and never a letter or a digit."""

import re
from functools import cache
from typing import Any

from resources.numbers import subscripted

NO_BREAK = "\u00a0"
LONGEST_WORD = 27  # the template breaks longer ones anywhere

_UNIT = r"(?:°C|%|[mkMµ]?(?:Ω|K|V|A|W|Pa|s)|min|h|months|(?:мк|[мкМ])?(?:Ом|К|В|А|Вт|Па|с)|мин|ч|мес\.)(?!\w)"
_SIGN = "[=+−±×…]"
_JOINTS = re.compile(
    "|".join(
        (
            rf"(?<=[\d)]) (?={_UNIT})",
            r"(?:(?<=№)|(?<=\bNo\.)|(?<=[≤≥Σ])|(?<=\bln)) ",
            rf"(?:(?<={_SIGN}) | (?={_SIGN} |— ))",
            r"(?<=\d) (?=(?:до|to) [\d−])",
            r"(?<=рег\.) (?=№)",
            r"(?:(?<=ГОСТ)|(?<=GOST)|(?<=\b[РR])|(?<=\b[EЕ][NН])) (?=[РR] |[EЕ][NН] |\d)",
            r"(?:(?<=\b[Оо]т)|(?<=\bдо)|(?<=\bпри)|(?<=\d-го)|(?<=\bgrade)) (?=[\d−]|разряда)",
            r"(?<=\b[А-ЯЁA-Z]\.) (?=[А-ЯЁA-Z])",
        )
    )
)
# A coefficient such as -1.5E-04 keeps its hyphens, so that it can be pasted into another program.
_MINUS = re.compile(rf"(?<![^\s(])-(?=\d+[.,]\d+(?![\w.,/-]*[\w/-])|\d+(?:[.,]\d+)?\s{_UNIT})")
_TOO_LONG = re.compile(rf"[^ \n]{{{LONGEST_WORD + 1},}}")
_LAST_WORD_AND_UNIT = re.compile(rf"( \S+,) (?={_UNIT}$)")
_SYMBOL = r"\b(?:[RU][012]|W100)"
_SYMBOL_WITH_VALUE = re.compile(rf"{_SYMBOL}(?=\s=\s\d)")
_SYMBOL_IN_LABEL = re.compile(rf"{_SYMBOL}\b")


def composed(words: str) -> str:
    """A number stays with its unit, № with its number and a sign with its terms, unless no cell could hold them."""
    if "-" in words:
        words = _MINUS.sub("−", words)
    if " " not in words:
        return words
    joined = _JOINTS.sub(NO_BREAK, _SYMBOL_WITH_VALUE.sub(_lowered, words))
    return _TOO_LONG.sub(lambda found: _loosened(found[0]), joined)


def _loosened(chain: str) -> str:
    """It may break after a sign."""
    return re.sub(f"(?<={_SIGN}){NO_BREAK}", " ", chain)


def _lowered(found: re.Match[str]) -> str:
    return subscripted(found[0])


@cache
def label(words: str) -> str:
    """R0 as R₀. Only for the program's own labels, since R0 could be somebody's serial number."""
    return _SYMBOL_IN_LABEL.sub(_lowered, words)


def column_heading(words: str) -> str:
    """One of several words breaks before its last, so that the unit does not stand alone."""
    return _LAST_WORD_AND_UNIT.sub(rf"\1{NO_BREAK}", label(words))


def compose_all(data: Any) -> Any:
    if isinstance(data, str):
        return composed(data)
    if isinstance(data, dict):
        return {key: compose_all(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [compose_all(each) for each in data]
    return data
