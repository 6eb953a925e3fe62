"""The batch file of ФГИС «Аршин». One fault makes the portal reject the whole file, so all are looked for first."""

import base64
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from app.documents.certificate import reasons_of_unfitness
from app.documents.issuing import make_document
from app.exports.markup import add, to_bytes, xml_text
from app.exports.plan import Plan, PlannedFile, Request, about
from app.lab.lab import AccessLevel, LabDetails
from app.runs.finding import load_run
from app.runs.run import Run
from methods.frame.equipment import REGISTERS, Equipment
from methods.frame.report import in_unit
from methods.frame.results import Item
from methods.frame.settings import Form, describe
from methods.frame.verification import VerificationSettings
from resources.errors import InputError
from resources.i18n import N_, _, format_moment, language
from storage.states import EventKind, Review

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
MOST_BYTES = 5_000_000
_KINDS = {"primary": 1, "periodic": 2}
_CONDITIONS = {"temperature": "ambient_c", "pressure": "pressure_kpa", "hymidity": "humidity_pct"}  # spelt so


@dataclass
class _Faults:
    """Writes fields, and notes each one that the schema would refuse."""

    found: list[str] = field(default_factory=list)

    def put(self, parent: Element, tag: str, value: str, label: str, longest: int, is_required: bool = True) -> None:
        if not value.strip():
            if is_required:
                self.found.append(_("“{label}” is not given", label=label))
        elif len(add(parent, tag, value).text or "") > longest:
            self.found.append(_("“{label}” is longer than {count} characters", label=label, count=longest))

    def put_setting(self, parent: Element, tag: str, form: Form, name: str, longest: int, **how: bool) -> None:
        declared = describe(type(form))[name]
        with language("ru"):
            value = declared.spell(getattr(form, name))
            value = in_unit(value, declared.unit) if value else ""
        self.put(parent, tag, value, _(declared.label), longest, **how)


def plan(request: Request) -> Plan:
    request.lab.require(AccessLevel.SUPERVISOR)
    details = request.lab.details()
    root = Element("application", xmlns=NAMESPACE)
    problems = list(_lab_problems(details))
    warnings = []
    for run in request.runs:
        if refusal := _refusal(run):
            problems.append(_(refusal, run=run.id))
            continue
        warnings += [*_repeat_warnings(request, run), *_means_warnings(run)]
        for item in request.items(run):
            if run.has_annulled(item.serial):
                warnings.append(about(run, item, _("its document is annulled, so it is left out.")))
            elif faults := _add_record(root, request, details, run, item):
                problems.append(about(run, item, "; ".join(faults) + "."))
    if not problems and not len(root):
        problems = warnings
    if problems:
        raise InputError(_("The file for Arshin cannot be made. {problems}", problems=" ".join(problems)))
    content = to_bytes(root)
    if len(content) >= MOST_BYTES:
        raise InputError(
            _("Arshin takes files under 5 MB, and this one is larger. Export fewer runs or parts at once.")
        )
    return Plan([PlannedFile("", lambda: content)], warnings)


def _lab_problems(details: LabDetails) -> Iterator[str]:
    if not re.fullmatch("[А-Я]{1,3}", details.cipher):
        yield _(
            "In the laboratory's details, “{label}” must be one to three Cyrillic capitals.",
            label=_(describe(LabDetails)["cipher"].label),
        )


def _refusal(run: Run) -> str:
    if run.is_simulated:
        return N_("Run {run} is simulated.")
    if not run.method.verification:
        return N_("Run {run} is not a verification.")
    if run.is_annulled:
        return N_("Run {run} is annulled.")
    if run.review is Review.REPLACED:
        return N_("Run {run} has been replaced by a correction.")
    return "" if run.is_approved else N_("Run {run} is not approved.")


def _last_export(run: Run, serial: str | None) -> str:
    """When, or empty if never."""
    moments = [
        event.at
        for event in run.events(EventKind.EXPORTED)
        if event.data["format"] == "arshin" and (serial is None or event.data.get("serial", serial) == serial)
    ]
    return format_moment(moments[-1]) if moments else ""


def _repeat_warnings(request: Request, run: Run) -> Iterator[str]:
    if when := _last_export(run, request.serial):
        yield _("Run {run} was exported for Arshin on {when}. Do not submit it twice.", run=run.id, when=when)
    earlier = run
    while earlier.corrects:
        earlier = load_run(request.lab, earlier.corrects)
        if when := _last_export(earlier, request.serial):
            yield _(
                "Run {run} corrects run {old}, which was exported for Arshin on {when}. That record is not withdrawn.",
                run=run.id,
                old=earlier.id,
                when=when,
            )


def _means(run: Run) -> list[Equipment]:
    return list({(each.title, each.registration): each for each in run.standards.values()}.values())


def _means_warnings(run: Run) -> Iterator[str]:
    for standard in _means(run):
        if not standard.registration:
            yield _("Run {run}: {name} has no registration number, and is left out.", run=run.id, name=standard.title)
        elif standard.registry == "mieta" and re.search(r"\.\dP\.", standard.registration):
            yield _(
                "Run {run}: the number {number} has a Latin P where the register has a Cyrillic one.",
                run=run.id,
                number=standard.registration,
            )


