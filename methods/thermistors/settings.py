"""Settings common to the three thermistor methods."""

from methods.frame.settings import GUIDED, ON_BENCH, Settings, require_rising, setting
from resources import units
from resources.i18n import N_

_OHMS = (1.0, 1e7)
B_BOUNDS_K = (500.0, 10_000.0)
LOSS_BOUNDS = (0.001, 100.0)
PEAK_RATIO = 35.0  # of the cold resistance to the operating point; from about 40 the U–I peak is in the way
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
    b_min_k: float = setting(2000.0, N_("Constant B, from"), units.KELVIN, bounds=B_BOUNDS_K, **GUIDED)
    b_max_k: float = setting(3500.0, N_("Constant B, to"), units.KELVIN, bounds=B_BOUNDS_K, **GUIDED)
    loss_min_mw_per_k: float = setting(
        0.08, N_("Dissipation constant, from"), units.MILLIWATT_PER_KELVIN, bounds=LOSS_BOUNDS, **GUIDED
    )
    loss_max_mw_per_k: float = setting(
        0.3, N_("Dissipation constant, to"), units.MILLIWATT_PER_KELVIN, bounds=LOSS_BOUNDS, **GUIDED
    )
    null_meter: str = setting(
        "voltmeter", N_("Null detector"), group="bench", choices=NULL_METERS, manual_default="pointer", **GUIDED
    )
    measure_leads: bool = setting(False, N_("Measure the leads by shorting them"), **ON_BENCH)
    lead_ohm: float | None = setting(None, N_("Resistance of both leads"), units.OHM, group="bench", bounds=(0, 100))
    chamber_error_mk: float = setting(
        100.0, N_("Error of the chamber's thermometer"), units.MILLIKELVIN, group="bench", bounds=(0, 1e4)
    )

    @property
    def part_count(self) -> int:
        return self.count

    def check(self) -> None:
        require_rising(self, "cold_min_ohm", "cold_max_ohm")
        require_rising(self, "b_min_k", "b_max_k")
        require_rising(self, "loss_min_mw_per_k", "loss_max_mw_per_k")

    @property
    def chamber_tolerance_k(self) -> float:
        return 0.5  # GOST R 71387, 5.6

    @property
    def needs_walking(self) -> bool:
        """Whether a bead may stay cold with the arm at its operating point, which a form cannot help."""
        return False

    @property
    def known_lead_ohm(self) -> float:
        return self.lead_ohm or 0.0

    @property
    def usual_b_k(self) -> float:
        return (self.b_min_k + self.b_max_k) / 2

    @property
    def chamber_k(self) -> float:
        return self.chamber_c + units.ZERO_CELSIUS_K


class HeatedSettings(ThermistorSettings):
    """For the methods that heat the bead: the power that the null search must never pass."""

    rated_power_mw: float = setting(
        100.0, N_("Maximum power of the bead"), units.MILLIWATT, bounds=(0.01, 1e4), **GUIDED
    )
