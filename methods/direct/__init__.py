"""Direct measurement of a temperature difference with two unmatched sensors, after A. S. and N. A. Shaghgamyan."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "direct-dt",
    N_("Direct measurement of ΔT"),
    N_("A. S. and N. A. Shaghgamyan"),
    N_("ΔT from the difference of two relative resistances, with no matching."),
    job_of="pairing",
    job_title=N_("Measure ΔT directly"),
    parts_listed=N_(
        "Sets of two sensors in this run: {count}. Their numbers: {serials}\n"
        "One set has one number. To name both of its sensors, write A1/A2."
    ),
    short_title=N_("Direct ΔT"),
)
