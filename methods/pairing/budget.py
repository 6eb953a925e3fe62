"""What the measurement itself may add to a pair's error, as a share of the limit.

Each bound is taken as a rectangular distribution. An error at a bath reaches a temperature of the domain through the
weights of the calibration's own least squares, so a curve that is extrapolated answers for that.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from methods.curves.callendar import cold_term, fixes_c, relative_resistance, slope_per_k
from methods.curves.its90 import Array
from methods.frame.equipment import Equipment
from methods.frame.results import Item, Result
from methods.pairing.sensors import coefficients_of, errors_k, solves_r0
from methods.pairing.settings import CalibrationSettings, distinct_baths_c
from methods.pairing.usage import ROUNDING
from resources.i18n import N_, Text, text

SHARE = "measurement_share"  # its key in a sensor's workings and in a pair's JSON; absent where it was not counted
COVERAGE_FACTOR = 2.58  # P = 0.99
RECTANGULAR = 1 / math.sqrt(3)
GRID_STEPS = 12
# Where the laboratory states none. These are assumptions of ours; the paper gives no such figures.
USUAL_R0_SPREAD_PCT = 0.06  # class A, by the paper's table 3
USUAL_B_SPREAD_PCT = 2.0  # of one sensor about its batch
BATCH_B_OFFSET_PCT = 5.0  # of a batch about its type
TERM_LABELS = {
    "reference": N_("Reference thermometer"),
    "unevenness": N_("The bath's unevenness"),
    "movement": N_("The bath's movement during the readings"),
    "readout": N_("Resistance bridge"),
    "self_heating": N_("Self-heating"),
    "b": N_("B is assumed, not measured"),
    "r0": N_("R0 is assumed, not measured"),
}


@dataclass(frozen=True)
class PairBudget:
    """The measurement's share of the limit where the domain makes it largest, and its terms there."""

    share: float
    hot_c: float
    dt_k: float
    limit_k: float
    terms_mk: dict[str, float]  # standard uncertainties of Δθ, by the keys of TERM_LABELS

    def to_stored(self) -> dict[str, Any]:
        return asdict(self)


class Measured(NamedTuple):
    """What a budget needs to know of one sensor, rounded so that the sensors of a batch share a few budgets."""

    baths_c: tuple[float, ...]
    moved_mk: float = 0.0
    r0_spread_pct: float = USUAL_R0_SPREAD_PCT


def equip(settings: CalibrationSettings, standards: Mapping[str, Equipment]) -> dict[str, Any]:
    """A bath with no unevenness in the register lends its error bound instead."""
    reference, bath, readout = (standards.get(role, Equipment()) for role in ("reference", "bath", "readout"))
    bounds = {
        "reference_mk": reference.error_mk,
        "unevenness_mk": bath.error_mk if bath.unevenness_mk is None else bath.unevenness_mk,
        "instability_mk": bath.stability_mk,
        "readout_mk": readout.error_mk,
        "readout_pct": readout.error_pct,
        "readout_ohm": readout.error_ohm,
    }
    return {"equipment_bounds": {name: bound for name, bound in bounds.items() if bound is not None}}


def is_counted(settings: CalibrationSettings) -> bool:
    """With no figure from the register or the laboratory, `guard` alone leaves room for the measurement."""
    stated = (settings.self_heating_mk, settings.b_spread_pct, settings.r0_spread_pct)
    return bool(settings.equipment_bounds) or any(each is not None for each in stated)


def share_of(*sensors: Item) -> float:
    """A pair takes the larger of its two sensors' shares."""
    return max(float(each.workings.get(SHARE, 0.0)) for each in sensors)


