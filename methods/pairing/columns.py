"""The columns of a sensor's point in a bath."""

from methods.frame.readings import Column
from resources.i18n import N_

POINT_COLUMNS = (
    Column("t_c", N_("Temperature"), "°C", plausible=(-200, 260)),
    Column("r_ohm", N_("Resistance"), "ohm", blank_ok=True),
)
GUIDED_COLUMNS = (
    Column("moved_k", N_("The bath's movement"), "K"),
    Column("attempt", N_("Attempt"), kind="integer"),
)
