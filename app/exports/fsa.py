"""The file for Росаккредитация. No schema was found: it follows what other programs write."""

from functools import partial
from xml.etree.ElementTree import Element

from app.documents.registered import full_number
from app.exports.markup import add, add_given, to_bytes
from app.exports.plan import Plan, PlannedFile, Request, about
from app.exports.verifications import records_of, refusal_of
from app.lab.lab import AccessLevel
from app.lab.people import Person, list_people
from app.lab.register_rules import load_register_rules
from app.runs.journal import Record
from app.runs.run import Run
from methods.frame.results import Item
from methods.frame.settings import describe
from resources.errors import InputError
from resources.i18n import _

MOST_RECORDS = 500
_DRAFT = 1
_SENT = 2


def plan(request: Request) -> Plan:
    lab = request.lab
    lab.require(AccessLevel.SUPERVISOR)
    rules = load_register_rules(lab)
    cipher = lab.details().cipher if rules.fsa_number == "full" else ""
    people = {person.name: person for person in list_people(lab)}
    problems: list[str] = []
    warnings: list[str] = []
    records: list[Element] = []
    logged = {}
    for run in request.runs:
        if refusal := refusal_of(run):
            problems.append(refusal)
            continue
        verifier = people.get(run.operator, Person(name=run.operator))
        numbered = []
        for item, record in records_of(request, run, warnings):
            if not record.number:
                warnings.append(about(run, item, _("Arshin has given it no number yet, so it is left out.")))
            elif faults := _faults(run, item, verifier):
                problems += faults
            else:
                records.append(_record(run, item, record, verifier, cipher))
                numbered.append(item.serial)
                if record.is_in_fsa_file:
                    warnings.append(about(run, item, _("it was in an earlier file. Do not submit it twice.")))
        if numbered:
            logged[run.id] = {"records": numbered}
    if problems or not records:
        told = " ".join(dict.fromkeys(problems or warnings))
        raise InputError(_("The file for Rosaccreditation cannot be made. {problems}", problems=told))
    method = _DRAFT if rules.fsa_as_draft else _SENT
    files = [
        PlannedFile(str(count), partial(_message, records[start : start + MOST_RECORDS], method))
        for count, start in enumerate(range(0, len(records), MOST_RECORDS), 1)
    ]
    return Plan(files, warnings, logged)


def _faults(run: Run, item: Item, verifier: Person) -> list[str]:
    found = []
    missing = [] if verifier.snils else ["snils"]
    if not verifier.name_parts:
        missing.append("legal_name")
    if not run.operator:
        found.append(_("Run {run} names no verifier.", run=run.id))
    elif missing:
        names = "; ".join(_(describe(Person)[name].label) for name in missing)
        found.append(_("Under Settings, People, {name} lacks: {fields}.", name=verifier.name, fields=names))
    if not run.verification_settings(item).model:
        found.append(about(run, item, _("“{label}” is not given", label=_("Type designation")) + "."))
    return found


def _record(run: Run, item: Item, record: Record, verifier: Person, cipher: str) -> Element:
    settings = run.verification_settings(item)
    is_fit = item.verdict == "pass"
    own = Element("VerificationMeasuringInstrument")
    add(own, "NumberVerification", full_number(record.number, is_fit, cipher, settings.date))
    add(own, "DateVerification", settings.date)
    if is_fit and not record.details.get("primary_only"):
        add(own, "DateEndVerification", settings.valid_until)
    add(own, "TypeMeasuringInstrument", settings.model)
    employee = add(own, "ApprovedEmployees")
    name = add(employee, "Name")
    for tag, part in zip(("Last", "First", "Middle"), verifier.name_parts, strict=True):
        add_given(name, tag, part)
    add(employee, "SNILS", verifier.snils_digits)
    add(own, "ResultVerification", 1 if is_fit else 2)
    return own


def _message(records: list[Element], method: int) -> bytes:
    root = Element("Message")
    add(root, "VerificationMeasuringInstrumentData").extend(records)
    add(root, "SaveMethod", method)
    return to_bytes(root)
