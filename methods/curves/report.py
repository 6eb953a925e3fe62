"""A calculated curve laid out for people."""

from methods.curves.calculation import Calculation
from methods.curves.curve import Curve
from methods.curves.editing import field_label, form_kind
from methods.curves.tabulating import few_rows
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed, significant


def comparison_table(curve: Curve | None) -> Table:
    """A few values at round temperatures, as certificates print them."""
    rows = few_rows(curve) if curve else []
    headings = [heading("T", units.KELVIN), heading("t", units.CELSIUS), heading("R", units.OHM)]
    cells = [[fixed(row.t_k, 2), fixed(row.t_c, 2), significant(row.r_ohm, 8, keep_zeros=True)] for row in rows]
    if rows and rows[0].w is not None:
        headings.append("W")
        cells = [[*own, fixed(row.w or 0.0, 8)] for own, row in zip(cells, rows, strict=True)]
    return Table(_("To compare with the certificate"), headings, cells)


def report_calculation(found: Calculation, beside_form: bool = False) -> Report:
    """Beside the form, which has a table of values, coefficients go by its labels and not by their settings' names."""
    report = Report()
    if form_kind(found.curve) != "lakeshore":
        named = dict(found.coefficients)
        named |= {f"A{power}": value for power, value in enumerate(named.pop("coefficients", ()))}
        rows = [[name, value if isinstance(value, str) else exact(value)] for name, value in named.items()]
        if beside_form:
            rows = [[field_label(form_kind(found.curve), name), value] for name, value in rows]
        report.tables.append(Table(_("Coefficients"), [_("Coefficient"), _("Value")], rows))
    if not beside_form:
        report.tables.append(comparison_table(found.curve))
    for r_ohm, t_k in zip(found.convert_ohm, found.converted_k, strict=True):
        report.lines.append((in_unit(exact(r_ohm), units.OHM), in_unit(fixed(t_k, 5), units.KELVIN)))
    if found.points:
        temperature = heading("T", units.KELVIN)
        residual = heading(N_("Residual"), units.MILLIKELVIN)
        t_k_each = [point.t_k for point in found.points]
        rows = [
            [str(point.line), exact(point.t_k), exact(point.r_ohm), fixed(residual_mk, 3)]
            for point, residual_mk in zip(found.points, found.residuals_mk, strict=True)
        ]
        report.tables.append(Table(_("Points"), [_("Row"), temperature, heading("R", units.OHM), residual], rows))
        report.figures.append(
            Figure(_("Residuals"), temperature, residual, [Series("", t_k_each, found.residuals_mk, "points")])
        )
    report.notes = [f"{_('Warning')}: {warning}" for warning in found.warnings]
    return report
