"""Unit symbols, untranslated (Russian writes them in Cyrillic), and the one conversion between units."""

from decimal import Decimal
from typing import NamedTuple

from resources.i18n import N_

OHM = N_("Ω")
MEGAOHM = N_("MΩ")
VOLT = N_("V")
MILLIVOLT = N_("mV")
MILLIAMPERE = N_("mA")
MILLIWATT = N_("mW")
KELVIN = N_("K")
MILLIKELVIN = N_("mK")
KILOPASCAL = N_("kPa")
HECTOPASCAL = N_("hPa")
MM_OF_MERCURY = N_("mmHg")
SECOND = N_("s")
MINUTE = N_("min")
MONTH = N_("months")
OHM_PER_MILLIWATT = N_("Ω/mW")
MILLIWATT_PER_KELVIN = N_("mW/K")
CELSIUS = "°C"
FAHRENHEIT = "°F"
PERCENT = "%"
COLUMN_UNITS = {"ohm": OHM, "V": VOLT, "A": N_("A"), "mA": MILLIAMPERE, "K": KELVIN}  # by a column's `unit`

ZERO_CELSIUS_K = 273.15


class _Scale(NamedTuple):
    base: str
    size: Decimal  # of one unit, in the base unit
    absolute_zero: Decimal = Decimal(0)  # in this unit


_SCALES = {
    **{prefix + OHM: _Scale(OHM, Decimal(10) ** power) for prefix, power in (("", 0), ("k", 3), ("m", -3), ("M", 6))},
    **{
        prefix + base: _Scale(base, Decimal(10) ** power)
        for base in "VA"
        for prefix, power in (("", 0), ("m", -3), ("µ", -6))
    },
    KELVIN: _Scale(KELVIN, Decimal(1)),
    CELSIUS: _Scale(KELVIN, Decimal(1), -Decimal(repr(ZERO_CELSIUS_K))),
    FAHRENHEIT: _Scale(KELVIN, Decimal(5) / 9, Decimal("-459.67")),
    KILOPASCAL: _Scale(KILOPASCAL, Decimal(1)),
    MM_OF_MERCURY: _Scale(KILOPASCAL, Decimal("0.133322387415")),
    HECTOPASCAL: _Scale(KILOPASCAL, Decimal("0.1")),
}


def base_of(unit: str) -> str:
    """Units with one base measure the same thing. An unknown unit is its own base."""
    return _SCALES[unit].base if unit in _SCALES else unit


def convert(number: float, unit: str, wanted: str) -> float:
    """Done in decimal, so that 0.01 °C is the very same number as a typed 273.16 K."""
    if unit == wanted:
        return number
    old, new = _SCALES[unit], _SCALES[wanted]
    return float((Decimal(repr(float(number))) - old.absolute_zero) * old.size / new.size + new.absolute_zero)
