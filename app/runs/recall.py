"""The recall list: whose verification runs out soon."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from app.lab.lab import Lab
from app.runs.finding import find_runs, load_run, part_mark
from app.runs.stored_instruments import stored_instruments
from methods.frame.progress import report_progress
from methods.frame.report import Table
from methods.frame.results import Item
from methods.frame.verification import VerificationSettings
from methods.registry import load_method, method_infos
from resources.i18n import _, format_date
from storage.runs import Altered
from storage.search import RunFilter, RunSummary
from storage.states import Review

ANNULLED_DOCUMENT_MARK = "annulled-document"
OVERDUE_FOR = datetime.timedelta(days=365)  # after that, the instrument is taken to be out of use


@dataclass(frozen=True)
class Due:
    """An instrument whose last certificate runs out."""

    owner: str
    model: str
    serial: str
    valid_until: datetime.date
    certificate: str
    run_id: int
    method: str


def recall_list(lab: Lab, until: datetime.date) -> list[Due]:
    """By owner and day. An instrument that has been verified since, or found unfit, is not recalled."""
    latest: dict[tuple[str, str], tuple[RunSummary, VerificationSettings, Item]] = {}
    for summary, settings, item in _approved_instruments(lab):
        latest[part_mark(item.serial), settings.model.casefold()] = summary, settings, item
    since = datetime.date.today() - OVERDUE_FOR
    found = []
    for summary, settings, item in latest.values():
        if item.verdict == "pass" and (day := settings.valid_until) and since <= day <= until:
            with suppress(Altered):
                number = load_run(lab, summary.id).certificate_number(item.serial) or ""
                found.append(Due(settings.owner, settings.model, item.serial, day, number, summary.id, summary.method))
    return sorted(found, key=lambda each: (each.owner.casefold(), each.valid_until, each.serial))


def _approved_instruments(lab: Lab) -> Iterator[tuple[RunSummary, VerificationSettings, Item]]:
    """Earliest first."""
    verifying = [method_id for method_id in method_infos() if load_method(method_id).verification]
    runs = [run for each in verifying for run in find_runs(lab, RunFilter(method=each, review=Review.APPROVED))]
    with_annulled = {run.id for run in find_runs(lab, RunFilter(mark=ANNULLED_DOCUMENT_MARK))}
    for done, summary in enumerate(sorted(runs, key=lambda run: (run.day, run.id))):
        report_progress(done / len(runs))
        with suppress(Altered, ValueError):  # the archive's check names a run that cannot be read
            with lab.archive.reading() as connection:
                instruments = stored_instruments(connection, summary.id)
            if summary.id in with_annulled:
                run = load_run(lab, summary.id)
                instruments = [(own, item) for own, item in instruments if not run.has_annulled(item.serial)]
            yield from ((summary, own, item) for own, item in instruments)


def recall_table(due: list[Due]) -> Table:
    today = datetime.date.today()
    rows = [
        [
            each.owner,
            each.model,
            each.serial,
            each.certificate,
            format_date(each.valid_until),
            str((each.valid_until - today).days) if each.valid_until >= today else _("Overdue"),
        ]
        for each in due
    ]
    headings = [_("Owner"), _("Type"), _("Serial number"), _("Certificate"), _("Valid until"), _("Days left")]
    return Table(_("Verifications that run out soon"), headings, rows)
