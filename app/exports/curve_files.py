"""Any curve as a file: an R–T table, or Lake Shore's .340 or .cof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from app.exports.breakpoints import DIGITS, place_breakpoints
from app.exports.series import fit_ranges
from app.exports.sheets import ExportedTable
from app.exports.spreadsheets import csv_file, xlsx_file
from app.workstation.files import save_file
from methods.curves.curve import Curve
from methods.curves.lakeshore_text import LOG_OHMS, OHMS
from methods.curves.tabulating import table_rows
from resources.errors import InputError
from resources.i18n import N_, _
from resources.numbers import parse_number, round_up

CURVE_FILE_LABELS = {
    ".xlsx": N_("R–T table (Excel)"),
    ".csv": N_("R–T table (CSV)"),
    ".340": N_("Lake Shore curve (.340)"),
    ".cof": N_("Lake Shore coefficients (.cof)"),
}
MOST_BREAKPOINTS = 200
_MODEL_LENGTH = 15
SERIAL_LENGTH = 10
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"
_LATIN = "a/b/v/g/d/e/e/zh/z/i/j/k/l/m/n/o/p/r/s/t/u/f/kh/c/ch/sh/shch//y//e/yu/ya"
_SPELLINGS = dict(zip(_CYRILLIC, _LATIN.split("/"), strict=True))
_TO_LATIN = str.maketrans(_SPELLINGS | {letter.upper(): latin.upper() for letter, latin in _SPELLINGS.items()})

Uncertainty = Callable[[Sequence[float]], list[float | None]]  # U in millikelvins, at temperatures in kelvins


@dataclass(frozen=True)
class CurveFile:
    """A file's content, and how closely it follows the curve."""

    content: bytes
    remark: str = ""


def save_curve(
    path: Path, curve: Curve, serial: str = "", step_k: float = 1.0, uncertainty_mk: Uncertainty | None = None
) -> list[str]:
    """The file's ending chooses the format. Returns what the user should know."""
    suffix = path.suffix.lower()
    if suffix not in CURVE_FILE_LABELS:
        raise InputError(_("Unknown format “{name}”. Known: {names}", name=suffix, names=", ".join(CURVE_FILE_LABELS)))
    if suffix == ".340":
        file = as_340(curve, "", serial)
    elif suffix == ".cof":
        file = as_cof(curve, "", serial)
    else:
        file = _as_table(curve, suffix, step_k, uncertainty_mk)
    if file is None:
        raise InputError(_("The curve is not monotonic over its range, or does not reach its ends. Check the range."))
    save_file(path, file.content)
    return [file.remark] if file.remark else []


def header_text(words: str, length: int) -> str:
    """ASCII only. A colon would end the line's label, and a comma or semicolon the instrument's command."""
    latin = words.translate(_TO_LATIN)
    return "".join(each if " " <= each <= "~" and each not in ':,;"' else "_" for each in latin)[:length].strip()


def _ascii(lines: list[str]) -> bytes:
    return "".join(line + "\r\n" for line in lines).encode("ascii")


def as_340(curve: Curve, model: str, serial: str) -> CurveFile | None:
    """A resistance that falls with temperature spans decades, and goes by its logarithm."""
    is_log = curve.slope_ohm_per_k(curve.anchor_ohm) < 0
    if (table := place_breakpoints(curve, MOST_BREAKPOINTS, is_log)) is None:
        return None
    data_format = f"{LOG_OHMS}      (Log Ohms/Kelvin)" if is_log else f"{OHMS}      (Ohms/Kelvin)"
    lines = [
        f"Sensor Model:   {header_text(model, _MODEL_LENGTH) or 'UNKNOWN'}",
        f"Serial Number:  {header_text(serial, SERIAL_LENGTH) or 'UNKNOWN'}",
        f"Data Format:    {data_format}",
        f"SetPoint Limit: {max(table.t_k):.1f}      (Kelvin)",
        f"Temperature coefficient:  {'1 (Negative)' if is_log else '2 (Positive)'}",
        f"Number of Breakpoints:   {len(table.t_k)}",
        "",
        "No.   Units      Temperature (K)",
        "",
    ]
    for number, (units, t_k) in enumerate(zip(table.units, table.t_k, strict=True), 1):
        lines.append(f"{number:3}  {units:<#12.{DIGITS}g}  {t_k:#.{DIGITS}g}")
    error = round_up(1e3 * table.error_k)
    remark = _("{count} breakpoints follow the curve within {error} mK.", count=len(table.t_k), error=error)
    return CurveFile(_ascii(lines), remark)


def as_cof(curve: Curve, model: str, serial: str) -> CurveFile | None:
    """The format has no place for the model or the serial number."""
    if (fitted := fit_ranges(curve)) is None:
        return None
    pairs = [("Number of fit ranges", str(len(fitted.ranges)))]
    for number, each in enumerate(fitted.ranges, 1):
        pairs += [
            ("FIT RANGE", str(number)),
            (f"Fit type for range {number}", "LOG" if each.is_log else "LIN"),
            (f"Order of fit range {number}", str(len(each.coefficients) - 1)),
            (f"Zlower for fit range {number}", f"{each.z_lower:.14E}"),
            (f"Zupper for fit range {number}", f"{each.z_upper:.14E}"),
            (f"Lower limit for fit range {number}", f"{each.low_ohm:.12g}"),
            (f"Upper limit for fit range {number}", f"{each.high_ohm:.12g}"),
            *((f"C({power}) Equation {number}", f"{value:.14E}") for power, value in enumerate(each.coefficients)),
        ]
    remark = _("The series follow the curve within {error} mK.", error=round_up(max(1e3 * fitted.error_k, 1e-3)))
    return CurveFile(_ascii([f"{label + ':':<32}{value}" for label, value in pairs]), remark)


def _as_table(curve: Curve, suffix: str, step_k: float, uncertainty_mk: Uncertainty | None) -> CurveFile | None:
    if not (rows := table_rows(curve, step_k)):
        return None
    cells = [
        {
            "t_k": row.t_k,
            "t_c": row.t_c,
            "r_ohm": float(f"{row.r_ohm:.10g}"),
            "ohm_per_k": float(f"{row.slope_ohm_per_k:.6g}"),
            **({} if row.w is None else {"w": round(row.w, 10)}),
        }
        for row in rows
    ]
    remark = ""
    for cell, u_mk in zip(cells, uncertainty_mk([row.t_k for row in rows]) if uncertainty_mk else (), strict=False):
        if u_mk is not None:
            cell["uncertainty_mk"] = parse_number(round_up(u_mk))
            remark = _("The column “uncertainty_mk” is U of the curve at P = 0.95.")
    table = ExportedTable("R-T", cells)
    return CurveFile(csv_file(table) if suffix == ".csv" else xlsx_file([table]), remark)
