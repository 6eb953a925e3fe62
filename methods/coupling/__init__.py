"""Thermal coupling coefficient of an indirectly heated thermistor: GOST R 71915-2024."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "thermal-coupling",
    N_("Thermistor thermal coupling"),
    N_("GOST R 71915-2024"),
    N_("The heater's power against the direct power that warms the bead just as much."),
    short_title=N_("Thermal coupling"),
)
