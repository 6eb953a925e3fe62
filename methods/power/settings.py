from methods.frame.settings import GUIDED, require_rising, setting
from methods.thermistors.settings import PEAK_RATIO, HeatedSettings
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

_OHMS = (1.0, 1e6)
_BY_VOLTAGE = {"only_if": {"by": "voltage"}, **GUIDED}
MODES = {"voltage": N_("By voltage (section 5)"), "current": N_("By current (section 6)")}


class PowerSettings(HeatedSettings):
    """The settings of a power and sensitivity test."""

    by: str = setting("voltage", N_("Power is measured"), choices=MODES, **GUIDED)
    r_ohm: float = setting(150.0, N_("Operating point R"), units.OHM, bounds=_OHMS, **GUIDED)
    sensitivity: bool = setting(True, N_("Measure the sensitivity too"), **_BY_VOLTAGE)
    r1_ohm: float = setting(200.0, N_("Upper point R1"), units.OHM, bounds=_OHMS, **_BY_VOLTAGE)
    r2_ohm: float = setting(125.0, N_("Lower point R2"), units.OHM, bounds=_OHMS, **_BY_VOLTAGE)
    ammeter_ohm: float = setting(
        5.0,
        N_("Milliammeter's resistance"),
        units.OHM,
        group="bench",
        bounds=(0, 1e3),
        only_if={"by": "current"},
        **GUIDED,
    )
    voltmeter_error_pct: float = setting(0.5, N_("Voltmeter's error"), units.PERCENT, group="bench", bounds=(0, 50))
    ammeter_error_pct: float = setting(0.75, N_("Milliammeter's error"), units.PERCENT, group="bench", bounds=(0, 50))
    bridge_error_pct: float = setting(0.1, N_("Bridge's error"), units.PERCENT, group="bench", bounds=(0, 50))

    def check(self) -> None:
        super().check()
        if self.has_sensitivity and self.r1_ohm == self.r2_ohm:
            raise InputError(_("R1 and R2 (r1_ohm, r2_ohm) must differ"))
        for name in ("r_ohm", "r1_ohm", "r2_ohm") if self.has_sensitivity else ("r_ohm",):
            require_rising(self, name, "cold_min_ohm")

    @property
    def has_sensitivity(self) -> bool:
        return self.by == "voltage" and self.sensitivity

    @property
    def nulls(self) -> list[tuple[float, str, str]]:
        """Each null's resistance with its two columns, in rising power."""
        nulls = [(self.r_ohm, "r_ohm", "u_v" if self.by == "voltage" else "i_a")]
        if self.has_sensitivity:
            nulls += [(self.r1_ohm, "r1_ohm", "u1_v"), (self.r2_ohm, "r2_ohm", "u2_v")]
        return sorted(nulls, reverse=True)

    @property
    def needs_walking(self) -> bool:
        return self.cold_max_ohm > PEAK_RATIO * self.nulls[-1][0]

    @property
    def chamber_tolerance_k(self) -> float:
        return 0.1 if self.by == "voltage" else 0.5  # 5.1.7, 6.1.7
