"""The equipment register, a standard's certificates and the runs that relied on it, as tables for people."""

import datetime
from collections.abc import Sequence

from app.lab.certificates import Certified
from app.runs.issued import VALIDITY_LABELS, Issued
from app.runs.listing import state_of
from app.runs.views import error_bounds
from methods.frame.equipment import EQUIPMENT_LABELS, Equipment
from methods.frame.report import Table
from resources.i18n import _, format_date, format_moment
from storage.search import RunSummary


def _day(day: datetime.date | None) -> str:
    return format_date(day) if day else ""


def _grade(standard: Equipment) -> str:
    return "" if standard.grade is None else str(standard.grade)


def register_table(standards: Sequence[Equipment]) -> Table:
    """The serial number has its own column, so that a long name never hides it."""
    rows = [
        [
            each.name,
            each.serial or each.inventory,
            _(EQUIPMENT_LABELS[each.kind]),
            each.registration,
            _grade(each),
            error_bounds(each),
            each.certificate,
            _day(each.due),
        ]
        for each in standards
    ]
    headings = [_("Equipment"), _("Serial number"), _("Kind"), _("Registration number"), _("Grade"), _("Error bound")]
    return Table(_("Equipment register"), [*headings, _("Certificate"), _("Valid until")], rows)


def certificates_table(certificates: Sequence[Certified]) -> Table:
    """Newest first."""
    rows = []
    for place, each in enumerate(certificates):
        standard = each.standard
        state = _("Entered again, corrected") if each.was_corrected else _("Earlier certificate")
        rows.append(
            [
                standard.certificate,
                _day(standard.verified),
                _day(standard.due),
                _grade(standard),
                error_bounds(standard),
                format_moment(each.entered_at),
                each.entered_by,
                state if place else _("Present certificate"),
            ]
        )
    headings = [_("Certificate"), _("Verified on"), _("Valid until"), _("Grade"), _("Error bound")]
    struck = frozenset(place for place, each in enumerate(certificates) if each.was_corrected)
    return Table("", [*headings, _("Entered on"), _("Who"), _("State")], rows, struck)


def _cited(document: Issued) -> str:
    return (
        document.number if document.is_valid else f"{document.number} ({_(VALIDITY_LABELS[document.validity]).lower()})"
    )


def reliance_table(found: Sequence[tuple[RunSummary, list[Issued]]]) -> Table:
    rows = [
        [str(run.id), format_date(run.day), run.serials, run.owner, state_of(run), ", ".join(map(_cited, issued))]
        for run, issued in found
    ]
    return Table("", [_("Run"), _("Date"), _("Serial number"), _("Owner"), _("State"), _("Documents")], rows)
