"""Settings common to the three thermistor methods."""

from methods.frame.settings import GUIDED, Settings, require_rising, setting
from resources import units
from resources.i18n import N_

_OHMS = (1.0, 1e7)
_KELVINS = (500.0, 10_000.0)
_LOSS = (0.001, 100.0)
NULL_METERS = {"voltmeter": N_("Nanovoltmeter"), "pointer": N_("Pointer meter, trimmed by hand")}


class ThermistorSettings(Settings):
    """What the three thermistor methods' settings share."""

    count: int = setting(1, N_("Parts in the lot, counted up"), group="part", bounds=(1, 5000), **GUIDED)
    scan: bool = setting(False, N_("Ask for the next serial number after each part"), group="part", **GUIDED)
    chamber_c: float = setting(25.0, N_("Chamber temperature"), units.CELSIUS, bounds=(-80, 200))
    soak_min: float = setting(1.0, N_("Soak before measuring"), units.MINUTE, bounds=(0, 600), **GUIDED)
    time_constant_s: float = setting(2.0, N_("Thermal time constant"), units.SECOND, bounds=(0.01, 600), **GUIDED)
    cold_min_ohm: float = setting(1000.0, N_("Cold resistance, from"), units.OHM, bounds=_OHMS, **GUIDED)
    cold_max_ohm: float = setting(3000.0, N_("Cold resistance, to"), units.OHM, bounds=_OHMS, **GUIDED)
    null_meter: str = setting("voltmeter", N_("Null detector"), group="bench", choices=NULL_METERS, **GUIDED)

    @property
    def part_count(self) -> int:
        return self.count

    def check(self) -> None:
        require_rising(self, "cold_min_ohm", "cold_max_ohm")

    @property
    def chamber_k(self) -> float:
        return self.chamber_c + units.ZERO_CELSIUS_K


class HeatedSettings(ThermistorSettings):
    """For the methods that heat the bead: what the null search may assume of the type, and must never pass."""

    b_min_k: float = setting(2000.0, N_("Constant B, from"), units.KELVIN, bounds=_KELVINS, **GUIDED)
    b_max_k: float = setting(3500.0, N_("Constant B, to"), units.KELVIN, bounds=_KELVINS, **GUIDED)
    loss_min_mw_per_k: float = setting(
        0.08, N_("Dissipation constant, from"), units.MILLIWATT_PER_KELVIN, bounds=_LOSS, **GUIDED
    )
    loss_max_mw_per_k: float = setting(
        0.3, N_("Dissipation constant, to"), units.MILLIWATT_PER_KELVIN, bounds=_LOSS, **GUIDED
    )
    rated_power_mw: float = setting(
        100.0, N_("Maximum power of the bead"), units.MILLIWATT, bounds=(0.01, 1e4), **GUIDED
    )

    def check(self) -> None:
        super().check()
        require_rising(self, "b_min_k", "b_max_k")
        require_rising(self, "loss_min_mw_per_k", "loss_max_mw_per_k")
