"""Verification of standard platinum and rhodium-iron thermometers: GOST R 8.854-2013."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "thermometer",
    N_("Verification of standard thermometers"),
    N_("GOST R 8.854-2013"),
    N_("Platinum and rhodium-iron, grades 0 to 3, from inspection to the certificate."),
    short_title=N_("Thermometers"),
    standard_title=N_(
        "State system for ensuring the uniformity of measurements. Standard low-temperature resistance thermometers "
        "of platinum and rhodium-iron alloy. Verification procedure"
    ),
)
