"""The journal of issued documents, and its counts, as tables for people."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from app.documents.lists import Counts
from app.documents.papers import DOCUMENT_LABELS
from app.runs.issued import VALIDITY_LABELS, Issued, Validity
from app.runs.journal import VERDICT_BY_KIND, Entry, Journal
from methods.frame.report import Table
from methods.frame.results import VERDICT_LABELS
from methods.registry import load_method, method_infos
from resources.i18n import N_, _, current_language, format_date

# Each document is counted once, so that a replaced certificate and its successor are one verification.
COUNTED_AS = {
    "pass": N_("Fit"),
    "fail": N_("Unfit"),
    "other": N_("Protocols and others"),
    "replaced": N_("Replaced ones"),
    "annulled": N_("Annulled ones"),
}
_SHORT_LABELS = {"certificate": N_("Certificate"), "notice": N_("Notice")}


def standing(document: Issued) -> str:
    if document.successor:
        return _("Replaced by No. {number}", number=document.successor)
    return ": ".join(filter(None, (_(VALIDITY_LABELS[document.validity]), document.reason)))


def _kind_titles(kinds: set[str]) -> dict[str, str]:
    labels = DOCUMENT_LABELS | _SHORT_LABELS
    for method_id in method_infos():
        if not kinds <= labels.keys():  # a method is slow to load
            labels |= {kind: each.label_of_one for kind, each in load_method(method_id).extra_documents.items()}
    return {kind: _(labels.get(kind, kind)) for kind in kinds}


def journal_title(journal: Journal) -> str:
    if journal.since and journal.until:
        return _("Journal of documents issued from {since} to {until}", since=journal.since, until=journal.until)
    if journal.since:
        return _("Journal of documents issued since {since}", since=journal.since)
    if journal.until:
        return _("Journal of documents issued up to {until}", until=journal.until)
    return _("Journal of issued documents")


def journal_table(journal: Journal, is_brief: bool = False) -> Table:
    """A row for each entry, in order, then one for each number that a restore dropped. The brief one fits a screen."""
    titles = _kind_titles({entry.document.kind for entry in journal.entries})
    verdicts = {verdict: _(label) for verdict, label in VERDICT_LABELS.items()}
    in_force = _(VALIDITY_LABELS[Validity.VALID])
    headings = [_("Number"), _("Date of issue"), _("Document"), _("Type"), _("Serial number"), _("Owner")]
    headings += [_("Verified on"), _("Valid until"), _("Verifier"), _("Verdict"), _("Register number"), _("Run")]
    rows = [
        [
            entry.document.number,
            format_date(entry.issued_on),
            titles[entry.document.kind],
            entry.model,
            entry.serials,
            entry.owner,
            format_date(entry.day),
            format_date(entry.valid_until) if entry.valid_until else "",
            entry.verifier,
            verdicts[entry.verdict] if entry.record else "",  # a protocol's parts may each have their own
            entry.record.number if entry.record else "",
            str(entry.document.run_id),
            in_force if entry.document.is_valid else standing(entry.document),
        ]
        for entry in journal.entries
    ]
    for each in journal.dropped:
        lost = _("Dropped by the restore of {day}", day=each.restored_on)
        rows.append([each.number, *[""] * (len(headings) - 1), lost])
    headings.append(_("State"))
    if is_brief:
        shown = [_("Number"), _("Document"), _("State"), _("Date of issue"), _("Type"), _("Serial number")]
        kept = itemgetter(*map(headings.index, [*shown, _("Owner"), _("Verifier"), _("Register number")]))
        return Table(journal_title(journal), list(kept(headings)), [list(kept(row)) for row in rows])
    return Table(journal_title(journal), headings, rows)


def _counted_as(entry: Entry) -> str:
    if not entry.document.is_valid:
        return entry.document.validity
    return VERDICT_BY_KIND.get(entry.document.kind, "other")


def count_entries(entries: Sequence[Entry]) -> dict[tuple[str, str], Counter[str]]:
    """By month of issue, as 2026-12, and by verifier."""
    counts: dict[tuple[str, str], Counter[str]] = {}
    for entry in entries:
        counts.setdefault((entry.issued_on.isoformat()[:7], entry.verifier), Counter())[_counted_as(entry)] += 1
    return dict(sorted(counts.items()))


def _spelt(month: str) -> str:
    return f"{month[5:]}.{month[:4]}" if current_language() == "ru" else month


def counts_table(entries: Sequence[Entry]) -> Counts:
    """Each month by verifier, and then the whole period. A total that would repeat its one line is left out."""
    by_month: dict[str, dict[str, Counter[str]]] = {}
    whole: dict[str, Counter[str]] = {}
    for (month, verifier), count in count_entries(entries).items():
        by_month.setdefault(_spelt(month), {})[verifier] = count
        whole.setdefault(verifier, Counter()).update(count)
    if len(by_month) > 1:
        by_month[_("Whole period")] = dict(sorted(whole.items()))
    rows = []
    for month, by_verifier in by_month.items():
        lines = list(by_verifier.items())
        if len(lines) > 1:
            lines.append((_("All verifiers"), sum(by_verifier.values(), Counter[str]())))
        rows += [
            [month, verifier or "—", *(str(count[key]) for key in COUNTED_AS), str(count.total())]
            for verifier, count in lines
        ]
    headings = [_("Month"), _("Verifier"), *map(_, COUNTED_AS.values()), _("Total")]
    return Counts(_("Counts by month, verifier and verdict"), headings, rows, label_columns=2)
