"""The certificate of verification and the notice of unfitness."""

from app.documents import blocks
from app.documents.blocks import Block, Document, entry
from app.documents.stationery import Stationery, procedure_name, room_conditions
from app.documents.typography import NO_BREAK
from app.runs.run import Run
from app.runs.views import error_bounds
from methods.frame.equipment import Equipment
from methods.frame.report import explain
from methods.frame.results import Item
from methods.frame.verification import VerificationSettings
from resources.i18n import N_, _, format_date

# Whole sentences, since Russian declines the kind of verification.
_CONCLUSIONS = {
    ("primary", "pass"): N_("The instrument has passed primary verification and is fit for use."),
    ("periodic", "pass"): N_("The instrument has passed periodic verification and is fit for use."),
    ("primary", "fail"): N_("The instrument has failed primary verification and is unfit for use."),
    ("periodic", "fail"): N_("The instrument has failed periodic verification and is unfit for use."),
}


def certificate(stationery: Stationery, item: Item) -> Document:
    run = stationery.run
    name = _("Certificate of verification")
    settings = run.verification_settings(item)
    verification = run.method.verification
    assert verification
    until = format_date(settings.valid_until) if settings.valid_until else ""
    front = [
        stationery.letterhead(),
        stationery.title(name.upper()),
        entry(_("Valid until"), until, _("next verification due"), is_strong=True),
        *_particulars(stationery, item, settings),
        *_closing(stationery, item, settings),
    ]
    reverse = [
        blocks.title(_("Metrological characteristics"), None, _instrument(run, settings), _serial_line(item)),
        *blocks.report(verification.characteristics(settings, item)),
        blocks.signatures([(_("Verifier"), run.operator)]),
    ]
    return stationery.document(name, [blocks.side(*front), blocks.side(*reverse)])


def notice(stationery: Stationery, item: Item) -> Document:
    settings = stationery.run.verification_settings(item)
    name = _("Notice of unfitness for use")
    body = [
        stationery.letterhead(),
        stationery.title(name.upper()),
        *_particulars(stationery, item, settings),
        entry(_("Reasons"), "\n".join(reasons_of_unfitness(item))),
        *_closing(stationery, item, settings),
    ]
    return stationery.document(name, [blocks.side(*body)])


def reasons_of_unfitness(item: Item) -> list[str]:
    return [explain(check) for check in item.checks if check.status == "fail"]


def _serial_line(item: Item) -> str:
    return f"{_('Serial number')} {item.serial}" if item.serial else ""


def _instrument(run: Run, settings: VerificationSettings) -> str:
    assert run.method.verification
    name = run.method.verification.instrument_name(settings)
    return ", ".join(filter(None, (name, settings.model, settings.modification)))


def _standard(standard: Equipment) -> str:
    traits = (
        standard.title,
        standard.registration and _("registration No. {number}", number=standard.registration),
        "" if standard.grade is None else _("grade {grade}", grade=standard.grade),
        error_bounds(standard),
    )
    return ", ".join(filter(None, traits))


def _particulars(stationery: Stationery, item: Item, settings: VerificationSettings) -> list[Block]:
    run = stationery.run
    verification = stationery.run.method.verification
    assert verification
    standards = ";\n".join(dict.fromkeys(map(_standard, run.standards.values())))
    conditions = room_conditions(run, settings)
    is_in_full = item.verdict == "pass" or all(check.status != "incomplete" for check in item.checks)
    extent = _("in full") if is_in_full else _("stopped when a requirement was not met")
    if settings.reduced_scope:
        extent = _("in a reduced scope: {what}", what=settings.reduced_scope)
    optional = [(_("Its number in the register of standards"), settings.standard_number)]
    return [
        entry(_("Accreditation record number"), stationery.details.accreditation),
        entry(_("Measuring instrument"), _instrument(run, settings), _("name, type, modification"), is_strong=True),
        *([] if settings.model else [entry(_("Type designation"), "")]),
        entry(_("Type's registration number"), settings.type_number),
        entry(_("Serial number"), item.serial, is_strong=True),
        *(entry(label, value) for label, value in optional if value),
        entry(_("Manufacturer"), settings.manufacturer),
        entry(_("Year of manufacture"), str(settings.year or "")),
        entry(_("Parts presented"), settings.composition),
        entry(_("Owner"), settings.owner),
        *([entry(_("Previous certificate"), settings.previous_certificate)] if settings.kind == "periodic" else []),
        entry(_("Scope of verification"), f"{verification.scope(settings, item)}; {extent}"),
        entry(_("In accordance with"), procedure_name(run), _("verification procedure")),
        entry(
            _("Standards used"),
            standards,
            _("name, serial and registration numbers, grade or error bound"),
            blank_lines=2,
        ),
        entry(
            _("Influence quantities"),
            "; ".join(f"{label.lower()}{NO_BREAK}{value or '_' * 8}" for label, value in conditions),
        ),
        blocks.paragraph(_(_CONCLUSIONS[settings.kind, item.verdict]), "verdict"),
    ]


def _closing(stationery: Stationery, item: Item, settings: VerificationSettings) -> list[Block]:
    run = stationery.run
    details = stationery.details
    seal = [
        _("Verification mark and seal"),
        details.cipher and _("Mark code {cipher}", cipher=details.cipher),
        settings.sticker and _("Sticker No. {number}", number=settings.sticker),
    ]
    people = [(details.head_post, details.head_name), (_("Verifier"), run.operator)]
    return [
        entry(_("Record number in FGIS Arshin"), run.register_numbers.get(item.serial, "")),
        entry(_("Protocol No."), stationery.protocol_number),
        entry(_("Date of verification"), format_date(settings.date) if settings.date else ""),
        entry(_("Date of issue"), stationery.issue_date),
        blocks.signatures(people, list(filter(None, seal))),
    ]
