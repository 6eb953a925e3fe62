"""The command that tells, before a run, what accuracy a bench and its points will give."""

from argparse import Namespace
from typing import Any

from app.lab.benches import Bench, find_bench
from app.running.forecasting import forecast_run
from methods.frame.forecast import Forecast
from methods.frame.method import Method
from methods.frame.report import Figure
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import significant
from ui.cli.context import open_lab, with_part_type
from ui.cli.json_output import forecast_json
from ui.cli.printing import print_json, print_report, say

PLOT_ROWS = 24
PLOT_COLUMNS = 50


def forecast(options: Namespace) -> None:
    method = load_method(options.method)
    settings = method.parse_settings(with_part_type(options, method))
    with open_lab(options, takes_settings=True) as lab:
        bench = find_bench(lab, options.bench) if options.bench else Bench()
        found = forecast_run(lab, method, settings, bench)
    if found is None:
        raise InputError(_("There is no forecast: this method gives none, or no error bounds are known"))
    if options.json:
        print_json(forecast_json(method.info.id, found))
        return
    for figure in found.report.figures:
        _print_plot(figure)
    print_report(found.report)
    say()
    for line in advice_lines(method, found):
        say(line)


def advice_lines(method: Method[Any], found: Forecast) -> list[str]:
    if found.offer is None:
        return [found.summary]
    spelt = [
        f'--set "{name}={method.known_settings[name].spell(value)}"' for name, value in found.offer.settings.items()
    ]
    return [found.summary, f"{found.offer.label}: {' '.join(spelt)}"]


def _print_plot(figure: Figure) -> None:
    """The first series as bars, each the highest of its stretch, with the limit drawn through them."""
    curve = figure.series[0]
    limit = next((max(series.y) for series in figure.series if series.style == "limit"), 0.0)
    scale = PLOT_COLUMNS / max(*curve.y, limit)
    step = -(-len(curve.x) // PLOT_ROWS)
    say(f"{figure.title} ({figure.x_label}; {figure.y_label})")
    for start in range(0, len(curve.x), step):
        y, x = max(zip(curve.y[start : start + step], curve.x[start : start + step], strict=True))
        bar = list(("#" * round(y * scale)).ljust(PLOT_COLUMNS + 1))
        bar[round(limit * scale)] = "|"
        say(f"{significant(x, 4):>7} {''.join(bar)} {significant(y, 3)}")
