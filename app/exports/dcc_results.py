"""One part's figures as the results of a Digital Calibration Certificate, with units as D-SI spells them."""

from collections.abc import Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from app.exports.markup import add, add_given
from app.runs.run import Run
from methods.curves.callendar import CallendarCurve
from methods.curves.curve import Curve
from methods.curves.platinum import SUBRANGES, PlatinumCurve
from methods.curves.polynomial import FORMULAS, PolynomialCurve
from methods.frame.report import explain
from methods.frame.results import COVERAGE_FACTOR, VERDICT_LABELS, Item
from methods.frame.room import ROOM_SETTINGS
from methods.frame.settings import Settings
from methods.frame.verification import CurveBudget
from resources import units
from resources.i18n import _, current_language
from storage.runs import StoredReading

_SI_UNITS = {
    "": r"\one",
    "ohm": r"\ohm",
    "A": r"\ampere",
    "1/K": r"\kelvin\tothe{-1}",
    "1/K²": r"\kelvin\tothe{-2}",
    units.OHM: r"\ohm",
    units.MEGAOHM: r"\mega\ohm",
    units.VOLT: r"\volt",
    units.MILLIVOLT: r"\milli\volt",
    units.MILLIAMPERE: r"\milli\ampere",
    units.MILLIWATT: r"\milli\watt",
    units.KELVIN: r"\kelvin",
    units.MILLIKELVIN: r"\milli\kelvin",
    units.KILOPASCAL: r"\kilo\pascal",
    units.SECOND: r"\second",
    units.MINUTE: r"\minute",
    units.OHM_PER_MILLIWATT: r"\ohm\milli\watt\tothe{-1}",
    units.MILLIWATT_PER_KELVIN: r"\milli\watt\kelvin\tothe{-1}",
    units.CELSIUS: r"\degreecelsius",
    units.PERCENT: r"\percent",
}
_CONDITION_TYPES = {"ambient_c": "basic_temperature", "humidity_pct": "basic_humidityRelative"}


def add_words(parent: Element, path: str, words: str) -> None:
    add(parent, f"{path}/dcc:content", words, lang=current_language())


def add_named(parent: Element, path: str, name: str, **attributes: str) -> Element:
    named = add(parent, path, **attributes)
    add_words(named, "dcc:name", name)
    return named


def add_quantity(
    parent: Element, name: str, value: float, unit: str, error: float | None = None, tag: str = "dcc:quantity"
) -> None:
    """`error` is the bound at P = 0.95. A unit that D-SI has no name for leaves the figure as text."""
    quantity = add_named(parent, tag, name)
    if unit not in _SI_UNITS:
        add_words(quantity, "dcc:noQuantity", f"{value!r} {_(unit)}")
        return
    real = add(quantity, "si:real")
    add(real, "si:value", float(value))
    add(real, "si:unit", _SI_UNITS[unit])
    if error is not None:
        expanded = add(real, "si:measurementUncertaintyUnivariate/si:expandedMU")
        add(expanded, "si:valueExpandedMU", error)
        add(expanded, "si:coverageFactor", COVERAGE_FACTOR)
        add(expanded, "si:coverageProbability", 0.95)


def add_measurement(parent: Element, run: Run, item: Item, item_id: str, readings: Sequence[StoredReading]) -> None:
    name = _("Results: {serial}", serial=item.serial) if item.serial else _("Results")
    measurement = add_named(parent, "dcc:measurementResult", name, refId=item_id)
    _add_conditions(measurement, run, run.settings_for(item))
    results = add(measurement, "dcc:results")
    _add_values(add(add_named(results, "dcc:result", _("Results")), "dcc:data"), run, item)
    if curve := run.method.verification and run.method.verification.curve(item):
        _add_curve(
            add(add_named(results, "dcc:result", _("Coefficients"), refType="gp_coefficients"), "dcc:data"), curve
        )
        if run.method.verification and (budget := run.method.verification.curve_budget(item)):
            table = add(add_named(results, "dcc:result", _("Uncertainty of the curve")), "dcc:data/dcc:list")
            _add_uncertainty(table, curve, budget)
    if readings:
        _add_readings(add(add_named(results, "dcc:result", _("Readings")), "dcc:data/dcc:list"), run, readings)
    _add_conformity(add(measurement, "dcc:measurementMetaData"), item)


def _add_conditions(measurement: Element, run: Run, settings: Settings) -> None:
    stated = [name for name in (*ROOM_SETTINGS, "current_ma") if getattr(settings, name, None) is not None]
    conditions = add(measurement, "dcc:influenceConditions") if stated else measurement
    for name in stated:
        declared = run.method.known_settings[name]
        own = add_named(conditions, "dcc:influenceCondition", _(declared.label), refType=_CONDITION_TYPES.get(name, ""))
        add_quantity(add(own, "dcc:data"), _(declared.label), getattr(settings, name), declared.unit)


def _own_error(item: Item, name: str) -> float | None:
    """`power_mw` has its relative error in `power_error_pct`. A propagated one, being the truer, comes first."""
    stem = name.partition("_")[0]
    known = (item.values.get(f"{stem}_{kind}_pct") for kind in ("uncertainty", "propagated_error", "error"))
    error_pct = next((each for each in known if each is not None), None)
    return None if error_pct is None or name.endswith("_pct") else abs(item.values[name]) * error_pct / 100


