"""Matching heat-meter sensors into pairs, after A. S. and N. A. Shaghgamyan, with the limits of EN 1434."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "pairing",
    N_("Heat-meter sensor pairs"),
    N_("EN 1434, GOST R 8.591-2002"),
    N_("Match a batch, verify a pair, find a spare sensor, or measure ΔT directly."),
    job_title=N_("Match a batch"),
    has_spares=True,
    short_title=N_("Sensor pairs"),
)
