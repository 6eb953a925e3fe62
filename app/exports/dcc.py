"""PTB's Digital Calibration Certificate 3.3.0: one for each verified part, or one for a run of any other method."""

import hashlib
from collections import defaultdict
from functools import partial
from xml.etree.ElementTree import Element

from app.documents.papers import document_of
from app.documents.protocol import DECISION_RULE
from app.documents.stationery import procedure_name
from app.exports.dcc_results import add_measurement, add_named, add_quantity, add_words
from app.exports.markup import add, add_given, to_bytes
from app.exports.plan import Plan, PlannedFile, Request, rows_of, status_warnings
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.runs.finding import load_run
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.equipment import Equipment
from methods.frame.report import TEMPERATURE_SCALE
from methods.frame.results import Item
from resources import units
from resources.errors import InputError
from resources.i18n import _, language
from storage.runs import StoredReading, load_pdf
from storage.states import Review

MOST_PARTS = 2000  # some 10 MB
_ROOT = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si", "schemaVersion": "3.3.0"}


def plan(request: Request) -> Plan:
    request.require_finished()
    files = []
    details = request.lab.details()
    warnings = [] if details.name else [_("The laboratory's name is not given.")]
    for run in request.runs:
        warnings += status_warnings(run)
        write = partial(_certificate, request.lab, details, run)
        items = request.items(run)
        if run.method.verification:
            files += [PlannedFile(f"{run.id}-{item.serial}", partial(write, [item])) for item in items]
        elif len(items) > MOST_PARTS:
            raise InputError(
                _(
                    "Run {run} has over {count} parts, too many for one certificate. Choose a part, or export a table.",
                    run=run.id,
                    count=MOST_PARTS,
                )
            )
        else:
            files.append(PlannedFile(str(run.id), partial(write, items)))
    return Plan(files, warnings)


def _certificate(lab: Lab, details: LabDetails, run: Run, items: list[Item]) -> bytes:
    with language(details.document_language):
        root = Element("dcc:digitalCalibrationCertificate", _ROOT)
        head = add(root, "dcc:administrativeData")
        software = add_named(head, "dcc:dccSoftware/dcc:software", "Kelvinbench")
        add(software, "dcc:release", run.software["version"])
        add_words(software, "dcc:description", _("Checksum {checksum}", checksum=run.software["checksum"]))
        _add_core(add(head, "dcc:coreData"), lab, details, run, items)
        _add_items(add(head, "dcc:items"), run, items)
        _add_parties(head, details, run, items)
        _add_statements(add(head, "dcc:statements"), run, items[0])
        _add_results(add(root, "dcc:measurementResults"), run, items)
    return to_bytes(root)


def _paper(run: Run, item: Item) -> Issued | None:
    """The issued document whose number this one bears."""
    return document_of(run, "certificate", item.serial) or document_of(run, "protocol", item.serial)


def _add_core(core: Element, lab: Lab, details: LabDetails, run: Run, items: list[Item]) -> None:
    add(core, "dcc:countryCodeISO3166_1", details.country)
    add(core, "dcc:usedLangCodeISO639_1", details.document_language)
    add(core, "dcc:mandatoryLangCodeISO639_1", details.document_language)
    paper = _paper(run, items[0])
    draft = ["SIMULATED", "DRAFT", str(run.id)] if run.is_simulated else ["DRAFT", str(run.id)]
    identifier = [paper.number] if paper else draft
    is_extract = len(items) < len(run.result.items) and not (paper and paper.serial)
    if is_extract:
        identifier.append(items[0].serial)
    add(core, "dcc:uniqueIdentifier", "-".join(identifier))
    days = [run.settings_for(item).date or run.created_at.astimezone().date() for item in items]
    add(core, "dcc:beginPerformanceDate", min(days))
    add(core, "dcc:endPerformanceDate", max(days))
    add(core, "dcc:performanceLocation", "laboratory")
    if paper:
        add(core, "dcc:issueDate", paper.at.astimezone().date())
    replaced = load_run(lab, run.corrects) if run.corrects else None
    if replaced and (old := _paper(replaced, items[0])) and not (paper and paper.number == old.number):
        change = add(core, "dcc:reportAmendedSubstituted")
        add(change, "dcc:typeOfChange", "substituted")
        add(change, "dcc:replacedUniqueIdentifier", old.number)
        previous = add(core, "dcc:previousReport")
        replaced.require_intact()
        with lab.archive.reading() as connection:
            pdf = load_pdf(connection, old.number) or b""  # as it was issued, without the stamp
        add_words(previous, "dcc:referral", _("The replaced document, as PDF"))
        add(previous, "dcc:referralID", old.number)
        add(previous, "dcc:procedure", "SHA256")
        add(previous, "dcc:value", hashlib.sha256(pdf).hexdigest())
        add_words(previous, "dcc:description", run.history[0].data["reason"])


def _add_identifications(parent: Element, *identifications: tuple[str, str, str]) -> None:
    """Each is an issuer, a name and a value; blank ones are left out."""
    given = [each for each in identifications if each[2].strip()]
    listed = add(parent, "dcc:identifications") if given else parent
    for issuer, name, value in given:
        identification = add(listed, "dcc:identification")
        add(identification, "dcc:issuer", issuer)
        add(identification, "dcc:value", value)
        add_words(identification, "dcc:name", name)


