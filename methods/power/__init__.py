"""Power and sensitivity of a thermistor at its operating point: GOST R 71563-2024."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "power-sensitivity",
    N_("Thermistor power and sensitivity"),
    N_("GOST R 71563-2024"),
    N_("The bridge's supply heats the bead to its operating point. By voltage or by current."),
    short_title=N_("Thermistor power"),
)
