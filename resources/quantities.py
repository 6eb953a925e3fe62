"""A typed quantity in the user's unit: °C or K, kPa or mmHg."""

from dataclasses import dataclass

from resources import units
from resources.errors import InputError
from resources.i18n import N_, _
from resources.numbers import exact, parse_number

MM_OF_MERCURY = N_("mmHg")
HECTOPASCAL = N_("hPa")


@dataclass(frozen=True)
class _Scale:
    family: str
    size: float  # of one unit, in the family's base unit
    zero: float
    spellings: tuple[str, ...]  # as typed after a number, in lower case


_SCALES = {
    units.KELVIN: _Scale("temperature", 1.0, 0.0, ("k", "к")),
    units.CELSIUS: _Scale("temperature", 1.0, units.ZERO_CELSIUS_K, ("°c", "°с", "c", "с")),
    units.KILOPASCAL: _Scale("pressure", 1.0, 0.0, ("kpa", "кпа")),
    MM_OF_MERCURY: _Scale("pressure", 0.133322387415, 0.0, ("mmhg", "mm", "мм рт. ст.", "мм рт.ст.", "мм рт ст", "мм")),
    HECTOPASCAL: _Scale("pressure", 0.1, 0.0, ("hpa", "гпа")),
}


def alternatives(unit: str) -> list[str]:
    """The units that a quantity in this one may be typed in, itself first."""
    family = _SCALES[unit].family if unit in _SCALES else None
    return [unit, *(other for other, scale in _SCALES.items() if scale.family == family and other != unit)]


def convert(number: float, unit: str, wanted: str) -> float:
    if unit == wanted:
        return number
    given, other = _SCALES[unit], _SCALES[wanted]
    decimals = 9 if given.family == "temperature" else 2  # no barometer has the digits that mercury's density adds
    return round((number * given.size + given.zero - other.zero) / other.size, decimals)


def parse_quantity(typed: str, unit: str, shown_unit: str = "", bounds: tuple[float, float] | None = None) -> float:
    """The number in `unit`. It was typed in `shown_unit`, unless a unit follows it."""
    digits = typed.strip()
    shown_unit = shown_unit or unit
    spelt = [(spelling, each) for each in alternatives(unit) if each in _SCALES for spelling in _SCALES[each].spellings]
    for spelling, each in spelt:
        if digits.lower().endswith(spelling) and digits[: -len(spelling)].rstrip()[-1:].isdigit():
            digits = digits[: -len(spelling)]
            shown_unit = each
            break
    number = parse_number(digits)
    converted = convert(number, shown_unit, unit)
    if bounds is None or bounds[0] <= converted <= bounds[1]:
        return converted
    low, high = (float(round(convert(end, unit, shown_unit), 3)) for end in bounds)
    message = _("Expected {low:.6g} to {high:.6g} {unit}", low=low, high=high, unit=_(shown_unit))
    if converted < bounds[0] and high >= 1e6:
        message = _("Expected at least {low:.6g} {unit}", low=low, unit=_(shown_unit))
    for other in alternatives(unit):
        if bounds[0] <= convert(number, other, unit) <= bounds[1]:
            raise InputError(_("{expected}. Is it in {unit}? Then choose that unit.", expected=message, unit=_(other)))
    raise InputError(message)


def spell_quantity(number: float, unit: str, shown_unit: str = "") -> str:
    return exact(convert(number, unit, shown_unit or unit))
