"""The queue for ФГИС «Аршин» as a table for people."""

from app.runs.journal import Record, Reporting
from app.runs.register_queue import Queued
from methods.frame.report import Table
from resources.i18n import N_, _, format_date

REPORTING_LABELS = {
    Reporting.UNSENT: N_("To be sent"),
    Reporting.SENT: N_("Awaits the reply"),
    Reporting.REFUSED: N_("Refused"),
    Reporting.TO_WITHDRAW: N_("Withdraw it on the portal"),
}


def _state(record: Record) -> str:
    note = {Reporting.REFUSED: record.refusal, Reporting.TO_WITHDRAW: record.number}.get(record.state)
    return ": ".join(filter(None, (_(REPORTING_LABELS[record.state]), note)))


def _days_left(queued: Queued) -> str:
    if queued.days_left is None:
        return ""
    return _("Late by {count}", count=-queued.days_left) if queued.is_late else str(queued.days_left)


def queue_table(queue: list[Queued]) -> Table:
    rows = [
        [
            each.entry.document.number,
            each.entry.model,
            each.entry.serials,
            each.entry.owner,
            format_date(each.entry.day),
            format_date(each.deadline) if each.deadline else "",
            _days_left(each),
            _state(each.record),
        ]
        for each in queue
    ]
    headings = [_("Number"), _("Type"), _("Serial number"), _("Owner"), _("Verified on")]
    return Table(_("Queue for FGIS Arshin"), [*headings, _("Send by"), _("Working days left"), _("State")], rows)
