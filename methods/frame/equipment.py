"""An entry of the equipment register. A run keeps a copy of each one that it relied on."""

import datetime
import math

from methods.curves.curve import Curve
from methods.frame.settings import Form, setting
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

EQUIPMENT_LABELS = {
    "thermometer": N_("Reference thermometer"),
    "cell": N_("Fixed-point cell"),
    "resistor": N_("Standard resistor"),
    "bridge": N_("Bridge or readout"),
    "meter": N_("Meter"),
    "thermostat": N_("Chamber, bath or cryostat"),
    "other": N_("Other"),
}
REGISTERS = {  # the groups of means in ФГИС «Аршин»
    "mis": N_("Measuring instrument (type number)"),
    "mieta": N_("Instrument used as a standard"),
    "uve": N_("Attested standard of a unit"),
    "npe": N_("State primary standard"),
}
_THERMOSTAT = {"bounds": (0, 1e4), "only_if": {"kind": "thermostat"}}
END_ALLOWANCE_K = 1.0  # a range is stated in round figures, and a point's window reaches past them


class Equipment(Form):
    """A reference, cell, resistor, instrument or thermostat of the laboratory."""

    name: str = setting("", N_("Name and type"))
    kind: str = setting("thermometer", N_("Kind"), choices=EQUIPMENT_LABELS)
    serial: str = setting("", N_("Serial number"))
    inventory: str = setting("", N_("Inventory number"))
    registry: str = setting("mis", N_("Registered as"), choices=REGISTERS)
    registration: str = setting("", N_("Registration number"))
    grade: int | None = setting(None, N_("Grade"), bounds=(0, 4))
    error_mk: float | None = setting(None, N_("Error bound in temperature"), units.MILLIKELVIN, bounds=(0, 1e4))
    error_pct: float | None = setting(None, N_("Relative error bound"), units.PERCENT, bounds=(0, 50))
    error_ohm: float | None = setting(None, N_("Error bound in resistance"), units.OHM, bounds=(0, 1e3))
    low_k: float | None = setting(None, N_("Range from"), units.KELVIN, bounds=(0, 2000))
    high_k: float | None = setting(None, N_("Range to"), units.KELVIN, bounds=(0, 2000))
    unevenness_mk: float | None = setting(None, N_("Unevenness, ±"), units.MILLIKELVIN, **_THERMOSTAT)
    stability_mk: float | None = setting(None, N_("Instability, ±"), units.MILLIKELVIN, **_THERMOSTAT)
    certificate: str = setting("", N_("Certificate number"))
    verified: datetime.date | None = setting(None, N_("Verified on"))
    due: datetime.date | None = setting(None, N_("Valid until"))
    current_ma: float = setting(
        1.0, N_("Measuring current"), units.MILLIAMPERE, bounds=(1e-3, 50), only_if={"kind": "thermometer"}
    )
    curve: Curve | None = None
    key: str = ""  # its identity in the register; it outlives changes of name and certificate

    def check(self) -> None:
        if not self.name:
            raise InputError(_("Give the equipment a name"))
        if self.low_k is not None and self.high_k is not None and self.low_k >= self.high_k:
            raise InputError(_("The range must begin below its end"))

    @property
    def range_k(self) -> tuple[float, float] | None:
        """Where it may be relied on: the stated range, with its curve's ends for any left blank. None if unknown."""
        if self.low_k is None and self.high_k is None and self.curve is None:
            return None
        low_k, high_k = self.curve.range_k if self.curve else (0.0, math.inf)
        return low_k if self.low_k is None else self.low_k, high_k if self.high_k is None else self.high_k

    def covers(self, low_k: float, high_k: float) -> bool:
        """Whether those temperatures lie in its range. An unknown range is not held against it."""
        if self.range_k is None:
            return True
        from_k, to_k = self.range_k
        return from_k - min(END_ALLOWANCE_K, 0.03 * from_k) <= low_k and high_k <= to_k + END_ALLOWANCE_K

    @property
    def title(self) -> str:
        return _("{name} No. {serial}", name=self.name, serial=self.serial) if self.serial else self.name
