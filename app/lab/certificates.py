"""A standard's earlier certificates. The trail keeps every change of a register entry, so none can be lost."""

import datetime
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from app.lab.lab import Lab
from methods.frame.equipment import Equipment
from storage import records

_CERTIFIED = {"certificate", "verified", "due", "grade", "error_mk", "error_pct", "error_ohm", "curve"}


@dataclass(frozen=True)
class Certified:
    """A register entry as it stood under one certificate."""

    standard: Equipment
    entered_at: datetime.datetime
    entered_by: str
    was_corrected: bool = False  # it was later entered again under the same number and date


def certificates_of(lab: Lab, key: str) -> list[Certified]:
    """Newest first."""
    with lab.archive.reading() as connection:
        changes = records.changes_of(connection, "standard", key)
    found: list[Certified] = []
    values: dict[str, Any] = {}
    for event in changes:
        values |= event.data["new"]
        try:
            standard = Equipment.model_validate(values)
        except ValidationError:  # the archive's check names an event that was altered
            continue
        before = found[-1] if found else None
        if before and standard.model_dump(include=_CERTIFIED) == before.standard.model_dump(include=_CERTIFIED):
            continue
        if before and _is_same_certificate(before.standard, standard):
            found[-1] = Certified(before.standard, before.entered_at, before.entered_by, was_corrected=True)
        found.append(Certified(standard, event.at, event.who))
    return found[::-1]


def as_certified_on(lab: Lab, standard: Equipment, day: datetime.date) -> Equipment:
    """With the certificate that it had on that day, where it has been verified since and the register keeps one."""
    if standard.verified is None or standard.verified <= day:
        return standard
    for each in certificates_of(lab, standard.key):
        if not each.was_corrected and each.standard.verified and each.standard.verified <= day:
            return standard.model_copy(update={name: getattr(each.standard, name) for name in _CERTIFIED})
    return standard


def _is_same_certificate(old: Equipment, new: Equipment) -> bool:
    """A slip in its number or in its date was put right. A new certificate changes both."""
    if old.certificate and old.certificate == new.certificate:
        return True
    return old.verified == new.verified and (old.verified is not None or old.due == new.due or not old.certificate)
