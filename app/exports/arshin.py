"""The batch file of ФГИС «Аршин». One fault makes the portal reject the whole file, so all are looked for first."""

import re
import uuid
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from app.exports.arshin_record import NAMESPACE, RecordWriter, means_of
from app.exports.markup import to_bytes
from app.exports.plan import Plan, PlannedFile, Request, about
from app.exports.verifications import records_of, refusal_of
from app.lab.details import LabDetails
from app.lab.lab import AccessLevel
from app.lab.register_rules import RecordDetails, load_register_rules
from app.runs.finding import load_run
from app.runs.journal import Record, Reporting
from app.runs.run import Run
from methods.frame.progress import report_progress
from methods.frame.results import Item
from methods.frame.settings import describe, parse_values
from resources.errors import InputError
from resources.i18n import _, format_moment
from storage.states import EventKind

MOST_BYTES = 5_000_000
_STILL_TO_SEND = (Reporting.UNSENT, Reporting.REFUSED)


def plan(request: Request) -> Plan:
    lab = request.lab
    lab.require(AccessLevel.SUPERVISOR)
    laboratory = lab.details()
    rules = load_register_rules(lab)
    for_all = parse_values(describe(RecordDetails), request.settings)
    root = Element("application", xmlns=NAMESPACE)
    problems = list(_lab_problems(laboratory))
    warnings: list[str] = []
    batch = uuid.uuid4().hex[:12]
    logged: dict[int, dict[str, Any]] = {}
    for done, run in enumerate(request.runs):
        report_progress(done / len(request.runs))
        if refusal := refusal_of(run):
            problems.append(refusal)
            continue
        chosen = _to_send(request, run, warnings)
        warnings += [*_repeat_warnings(request, run, chosen), *_means_warnings(run)]
        if chosen:  # the reply is matched to the records by their order
            logged[run.id] = {"batch": batch, "first": len(root), "records": [item.serial for item, _record in chosen]}
        for item, record in chosen:
            writer = RecordWriter(lab, laboratory, rules, run, item, RecordDetails(**record.details | for_all))
            root.append(writer.write())
            warnings += [about(run, item, warning) for warning in writer.warnings]
            if writer.faults:
                problems.append(about(run, item, "; ".join(writer.faults) + "."))
    if not problems and not len(root):
        problems = warnings
    if problems:
        raise InputError(_("The file for Arshin cannot be made. {problems}", problems=" ".join(problems)))
    content = to_bytes(root)
    if len(content) >= MOST_BYTES:
        raise InputError(
            _("Arshin takes files under 5 MB, and this one is larger. Export fewer runs or parts at once.")
        )
    return Plan([PlannedFile("", lambda: content)], warnings, logged)


def _lab_problems(details: LabDetails) -> Iterator[str]:
    if not re.fullmatch("[А-Я]{1,3}", details.cipher):
        yield _(
            "In the laboratory's details, “{label}” must be one to three Cyrillic capitals.",
            label=_(describe(LabDetails)["cipher"].label),
        )


def _to_send(request: Request, run: Run, warnings: list[str]) -> list[tuple[Item, Record]]:
    """One that has its number goes again only if nothing else of the run was asked for."""
    in_force = _without_kept(request, run, records_of(request, run, warnings), warnings)
    wanting = [(item, record) for item, record in in_force if not record.number]
    for item, record in in_force:
        if record.number and wanting:
            warnings.append(about(run, item, _("it has the number {number}, so it is left out.", number=record.number)))
        elif record.number:
            warnings.append(about(run, item, _("it has the number {number} already.", number=record.number)))
    return wanting or in_force


def _without_kept(
    request: Request, run: Run, records: list[tuple[Item, Record]], warnings: list[str]
) -> list[tuple[Item, Record]]:
    """A document that a correction kept has its record already, if it was ever sent. It goes again only by name."""
    if request.serial is not None or run.id in request.parts:
        return records
    kept = {each.serial for each in run.documents if each.run_id != run.id}
    sent = [item for item, record in records if item.serial in kept and record.state not in _STILL_TO_SEND]
    words = _("the correction kept its document, which has been reported, so it is left out.")
    warnings += [about(run, item, words) for item in sent]
    left_out = {item.serial for item in sent}
    return [(item, record) for item, record in records if item.serial not in left_out]


def _last_export(run: Run, serials: set[str]) -> str:
    """When, or empty if never. Release 1.0 logged one serial number, or none for the whole run."""
    moments = [
        event.at
        for event in run.events(EventKind.EXPORTED)
        if event.data["format"] == "arshin"
        and serials.intersection(
            event.data.get("records") or ([event.data["serial"]] if "serial" in event.data else serials)
        )
    ]
    return format_moment(moments[-1]) if moments else ""


def _repeat_warnings(request: Request, run: Run, chosen: list[tuple[Item, Record]]) -> Iterator[str]:
    serials = {item.serial for item, record in chosen if record.state is not Reporting.REFUSED}
    if when := _last_export(run, serials):
        yield _("Run {run} was exported for Arshin on {when}. Do not submit it twice.", run=run.id, when=when)
    earlier = run
    while earlier.corrects:
        earlier = load_run(request.lab, earlier.corrects)
        if when := _last_export(earlier, serials):
            yield _(
                "Run {run} corrects run {old}, which was exported for Arshin on {when}. That record is not withdrawn.",
                run=run.id,
                old=earlier.id,
                when=when,
            )


def _means_warnings(run: Run) -> Iterator[str]:
    for standard in means_of(run):
        if not standard.registration:
            yield _("Run {run}: {name} has no registration number, and is left out.", run=run.id, name=standard.title)
        elif standard.registry == "mieta" and re.search(r"\.\dP\.", standard.registration):
            yield _(
                "Run {run}: the number {number} has a Latin P where the register has a Cyrillic one.",
                run=run.id,
                number=standard.registration,
            )
