"""The `runs` command. It loads no method, and so answers at once."""

from argparse import Namespace

from app.runs.finding import find_runs
from app.runs.listing import runs_table
from resources.i18n import _
from storage.search import RunFilter
from ui.cli.context import open_lab
from ui.cli.json_output import summary_json
from ui.cli.printing import print_json, print_table, say


def runs(options: Namespace) -> None:
    with open_lab(options, to_read=True) as lab:
        found = find_runs(lab, RunFilter(text=options.search))
    if options.json:
        print_json([summary_json(run) for run in found])
    elif found:
        print_table(runs_table(found))
    else:
        say(_("No runs were found."))
