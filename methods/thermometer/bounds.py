"""The bounds of the equipment's systematic errors, in any unit, as temperatures at a point."""

from typing import NamedTuple

from methods.thermometer.settings import ThermometerSettings
from resources.i18n import N_

STATED = "stated"
SOURCE_LABELS = {  # by the role on the bench; the last three are not roles
    "reference": N_("Reference thermometer"),
    "reference_2": N_("Second reference thermometer"),
    "cryostat": N_("Cryostat or bath"),
    "readout": N_("Resistance bridge"),
    "resistor": N_("Standard resistor"),
    "water_cell": N_("Triple-point-of-water cell"),
    STATED: N_("Systematic bounds not in the register"),
    "scatter": N_("Scatter of the readings"),
    "model": N_("Form of the function"),
}


class Bound(NamedTuple):
    """One source of systematic error. Its three parts add up."""

    source: str
    mk: float
    pct: float = 0.0
    ohm: float = 0.0

    def at_mk(self, r_ohm: float, slope_ohm_per_k: float) -> float:
        return self.mk + self.of_resistance_mk(r_ohm, slope_ohm_per_k)

    def of_resistance_mk(self, r_ohm: float, slope_ohm_per_k: float) -> float:
        return 1e3 * (self.pct / 100 * r_ohm + self.ohm) / abs(slope_ohm_per_k)

    def acts(self, is_tpw: bool) -> bool:
        """Whether that equipment takes part in a water point, or in a comparison."""
        if self.source in ("readout", "resistor"):
            return True
        return is_tpw == (self.source == "water_cell")


def bounds_of(settings: ThermometerSettings) -> list[Bound]:
    """A run of release 1.0 did not keep whose bounds they were: one in resistance then counts as the bridge's."""
    roles = settings.equipment_roles or [
        "readout" if pct or ohm else "reference" for _mk, pct, ohm in settings.equipment_bounds
    ]
    registered = [Bound(role, *bound) for role, bound in zip(roles, settings.equipment_bounds, strict=True)]
    return [Bound(STATED, mk) for mk in settings.systematic_mk] + registered
