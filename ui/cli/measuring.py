"""Commands that drive a bench: simulate, resume, demo and probe."""

import sys
from argparse import Namespace
from typing import Any

from app.documents.issuing import available_documents, make_document
from app.lab.benches import Bench, SimulationOptions
from app.lab.lab import Lab
from app.lab.part_types import example_types
from app.running.connection_test import probe_address
from app.running.forecasting import forecast_run
from app.running.runner import Runner
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from app.runs.finding import load_run
from app.runs.labels import RUN_STATUS_LABELS
from app.workstation.files import save_file, writing_to
from methods.frame.results import VERDICT_LABELS
from methods.registry import load_method, method_infos
from resources.errors import InputError, UserError
from resources.i18n import N_, _, language
from resources.numbers import exact
from ui.cli.archive import print_run
from ui.cli.context import open_lab, typed_settings, with_part_type
from ui.cli.forecasting import advice_lines
from ui.cli.json_output import demo_json, probe_json, run_json
from ui.cli.printing import print_json, say
from ui.cli.terminal import drive

DEMO_LOT = 8
_PROBE_STATUSES = {"overload": N_("Overload"), "timeout": N_("No reply")}


def _drive_and_report(options: Namespace, lab: Lab, runner: Runner) -> int:
    drive(runner, options.speed)
    run = load_run(lab, runner.run.id)
    if options.json:
        print_json(run_json(run, runner.simulated))
    else:
        print_run(run)
    if run.is_finished:
        return 0
    print(_("Run {run} is not finished. Go on with: kelvinbench resume {run}", run=run.id), file=sys.stderr)
    return 1


def _fault_size(typed: str) -> tuple[str, str]:
    name, _equals, size = typed.partition("=")
    return name.strip(), size.strip().replace(",", ".")


def simulate(options: Namespace) -> int:
    method = load_method(options.method)
    settings = simulation_settings(method, with_part_type(options, method))
    sizes = dict(map(_fault_size, options.fault))
    chosen = SimulationOptions(seed=options.seed, defect=options.defect, preset=options.preset, sizes=sizes)
    bench = Bench(simulated=chosen)
    with open_lab(options, takes_settings=True) as lab:
        if not options.json and (expected := forecast_run(lab, method, settings, bench)):
            say(" ".join(advice_lines(method, expected)))
        return _drive_and_report(options, lab, start_run(lab, method, settings, bench))


def resume(options: Namespace) -> int:
    with open_lab(options) as lab:
        return _drive_and_report(options, lab, resume_run(lab, options.run))


def demo(options: Namespace) -> None:
    """Unless --db says otherwise, its runs go into an archive beside the documents, not into the laboratory's."""
    with writing_to(options.out / "demo.sqlite"):
        options.db = options.db or str(options.out / "demo.sqlite")
    with open_lab(options) as lab:
        summary = [_demo_run(options, lab, method_id) for method_id in method_infos()]
    if options.json:
        print_json(summary)
    else:
        say(_("The documents are in {folder}", folder=str(options.out.resolve())))


def _demo_run(options: Namespace, lab: Lab, method_id: str) -> dict[str, Any]:
    method = load_method(method_id)
    with language(options.lang or lab.details().document_language):
        typed = {**next((each.settings for each in example_types(method)), {})}
        settings = simulation_settings(method, typed | ({"count": DEMO_LOT} if method.takes_next_part else {}))
        runner = start_run(lab, method, settings, Bench(simulated=SimulationOptions(preset="ordinary")))
    drive(runner)
    run = load_run(lab, runner.run.id)
    files = []
    if not run.is_finished:
        raise UserError(f"{_('Run {run}', run=run.id)}: {_(RUN_STATUS_LABELS[run.status])}")
    for kind in available_documents(run):
        files.append(path := options.out / f"{method_id}-{kind}.pdf")
        save_file(path, make_document(lab, run, kind, None, options.lang))
    if not options.json:
        say(
            f"{_(method.info.title)}: {_(VERDICT_LABELS[run.result.verdict])}; {', '.join(path.name for path in files)}"
        )
    return demo_json(run, files)


def probe(options: Namespace) -> None:
    if options.count < 0:
        raise InputError(_("--count cannot be negative"))
    found = probe_address(options.resource, options.count, typed_settings(options))
    if options.json:
        print_json(probe_json(found))
        return
    say(found.identity)
    for status, value in found.readings:
        say(_(_PROBE_STATUSES[status]) if value is None else exact(value))
