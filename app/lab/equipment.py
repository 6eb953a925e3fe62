"""The equipment register."""

import datetime
import uuid
from collections.abc import Iterable, Mapping
from typing import Any

from app.lab.benches import Bench
from app.lab.certificates import as_certified_on
from app.lab.lab import AccessLevel, Lab
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import Text, _, format_date, text


def list_equipment(lab: Lab) -> list[Equipment]:
    return sorted(map(Equipment.model_validate, lab.records("standard").values()), key=lambda each: each.title)


def save_equipment(lab: Lab, standard: Equipment) -> Equipment:
    standard.check()
    if standard.verified and standard.due and standard.due < standard.verified:
        raise InputError(_("“Valid until” is earlier than “Verified on”. Check both dates."))
    saved = standard.model_copy(update={"key": standard.key or uuid.uuid4().hex[:12]})
    lab.save_record(AccessLevel.SUPERVISOR, "standard", saved.key, saved.model_dump(mode="json"))
    return saved


def standards_of(lab: Lab, method: Method[Any], settings: Settings, bench: Bench) -> dict[str, Equipment]:
    """The register's entries for the roles that these settings use, each with its certificate of that day."""
    if bench.simulated:
        return bench.simulated.standards(method, settings)
    register = {standard.key: standard for standard in list_equipment(lab)}
    keys = {role.name: bench.link(role.name).standard for role in method.roles(settings)}
    lab.require_unaltered("bench", bench.name)
    lab.require_unaltered("standard", *keys.values())
    if any(key and key not in register for key in keys.values()):
        raise InputError(_("The bench “{name}” names equipment that is no longer in the register", name=bench.name))
    return {role: as_certified_on(lab, register[key], bench.day_of(settings)) for role, key in keys.items() if key}


def equipped(method: Method[Any], settings: Settings, standards: Mapping[str, Equipment]) -> Settings:
    """The settings with the instruments' own errors in place of the standard's defaults."""
    return settings.model_copy(update=dict(method.equip(settings, standards)))


def overdue(standards: Iterable[Equipment], day: datetime.date) -> list[Text]:
    late = {each.title: each.due for each in standards if each.due and each.due < day}
    return [
        text("The verification of {name} ran out on {day}.", name=name, day=format_date(due))
        for name, due in late.items()
    ]


def require_valid(standards: Iterable[Equipment], day: datetime.date) -> None:
    if late := overdue(standards, day):
        raise InputError(" ".join(map(str, late)))
