"""A batch's baths as a table to fill in."""

from collections.abc import Sequence

from methods.frame.blank import Blank
from methods.pairing.settings import CalibrationSettings
from resources.i18n import _


def lay_out(settings: CalibrationSettings, serials: Sequence[str]) -> Blank:
    return in_each_bath(settings, ("serial",), [{"serial": serial} for serial in serials])


def in_each_bath(settings: CalibrationSettings, names: tuple[str, ...], rows: list[dict[str, str]]) -> Blank:
    """The temperature stays empty: a bath's nominal one must never pass for the reference's reading."""
    baths = [(_("Bath at {t:g} °C", t=float(bath_c)), rows) for bath_c in settings.measured_baths_c]
    return Blank((*names, "t_c", "r_ohm"), baths)
