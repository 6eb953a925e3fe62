"""Units as people spell them, and conversion between them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from app.tables.spelling import folded
from methods.frame.readings import Column
from resources.units import ZERO_CELSIUS_K


@dataclass(frozen=True)
class _Scale:
    base: str
    exponent: int
    spellings: str  # besides the symbol; a Russian one comes first
    zero: Decimal = Decimal(0)


_SCALES = {
    "Ω": _Scale("Ω", 0, "Ом ohm ohms омы омах"),
    "kΩ": _Scale("Ω", 3, "кОм kohm kohms kiloohm kiloohms kilohm килоом"),
    "mΩ": _Scale("Ω", -3, "мОм milliohm milliohms миллиом"),
    "MΩ": _Scale("Ω", 6, "МОм megaohm megaohms megohm мегаом мегом"),
    "V": _Scale("V", 0, "В volt volts вольт вольты вольтах"),
    "mV": _Scale("V", -3, "мВ millivolt millivolts милливольт"),
    "µV": _Scale("V", -6, "мкВ uV microvolt microvolts микровольт"),
    "A": _Scale("A", 0, "А amp amps ampere amperes ампер амперы амперах"),
    "mA": _Scale("A", -3, "мА milliamp milliamps milliampere миллиампер"),
    "µA": _Scale("A", -6, "мкА uA microamp microamps microampere микроампер"),
    "K": _Scale("K", 0, "К kelvin kelvins degK кельвин кельвины кельвинах"),
    "°C": _Scale(
        "K", 0, "°C оС 0С degC degreesC celsius degreesCelsius град градС грС градЦ", Decimal(repr(ZERO_CELSIUS_K))
    ),
}
_BY_SPELLING = {
    folded(spelling): symbol for symbol, scale in _SCALES.items() for spelling in (symbol, *scale.spellings.split())
}
_MILLI_OR_MEGA = {folded(spelling) for spelling in ("mΩ", "мОм", "mohm", "mohms")}
_LEAD_IN = re.compile(r"^\W*(?:in|в)\s+(?=\S)", re.IGNORECASE)


def units_for(column: Column) -> list[str]:
    """The units that a column may come in, its own first. A column with no unit has only ""."""
    own = "Ω" if column.unit == "ohm" else column.unit
    if not own:
        return [""]
    return [own, *(symbol for symbol, scale in _SCALES.items() if scale.base == _SCALES[own].base and symbol != own)]


@lru_cache(maxsize=1024)
def unit_symbol(typed: str) -> str:
    """The symbol of a unit, or "" if it is unknown or unclear."""
    typed = _LEAD_IN.sub("", typed)
    spelling = folded(typed)
    if spelling not in _MILLI_OR_MEGA:
        return _BY_SPELLING.get(spelling, "")
    letters = "".join(filter(str.isalpha, typed))
    if len(letters) > 2 and (letters.isupper() or letters.islower()):
        return ""  # in МОМ and mohm, the letter case no longer tells mega from milli
    return "MΩ" if letters[:1].isupper() else "mΩ"


def russian_symbol(symbol: str) -> str:
    return _SCALES[symbol].spellings.split()[0]


def convert(number: float, source: str, target: str) -> float:
    """Done in decimal, so that 0.01 °C is the very same number as a typed 273.16 K."""
    if source == target:
        return number
    old = _SCALES[source]
    new = _SCALES[target]
    return float((Decimal(repr(number)).scaleb(old.exponent) + (old.zero - new.zero)).scaleb(-new.exponent))
