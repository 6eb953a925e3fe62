"""Commands on one run's paperwork: document, export, approve, return and annul."""

from argparse import Namespace

from app import review
from app.documents.issuing import make_document
from app.exports.exporting import export_runs
from app.runs.finding import load_run
from app.workstation.files import save_file
from resources.i18n import _
from ui.cli.context import open_lab, password
from ui.cli.json_output import run_json
from ui.cli.printing import print_json, print_written, say


def document(options: Namespace) -> None:
    with open_lab(options) as lab:
        pdf = make_document(lab, load_run(lab, options.run), options.kind, options.serial, options.lang)
    save_file(options.out, pdf)
    print_written(options, [options.out])


def export(options: Namespace) -> None:
    with open_lab(options) as lab:
        paths, warnings = export_runs(lab, options.format, options.runs, options.out, options.serial)
    print_written(options, paths, warnings)


def approve(options: Namespace) -> None:
    with open_lab(options) as lab:
        review.approve(lab, options.run, password() if lab.has_accounts else "")
        run = load_run(lab, options.run)
    if options.json:
        print_json(run_json(run))
    else:
        say(_("Approved. Documents issued: {numbers}", numbers=", ".join(each.number for each in run.issued)))


def return_run(options: Namespace) -> None:
    with open_lab(options) as lab:
        review.return_run(lab, options.run, options.comment)
        run = load_run(lab, options.run)
    if options.json:
        print_json(run_json(run))
    else:
        say(_("Returned"))


def annul(options: Namespace) -> None:
    with open_lab(options) as lab:
        if options.number is None:
            review.annul_run(lab, options.run, options.reason)
        else:
            review.annul_document(lab, options.run, options.number, options.reason)
        run = load_run(lab, options.run)
    if options.json:
        print_json(run_json(run))
    else:
        say(run.annulment or run.document(options.number).void_notice)
