"""One part through the years."""

import datetime
from dataclasses import dataclass, replace

from app.lab.lab import Lab
from app.runs.finding import find_runs, part_mark, runs_of_part
from methods.frame.report import Report
from storage.search import RunFilter, RunSummary


@dataclass(frozen=True)
class PartHistory:
    """Every run of one serial number, and its drift."""

    runs: list[RunSummary]  # each with this part's own verdict
    drifts: dict[str, Report]  # by type designation: makers reuse serial numbers


def part_history(lab: Lab, serial: str) -> PartHistory:
    found = {run.id: (run, item) for run, item in runs_of_part(lab, serial)}
    runs = [
        replace(summary, verdict=found[summary.id][1].verdict)
        for summary in find_runs(lab, RunFilter(mark=part_mark(serial)))
        if summary.id in found
    ]
    # A correction stands for its original once it is approved, and not before.
    counted = [
        (run.method, run.settings_for(item), item)
        for run, item in reversed(found.values())
        if run.method.verification
        and (run.is_approved or run.awaits_review)
        and not run.has_annulled(item.serial)
        and not (run.corrects and not run.is_frozen)
    ]
    drifts = {}
    for model, method in {settings.model: method for method, settings, _item in counted}.items():
        assert method.verification
        own = [
            (settings, item)
            for each, settings, item in counted
            if each is method and settings.model == model and settings.date
        ]
        drifts[model] = method.verification.drift(sorted(own, key=lambda each: each[0].date or datetime.date.min))
    return PartHistory(runs, drifts)
