"""A list of runs as a table for people."""

from collections.abc import Iterable

from app.runs.labels import state_label
from methods.frame.report import Table
from methods.frame.results import VERDICT_LABELS
from methods.registry import method_infos
from resources.i18n import _, format_date
from storage.search import RunSummary


def state_of(run: RunSummary) -> str:
    state = state_label(run)
    if not run.is_simulated:
        return state
    return _("Simulated") if run.is_finished else f"{_('Simulated')}; {state}"


def runs_table(runs: Iterable[RunSummary]) -> Table:
    titles = {method_id: _(info.short_title or info.title) for method_id, info in method_infos().items()}
    rows = [
        [
            str(run.id),
            format_date(run.day),
            titles.get(run.method, run.method),
            run.serials,
            run.model,
            run.owner,
            run.operator,
            _(VERDICT_LABELS.get(run.verdict, "")),
            state_of(run),
        ]
        for run in runs
    ]
    headings = [_("Run"), _("Date"), _("Method"), _("Serial number"), _("Type"), _("Owner"), _("Operator")]
    return Table("", [*headings, _("Verdict"), _("State")], rows)
