"""What all documents of a run share: letterhead, number, marks, conditions and signatures."""

from dataclasses import dataclass

from app.documents import blocks
from app.documents.blocks import Block, Document
from app.lab.details import LabDetails
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.report import in_unit
from methods.frame.room import ROOM_SETTINGS
from methods.frame.settings import Settings
from methods.frame.verification import VerificationSettings
from resources.i18n import _, format_date


@dataclass(frozen=True)
class Stationery:
    """A run, with the number and the laboratory's details that its document bears."""

    run: Run
    details: LabDetails
    number: str = ""  # a draft has none
    protocol_number: str = ""
    replaces: Issued | None = None

    def letterhead(self) -> Block:
        details = self.details
        place = ", ".join(filter(None, ("" if details.city in details.address else details.city, details.address)))
        return {
            "kind": "letterhead",
            "name": details.name,
            "name_hint": _("laboratory"),
            "lines": [place] if place else [],
        }

    def title(self, words: str, *lines: str) -> Block:
        return blocks.title(words, self.number, *lines, self._replacement())

    def _replacement(self) -> str:
        if self.replaces is None:
            return ""
        return _(
            "Replaces No. {number} of {day}. Reason: {reason}",
            number=self.replaces.number,
            day=self.replaces.at.astimezone().date(),
            reason=self.run.history[0].data.get("reason", ""),
        )

    @property
    def issue_date(self) -> str:
        approval = self.run.approval
        return format_date(approval.at.astimezone().date()) if approval else ""

    def staff_signatures(self) -> Block:
        approver = self.run.approval.data["name"] if self.run.approval else ""
        people = [(_("Measured by"), self.run.operator), (_("Checked by"), approver)]
        return blocks.signatures(people, by_position=False)

    def document(self, name: str, body: list[Block]) -> Document:
        marks = []
        watermark = ""
        if self.run.is_annulled:
            marks = [self.run.annulment]
            watermark = _("NOT VALID")
        elif not self.run.is_frozen:
            marks = [_("DRAFT: not approved")]
            watermark = _("DRAFT")
        if self.run.is_simulated:
            marks = [*marks, _("SIMULATED: no real part was measured")]
            watermark = _("SIMULATED")
        software = _(
            "Run {run}. Calculated by Kelvinbench {version}, checksum {checksum}", run=self.run.id, **self.run.software
        )
        name = _("{name} No. {serial}", name=name, serial=self.number) if self.number else name
        return Document(name, marks, watermark, software, body)


def shown_setting(run: Run, settings: Settings, name: str) -> tuple[str, str]:
    """Its label, and its value with the unit; the value is empty if none was given."""
    declared = run.method.known_settings[name]
    value = declared.show(getattr(settings, name))
    return _(declared.label), in_unit(value, declared.unit) if value else ""


def room_conditions(run: Run, settings: Settings) -> list[tuple[str, str]]:
    return [shown_setting(run, settings, name) for name in ROOM_SETTINGS]


def procedure_name(run: Run) -> str:
    if isinstance(run.settings, VerificationSettings) and run.settings.procedure:
        return run.settings.procedure
    info = run.method.info
    if not info.standard_title:
        return _(info.standard)
    return _("{standard} “{title}”", standard=_(info.standard), title=_(info.standard_title))
