"""How much of the limit a bench and a choice of baths will take, worked out before the run."""

from collections.abc import Mapping

from methods.frame.equipment import Equipment
from methods.frame.forecast import Forecast, Offer
from methods.frame.report import Report, in_unit
from methods.pairing import budget
from methods.pairing.report import budget_table
from methods.pairing.settings import USUAL_BATHS_C, CalibrationSettings
from resources import units
from resources.i18n import _
from resources.numbers import exact

COMFORTABLE_SHARE = 0.5  # of the guard; above it most good pairs are refused
WORTH_OFFERING = 0.7  # of the present share


def forecast(settings: CalibrationSettings, standards: Mapping[str, Equipment]) -> Forecast | None:
    """None while the budget would not be counted."""
    if not budget.is_counted(settings):
        return None
    found = _planned(settings)
    is_within_limit = found.share <= COMFORTABLE_SHARE * settings.guard
    sentences = list(map(str, budget.warnings(settings, found)))
    if (room := settings.guard - found.share) > 0:
        told = _(
            "The measurement will take {share:.2f} of the limit, which leaves a pair {room:.2f}.",
            share=found.share,
            room=room,
        )
        sentences.insert(0, told)
    offer = None
    baths_c = _better_baths_c(settings)
    better = _planned(settings.model_copy(update={"baths_c": baths_c}))
    if not is_within_limit and better.share < WORTH_OFFERING * found.share:
        listed = "; ".join(map(exact, baths_c))
        sentences.append(_("With baths at {baths} °C it would take {share:.2f}.", baths=listed, share=better.share))
        offer = Offer(_("Take these baths"), {"baths_c": baths_c})
    table = budget_table(found.to_stored())
    terms = ". ".join(f"{name}: {in_unit(figure, units.MILLIKELVIN)}" for name, figure in table.rows)
    report = Report(notes=[f"{table.title}. {terms}."])
    return Forecast(" ".join(sentences), is_within_limit, report, {budget.SHARE: found.share}, offer)


def _planned(settings: CalibrationSettings) -> budget.PairBudget:
    spread_pct = budget.USUAL_R0_SPREAD_PCT if settings.r0_spread_pct is None else settings.r0_spread_pct
    return budget.pair_budget(settings, budget.Measured(settings.measured_baths_c, r0_spread_pct=spread_pct))


def _better_baths_c(settings: CalibrationSettings) -> tuple[float, ...]:
    """From 0 °C to the top of the domain, so that R0 is measured and nothing is extrapolated."""
    top_c = max(settings.hot_max_c, USUAL_BATHS_C[4][0])
    return (0.0, float(round(0.6 * top_c)), top_c) if settings.calibration == 1 else (0.0, top_c)
