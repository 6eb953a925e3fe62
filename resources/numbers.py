"""Numbers as people type and read them."""

import math
import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal

from resources.errors import InputError
from resources.i18n import _, localise_digits

OVERLOAD = 9.8e37  # SCPI meters send ±9.9E37 for an overload and 9.91E37 for "not a number"

_DIGITS = r"(?:\d{1,3}(?: \d{3})+|\d+)"
_FRACTION = r"(?:(?:\d{3} )+\d{1,3}|\d+)"
_NUMBER = re.compile(rf"[+-]?(?:{_DIGITS}(?:\.{_FRACTION}?)?|\.{_FRACTION})(?:e[+-]?\d+)?", re.ASCII)
_SPELLINGS = str.maketrans({",": ".", "−": "-", "–": "-", "е": "e", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_DATE_FORMATS = ("%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%Y.%m.%d", "%Y/%m/%d", "%d-%m-%Y", "%d %b %Y", "%b %d, %Y")
_RUSSIAN_MONTHS = ("янв", "фев", "мар", "апр", "ма", "июн", "июл", "авг", "сен", "окт", "ноя", "дек")


def parse_number(typed: str) -> float:
    """A finite number with a decimal comma or point. Spaces may part groups of three digits, and nothing else."""
    plain = typed.strip().lower().translate(_SPELLINGS)
    if not _NUMBER.fullmatch(plain):
        raise InputError(_("“{typed}” is not a number", typed=typed))
    number = float(plain.replace(" ", ""))
    if abs(number) >= OVERLOAD:
        raise InputError(_("“{typed}” is a meter's overload, not a reading", typed=typed))
    return number


class Above(float):
    """The end of a meter's scale, where all that is known is that the value lies beyond it."""


def parse_above(typed: str, parse: Callable[[str], float] = parse_number) -> float:
    """A number, or an `Above` for one written as “>1000”."""
    if beyond := re.fullmatch(r"\s*(?:>=|[>≥]|более|больше|свыше|over)(.+)", typed, re.IGNORECASE):
        return Above(parse(beyond[1]))
    return parse(typed)


def parse_date(typed: str) -> date:
    """A date in a usual spelling. With slashes, one that reads both day first and month first is refused."""
    plain = typed.strip().removesuffix(".").removesuffix("г").strip()
    if spelt := re.fullmatch(r"(\d{1,2}) ([а-я]+)\.? (\d{4})", plain.lower()):
        month = next((n for n, stem in enumerate(_RUSSIAN_MONTHS, 1) if spelt[2].startswith(stem)), 0)
        plain = f"{spelt[1]}.{month}.{spelt[3]}"
    found = set()
    for pattern in (*_DATE_FORMATS, "%d %B %Y", "%B %d, %Y", "%d/%m/%Y", "%m/%d/%Y"):
        try:
            found.add(datetime.strptime(plain, pattern).date())
        except ValueError:
            continue
    if len(found) != 1 or not 1900 <= min(found).year <= 2200:
        raise InputError(_("“{typed}” is not a clear date: write it as 2026-12-31 or 31.12.2026", typed=typed))
    return found.pop()


def exact(number: float) -> str:
    """The shortest text that reads back as the very same number."""
    shortest = repr(float(number)).removesuffix(".0")
    return localise_digits(format(Decimal(shortest), "f") if 1e-6 <= abs(number) < 1e-4 else shortest)


def fixed(number: float, decimals: int) -> str:
    return localise_digits(f"{round(number, decimals):z.{max(decimals, 0)}f}")


def significant(number: float, digits: int = 6, keep_zeros: bool = False) -> str:
    if 10**digits <= abs(number) < 1e12:
        return f"{number:.0f}"
    form = f"z#.{digits}g" if keep_zeros else f"z.{digits}g"
    return localise_digits(format(number, form).removesuffix("."))


def round_up(error: float) -> str:
    """An error bound to two significant digits, never smaller than it is."""
    if not error > 0:
        return "0"
    decimals = 1 - math.floor(math.log10(error))
    return fixed(math.ceil(error * 10**decimals - 1e-9) / 10**decimals, decimals)


def with_error(number: float, error: float) -> str:
    """`number ± error`: the error to two significant digits and the number to the same decimal place."""
    if not error > 0:
        return significant(number)
    decimals = 1 - math.floor(math.log10(float(f"{error:.1e}")))
    return f"{fixed(number, decimals)} ± {fixed(error, decimals)}"


def subscripted(symbol: str) -> str:
    """c1 as c₁. Unlike markup, these digits show in the window, the terminal and on paper alike."""
    return symbol.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def duration(seconds: float) -> str:
    minutes, rest_s = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest_s:02}"
