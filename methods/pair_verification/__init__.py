"""Verifying a heat-meter pair as it came: the same sensors in the same pipes, as one instrument."""

from methods.frame.info import MethodInfo
from resources.i18n import N_

INFO = MethodInfo(
    "pair-verification",
    N_("Verification of a heat-meter pair"),
    N_("GOST R EN 1434-5-2011"),
    N_("A pair is judged as it came, and gets a certificate or a notice."),
    short_title=N_("Pair verification"),
    job_of="pairing",
    job_title=N_("Verify a pair"),
    parts_listed=N_(
        "Pairs in this run: {count}. Their numbers: {serials}\n"
        "A pair has one number, with the hot sensor's first: 6499/6499А."
    ),
)
