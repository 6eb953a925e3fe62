"""Unit symbols, untranslated: Russian writes them in Cyrillic."""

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
SECOND = N_("s")
MINUTE = N_("min")
MONTH = N_("months")
OHM_PER_MILLIWATT = N_("Ω/mW")
MILLIWATT_PER_KELVIN = N_("mW/K")
CELSIUS = "°C"
PERCENT = "%"
COLUMN_UNITS = {"ohm": OHM, "V": VOLT, "A": N_("A"), "mA": MILLIAMPERE, "K": KELVIN}  # by a column's `unit`

ZERO_CELSIUS_K = 273.15
