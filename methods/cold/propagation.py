"""The reduction to the nominal temperature, self-heating, and the error from the measurement equation."""

import math

from methods.cold.settings import ColdSettings
from methods.frame.results import COVERAGE_FACTOR, Budget
from methods.thermistors import uncertainty
from methods.thermistors.accuracy import UNIFORM
from methods.thermistors.balance import Balance
from resources import units
from resources.i18n import Text, text

ADDITIONAL_ERROR_PCT = {"tos": 0.67, "tkp": 1.5}
SINGLE_READING_K = 0.2  # how far the bead may be from one reading of a cycling chamber
LOCAL_B_SHARE = 0.03  # B at one temperature differs from B over the span that a type quotes

_TITLE = text("Propagated error of the resistance")
_TYPES_B = text("The type's B")
_SELF_HEATING = text("Self-heating")


def per_kelvin(settings: ColdSettings, b_k: float) -> float:
    """The relative fall of the resistance with a kelvin."""
    return b_k / settings.chamber_k**2


def reduction(settings: ColdSettings, chamber_c: float) -> float:
    """ln of the resistance at the nominal temperature over that at this one."""
    return settings.usual_b_k * (1 / settings.chamber_k - 1 / (chamber_c + units.ZERO_CELSIUS_K))


def self_heating_pct(settings: ColdSettings, power_w: float) -> float:
    """How far this power can lower the resistance of the type's most easily heated bead."""
    hot_k = settings.chamber_k + 1e3 * power_w / settings.loss_min_mw_per_k
    return 100 * math.expm1(settings.b_max_k * (1 / settings.chamber_k - 1 / hot_k))


def resistance_budget(
    settings: ColdSettings,
    resistance_ohm: float,
    by_bridge: bool,
    chamber_c: float | None,
    balance: Balance | None,
    heating_pct: float,
) -> Budget:
    """`chamber_c` is the temperature that the resistance was reduced from, if it was."""
    terms: list[tuple[Text, float]] = []
    if by_bridge:
        terms.append((text("Bridge"), settings.bridge_error_pct / UNIFORM))
        if balance is None:  # the annex's figure for balancing by eye; a read imbalance has its scatter instead
            terms.append((text("Bridge, additional error"), ADDITIONAL_ERROR_PCT[settings.family] / UNIFORM))
    else:
        terms.append((text("Ohmmeter"), settings.ohmmeter_error_pct / UNIFORM))
    if chamber_c is None:
        chamber_k = settings.chamber_tolerance_k / UNIFORM
    else:
        chamber_k = math.hypot(uncertainty.chamber_sigma_k(settings), 0.0 if balance else SINGLE_READING_K / UNIFORM)
        b_share = math.hypot((settings.b_max_k - settings.b_min_k) / 2 / settings.usual_b_k, LOCAL_B_SHARE) / UNIFORM
        terms.append((_TYPES_B, 100 * b_share * reduction(settings, chamber_c)))
    b_k = settings.b_max_k if chamber_c is None else settings.usual_b_k
    return uncertainty.budget_of(
        _TITLE,
        *terms,
        (uncertainty.CHAMBER, 100 * per_kelvin(settings, b_k) * chamber_k),
        (uncertainty.SCATTER, 100 * balance.scatter if balance else 0.0),
        (_SELF_HEATING, _usual_share(settings) * heating_pct),
        (uncertainty.LEADS, 100 * uncertainty.lead_sigma_ohm(settings) / resistance_ohm),
    )


def _usual_share(settings: ColdSettings) -> float:
    """Self-heating is not corrected and has one sign. Its term is sized so that 1.96 of them cover 19 beads in 20."""
    spread = settings.loss_max_mw_per_k / settings.loss_min_mw_per_k - 1
    return 1 / (1 + 0.05 * spread) / COVERAGE_FACTOR