def assess(
    settings: CalibrationSettings,
    own_settings: Sequence[CalibrationSettings],
    sensors: Sequence[Item],
    shares_reference: bool = True,
) -> dict[str, PairBudget]:
    """By serial number, the budget of a pair of two sensors measured like that one. A counted share is noted in it."""
    r0_spread_pct = _r0_spread_pct(settings, sensors)
    known: dict[tuple[int, Measured], PairBudget] = {}
    budgets = {}
    for own, sensor in zip(own_settings, sensors, strict=True):
        baths_c = tuple(round(t_c) for t_c in distinct_baths_c(t_c for t_c, _r_ohm in sensor.workings["points"]))
        moved_mk = math.ceil(1e3 * sensor.workings.get("moved_k", 0.0))
        measured = Measured(baths_c, moved_mk, r0_spread_pct if own.r0_spread_pct is None else own.r0_spread_pct)
        if (key := (id(own), measured)) not in known:
            known[key] = pair_budget(own, measured, shares_reference, not sensor.workings["r0_is_nominal"])
        budgets[sensor.serial] = known[key]
        if is_counted(own):
            sensor.workings[SHARE] = known[key].share
            if sensor.workings["r0_is_nominal"]:
                sensor.workings["r0_spread_pct"] = measured.r0_spread_pct
    return budgets


def _r0_spread_pct(settings: CalibrationSettings, sensors: Sequence[Item]) -> float:
    """One warm point cannot tell R0 from A, so all the batch's scatter there is laid on R0 if that makes it wider."""
    assumed = [each for each in sensors if each.workings["r0_is_nominal"]]
    if len(assumed) < 2:
        return USUAL_R0_SPREAD_PCT
    warm_c = np.array([100.0])
    per_k = slope_per_k(warm_c, *settings.nominal) / relative_resistance(warm_c, *settings.nominal)
    scatter_pct = 100 * float(np.std(errors_k(settings, coefficients_of(assumed), warm_c) * per_k, ddof=1))
    return max(USUAL_R0_SPREAD_PCT, scatter_pct / RECTANGULAR)


class _Fit:
    """How errors of W at the baths reach the hot and the cold temperatures of the domain's grid."""

    def __init__(self, settings: CalibrationSettings, baths_c: Array, has_r0: bool) -> None:
        self._settings = settings
        self._has_r0 = has_r0
        self.baths_c = baths_c
        self.hot_c, self.dt_k = settings.grid(GRID_STEPS)
        self._pipes_c = (self.hot_c, self.hot_c - self.dt_k)
        solution = np.linalg.pinv(self._columns(baths_c))
        self._weights = [self._columns(t_c) @ solution / self.slope(t_c)[:, None] for t_c in self._pipes_c]

    def slope(self, t_c: Array) -> Array:
        slope: Array = slope_per_k(t_c, *self._settings.nominal)
        return slope

    def _columns(self, t_c: Array) -> Array:
        settings = self._settings
        columns = [np.ones_like(t_c)] if self._has_r0 else []
        columns.append(relative_resistance(t_c, *settings.nominal) - 1 if settings.calibration == 4 else t_c / 100)
        if settings.calibration == 1:
            columns.append((t_c / 100) ** 2)
            columns += [cold_term(t_c) / 1e8] if fixes_c(self.baths_c) else []
        return np.column_stack(columns)

    def variance(self, bounds_k: Array | float, is_common: bool = False) -> Array:
        """Of Δθ. The errors may be alike in every bath or differ from one to the next, and the worse case counts."""
        hot, cold = (weights * self.slope(self.baths_c) * bounds_k * RECTANGULAR for weights in self._weights)
        sides = [hot - cold] if is_common else [hot, cold]
        variance: Array = np.sum([np.maximum((each**2).sum(axis=1), each.sum(axis=1) ** 2) for each in sides], axis=0)
        return variance

    def unseen_variance(self, polynomial: Sequence[float], is_common: bool = False) -> Array:
        """Of Δθ, where W may be off by this polynomial in θ and the fit can follow only a part of it."""
        hot, cold = (
            RECTANGULAR * (np.polyval(polynomial, t_c) / self.slope(t_c) - each @ np.polyval(polynomial, self.baths_c))
            for t_c, each in zip(self._pipes_c, self._weights, strict=True)
        )
        variance: Array = (hot - cold) ** 2 if is_common else hot**2 + cold**2
        return variance


