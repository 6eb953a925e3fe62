from methods.frame.settings import GUIDED, require_rising, setting
from methods.thermistors.settings import PEAK_RATIO, HeatedSettings
from resources import units
from resources.i18n import N_

_ERROR = {"group": "bench", "bounds": (0, 50)}


class CouplingSettings(HeatedSettings):
    """The settings of a thermal-coupling test."""

    heater_rated_ma: float = setting(12.0, N_("Heater's rated current"), units.MILLIAMPERE, bounds=(0.1, 1e3), **GUIDED)
    heater_rated_v: float = setting(5.0, N_("Heater's highest voltage"), units.VOLT, bounds=(0.1, 100), **GUIDED)
    heater_min_ohm: float = setting(140.0, N_("Heater's resistance, from"), units.OHM, bounds=(1, 1e5), **GUIDED)
    heater_max_ohm: float = setting(200.0, N_("Heater's resistance, to"), units.OHM, bounds=(1, 1e5), **GUIDED)
    hot_ohm: float = setting(150.0, N_("Usual hot resistance"), units.OHM, bounds=(1, 1e6), **GUIDED)
    heater_current_error_pct: float = setting(0.64, N_("Error of the heater's current"), units.PERCENT, **_ERROR)
    heater_voltage_error_pct: float = setting(0.5, N_("Error of the heater's voltage"), units.PERCENT, **_ERROR)
    arm_error_pct: float = setting(0.33, N_("Error of the comparison arm"), units.PERCENT, **_ERROR)
    supply_error_pct: float = setting(0.66, N_("Error of the supply voltage"), units.PERCENT, **_ERROR)

    @property
    def needs_walking(self) -> bool:
        return self.cold_max_ohm > PEAK_RATIO * self.hot_ohm

    def check(self) -> None:
        super().check()
        require_rising(self, "heater_min_ohm", "heater_max_ohm")
