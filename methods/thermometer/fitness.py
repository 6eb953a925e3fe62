"""Whether a bench can verify a thermometer of this grade: all that is known before the run, each with its cure."""

from collections.abc import Mapping
from typing import Any

from methods.curves.its90 import TPW_K
from methods.frame.equipment import Equipment
from methods.frame.thermometry import READOUT
from methods.thermometer import errors, plan
from methods.thermometer.attribution import too_coarse
from methods.thermometer.bounds import SOURCE_LABELS, Bound, bounds_of
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.typical import typical_slope_per_k, typical_w
from resources import units
from resources.i18n import Text, text

REFERENCES = ("reference", "reference_2")
SPARE_SHARE = 0.8  # a cure leaves the rest of the limit to the thermometer


def equip(settings: ThermometerSettings, standards: Mapping[str, Equipment]) -> dict[str, Any]:
    bounds = []
    for role, each in standards.items():
        if role in SOURCE_LABELS:
            bounds.append(Bound(role, each.error_mk or 0.0, each.error_pct or 0.0, each.error_ohm or 0.0))
            bounds.append(Bound(role, each.unevenness_mk or 0.0))
    bounds = [bound for bound in bounds if any(bound[1:])]
    return {
        "equipment_bounds": tuple(bound[1:] for bound in bounds),
        "equipment_roles": tuple(bound.source for bound in bounds),
    }


def compared_range_k(settings: ThermometerSettings) -> tuple[float, float]:
    """The lowest and the highest point that is measured against the reference."""
    planned = plan.first_series(settings)
    if settings.kind == "primary" and settings.sensor == "platinum" and settings.measured_purity_point == "100":
        planned += plan.boiling_points()
    points_k = [float(point.window.nominal_k) for point in planned]
    return min(points_k), max(points_k)


def emf_problems(settings: ThermometerSettings, instruments: Mapping[str, Any]) -> list[Text]:
    if settings.reverse_current or instruments[READOUT.name].cancels_emf:
        return []
    return [
        text(
            "The readout does not cancel thermal EMF (11.6.4, 11.6.7): 3 µV would be {error:.0f} mK at {t:g} K. "
            "Switch its offset compensation on, read pairs with the current reversed, or use a reversing bridge.",
            error=3 / settings.currents_ma[0] / _typical(settings, settings.range_k[0])[1],
            t=settings.range_k[0],
        )
    ]


def bound_problems(settings: ThermometerSettings) -> list[Text]:
    """The equipment's own share of Δ, at each point that counts towards it."""
    if not bounds_of(settings):
        return [text("No error bounds are known: choose standards from the register, or type the systematic bounds.")]
    counted = plan.second_series(settings) + (plan.first_series(settings) if settings.sensor == "platinum" else [])
    points_k = [*(point.window.nominal_k for point in counted), TPW_K]
    alone_mk = {t_k: errors.equipment_error_mk(settings, *_typical(settings, t_k)) for t_k in sorted(points_k)}
    worst_k = max(alone_mk, key=alone_mk.__getitem__)
    if alone_mk[worst_k] <= settings.limit_mk:
        return []
    return [too_coarse(settings, worst_k, alone_mk[worst_k]), _cure(settings, worst_k)]


def _typical(settings: ThermometerSettings, t_k: float) -> tuple[float, float]:
    """R and dR/dT."""
    return settings.nominal_ohm * typical_w(settings, t_k), settings.nominal_ohm * typical_slope_per_k(settings, t_k)


def _cure(settings: ThermometerSettings, t_k: float) -> Text:
    """The bound that the coarsest piece of equipment would need, in the unit that it is registered in."""
    r_ohm, slope_ohm_per_k = _typical(settings, t_k)
    *others, coarsest = sorted(bounds_of(settings), key=lambda bound: bound.at_mk(r_ohm, slope_ohm_per_k))
    others_mk = [bound.at_mk(r_ohm, slope_ohm_per_k) for bound in others]
    own_mk = coarsest.at_mk(r_ohm, slope_ohm_per_k)
    source = Text(SOURCE_LABELS[coarsest.source])
    room_mk = SPARE_SHARE * settings.limit_mk
    needed_mk = room_mk
    while errors.combine_mk(0.0, 2, [*others_mk, needed_mk]) > room_mk:
        needed_mk *= 0.95
        if needed_mk < 0.05 * room_mk:
            return text("{source} gives {own:.1f} mK of that, but others must be finer too.", source=source, own=own_mk)
    if coarsest.ohm:
        needed, unit = needed_mk / 1e3 * slope_ohm_per_k, units.OHM
    elif coarsest.pct:
        needed, unit = needed_mk / 10 * slope_ohm_per_k / r_ohm, units.PERCENT
    else:
        needed, unit = needed_mk, units.MILLIKELVIN
    return text(
        "{source} gives {own:.1f} mK of that. A bound of ±{needed:.2g} {unit} would do.",
        source=source,
        own=own_mk,
        needed=needed,
        unit=Text(unit),
    )


def check_standards(settings: ThermometerSettings, standards: Mapping[str, Equipment]) -> list[Text]:
    low_k, high_k = compared_range_k(settings)
    problems = []
    for role in (*REFERENCES, "cryostat"):
        if (each := standards.get(role)) is None:
            continue
        if role in REFERENCES:
            problems += _grade_problems(settings, each)
        if not each.covers(low_k, high_k) or (each.curve and not _curve_covers(each, low_k, high_k)):
            problems.append(
                text(
                    "The range of {name} does not cover the points, {low:g} to {high:g} K. Choose one that does.",
                    name=each.title,
                    low=low_k,
                    high=high_k,
                )
            )
    return [problem for index, problem in enumerate(problems) if problem not in problems[:index]]


def _curve_covers(reference: Equipment, low_k: float, high_k: float) -> bool:
    assert reference.curve
    return reference.curve.covers(low_k) and reference.curve.covers(high_k - 0.6)


def _grade_problems(settings: ThermometerSettings, reference: Equipment) -> list[Text]:
    needed = settings.reference_grade
    if reference.registry == "npe":
        return []
    if needed is None:
        return [
            text(
                "This thermometer is calibrated on the state primary standard GET 35, "
                "and {name} is not registered as a state primary standard.",
                name=reference.title,
            )
        ]
    if reference.grade is None:
        return [
            text(
                "The register gives no grade for {name}. "
                "Enter it: grade {needed} or better is needed (11.6.5, 11.6.6).",
                name=reference.title,
                needed=needed,
            )
        ]
    if reference.grade > needed:
        return [
            text(
                "{name} is of grade {grade}: too coarse for a thermometer of grade {verified}. "
                "Grade {needed} or better is needed (11.6.5, 11.6.6).",
                name=reference.title,
                grade=reference.grade,
                verified=settings.grade,
                needed=needed,
            )
        ]
    return []
