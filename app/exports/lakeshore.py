"""Lake Shore's .340 curve file, one for each thermometer."""

from functools import partial

from app.exports.breakpoints import DIGITS, Breakpoints, place_breakpoints
from app.exports.plan import Plan, PlannedFile, Request, about, status_warnings
from app.runs.run import Run
from methods.frame.results import VERDICT_LABELS, Item
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import round_up

MOST_BREAKPOINTS = 200
_MODEL_LENGTH = 15
_SERIAL_LENGTH = 10
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"
_LATIN = "a/b/v/g/d/e/e/zh/z/i/j/k/l/m/n/o/p/r/s/t/u/f/kh/c/ch/sh/shch//y//e/yu/ya"
_SPELLINGS = dict(zip(_CYRILLIC, _LATIN.split("/"), strict=True))
_TO_LATIN = str.maketrans(_SPELLINGS | {letter.upper(): latin.upper() for letter, latin in _SPELLINGS.items()})


def plan(request: Request) -> Plan:
    request.require_finished()
    files = []
    warnings = []
    for run in request.runs:
        if not run.method.verification:
            raise InputError(_("Run {run} is not a thermometer's verification, and has no curve.", run=run.id))
        warnings += status_warnings(run)
        for item in request.items(run):
            curve = run.method.verification.curve(item)
            if table := curve and place_breakpoints(curve, MOST_BREAKPOINTS):
                files.append(PlannedFile(f"{run.id}-{item.serial}", partial(_file, run, item, table)))
                warnings += [about(run, item, remark) for remark in _remarks(item, table)]
            else:
                warnings.append(about(run, item, _("it has no curve that a table can hold.")))
    if not files:
        raise InputError(" ".join(warnings))
    return Plan(files, warnings)


def _header_text(words: str, length: int) -> str:
    """ASCII only. A colon would end the line's label, and a comma or semicolon the instrument's command."""
    latin = words.translate(_TO_LATIN)
    return "".join(each if " " <= each <= "~" and each not in ':,;"' else "_" for each in latin)[:length].strip()


def _remarks(item: Item, table: Breakpoints) -> list[str]:
    error = round_up(1e3 * table.error_k)
    remarks = [_("{count} breakpoints follow the curve within {error} mK.", count=len(table.t_k), error=error)]
    if item.verdict != "pass":
        remarks.append(_("its verdict is “{verdict}”.", verdict=_(VERDICT_LABELS[item.verdict])))
    if (written := _header_text(item.serial, _SERIAL_LENGTH)) != item.serial:
        remarks.append(_("the format takes ten Latin characters, so its number is written “{serial}”.", serial=written))
    return remarks


def _file(run: Run, item: Item, table: Breakpoints) -> bytes:
    model = "SIMULATED" if run.is_simulated else _header_text(run.settings_for(item).model, _MODEL_LENGTH)
    slope = "2 (Positive)" if table.t_k[-1] > table.t_k[0] else "1 (Negative)"
    lines = [
        f"Sensor Model:   {model or 'UNKNOWN'}",
        f"Serial Number:  {_header_text(item.serial, _SERIAL_LENGTH) or 'UNKNOWN'}",
        "Data Format:    3      (Ohms/Kelvin)",
        f"SetPoint Limit: {max(table.t_k):.1f}      (Kelvin)",
        f"Temperature coefficient:  {slope}",
        f"Number of Breakpoints:   {len(table.t_k)}",
        "",
        "No.   Units      Temperature (K)",
        "",
    ]
    for number, (r_ohm, t_k) in enumerate(zip(table.r_ohm, table.t_k, strict=True), 1):
        lines.append(f"{number:3}  {r_ohm:<#12.{DIGITS}g}  {t_k:#.{DIGITS}g}")
    return "".join(line + "\r\n" for line in lines).encode("ascii")
