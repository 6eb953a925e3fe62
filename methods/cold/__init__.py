"""Cold resistance of a thermistor: GOST R 71387-2024."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "cold-resistance",
    N_("Thermistor cold resistance"),
    N_("GOST R 71387-2024"),
    N_("The resistance of an unheated bead, by a bridge or by an ohmmeter."),
    short_title=N_("Cold resistance"),
)
