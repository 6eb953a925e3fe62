"""A typed quantity in the user's unit: °C or K, kPa or mmHg."""

from resources import units
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import exact, parse_number

_SPELLINGS = {  # as typed after a number, in lower case
    units.KELVIN: ("k", "к"),
    units.CELSIUS: ("°c", "°с", "c", "с"),
    units.KILOPASCAL: ("kpa", "кпа"),
    units.MM_OF_MERCURY: ("mmhg", "mm", "мм рт. ст.", "мм рт.ст.", "мм рт ст", "мм"),
    units.HECTOPASCAL: ("hpa", "гпа"),
}


def alternatives(unit: str) -> list[str]:
    """The units that a quantity in this one may be typed in, itself first."""
    return [unit, *(other for other in _SPELLINGS if units.base_of(other) == units.base_of(unit) and other != unit)]


def convert(number: float, unit: str, wanted: str) -> float:
    """Rounded to what a person would type. No barometer has the digits that mercury's density adds."""
    if unit == wanted:
        return number
    return round(units.convert(number, unit, wanted), 9 if units.base_of(unit) == units.KELVIN else 2)


def parse_quantity(typed: str, unit: str, shown_unit: str = "", bounds: tuple[float, float] | None = None) -> float:
    """The number in `unit`. It was typed in `shown_unit`, unless a unit follows it."""
    digits = typed.strip()
    shown_unit = shown_unit or unit
    spelt = [(spelling, each) for each in alternatives(unit) for spelling in _SPELLINGS.get(each, ())]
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
