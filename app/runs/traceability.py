"""The ways between the register and the runs: who relied on a standard, and what a run gives the register."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from app.lab.equipment import list_equipment, save_equipment
from app.lab.lab import AccessLevel, Lab
from app.runs.finding import find_runs, load_run, standard_mark
from app.runs.issued import Issued
from app.runs.journal import entries_of_runs
from app.runs.run import Run
from methods.curves.curve import Curve
from methods.frame.equipment import Equipment
from methods.registry import load_method, method_infos
from resources.errors import InputError
from resources.i18n import _
from storage.search import RunFilter, RunSummary
from storage.states import RunStatus


def remove_equipment(lab: Lab, key: str) -> None:
    if find_runs(lab, RunFilter(mark=standard_mark(key)), limit=1):
        raise InputError(_("Runs have relied on this equipment, so it stays in the register"))
    lab.save_record(AccessLevel.SUPERVISOR, "standard", key, None)


def relied_on(
    lab: Lab, key: str, since: datetime.date | None, until: datetime.date | None
) -> list[tuple[RunSummary, list[Issued]]]:
    """Every run that used the standard between those days, with the documents issued for it."""
    found = find_runs(lab, RunFilter(mark=standard_mark(key), since=since, until=until))
    issued: dict[int, list[Issued]] = {}
    for entry in entries_of_runs(lab, [run.id for run in found]):
        issued.setdefault(entry.document.run_id, []).append(entry.document)
    return [(run, issued.get(run.id, [])) for run in found]


def promote(lab: Lab, run: Run, serial: str) -> Equipment:
    """Enter a thermometer that we verified as a reference, or renew its entry, from its certificate."""
    run.require_intact()
    item = run.item(serial)
    verification = run.method.verification
    certificate = run.certificate_number(item.serial)
    if verification is None or verification.as_reference is None or certificate is None or not run.is_approved:
        raise InputError(_("Only a thermometer with an approved certificate can become a reference"))
    settings = run.verification_settings(item)
    name = settings.model or verification.instrument_name(settings)
    known = next((each for each in list_equipment(lab) if (each.name, each.serial) == (name, item.serial)), None)
    if known and known.verified and settings.date and known.verified > settings.date:
        raise InputError(_("The register already holds a later certificate of {name}", name=known.title))
    entry = Equipment(
        key=known.key if known else "",
        name=name,
        serial=item.serial,
        registry="mieta" if settings.standard_number else "mis",
        registration=settings.standard_number or settings.type_number,
        grade=settings.grade,
        certificate=certificate,
        verified=settings.date,
        due=settings.valid_until,
        curve=verification.curve(item),
        **verification.as_reference(settings, item),
    )
    return save_equipment(lab, entry)


@dataclass(frozen=True)
class KnownCurve:
    """A curve, and its U at P = 0.95 where a verification found that."""

    curve: Curve
    uncertainty_mk: Callable[[Sequence[float]], list[float | None]] | None = None  # at temperatures in kelvins


def register_curves(lab: Lab) -> dict[str, KnownCurve]:
    return {standard.title: KnownCurve(standard.curve) for standard in list_equipment(lab) if standard.curve}


def runs_with_curves(lab: Lab, search: str, limit: int) -> list[RunSummary]:
    """Finished verifications, newest first."""
    verifying = [
        method_id for method_id in method_infos() if (own := load_method(method_id).verification) and own.as_reference
    ]
    wanted = (RunFilter(search, method_id, status=RunStatus.FINISHED) for method_id in verifying)
    found = [run for each in wanted for run in find_runs(lab, each, limit) if not run.is_annulled]
    return sorted(found, key=lambda run: -run.id)[:limit]


def run_curves(lab: Lab, run_id: int) -> dict[str, KnownCurve]:
    """By serial number."""
    run = load_run(lab, run_id)
    run.require_intact()
    verification = run.method.verification
    return {
        item.serial: KnownCurve(curve, partial(verification.uncertainty_mk, item))
        for item in run.result.items
        if verification and (curve := verification.curve(item))
    }
