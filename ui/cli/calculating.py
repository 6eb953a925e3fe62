"""Commands that need no bench: evaluate, curve, template and settings."""

import sys
from argparse import Namespace

from app.importing.curves import curve_from_file
from app.importing.evaluate import evaluate_table
from app.tables.choosing import typed_choices
from app.tables.grid import load_file
from methods.curves import calculator
from methods.curves.report import report_calculation
from methods.frame.progress import report_progress
from methods.frame.report import Table, heading
from methods.frame.serials import spell_out
from methods.registry import load_method
from resources.i18n import _
from ui.cli.context import open_lab, refuse_settings, typed_settings, with_part_type
from ui.cli.json_output import curve_json, evaluated_json, setting_json
from ui.cli.printing import print_json, print_report, print_table, print_written, say, showing_progress
from ui.cli.results import print_result


def evaluate(options: Namespace) -> None:
    method = load_method(options.method)
    settings = method.parse_settings(with_part_type(options, method))
    with showing_progress():
        grid = load_file(options.file, report_progress)
        choices = typed_choices(grid, method.columns, options.column)
        if options.bench or (options.save and method.recall):
            from app.importing.save import evaluate_on_bench
            from app.lab.benches import Bench, find_bench

            with open_lab(options, takes_settings=True) as lab:
                bench = find_bench(lab, options.bench) if options.bench else Bench()
                evaluated = evaluate_on_bench(lab, method, settings, grid, bench, choices)
        else:
            evaluated = evaluate_table(method, settings, grid, choices)
    run_id = None
    if options.save:
        from app.importing.save import save_evaluated

        with open_lab(options, takes_settings=True) as lab:
            run_id = save_evaluated(lab, evaluated)
    if options.json:
        print_json(evaluated_json(evaluated, run_id))
        return
    print_result(method, evaluated.settings, evaluated.result)
    if options.save:
        say(_("Stored as run {run}", run=run_id))


def curve(options: Namespace) -> None:
    given = typed_settings(options)
    if options.file:
        found = curve_from_file(options.kind, given, options.file, options.column)
    else:
        found = calculator.calculate(options.kind, given)
    if options.out:
        from app.exports.curve_files import save_curve  # it brings SQLAlchemy along

        for remark in save_curve(options.out, found.curve, given.get("serial", ""), options.step):
            print(remark, file=sys.stderr)
    if options.json:
        print_json(curve_json(found))
    else:
        print_report(report_calculation(found))


def template(options: Namespace) -> None:
    from app.documents.blanks import save_blank  # the typesetter is slow to import

    method = load_method(options.method)
    typed = with_part_type(options, method)
    if "serial" in typed:
        typed["serial"] = spell_out(typed["serial"])
    save_blank(options.out, method, method.parse_settings(typed) if typed else None)
    print_written(options, [options.out])


def settings(options: Namespace) -> None:
    refuse_settings(options)
    known = load_method(options.method).known_settings.values()
    if options.json:
        print_json([setting_json(each) for each in known])
        return
    rows = [
        [each.name, each.spell(each.default), "|".join(map(str, each.choices)), heading(each.label, each.unit)]
        for each in known
    ]
    print_table(Table("", [_("Setting"), _("Default"), _("Choices"), _("Meaning")], rows))
