"""The equipment register, and the way from a standard to the certificates that relied on it."""

import datetime
import uuid
from collections.abc import Iterable, Mapping
from typing import Any

from app.benches import Bench
from app.lab import Lab
from app.recording import standard_mark
from app.runs import Issued, Run, RunFilter, RunSummary, find_runs, load_run
from methods.frame.method import Method
from methods.frame.standards import Standard
from resources.errors import InputError
from resources.i18n import Text, _, format_date, text

DUE_SOON = datetime.timedelta(days=45)


def list_standards(lab: Lab) -> list[Standard]:
    return sorted(map(Standard.model_validate, lab.records("standard").values()), key=lambda each: each.title)


def save_standard(lab: Lab, standard: Standard) -> Standard:
    standard.check()
    saved = standard.model_copy(update={"key": standard.key or uuid.uuid4().hex[:12]})
    lab.save_record("supervisor", "standard", saved.key, saved.model_dump(mode="json"))
    return saved


def remove_standard(lab: Lab, key: str) -> None:
    if find_runs(lab, RunFilter(mark=standard_mark(key)), limit=1):
        raise InputError(_("Runs have relied on this equipment, so it stays in the register"))
    lab.save_record("supervisor", "standard", key, None)


def due_soon(lab: Lab) -> list[Standard]:
    return [each for each in list_standards(lab) if each.due and each.due <= datetime.date.today() + DUE_SOON]


def standards_of(lab: Lab, method: Method[Any], settings: Any, bench: Bench) -> dict[str, Standard]:
    """The register's entries for the roles that these settings use."""
    if bench.simulated:
        return dict(method.simulation.standards(settings))
    register = {standard.key: standard for standard in list_standards(lab)}
    keys = {role.name: bench.link(role.name).standard for role in method.roles(settings)}
    if any(key and key not in register for key in keys.values()):
        raise InputError(_("The bench “{name}” names equipment that is no longer in the register", name=bench.name))
    return {role: register[key] for role, key in keys.items() if key}


def equipped(method: Method[Any], settings: Any, standards: Mapping[str, Standard]) -> Any:
    """The settings with the instruments' own errors in place of the standard's defaults."""
    return settings.model_copy(update=dict(method.equip(settings, standards)))


def overdue(standards: Iterable[Standard], day: datetime.date) -> list[Text]:
    late = {each.title: each.due for each in standards if each.due and each.due < day}
    return [
        text("The verification of {name} ran out on {day}.", name=name, day=format_date(due))
        for name, due in late.items()
    ]


def require_valid(standards: Iterable[Standard], day: datetime.date) -> None:
    if late := overdue(standards, day):
        raise InputError(" ".join(map(str, late)))


def relied_on(
    lab: Lab, key: str, since: datetime.date | None, until: datetime.date | None
) -> list[tuple[RunSummary, list[Issued]]]:
    """Every run that used the standard between those days, with the documents issued for it."""
    found = find_runs(lab, RunFilter(mark=standard_mark(key), since=since, until=until))
    return [(run, load_run(lab, run.id).issued if run.review in ("approved", "replaced") else []) for run in found]


def promote(lab: Lab, run: Run, serial: str) -> Standard:
    """Enter a thermometer that we verified as a reference, or renew its entry, from its certificate."""
    run.require_intact()
    item, verification = run.item(serial), run.method.verification
    certificate = run.certificate_number(item.serial)
    if verification is None or certificate is None or run.review != "approved":
        raise InputError(_("Only a thermometer with an approved certificate can become a reference"))
    settings = run.settings_for(item)
    name = settings.model or verification.instrument_name(settings)
    known = next((each for each in list_standards(lab) if (each.name, each.serial) == (name, item.serial)), None)
    if known and known.verified and known.verified > settings.date:
        raise InputError(_("The register already holds a later certificate of {name}", name=known.title))
    entry = Standard(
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
    return save_standard(lab, entry)
