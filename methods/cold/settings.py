from methods.frame.settings import GUIDED, setting
from methods.thermistors.settings import B_BOUNDS_K, LOSS_BOUNDS, ThermistorSettings
from resources import units
from resources.i18n import N_

_BY_BRIDGE = {"only_if": {"by": "bridge"}, **GUIDED}
MODES = {"bridge": N_("By bridge"), "ohmmeter": N_("By ohmmeter")}


class ColdSettings(ThermistorSettings):
    """The settings of a cold-resistance test."""

    family: str = setting("tos", N_("Family"), choices={"tos": "ТОС", "tkp": "ТКП"})
    # A file's readings need these too: they reduce the resistance, and bound its self-heating.
    b_min_k: float = setting(2000.0, N_("Constant B, from"), units.KELVIN, bounds=B_BOUNDS_K)
    b_max_k: float = setting(3500.0, N_("Constant B, to"), units.KELVIN, bounds=B_BOUNDS_K)
    loss_min_mw_per_k: float = setting(
        0.08, N_("Dissipation constant, from"), units.MILLIWATT_PER_KELVIN, bounds=LOSS_BOUNDS
    )
    loss_max_mw_per_k: float = setting(
        0.3, N_("Dissipation constant, to"), units.MILLIWATT_PER_KELVIN, bounds=LOSS_BOUNDS
    )
    by: str = setting("bridge", N_("Resistance is measured"), group="bench", choices=MODES, **GUIDED)
    measuring_v: float = setting(0.15, N_("Measuring voltage"), units.VOLT, bounds=(0.01, 10), **GUIDED)
    ratio: float = setting(1.0, N_("Ratio arms"), group="bench", bounds=(0.01, 100), **_BY_BRIDGE)
    bridge_error_pct: float = setting(0.1, N_("Bridge's error"), units.PERCENT, group="bench", bounds=(0, 50))
    ohmmeter_error_pct: float = setting(0.5, N_("Ohmmeter's error"), units.PERCENT, group="bench", bounds=(0, 50))