def _add_record(root: Element, request: Request, details: LabDetails, run: Run, item: Item) -> list[str]:
    """Returns the record's faults."""
    settings = run.verification_settings(item)
    record = add(root, "result")
    faults = _Faults()
    may_be_standard = bool(run.method.verification and run.method.verification.as_reference)
    is_standard = _add_instrument(add(record, "miInfo"), faults, details, settings, item, may_be_standard)
    add(record, "signCipher", details.cipher)
    faults.put_setting(record, "miOwner", settings, "owner", 512)
    add(record, "vrfDate", settings.date)
    if item.verdict == "pass":
        add(record, "validDate", settings.valid_until)
    add(record, "type", _KINDS[settings.kind])
    add(record, "calibration", False)
    _add_conclusion(record, faults, settings, item)
    with language("ru"):
        title = settings.procedure or _(run.method.info.standard)
    faults.put(record, "docTitle", title, _(describe(type(settings))["procedure"].label), 128)
    faults.put(record, "metrologist", run.operator, _("Verifier"), 128, is_required=False)
    _add_means(add(record, "means"), faults, run)
    conditions = add(record, "conditions")
    for tag, name in _CONDITIONS.items():
        faults.put_setting(conditions, tag, settings, name, 128)
    faults.put_setting(record, "structure", settings, "composition", 1024, is_required=False)
    if is_standard:  # the register wants a copy of the protocol with every standard
        number = next(each.number for each in run.documents if each.kind == "protocol" and each.covers(item.serial))
        # Unlike elements, attributes are in the namespace only under a prefix.
        copy = {"xmlns:gost": NAMESPACE, "gost:mimetype": "application/pdf", "gost:filename": f"{number}.pdf"}
        pdf = make_document(request.lab, run, "protocol", item.serial)
        add(add(record, "protocol", **copy), "content", base64.b64encode(pdf).decode("ascii"))
    return faults.found


def _add_instrument(
    parent: Element,
    faults: _Faults,
    details: LabDetails,
    settings: VerificationSettings,
    item: Item,
    may_be_standard: bool,
) -> bool:
    """Returns whether it goes in as a standard: it is listed as one, or the laboratory names its scheme."""
    if settings.standard_number:
        faults.put_setting(add(parent, "etaMI"), "regNumber", settings, "standard_number", 32)
        return True
    is_standard = may_be_standard and bool(details.scheme_title or details.primary_standard)
    own = add(parent, "etaMI/primaryRec" if is_standard else "singleMI")

    def put_modification() -> None:
        faults.put(own, "modification", settings.modification or settings.model, _("Modification"), 128)

    faults.put_setting(own, "mitypeNumber", settings, "type_number", 32)
    if is_standard:
        put_modification()
    faults.put(own, "manufactureNum", item.serial, _("Serial number"), 128)
    faults.put_setting(own, "manufactureYear", settings, "year", 4, is_required=is_standard)
    if not is_standard:
        put_modification()
        return False
    add(own, "isOwner", settings.owner.casefold() == details.name.casefold())
    scheme = add(own, "gps")
    faults.put_setting(scheme, "title", details, "scheme_title", 128)
    faults.put_setting(scheme, "npeNumber", details, "primary_standard", 32)
    add(scheme, "rank", f"{settings.grade}Р")
    return True


def _add_conclusion(record: Element, faults: _Faults, settings: VerificationSettings, item: Item) -> None:
    if item.verdict != "pass":
        with language("ru"):
            reasons = xml_text("; ".join(reason.removesuffix(".") for reason in reasons_of_unfitness(item)))
        add(record, "inapplicable/reasons", reasons if len(reasons) <= 1024 else reasons[:1023] + "…")
        return
    fit = add(record, "applicable")
    if settings.sticker:
        add(fit, "stickerNum", settings.sticker)
        if not re.fullmatch("[0-9]{11}", settings.sticker):
            faults.found.append(_("“{label}” must be 11 digits", label=_("Number of the sticker")))
    add(fit, "signPass", False)
    add(fit, "signMi", bool(settings.sticker))


def _add_means(parent: Element, faults: _Faults, run: Run) -> None:
    registered = [standard for standard in _means(run) if standard.registration]
    if not registered:
        faults.found.append(_("the run names no standard with a registration number"))
    for registry in REGISTERS:
        standards = [standard for standard in registered if standard.registry == registry]
        group = add(parent, registry) if standards else parent
        for standard in standards:
            number_label = f"{standard.name}: {_('Registration number')}"
            if registry == "mis":
                instrument = add(group, "mi")
                faults.put(instrument, "typeNum", standard.registration, number_label, 32)
                faults.put(instrument, "manufactureNum", standard.serial, f"{standard.name}: {_('Serial number')}", 128)
            else:
                faults.put(group, "number", standard.registration, number_label, 32)
