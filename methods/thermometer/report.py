"""A thermometer's result page and protocol."""

from typing import Any

import numpy as np

from methods.curves.curve import Curve
from methods.curves.its90 import reference_w
from methods.curves.platinum import PlatinumCurve
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import Item, Result
from methods.thermometer import certificate, profile_report
from methods.thermometer.bounds import SOURCE_LABELS, bounds_of
from methods.thermometer.points import point_name, repeat_name, shown_label
from methods.thermometer.profile import stored_profile
from methods.thermometer.settings import ThermometerSettings
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed, round_up, significant

Points = list[dict[str, Any]]


def report_item(settings: ThermometerSettings, result: Result, item: Item) -> Report:
    report = Report(certificate.result_lines(settings, item))
    points = item.workings["points"]
    for r_ohm, t_k in zip(settings.convert_ohm, item.values.get("converted_k", ()), strict=False):
        report.lines.append(
            (in_unit(exact(r_ohm), units.OHM), "—" if t_k is None else in_unit(fixed(t_k, 5), units.KELVIN))
        )
    for t_k, expanded_mk in zip(settings.uncertainty_k, item.values.get("uncertainty_mk", ()), strict=False):
        shown = "—" if expanded_mk is None else in_unit(round_up(expanded_mk), units.MILLIKELVIN)
        report.lines.append((f"U({in_unit(exact(t_k), units.KELVIN)})", shown))
    if item.values["instability_mk"]:
        report.tables.append(_instability_table(settings, item))
    if points:
        report.tables.append(_points_table(points))
    if (curve := certificate.stored_curve(item)) is None:
        return report
    report.tables += certificate.coefficient_tables(curve)
    if "confidence_error_mk" in item.values:
        report.tables.append(_confidence_budget(settings, curve, points))
    if profile := stored_profile(item):
        report.tables.append(profile_report.budget_table(profile))
        report.figures.append(profile_report.profile_figure(settings, profile))
    if isinstance(curve, PlatinumCurve):
        report.figures.append(_deviation_figure(curve, points))
    elif "step_mk" in item.workings:
        left_out = "; ".join(fixed(each, 2) for each in item.workings["leave_one_out_mk"])
        report.lines.append((_("Leave-one-out errors of the two polynomials"), in_unit(left_out, units.MILLIKELVIN)))
        report.lines.append(
            (_("Step between them at 29 K"), in_unit(fixed(item.workings["step_mk"], 2), units.MILLIKELVIN))
        )
    report.figures.append(_residual_figure(points))
    report.notes += certificate.curve_notes(settings, item)
    if isinstance(curve, PlatinumCurve):
        report.notes.append(
            _(
                "With as many calibration points as coefficients, their residuals are zero by construction. "
                "The residuals of series 2 are part of the confidence error."
            )
        )
    report.notes.append(_("The stated confidence error and U are rounded up to two significant digits."))
    report.notes.append(
        _("Random and systematic errors are combined as in GOST R 8.736-2011; every W uses the first R(TPW).")
    )
    return report


def _instability_table(settings: ThermometerSettings, item: Item) -> Table:
    rows = [
        [
            str(repeat_name(key)),
            fixed(change_mk, 2),
            f"±{exact(settings.instability_limit_mk(key))}",
        ]
        for key, change_mk in item.values["instability_mk"].items()
    ]
    headings = [_("Point"), heading(N_("Change"), units.MILLIKELVIN), heading(N_("Limit"), units.MILLIKELVIN)]
    return Table(_("Instability"), headings, rows)


def _points_table(points: Points) -> Table:
    in_mk = {
        "wander_mk": N_("Range of readings"),
        "references_apart_mk": N_("References apart"),
        "residual_mk": N_("Residual"),
        "error_mk": N_("Confidence error"),
    }
    # A fixed point's temperature is assigned, so only its resistances can show a range.
    points = [point | {"wander_mk": point["wander_mk"] or point.get("spread_mk")} for point in points]
    shown = [key for key in in_mk if any(point[key] is not None for point in points)]
    headings = [_("Series"), _("Point"), "n", heading("T", units.KELVIN), heading("R", units.OHM)]
    rows = [
        [
            str(point["series"]),
            str(shown_label(point["label"])),
            str(point["count"]),
            fixed(point["t_k"], 5),
            significant(point["r_ohm"], 9, keep_zeros=True),
            *("—" if point[key] is None else fixed(point[key], 2) for key in shown),
        ]
        for point in points
    ]
    return Table(_("Points"), headings + [heading(in_mk[key], units.MILLIKELVIN) for key in shown], rows)


def _confidence_budget(settings: ThermometerSettings, curve: Curve, points: Points) -> Table:
    """At the point where the error is largest. A result of release 1.0 did not keep the scatter."""
    worst = max((point for point in points if point["error_mk"] is not None), key=lambda point: point["error_mk"])
    slope_ohm_per_k = curve.slope_ohm_per_k(worst["r_ohm"])
    terms_mk = [
        (_(SOURCE_LABELS[bound.source]), "θ", bound.at_mk(worst["r_ohm"], slope_ohm_per_k))
        for bound in bounds_of(settings)
    ]
    if worst["series"] == 2:
        terms_mk.append((_("Residual"), "θ", abs(worst["residual_mk"])))
    if "scatter_mk" in worst:
        terms_mk.append((_("Standard deviation of the mean"), "S", worst["scatter_mk"]))
    terms_mk.append((_("Confidence error at P = 0.95"), "Δ", worst["error_mk"]))
    name = point_name(worst["series"], worst["t_k"], worst["is_tpw"])
    return Table(
        _("Budget of the largest confidence error: {point}", point=name),
        [_("Source of error"), _("Symbol"), heading(N_("Value"), units.MILLIKELVIN)],
        [[label, symbol, fixed(term_mk, 2)] for label, symbol, term_mk in terms_mk],
        totals=1,
    )


def _deviation_figure(curve: PlatinumCurve, points: Points) -> Figure:
    fitted = [point for point in points if point["is_fitted"]]
    grid_ohm = np.geomspace(min(point["r_ohm"] for point in fitted), max(point["r_ohm"] for point in fitted), 200)
    along = [
        (t_k, r_ohm) for t_k, r_ohm in zip(curve.temperatures_k(grid_ohm).tolist(), grid_ohm, strict=True) if t_k > 0
    ]

    def series(label: str, pairs: list[tuple[float, float]], style: Any) -> Series:
        return Series(
            label,
            [t_k for t_k, _r in pairs],
            [1e6 * float(r / curve.rtpw_ohm - reference_w(t)) for t, r in pairs],
            style,
        )

    drawn = [series(_("Curve"), along, "line"), series(_("Points"), [(p["t_k"], p["r_ohm"]) for p in fitted], "points")]
    return Figure(_("Deviation from the reference function"), heading("T", units.KELVIN), "ΔW·10⁶", drawn)


def _residual_figure(points: Points) -> Figure:
    series = [
        Series(label, [point["t_k"] for point in chosen], [point["residual_mk"] for point in chosen], "points")
        for number, label in ((1, _("First series")), (2, _("Second series")))
        if (chosen := [point for point in points if point["series"] == number])
    ]
    return Figure(
        _("Residuals"), heading("T", units.KELVIN), heading(N_("Residual"), units.MILLIKELVIN), series, log_x=True
    )
