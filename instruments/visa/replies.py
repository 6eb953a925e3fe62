"""Numbers on the wire: how ours are written, and how theirs are told from pieces of them."""

import re
from collections import Counter
from collections.abc import Hashable
from decimal import Decimal

from resources import quantities, units

VALUE = "{value}"  # where the number goes in a command

# Sign, point and a two-digit exponent: no head or tail of such a number is one itself.
FULL_NUMBER = r"(?P<number>[+-]\d\.\d{5,}E[+-]\d\d)"
ANY_NUMBER = r"(?P<number>[+-]?\d+(?:\.\d*)?(?:[Ee][+-]?\d{1,3})?)"
# A unit may follow, and then further fields.
NUMBER_AND_MORE = ANY_NUMBER + r" ?(?:[A-DF-Za-df-z][A-Za-z]*(?:4W)?)?(?:,[ -~]*)?"
OVERLOAD_MARK = re.compile(r"[+-]?9\.9\d*E\+?0?37(?![\d.+-])", re.IGNORECASE)

_SHAPES = str.maketrans("123456789-", "000000000+")
_NEAR = 0.01


def wire(number: float) -> str:
    """With a point, every digit and no exponent, which not every instrument reads."""
    return format(Decimal(repr(float(number) + 0.0)), "f").removesuffix(".0")


def filled(command: str, value: float) -> str:
    return command.replace(VALUE, wire(value))


def celsius(temperature_k: float) -> float:
    return quantities.convert(temperature_k, units.KELVIN, units.CELSIUS)


def kelvins(degrees: float, letter: str = "C") -> float:
    """From the unit that instruments call K, C or F."""
    return units.convert(degrees, {"K": units.KELVIN, "C": units.CELSIUS, "F": units.FAHRENHEIT}[letter], units.KELVIN)


def shape(number_text: str) -> str:
    return number_text.translate(_SHAPES)


def matches_setting(reported: str, sent: float) -> bool:
    """Whether a setting reads back as it was sent, to the last digit that the instrument shows."""
    last_digit = 10.0 ** int(Decimal(reported).as_tuple().exponent)
    return abs(float(reported) - sent) < 0.999 * last_digit


class Witness:
    """Tells a whole number from one that lost its head or tail on the way: `25.04` from `125.04` or `25.0417`.

    A cut changes the shape of a number, so a new shape is believed only when three replies show it.
    A jump in value under the old shape takes two. A reply like the last believed one takes no other.
    """

    def __init__(self) -> None:
        self._believed: dict[Hashable, str] = {}

    def believes(self, subject: Hashable, texts: list[str], *, framed: bool = False) -> bool:
        """Judge the last of some replies to one question. A `framed` reply's form shows that both ends arrived."""
        text = texts[-1]
        last = self._believed.get(subject)
        shapes = Counter(map(shape, texts))
        if len(shapes) > 1:
            needed = 3
        elif last is None:
            needed = 1 if framed else 3
        elif shape(text) != shape(last):
            needed = 3
        else:
            needed = 1 if framed or abs(float(text) - float(last)) <= _NEAR * abs(float(last)) else 2
        if shapes[shape(text)] < needed:
            return False
        self._believed[subject] = text
        return True
