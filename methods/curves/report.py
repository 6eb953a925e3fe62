"""A calculated curve laid out for people."""

from methods.curves.calculator import Calculation
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed


def report_calculation(found: Calculation) -> Report:
    named = dict(found.coefficients)
    named |= {f"A{power}": value for power, value in enumerate(named.pop("coefficients", ()))}
    rows = [[name, value if isinstance(value, str) else exact(value)] for name, value in named.items()]
    report = Report(tables=[Table(_("Coefficients"), [_("Coefficient"), _("Value")], rows)])
    for r_ohm, t_k in zip(found.convert_ohm, found.converted_k, strict=True):
        report.lines.append((in_unit(exact(r_ohm), units.OHM), in_unit(fixed(t_k, 5), units.KELVIN)))
    if found.points:
        temperature = heading("T", units.KELVIN)
        residual = heading(N_("Residual"), units.MILLIKELVIN)
        t_k_each = [point.values["t_k"] for point in found.points]
        rows = [
            [str(point.line), exact(point.values["t_k"]), exact(point.values["r_ohm"]), fixed(residual_mk, 3)]
            for point, residual_mk in zip(found.points, found.residuals_mk, strict=True)
        ]
        report.tables.append(Table(_("Points"), [_("Row"), temperature, heading("R", units.OHM), residual], rows))
        report.figures.append(
            Figure(_("Residuals"), temperature, residual, [Series("", t_k_each, found.residuals_mk, "points")])
        )
    report.notes = [f"{_('Warning')}: {warning}" for warning in found.warnings]
    return report
