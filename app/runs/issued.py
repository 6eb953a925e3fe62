"""The documents that approval issued, and where each of them stands today. It all follows from the run's events."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from resources.i18n import N_, _
from storage.states import EventKind
from storage.trail import Event


class Validity(StrEnum):
    """Whether a document is still in force."""

    VALID = "valid"
    REPLACED = "replaced"
    ANNULLED = "annulled"


VALIDITY_LABELS = {Validity.VALID: N_("In force"), Validity.REPLACED: N_("Replaced"), Validity.ANNULLED: N_("Annulled")}


@dataclass(frozen=True)
class Issued:
    """A document that approval numbered and stored."""

    number: str
    kind: str
    serial: str  # of the instrument or the pair; empty for a document of many parts
    at: datetime.datetime
    run_id: int = 0  # the run whose approval issued it
    parts: tuple[str, ...] = ()  # the serial numbers that it speaks of; none stands for the whole run
    owner: str = ""
    validity: Validity = Validity.VALID
    voided_at: datetime.datetime | None = None
    reason: str = ""  # why it was annulled
    successor: str = ""  # the number of the document that replaced it

    @property
    def is_valid(self) -> bool:
        return self.validity is Validity.VALID

    @property
    def named_parts(self) -> tuple[str, ...]:
        """Release 1.0 stored only the serial number."""
        return self.parts or tuple(filter(None, [self.serial]))

    def covers(self, serial: str) -> bool:
        return serial in self.named_parts or serial == self.serial != "" or not self.named_parts

    @property
    def void_notice(self) -> str:
        """What must be said wherever it is shown; empty while it is in force."""
        if self.voided_at is None:
            return ""
        day = self.voided_at.astimezone().date()
        if self.validity is Validity.ANNULLED:
            return _(
                "No. {number} was annulled on {day}. Reason: {reason}", number=self.number, day=day, reason=self.reason
            )
        if self.successor:
            return _("No. {number} was replaced on {day} by No. {new}", number=self.number, day=day, new=self.successor)
        return _("No. {number} was replaced on {day} by a correction", number=self.number, day=day)

    def to_stored(self) -> dict[str, Any]:
        """For the approval of a correction that leaves it as it is."""
        stored = {name: getattr(self, name) for name in ("number", "kind", "serial", "run_id", "parts", "owner")}
        stored["at"] = self.at.isoformat()
        if self.voided_at:
            stored["annulled"] = {"at": self.voided_at.isoformat(), "reason": self.reason}
        return stored


def _from_stored(data: dict[str, Any], at: datetime.datetime, run_id: int) -> Issued:
    parts = tuple(data.get("parts", ()))
    return Issued(data["number"], data["kind"], data["serial"], at, run_id, parts, data.get("owner", ""))


def _annulled(document: Issued, at: datetime.datetime, reason: str) -> Issued:
    return replace(document, validity=Validity.ANNULLED, voided_at=at, reason=reason)


def _kept(data: dict[str, Any]) -> Issued:
    document = _from_stored(data, datetime.datetime.fromisoformat(data["at"]), data["run_id"])
    if annulment := data.get("annulled"):
        return _annulled(document, datetime.datetime.fromisoformat(annulment["at"]), annulment["reason"])
    return document


def documents_of(history: Sequence[Event]) -> list[Issued]:
    """Those that a correction left as they were, and then those issued for the run itself."""
    found: dict[str, Issued] = {}

    def in_force(numbers: Sequence[str]) -> list[Issued]:
        return [found[number] for number in numbers if number in found and found[number].is_valid]

    for event in history:
        data = event.data
        match event.kind:
            case EventKind.APPROVED:
                found |= {each["number"]: _kept(each) for each in data.get("kept", ())}
            case EventKind.ISSUED:
                found[data["number"]] = _from_stored(data, event.at, event.run_id or 0)
            case EventKind.ANNULLED | EventKind.DOCUMENT_ANNULLED:
                found |= {each.number: _annulled(each, event.at, data["reason"]) for each in in_force(data["numbers"])}
            case EventKind.REPLACED | EventKind.DOCUMENT_REPLACED:
                successors = data.get("successors", dict.fromkeys(found, ""))  # release 1.0 replaced them all
                for each in in_force(list(successors)):
                    found[each.number] = replace(
                        each, validity=Validity.REPLACED, voided_at=event.at, successor=successors[each.number]
                    )
    return list(found.values())
