"""The `show` command."""

from argparse import Namespace

from app.runs.finding import load_run
from app.runs.labels import ORIGIN_LABELS, REVIEW_LABELS, RUN_STATUS_LABELS
from app.runs.run import Run
from app.runs.second_look import second_look
from resources.i18n import _
from ui.cli.context import open_lab
from ui.cli.json_output import run_json
from ui.cli.printing import print_json, say
from ui.cli.results import print_result


def print_run(run: Run) -> None:
    states = (ORIGIN_LABELS[run.origin], RUN_STATUS_LABELS[run.status], REVIEW_LABELS.get(run.review, ""))
    say(f"{_('Run {run}', run=run.id)}: {'; '.join(_(state) for state in states if state)}")
    for line in run.damage + second_look(run):
        say(f"{_('Warning')}: {line}")
    say(_("Readings saved: {count}", count=run.reading_count))
    print_result(run.method, run.settings, run.result)


def show(options: Namespace) -> None:
    with open_lab(options, to_read=True) as lab:
        run = load_run(lab, options.run)
    if options.json:
        print_json(run_json(run, doubts=second_look(run)))
    else:
        print_run(run)
