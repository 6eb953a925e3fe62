"""A run's curves as Lake Shore files, one for each thermometer."""

from collections.abc import Callable
from functools import partial

from app.exports.curve_files import SERIAL_LENGTH, CurveFile, as_340, as_cof, header_text
from app.exports.plan import Plan, PlannedFile, Request, about, status_warnings
from methods.curves.curve import Curve
from methods.frame.results import VERDICT_LABELS, Item
from resources.errors import InputError
from resources.i18n import _


def plan_340(request: Request) -> Plan:
    return _plan(request, as_340)


def plan_cof(request: Request) -> Plan:
    return _plan(request, as_cof)


def _plan(request: Request, write: Callable[[Curve, str, str], CurveFile | None]) -> Plan:
    request.require_finished()
    files = []
    warnings = []
    for run in request.runs:
        if not run.method.verification:
            raise InputError(_("Run {run} is not a thermometer's verification, and has no curve.", run=run.id))
        warnings += status_warnings(run)
        for item in request.items(run):
            curve = run.method.verification.curve(item)
            model = "SIMULATED" if run.is_simulated else run.settings_for(item).model
            if file := curve and write(curve, model, item.serial):
                files.append(PlannedFile(f"{run.id}-{item.serial}", partial(bytes, file.content)))
                warnings += [about(run, item, remark) for remark in (file.remark, *_remarks(item, write is as_340))]
            else:
                warnings.append(about(run, item, _("it has no curve that a table can hold.")))
    if not files:
        raise InputError(" ".join(warnings))
    return Plan(files, warnings)


def _remarks(item: Item, holds_serial: bool) -> list[str]:
    remarks = []
    if item.verdict != "pass":
        remarks.append(_("its verdict is “{verdict}”.", verdict=_(VERDICT_LABELS[item.verdict])))
    if holds_serial and (written := header_text(item.serial, SERIAL_LENGTH)) != item.serial:
        remarks.append(_("the format takes ten Latin characters, so its number is written “{serial}”.", serial=written))
    return remarks
