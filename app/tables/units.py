"""Units as people spell them in tables."""

import re
from functools import lru_cache

from app.tables.spelling import folded
from methods.frame.readings import Column
from resources.units import base_of

_SPELLINGS = {  # besides the symbol; a Russian one comes first
    "Ω": "Ом ohm ohms омы омах",
    "kΩ": "кОм kohm kohms kiloohm kiloohms kilohm килоом",
    "mΩ": "мОм milliohm milliohms миллиом",
    "MΩ": "МОм megaohm megaohms megohm мегаом мегом",
    "V": "В volt volts вольт вольты вольтах",
    "mV": "мВ millivolt millivolts милливольт",
    "µV": "мкВ uV microvolt microvolts микровольт",
    "A": "А amp amps ampere amperes ампер амперы амперах",
    "mA": "мА milliamp milliamps milliampere миллиампер",
    "µA": "мкА uA microamp microamps microampere микроампер",
    "K": "К kelvin kelvins degK кельвин кельвины кельвинах",
    "°C": "°C оС 0С degC degreesC celsius degreesCelsius centigrade град градС грС градЦ Цельсия",
}
_BY_SPELLING = {
    folded(spelling): symbol for symbol, others in _SPELLINGS.items() for spelling in (symbol, *others.split())
}
_MILLI_OR_MEGA = {folded(spelling) for spelling in ("mΩ", "мОм", "mohm", "mohms")}
_LEAD_IN = re.compile(r"^\W*(?:in|в)\s+(?=\S)", re.IGNORECASE)
_WIRES = re.compile(r"[24]-?W(?:ire)?(?![a-z])", re.IGNORECASE)  # meters write OHM4W


def units_for(column: Column) -> list[str]:
    """The units that a column may come in, its own first. A column with no unit has only ""."""
    own = "Ω" if column.unit == "ohm" else column.unit
    if not own:
        return [""]
    return [own, *(symbol for symbol in _SPELLINGS if base_of(symbol) == base_of(own) and symbol != own)]


@lru_cache(maxsize=1024)
def unit_symbol(typed: str) -> str:
    """The symbol of a unit, or "" if it is unknown or unclear."""
    typed = _WIRES.sub("", _LEAD_IN.sub("", typed))
    spelling = folded(typed)
    if spelling not in _MILLI_OR_MEGA:
        return _BY_SPELLING.get(spelling, "")
    letters = "".join(filter(str.isalpha, typed))
    if len(letters) > 2 and (letters.isupper() or letters.islower()):
        return ""  # in МОМ and mohm, the letter case no longer tells mega from milli
    return "MΩ" if letters[:1].isupper() else "mΩ"


def russian_symbol(symbol: str) -> str:
    return _SPELLINGS[symbol].split()[0]
