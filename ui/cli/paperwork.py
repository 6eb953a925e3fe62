"""Commands on one run's paperwork: document, export, approve, return and annul."""

import sys
from argparse import Namespace

from app import review
from app.documents.issuing import make_document, owners_documents, printing_warnings, reprint
from app.documents.registered import registered_copies
from app.exports.exporting import FORMATS, export_runs
from app.lab.lab import Lab
from app.runs.finding import load_run
from app.runs.issued import Issued
from app.runs.run import Run
from app.workstation.files import save_file
from resources.errors import InputError
from resources.i18n import _
from ui.cli.context import open_lab, password, typed_settings
from ui.cli.json_output import approved_json, run_json
from ui.cli.printing import print_json, print_written, say, showing_progress


def document(options: Namespace) -> None:
    with open_lab(options, to_read=True) as lab:
        pdf, warnings = _chosen_document(lab, load_run(lab, options.run), options)
    save_file(options.out, pdf)
    print_written(options, [options.out], warnings)


def _chosen_document(lab: Lab, run: Run, options: Namespace) -> tuple[bytes, list[str]]:
    ways = (options.number, options.owner, options.kind or options.serial)
    if sum(way is not None for way in ways) > 1:
        raise InputError(_("Give --number, or --owner, or --kind and --serial"))
    if options.registered:
        return registered_copies(lab, run, _asked_for(run, options)), []
    if options.number is not None:
        issued = run.document(options.number)
        return reprint(lab, run, [issued]), [] if issued.is_valid else [issued.void_notice]
    if options.owner is not None:
        left_out = [each.void_notice for each in run.documents if each.owner == options.owner and not each.is_valid]
        return owners_documents(lab, run, options.owner), left_out
    pdf = make_document(lab, run, options.kind, options.serial, options.lang)
    return pdf, printing_warnings(run, options.kind, options.serial)


def _asked_for(run: Run, options: Namespace) -> list[Issued]:
    if options.number is not None:
        return [run.document(options.number)]
    serial = options.serial and run.item(options.serial).serial
    return [
        each
        for each in run.documents
        if serial in (None, each.serial) and options.kind in (None, each.kind) and options.owner in (None, each.owner)
    ]


def export(options: Namespace) -> None:
    takes_settings = options.format == "arshin"
    with open_lab(options, takes_settings, to_read=not FORMATS[options.format].is_logged) as lab:
        paths, warnings = export_runs(
            lab,
            options.format,
            options.runs,
            options.out,
            options.serial,
            owner=options.owner,
            settings=typed_settings(options),
        )
    print_written(options, paths, warnings)


def approve(options: Namespace) -> None:
    with open_lab(options) as lab, showing_progress():
        typed = password() if lab.has_accounts else ""
        concerns = review.approve(lab, options.run, typed, reissue_all=options.reissue_all)
        run = load_run(lab, options.run)
    for concern in concerns:
        print(f"{_('Warning')}: {concern}", file=sys.stderr)
    if options.json:
        print_json(approved_json(run, concerns))
    else:
        say(_("Approved. Documents issued: {numbers}", numbers=", ".join(each.number for each in run.issued) or "—"))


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