def pair_budget(
    settings: CalibrationSettings, measured: Measured, shares_reference: bool = True, has_r0: bool | None = None
) -> PairBudget:
    baths_c = np.array(measured.baths_c, dtype=float)
    if has_r0 is None:
        has_r0 = solves_r0(settings, baths_c)
    fit = _Fit(settings, baths_c, has_r0)
    bound = settings.equipment_bounds.get
    readout_w = bound("readout_ohm", 0.0) / settings.r0_ohm
    readout_w += bound("readout_pct", 0.0) / 100 * relative_resistance(baths_c, *settings.nominal)
    variances = {
        "reference": fit.variance(bound("reference_mk", 0.0) / 1e3, is_common=shares_reference),
        "unevenness": fit.variance(bound("unevenness_mk", 0.0) / 1e3),
        "movement": fit.variance(max(bound("instability_mk", 0.0), measured.moved_mk) / 1e3),
        "readout": fit.variance(readout_w / fit.slope(baths_c) + bound("readout_mk", 0.0) / 1e3),
        "self_heating": fit.variance((settings.self_heating_mk or 0.0) / 1e3),
    }
    type_a, type_b, _type_c = settings.nominal
    if settings.calibration != 1:
        spread_pct = USUAL_B_SPREAD_PCT if settings.b_spread_pct is None else settings.b_spread_pct
        variances["b"] = fit.unseen_variance([type_b * spread_pct / 100, 0, 0])
    if settings.calibration in (2, 4):
        variances["b"] += fit.unseen_variance([type_b * BATCH_B_OFFSET_PCT / 100, 0, 0], is_common=shares_reference)
    if not has_r0:
        variances["r0"] = fit.unseen_variance([each * measured.r0_spread_pct / 100 for each in (type_b, type_a, 1)])
    limits_k = settings.limit_k(fit.dt_k)
    shares = COVERAGE_FACTOR * np.sqrt(sum(variances.values())) / limits_k
    worst = int(np.argmax(shares))
    return PairBudget(
        share=float(shares[worst]),
        hot_c=float(fit.hot_c[worst]),
        dt_k=float(fit.dt_k[worst]),
        limit_k=float(limits_k[worst]),
        terms_mk={name: 1e3 * math.sqrt(each[worst]) for name, each in variances.items() if each[worst] > 0},
    )


def warnings(settings: CalibrationSettings, budget: PairBudget) -> list[Text]:
    """Of a counted budget: that it leaves a pair no room, and what it had to leave out."""
    found = []
    if budget.share >= settings.guard:
        found.append(
            text(
                "The measurement alone takes {share:.2f} of the limit, so no pair can be accepted. "
                "Its largest term: {term}.",
                share=budget.share,
                term=Text(TERM_LABELS[max(budget.terms_mk, key=budget.terms_mk.__getitem__)]),
            )
        )
    if settings.equipment_bounds and "unevenness_mk" not in settings.equipment_bounds:
        found.append(text("The register gives no unevenness of the bath, so the budget leaves it out."))
    return found


def doubts_of_stored(settings: CalibrationSettings, stored: Result, today: Result) -> list[Text]:
    """Today's matching may give a sensor another partner, and so hide that its stored pair has no room."""
    sensors = {item.serial: item for item in today.items}
    return [
        text("Pair {hot} / {cold} leaves no room for the measurement's own error.", hot=pair["hot"], cold=pair["cold"])
        for pair in stored.extras.get("pairs", ())
        if "verdict" not in pair
        and pair["usage"] + share_of(sensors[pair["hot"]], sensors[pair["cold"]]) > settings.guard + ROUNDING
    ]
