from pydantic import Field

from methods.frame.settings import ON_BENCH, setting
from methods.pairing.domain import DomainSettings
from resources import units
from resources.i18n import N_

SIGNALS = {"resistances": N_("The two resistances"), "voltage": N_("The amplifier's voltage")}
_BY_RESISTANCES = {"only_if": {"by": "resistances"}, **ON_BENCH}


class DirectSettings(DomainSettings):
    """The settings of a direct ΔT measurement."""

    eta_mid: float = setting(0.0175, N_("Mid-range correction η"), bounds=(-0.1, 0.1))
    by: str = setting("resistances", N_("ΔT is measured from"), choices=SIGNALS, **ON_BENCH)
    scale_v: float | None = setting(None, N_("Amplifier's scale K·U0"), units.VOLT, group="bench", bounds=(1e-3, 1e4))
    hot_c: float | None = setting(
        None, N_("Hot pipe's temperature, for the voltage"), units.CELSIUS, group="bench", bounds=(0, 250)
    )
    count_readings: int = setting(5, N_("Readings to record"), bounds=(1, 100_000), **ON_BENCH)
    interval_s: float = setting(10.0, N_("Time between them"), units.SECOND, bounds=(0, 86_400), **ON_BENCH)
    current_ma: float = setting(1.0, N_("Measuring current"), units.MILLIAMPERE, bounds=(1e-3, 10), **_BY_RESISTANCES)
    channels: tuple[float, ...] = setting((), N_("Channels: hot; cold"), bounds=(0, 999), **_BY_RESISTANCES)
    # A set's own curves from the archive: r0_ohm, a, b, perhaps c, and the run that found them.
    hot_curve: dict[str, float] = Field(default_factory=dict)
    cold_curve: dict[str, float] = Field(default_factory=dict)
