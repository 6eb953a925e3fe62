"""Commands on the archive as a whole: runs, show, check, backup and restore."""

import sys
from argparse import Namespace

from app.lab import backups
from app.runs.finding import find_runs, load_run
from app.runs.listing import runs_table
from app.runs.run import ORIGIN_LABELS, REVIEW_LABELS, RUN_STATUS_LABELS, Run
from resources.i18n import _
from storage.search import RunFilter
from ui.cli.context import open_lab
from ui.cli.json_output import check_json, run_json, summary_json
from ui.cli.printing import print_json, print_result, print_table, print_written, say, showing_progress


def print_run(run: Run) -> None:
    states = (ORIGIN_LABELS[run.origin], RUN_STATUS_LABELS[run.status], REVIEW_LABELS.get(run.review, ""))
    say(f"{_('Run {run}', run=run.id)}: {'; '.join(_(state) for state in states if state)}")
    for line in run.damage:
        say(f"{_('Warning')}: {line}")
    say(_("Readings saved: {count}", count=run.reading_count))
    print_result(run.method, run.settings, run.result)


def runs(options: Namespace) -> None:
    with open_lab(options) as lab:
        found = find_runs(lab, RunFilter(text=options.search))
    if options.json:
        print_json([summary_json(run) for run in found])
    elif found:
        print_table(runs_table(found))
    else:
        say(_("No runs were found."))


def show(options: Namespace) -> None:
    with open_lab(options) as lab:
        run = load_run(lab, options.run)
    if options.json:
        print_json(run_json(run))
    else:
        print_run(run)


def check(options: Namespace) -> int:
    backups.require_existing(options.db)
    with open_lab(options) as lab, showing_progress():
        damage = backups.check(lab)
        fingerprint = backups.fingerprint(lab)
        name = lab.archive.name
    if options.json:
        print_json(check_json(damage, fingerprint))
    elif not damage:
        say(_("The archive {name} is intact. Its fingerprint is {fingerprint}", name=name, fingerprint=fingerprint))
    for each in damage:
        print(each, file=sys.stderr if options.json else sys.stdout)
    return 1 if damage else 0


def backup(options: Namespace) -> None:
    backups.require_existing(options.db)
    with open_lab(options) as lab, showing_progress():
        backups.back_up(lab, options.out)
    print_written(options, [options.out])


def restore(options: Namespace) -> None:
    with open_lab(options) as lab, showing_progress():
        saved = backups.restore(lab, options.file)
    if options.json:
        print_written(options, [saved])
    else:
        say(_("Restored. What the archive held before is in {file}", file=str(saved)))
