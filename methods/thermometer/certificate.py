"""What section 13 wants on the certificate, and a thermometer's drift from one certificate to the next."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from methods.curves.curve import Curve, load_curve
from methods.curves.platinum import SUBRANGES, PlatinumCurve
from methods.curves.polynomial import FORMULAS, PolynomialCurve
from methods.frame.report import TEMPERATURE_SCALE, Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import Item
from methods.frame.verification import CurveBudget, Verification
from methods.thermometer import profile_report, purity, tables
from methods.thermometer.bounds import SOURCE_LABELS
from methods.thermometer.errors import tpw_slope_ohm_per_k
from methods.thermometer.profile import TABLE_POINTS_K, Profile, over_the_limit, stored_profile
from methods.thermometer.settings import RANGES, ThermometerSettings
from resources import units
from resources.i18n import N_, _, format_date, localise_digits
from resources.numbers import exact, fixed, round_up, significant, subscripted


def instrument_name(settings: ThermometerSettings) -> str:
    if settings.sensor == "rhfe":
        return _("Standard rhodium-iron resistance thermometer of grade {grade}", grade=settings.grade)
    return _("Standard platinum resistance thermometer of grade {grade}", grade=settings.grade)


def stored_curve(item: Item) -> Curve | None:
    return load_curve(item.workings["curve"]) if "curve" in item.workings else None


def coefficient(value: float) -> str:
    """Twelve digits keep the typed-back curve within 0.001 mK, even where the terms of a polynomial cancel."""
    return localise_digits(f"{value:.11E}")


def rtpw_text(rtpw_ohm: float) -> str:
    """A slip of 1e-9 in R is 0.0003 mK at the TPW."""
    return localise_digits(f"{rtpw_ohm:#.10g}")


def current_text(settings: ThermometerSettings, item: Item) -> str:
    used = sorted({tuple(point["currents_ma"]) for point in item.workings["points"]} - {()})
    if used and len(used[0]) > 1:
        currents = "; ".join(significant(each, 4) for each in used[0])
        return _("extrapolated to zero from {currents} mA", currents=currents)
    currents_ma = [each[0] for each in used] or ([settings.current_ma] if settings.current_ma else [])
    return in_unit("; ".join(significant(each, 4) for each in currents_ma), units.MILLIAMPERE) if currents_ma else ""


def result_lines(settings: ThermometerSettings, item: Item) -> list[tuple[str, str]]:
    values = item.values
    profile = stored_profile(item)
    lines = []
    if "rtpw_ohm" in values:
        lines.append((_("Resistance at the triple point of water"), in_unit(rtpw_text(values["rtpw_ohm"]), units.OHM)))
    for name, label in purity.LABELS.items():
        if name in values:
            origin = f" ({_('from the curve')})" if name in item.workings.get("w_from_curve", ()) else ""
            lines.append((_("Relative resistance {name}", name=_(label)), fixed(values[name], 7) + origin))
    if "confidence_error_mk" in values:
        error = in_unit(f"±{round_up(values['confidence_error_mk'])}", units.MILLIKELVIN)
        label = (
            _("Confidence error at the calibration points (P = 0.95)") if profile else _("Confidence error at P = 0.95")
        )
        lines.append((label, error))
    if profile:
        lines.append(profile_report.worst_line(profile))
    if "drift_mk" in values:
        drift = in_unit(fixed(values["drift_mk"], 2), units.MILLIKELVIN)
        lines.append((_("Change at the TPW since the previous certificate"), drift))
    return lines


def coefficient_tables(curve: Curve) -> list[Table]:
    found = []
    if isinstance(curve, PlatinumCurve):
        low_k, high_k = curve.range_k
        for deviation, span_k in ((curve.below, (low_k, 273.16)), (curve.above, (273.16, high_k))):
            assert deviation
            title = _(
                "{low:g} to {high:g} K: {formula}",
                low=span_k[0],
                high=span_k[1],
                formula=f"ΔW = {SUBRANGES[deviation[0]].formula}",
            )
            rows = [[subscripted(name), coefficient(value)] for name, value in deviation[1].items()]
            found.append(Table(title, [_("Coefficient"), _("Value")], rows))
    elif isinstance(curve, PolynomialCurve):
        spans_k = ((curve.range_k[0], tables.RHFE_JOINT_K), (tables.RHFE_JOINT_K, curve.range_k[1]))
        for piece, (low_k, high_k) in zip(curve.pieces, spans_k, strict=True):
            scale = f"A = {in_unit(exact(piece.A), units.OHM)}; B = {in_unit(exact(piece.B), units.OHM)}"
            title = _(
                "{low:g} to {high:g} K: {formula}",
                low=round(low_k, 1),
                high=round(high_k, 1),
                formula=f"{FORMULAS[piece.form]}; {scale}",
            )
            found.append(Table(title, ["i", heading("Aᵢ", units.KELVIN)] * 2, _in_two_columns(piece.coefficients)))
    return found


def _in_two_columns(coefficients: Sequence[float]) -> list[list[str]]:
    """So that both polynomials and sixty points fit one side."""
    cells = [[str(power), coefficient(value)] for power, value in enumerate(coefficients)]
    half = math.ceil(len(cells) / 2)
    return [left + right for left, right in zip_longest(cells[:half], cells[half:], fillvalue=["", ""])]


def curve_notes(settings: ThermometerSettings, item: Item) -> list[str]:
    notes = []
    if settings.sensor == "rhfe":
        notes.append(_(TEMPERATURE_SCALE))
    else:
        notes.append(
            _(
                "W = R/R(TPW), where TPW is the triple point of water; "
                "ΔW = W − Wᵣ(T₉₀), where Wᵣ is the reference function of ITS-90."
            )
        )
    highest_k = max(point["t_k"] for point in item.workings["points"] if point["is_fitted"])
    if settings.range_k[1] > highest_k + 0.5:
        notes.append(
            _("From {low:.1f} to {high:g} K the curve is extrapolated.", low=highest_k, high=settings.range_k[1])
        )
    below = [point for point in item.workings["points"] if point["is_fitted"] and point["t_k"] < 273]
    if settings.sensor == "platinum" and len(below) > len(item.values["below"]):
        notes.append(_("Below the TPW the curve is a least-squares fit, with points beyond those of 11.6."))
    if profile := stored_profile(item):
        notes.append(profile_report.scope_note())
        if profile.worst_mk > settings.limit_mk:
            notes.append(str(over_the_limit(settings, profile)))
    if item.workings.get("w_from_curve") and settings.kind == "primary":
        notes.append(_("Deviation from 11.3: the relative resistance was read from the curve, not measured."))
    return notes


def characteristics(settings: ThermometerSettings, item: Item) -> Report:
    curve = stored_curve(item)
    assert curve, "only a thermometer that passed has a certificate"
    lines = [
        (_("Calibration range"), _(RANGES[settings.range])),
        (_("Measuring current"), current_text(settings, item)),
    ]
    lines += [
        (_("Date of calibration"), format_date(settings.date) if settings.date else ""),
        *result_lines(settings, item),
    ]
    points = sorted((point for point in item.workings["points"] if point["is_fitted"]), key=lambda point: point["t_k"])
    temperature = heading("T", units.KELVIN)
    resistance = heading("R", units.OHM)
    if settings.sensor == "rhfe":
        rows = [[fixed(point["t_k"], 5), significant(point["r_ohm"], 9, keep_zeros=True)] for point in points]
        calibration = Table(_("Calibration points"), [temperature, resistance], rows)
    else:
        rows = [[fixed(point["t_k"], 5), fixed(point["r_ohm"] / item.values["rtpw_ohm"], 10)] for point in points]
        calibration = Table(_("Calibration points"), [temperature, "W"], rows)
    report = Report(lines, [calibration, *coefficient_tables(curve)], notes=curve_notes(settings, item))
    if profile := stored_profile(item):
        report.tables += [_uncertainty_table(curve, profile), profile_report.short_budget_table(profile)]
        if settings.sensor == "platinum":  # rhodium-iron's tables fill the side, and its U is nearly level
            report.figures.append(profile_report.profile_figure(settings, profile))
    elif settings.sensor == "rhfe":
        covered_k = [float(t_k) for t_k in (1.5, *TABLE_POINTS_K["rhfe"]) if curve.covers(t_k)]
        report.tables.append(_resistance_table(_("R = f(T) by the polynomials"), curve, covered_k))
    return report


def _resistance_table(title: str, curve: Curve, points_k: Sequence[float]) -> Table:
    rows = [[exact(t_k), significant(curve.resistance_ohm(t_k), 8, keep_zeros=True)] for t_k in points_k]
    return Table(title, [heading("T", units.KELVIN), heading("R", units.OHM)], rows)


def _uncertainty_table(curve: Curve, profile: Profile) -> Table:
    plain = _resistance_table(_("R = f(T) and its uncertainty"), curve, profile.table_k)
    rows = [[*row, cell] for row, cell in zip(plain.rows, profile_report.table_cells(profile), strict=True)]
    return Table(plain.title, [*plain.headings, heading("U", units.MILLIKELVIN)], rows)


def uncertainty_mk(item: Item, t_k: Sequence[float]) -> list[float | None]:
    profile = stored_profile(item)
    return profile.at_mk(t_k) if profile else [None] * len(t_k)


def curve_budget(item: Item) -> CurveBudget | None:
    if (profile := stored_profile(item)) is None:
        return None
    terms_mk = {SOURCE_LABELS[source]: each for source, each in profile.terms_mk.items()}
    return CurveBudget(profile.table_k, profile.table_mk, terms_mk)


def carry_over(item: Item) -> dict[str, Any]:
    return {"previous_rtpw_ohm": item.values["rtpw_ohm"]} if "rtpw_ohm" in item.values else {}


def as_reference(settings: ThermometerSettings, item: Item) -> dict[str, Any]:
    """Its error is its grade's, or its U if that is larger: the day's figures leave out the drift to come."""
    used_ma = [point["currents_ma"][0] for point in item.workings["points"] if point["currents_ma"]]
    error_mk = max(settings.limit_mk, math.ceil(10 * item.values.get("worst_uncertainty_mk", 0.0)) / 10)
    return {"error_mk": error_mk, "current_ma": used_ma[0] if used_ma else settings.current_ma or 1.0}


def drift(history: Sequence[tuple[ThermometerSettings, Item]]) -> Report:
    """Each change is held against table 4's limit at the TPW, since 3.10 counts drift between verifications."""
    known = [
        (settings, settings.date, item) for settings, item in history if settings.date and "curve" in item.workings
    ]
    if not known:
        return Report()
    rtpws_ohm = [item.values["rtpw_ohm"] for _settings, _date, item in known]
    changes_mk = [  # each by its own curve, as its certificate has it
        1e3 * (now - before) / tpw_slope_ohm_per_k(now, stored_curve(item))
        for before, now, (_settings, _date, item) in zip(rtpws_ohm[:1] + rtpws_ohm, rtpws_ohm, known, strict=False)
    ]
    limits_mk = [each.instability_limit_mk("tpw") for each, _date, _item in known]
    change = heading(N_("Change since the one before"), units.MILLIKELVIN)
    rows = [
        [format_date(date), rtpw_text(rtpw_ohm), fixed(change_mk, 2), f"±{exact(limit_mk)}"]
        for (_s, date, _i), rtpw_ohm, change_mk, limit_mk in zip(known, rtpws_ohm, changes_mk, limits_mk, strict=True)
    ]
    headings = [
        _("Date"),
        heading(N_("Resistance at the TPW"), units.OHM),
        change,
        heading(N_("Limit"), units.MILLIKELVIN),
    ]
    years = [date.year + (date.timetuple().tm_yday - 1) / 365.25 for _settings, date, _item in known]
    span = [years[0] - 0.2, *years[1:-1], years[-1] + 0.2]
    edge_mk = [limits_mk[0], *limits_mk[1:-1], limits_mk[-1]]
    series = [
        Series(_("Verifications"), years, changes_mk, "points"),
        Series(_("Limit"), span, edge_mk, "limit"),
        Series("", span, [-each for each in edge_mk], "limit"),
    ]
    title = _("Drift at the triple point of water")
    return Report(
        tables=[Table(title, headings, rows)], figures=[Figure(title, _("Date"), change, series, x_in_years=True)]
    )


VERIFICATION = Verification(
    instrument_name,
    lambda settings, item: _(RANGES[settings.range]),
    characteristics,
    stored_curve,
    carry_over,
    as_reference,
    drift,
    uncertainty_mk,
    curve_budget,
)