def _add_items(parent: Element, run: Run, items: list[Item]) -> None:
    verification = run.method.verification
    for index, item in enumerate(items, 1):
        settings = run.settings_for(item)
        name = verification.instrument_name(settings) if verification else settings.model or _("Part")
        own = add_named(parent, "dcc:item", name, id=f"item{index}")
        if settings.manufacturer:
            add_named(own, "dcc:manufacturer", settings.manufacturer)
        add_given(own, "dcc:model", settings.model)
        _add_identifications(
            own,
            ("manufacturer", _("Serial number"), item.serial.strip() or _("Not given")),
            (
                "other",
                _("Type's registration number"),
                run.verification_settings(item).type_number if verification else "",
            ),
            ("other", _("Record number in FGIS Arshin"), run.register_numbers.get(item.serial, "")),
        )


def _add_parties(head: Element, details: LabDetails, run: Run, items: list[Item]) -> None:
    laboratory = add(head, "dcc:calibrationLaboratory")
    add_given(laboratory, "dcc:calibrationLaboratoryCode", details.accreditation)
    place = add(add_named(laboratory, "dcc:contact", details.name or _("Not given")), "dcc:location")
    add_given(place, "dcc:city", details.city)
    add(place, "dcc:countryCode", details.country)
    if details.address:
        add_words(place, "dcc:further", details.address)
    people = add(head, "dcc:respPersons")
    roles = [(run.operator, _("Measured by"))]
    for name, role in roles + ([(run.approval.data["name"], _("Checked by"))] if run.approval else []):
        person = add(people, "dcc:respPerson")
        add_named(person, "dcc:person", name or _("Not given"))
        add(person, "dcc:role", role)
    owners = "; ".join(filter(None, dict.fromkeys(run.settings_for(item).owner for item in items)))
    customer = add_named(head, "dcc:customer", owners or _("Not given"))
    add_words(customer, "dcc:location/dcc:further", _("Not given"))


def _add_statements(parent: Element, run: Run, item: Item) -> None:
    marks = (
        (run.is_simulated, _("SIMULATED: no real part was measured")),
        (not run.is_frozen, _("DRAFT: not approved")),
        (run.is_annulled or run.has_annulled(item.serial), _("Annulled")),
        (run.review is Review.REPLACED, _("Replaced by a correction")),
    )
    for words in (words for applies, words in marks if applies):
        statement = add(parent, "dcc:statement")
        add_words(statement, "dcc:declaration", words)
        add(statement, "dcc:valid", False)
    rule = run.method.decision_rule(run.settings, run.result) or _(DECISION_RULE)
    add_words(parent, "dcc:statement/dcc:declaration", rule)
    scale = add(parent, "dcc:statement")
    add(scale, "dcc:norm", "ITS-90")
    add_words(scale, "dcc:declaration", _(TEMPERATURE_SCALE))
    coverage = _("Unless stated otherwise, errors and expanded uncertainties of the results hold at P = 0.95.")
    add_words(parent, "dcc:statement/dcc:declaration", coverage)
    if run.method.verification and item.verdict == "pass" and (until := run.verification_settings(item).valid_until):
        add(add_named(parent, "dcc:statement", _("Valid until"), refType="basic_recalibration"), "dcc:date", until)
    for warning in run.result.warnings:
        add_words(add_named(parent, "dcc:statement", _("Warning")), "dcc:declaration", str(warning))


def _add_equipment(parent: Element, standard: Equipment) -> None:
    own = add_named(parent, "dcc:measuringEquipment", standard.name)
    if standard.due:
        add_words(own, "dcc:description", _("Valid until {day}", day=standard.due))
    _add_identifications(
        own,
        ("manufacturer", _("Serial number"), standard.serial),
        ("other", _("Registration number"), standard.registration),
        ("other", _("Certificate number"), standard.certificate),
    )
    bounds = (
        (standard.error_mk, units.MILLIKELVIN),
        (standard.error_pct, units.PERCENT),
        (standard.error_ohm, units.OHM),
    )
    if given := [(bound, unit) for bound, unit in bounds if bound]:
        quantities = add(own, "dcc:measuringEquipmentQuantities")
        for bound, unit in given:
            add_quantity(quantities, _("Error bound"), bound, unit, tag="dcc:measuringEquipmentQuantity")


def _add_results(parent: Element, run: Run, items: list[Item]) -> None:
    method = add_named(parent, "dcc:usedMethods/dcc:usedMethod", _(run.method.info.title))
    add_words(method, "dcc:description", procedure_name(run))
    add(method, "dcc:norm", _(run.method.info.standard))
    if run.standards:
        equipment = add(parent, "dcc:measuringEquipments")
        for standard in {each.title: each for each in run.standards.values()}.values():
            _add_equipment(equipment, standard)
    superseded = run.superseded
    by_serial = defaultdict[str | None, list[StoredReading]](list)
    for reading in rows_of(run, None):
        if reading.number not in superseded:
            by_serial[reading.values.get("serial")].append(reading)
    serials = [item.serial for item in items]
    is_each_once = len(set(serials)) == len(serials)  # otherwise a serial number does not tell whose a reading is
    for index, item in enumerate(items, 1):
        readings = by_serial[item.serial] or (by_serial[None] if len(run.result.items) == 1 else [])
        add_measurement(parent, run, item, f"item{index}", readings if is_each_once else [])
