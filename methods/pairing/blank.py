"""A batch's baths as a table to fill in."""

from collections.abc import Sequence

from methods.frame.blank import Blank
from methods.pairing.settings import PairingSettings
from resources.i18n import _


def lay_out(settings: PairingSettings, serials: Sequence[str]) -> Blank:
    """The temperature stays empty: a bath's nominal one must never pass for the reference's reading."""
    rows = [{"serial": serial} for serial in serials]
    baths = [(_("Bath at {t:g} °C", t=float(bath_c)), rows) for bath_c in settings.measured_baths_c]
    return Blank(("serial", "t_c", "r_ohm"), baths)
