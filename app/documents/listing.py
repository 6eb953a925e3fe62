"""A run's documents as tables for people."""

from collections.abc import Sequence

from app.documents.approving import Issue
from app.documents.journal import standing
from app.documents.papers import Paper, kind_labels
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.report import Table
from methods.frame.serials import in_brief
from resources.i18n import _, format_date

_LISTED_SERIALS = 6


def _particulars(run: Run, document: Paper | Issued) -> list[str]:
    extra = run.method.extra_documents.get(document.kind)
    title = _(extra.label_of_one if extra else kind_labels(run).get(document.kind, document.kind))
    return [title, document.serial or in_brief(document.parts, _LISTED_SERIALS) or _("All parts"), document.owner]


def issue_table(run: Run, issue: Issue) -> Table:
    """What approval is about to do."""
    rows = []
    for place, paper in enumerate(issue.new):
        old = issue.replaces.get(place)
        rows.append([*_particulars(run, paper), _("Replaces No. {number}", number=old.number) if old else _("New")])
    for old, successor in issue.retired:
        if successor is None:
            rows.append([*_particulars(run, old), _("No. {number} is withdrawn", number=old.number)])
    for kept in issue.kept:
        rows.append([*_particulars(run, kept), kept.void_notice or _("No. {number} stays", number=kept.number)])
    return Table("", [_("Document"), _("Serial number"), _("Owner"), _("On approval")], rows)


def documents_table(run: Run, documents: Sequence[Issued]) -> Table:
    registered = run.register_numbers
    rows = [
        [
            each.number,
            *_particulars(run, each),
            format_date(each.at.astimezone().date()),
            *([registered.get(each.serial, "")] if registered else []),
            standing(each),
        ]
        for each in documents
    ]
    headings = [_("Number"), _("Document"), _("Serial number"), _("Owner"), _("Date of issue")]
    return Table(_("Documents"), [*headings, *([_("Register number")] if registered else []), _("State")], rows)