def _add_values(data: Element, run: Run, item: Item) -> None:
    for value in run.method.values:
        found = item.values.get(value.name)
        if isinstance(found, dict):
            for key, each in found.items():
                add_quantity(data, f"{_(value.label)} ({value.key_words(key)})", each, value.unit)
        elif isinstance(found, int | float):
            add_quantity(data, _(value.label), found, value.unit, _own_error(item, value.name))
    if len(data) == 0:
        add_words(data, "dcc:text", _("Not measured."))


def _add_curve(data: Element, curve: Curve) -> None:
    def add_function(formula: str, range_k: tuple[float, float], terms: list[tuple[str, float, str]]) -> None:
        function = add_named(data, "dcc:list", formula)
        for name, value, unit in (("T_min", range_k[0], units.KELVIN), ("T_max", range_k[1], units.KELVIN), *terms):
            add_quantity(function, name, value, unit)

    low_k, high_k = curve.range_k
    if isinstance(curve, PlatinumCurve):
        for deviation, range_k in ((curve.below, (low_k, 273.16)), (curve.above, (273.16, high_k))):
            if deviation:
                terms = [("R_tpw", curve.rtpw_ohm, units.OHM), *((name, c, "") for name, c in deviation[1].items())]
                add_function(f"ΔW = {SUBRANGES[deviation[0]].formula}", range_k, terms)
    elif isinstance(curve, PolynomialCurve):
        edges_k = [low_k, *([curve.temperature_k(curve.joint_ohm)] if len(curve.pieces) > 1 else []), high_k]
        for piece, range_k in zip(curve.pieces, pairwise(edges_k), strict=True):
            terms = [(f"A{power}", each, units.KELVIN) for power, each in enumerate(piece.coefficients)]
            add_function(FORMULAS[piece.form], range_k, [("A", piece.A, units.OHM), ("B", piece.B, units.OHM), *terms])
    elif isinstance(curve, CallendarCurve):
        terms = [("R0", curve.r0_ohm, units.OHM), ("A", curve.a, "1/K"), ("B", curve.b, "1/K²")]
        add_function("R = R0·(1 + A·t + B·t²)", (max(low_k, units.ZERO_CELSIUS_K), high_k), terms)


def _add_list(table: Element, name: str, values: Sequence[float | None], unit: str) -> Element:
    listed = add(add_named(table, "dcc:quantity", name), "si:realListXMLList")
    add(listed, "si:valueXMLList", " ".join("NaN" if each is None else repr(each) for each in values))
    add(listed, "si:unitXMLList", _SI_UNITS[unit])
    return listed


def _add_uncertainty(table: Element, curve: Curve, budget: CurveBudget) -> None:
    """R against T, with U on each temperature; then the standard uncertainty from each source."""
    _add_list(table, _("Resistance"), [curve.resistance_ohm(t_k) for t_k in budget.t_k], units.OHM)
    temperatures = _add_list(table, _("Temperature"), budget.t_k, units.KELVIN)
    expanded = add(temperatures, "si:measurementUncertaintyUnivariateXMLList/si:expandedMUXMLList")
    add(expanded, "si:valueExpandedMUXMLList", " ".join(f"{each / 1e3:.7f}" for each in budget.expanded_mk))
    add(expanded, "si:coverageFactorXMLList", COVERAGE_FACTOR)
    add(expanded, "si:coverageProbabilityXMLList", 0.95)
    for source, each_mk in budget.terms_mk.items():
        _add_list(table, f"u: {_(source)}", each_mk, units.MILLIKELVIN)


def _add_readings(table: Element, run: Run, readings: Sequence[StoredReading]) -> None:
    for column in run.method.columns:
        cells = [reading.values.get(column.name) for reading in readings]
        if column.name == "serial" or all(cell is None for cell in cells):
            continue
        if column.kind == "text":  # a space parts the entries of a list
            quantity = add_named(table, "dcc:quantity", _(column.label))
            add(quantity, "dcc:charsXMLList", " ".join("_".join((cell or "-").split()) for cell in cells))
        else:
            _add_list(table, _(column.label), cells, column.unit)


def _add_conformity(statements: Element, item: Item) -> None:
    """What was not judged states no conformity."""
    verdict = add_named(statements, "dcc:metaData", _("Verdict"), refType="basic_conformity")
    add_words(verdict, "dcc:declaration", _(VERDICT_LABELS[item.verdict]))
    if item.verdict in ("pass", "fail"):
        add(verdict, "dcc:conformity", item.verdict)
    for check in item.checks:
        statement = add_named(statements, "dcc:metaData", str(check.title))
        add_given(statement, "dcc:reference", check.clause)
        if check.status != "pass":
            add_words(statement, "dcc:declaration", explain(check))
        if check.status != "incomplete":
            add(statement, "dcc:conformity", check.status)
        figures = [(_("Value"), check.value), (f"{_('Limit')} {check.relation}", check.limit)]
        if given := [(name, figure) for name, figure in figures if figure is not None]:
            data = add(statement, "dcc:data")
            for name, figure in given:
                add_quantity(data, name, figure, check.unit)
