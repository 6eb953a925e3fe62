"""A curve from typed coefficients, points or a Lake Shore file: for `curve`, the calculator and the register alike."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from methods.curves.calculation import Calculation, Point
from methods.curves.callendar import CallendarCurve
from methods.curves.curve import Curve
from methods.curves.fitting import fitted_curve
from methods.curves.forms import FORMS, CallendarForm, CurveForm, Its90Form, as_settings
from methods.curves.lakeshore import ChebyshevCurve, TableCurve
from methods.curves.plausibility import doubts_of
from methods.curves.typed import typed_coefficients, typed_curve
from methods.frame.readings import Column, Reading
from methods.frame.settings import parse_form
from resources import units
from resources.errors import InputError
from resources.i18n import N_, Text, _, text

_NAMES_OF_W = (
    *("W(T90)", "W90", "Wt", "ratio", "resistance ratio", "относительное сопротивление"),
    *(
        f"{above}/{below}"
        for above in ("R", "Rt", "R(T90)")
        for below in ("Rtpw", "Rттв", "R(0.01)", "R(273.16)", "R0")
    ),
)
COLUMNS = (
    Column("serial", N_("Serial number"), kind="text", required=False),
    Column("t_k", N_("Temperature"), "K", plausible=(0.01, 1300)),
    Column("r_ohm", N_("Resistance"), "ohm", required=False),
    Column("w", "W", aliases=_NAMES_OF_W, required=False, plausible=(1e-6, 10)),
)
MOST_NAMED = 12


class SeveralSensors(InputError):
    """A file's points belong to more than one sensor."""


@np.errstate(all="ignore")  # absurd coefficients overflow, and are then refused or warned of
def calculate(kind: str, given: Mapping[str, Any], rows: list[Reading] | None = None) -> Calculation:
    settings, printed = as_settings(kind, given)
    form = parse_form(FORMS[kind], settings)
    found = _fit(form, rows, printed) if rows else typed_curve(form, printed)
    found.coefficients = {printed.get(name, name): value for name, value in found.coefficients.items()}
    return _conclude(found, form)


@np.errstate(all="ignore")
def use_file_curve(curve: TableCurve | ChebyshevCurve, given: Mapping[str, Any]) -> Calculation:
    described = curve.model_dump(mode="json", exclude={"kind"})
    return _conclude(Calculation(curve, described), parse_form(CurveForm, given))


def _fit(form: CurveForm, rows: list[Reading], printed: dict[str, str]) -> Calculation:
    rows = _of_one_sensor(rows, form.serial)
    unused = typed_coefficients(form)
    remarks: list[Text] = []
    ohm_per_w = None
    if isinstance(form, Its90Form):
        if form.rtpw_ohm is None and not any("r_ohm" in row.values for row in rows):
            form = form.model_copy(update={"rtpw_ohm": 1.0})
            remarks.append(text("No resistance at the TPW is given, so this curve takes W in place of ohms."))
        ohm_per_w = form.rtpw_ohm
    elif isinstance(form, CallendarForm) and not all("r_ohm" in row.values for row in rows):
        ohm_per_w = form.r0_ohm
        if ohm_per_w is None and not any("r_ohm" in row.values for row in rows):
            ohm_per_w = 1.0
            remarks.append(text("No R0 is given, so this curve takes W in place of ohms."))
        unused = [name for name in unused if name != "r0_ohm"]
    found = fitted_curve(form, [_point(row, ohm_per_w) for row in rows])
    if unused:
        names = ", ".join(printed.get(name, name) for name in unused)
        remarks.append(text("The curve is fitted to the file, so these were not used: {names}.", names=names))
    found.warnings += remarks
    return found


def _of_one_sensor(rows: list[Reading], serial: str) -> list[Reading]:
    serials = list(dict.fromkeys(row.values.get("serial", "") for row in rows))
    names = ", ".join(each or "—" for each in serials[:MOST_NAMED])
    if serial and serials != [""]:
        if serial not in serials:
            raise InputError(_("The file has no sensor “{serial}”. It has: {names}", serial=serial, names=names))
        if blank := next((row for row in rows if "serial" not in row.values), None):
            raise InputError(_("Row {row} has no serial number, so it may be any sensor's", row=blank.line))
        return [row for row in rows if row.values["serial"] == serial]
    if len([each for each in serials if each]) > 1:
        raise SeveralSensors(_("The file holds several sensors: {names}. Choose one by its serial.", names=names))
    return rows


def _point(row: Reading, ohm_per_w: float | None) -> Point:
    if "r_ohm" in row.values:
        return Point(row.line, row.values["t_k"], row.values["r_ohm"])
    if "w" not in row.values:
        raise InputError(_("Row {row} has no resistance (r_ohm) and no ratio (w)", row=row.line))
    if ohm_per_w is None:
        raise InputError(
            _("Row {row} gives W, which needs its90 with rtpw_ohm, or callendar with r0_ohm", row=row.line)
        )
    return Point(row.line, row.values["t_k"], row.values["w"] * ohm_per_w)


def _conclude(found: Calculation, form: CurveForm) -> Calculation:
    found.warnings += doubts_of(found.curve)
    found.convert_ohm = form.convert_ohm
    for r_ohm in form.convert_ohm:
        try:
            found.converted_k.append(t_k := found.curve.require_temperature_k(r_ohm))
        except InputError as error:  # the cause may well be among the warnings
            raise InputError(" ".join([f"convert_ohm: {error}.", *map(str, found.warnings)])) from None
        found.warnings += [
            text("{ohm} Ω: {remark}", ohm=r_ohm, remark=remark) for remark in remarks_at(found.curve, t_k)
        ]
    return found


def remarks_at(curve: Curve, t_k: float) -> list[Text]:
    """Why this one temperature is less sure than the curve's others."""
    remarks = [] if curve.covers(t_k) else [text("Beyond the calibrated range: extrapolated.")]
    if isinstance(curve, CallendarCurve) and t_k < units.ZERO_CELSIUS_K - 1:
        if curve.c is None:
            remarks.append(text("The curve has no C of its own, so its type's was taken."))
        elif curve.c == 0:
            remarks.append(text("No platinum has C = 0 below 0 °C. Leave C blank to take its type's."))
    return remarks


def convert(curve: Curve, number: float, unit: str) -> tuple[float, float, float]:
    """Resistance, temperature in kelvins and slope in Ω/K, from a resistance or from a temperature in K or °C."""
    if unit == units.OHM:
        if number <= 0:
            raise InputError(_("A resistance must be above zero"))
        r_ohm = number
        t_k = curve.require_temperature_k(number)
    else:
        t_k = units.convert(number, unit, units.KELVIN)
        r_ohm = curve.resistance_ohm(t_k)
        if math.isnan(r_ohm) or curve.convert(r_ohm) is None:
            low_k, high_k = curve.range_k
            raise InputError(_("{t} K is outside the curve ({low:.6g} to {high:.6g} K)", t=t_k, low=low_k, high=high_k))
    return r_ohm, t_k, curve.slope_ohm_per_k(r_ohm)
