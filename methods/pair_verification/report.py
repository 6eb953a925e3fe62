"""A verified pair on the screen, in the protocol and on its certificate's reverse."""

from collections.abc import Sequence

from methods.frame.report import Report, Table, heading
from methods.frame.results import VERDICT_LABELS, Item, Result
from methods.frame.verification import Verification
from methods.pair_verification.evaluation import pair_entry
from methods.pair_verification.settings import PairVerificationSettings
from methods.pairing import report as of_pairs
from methods.pairing.settings import CALIBRATIONS
from methods.pairing.spares import sensors_of
from resources import units
from resources.i18n import _, format_date
from resources.numbers import fixed


def _result(settings: PairVerificationSettings, item: Item) -> Report:
    if "usage" not in item.values:
        return Report()
    hot, cold = sensors_of(item)
    lines = [
        (_("Share of the limit used"), of_pairs.usage_text(pair_entry(item))),
        *of_pairs.domain_lines(settings),
        (_("Calibration method"), _(CALIBRATIONS[settings.calibration])),
    ]
    figure = of_pairs.error_figure(settings, hot, cold)
    return Report(lines, [of_pairs.sensors_table(hot, cold)], [figure], of_pairs.method_notes(settings, [hot, cold]))


def report_item(settings: PairVerificationSettings, result: Result, item: Item) -> Report:
    report = _result(settings, item)
    rows = [
        [_(of_pairs.PIPES[sensor.workings["pipe"]]), sensor.serial, fixed(t_c, 4), fixed(r_ohm, 5)]
        for sensor in sensors_of(item)
        for t_c, r_ohm in sensor.workings["points"]
    ]
    if rows:
        headings = [_("Pipe"), _("Serial number"), heading("t", units.CELSIUS), heading("R", units.OHM)]
        report.tables.append(Table(_("Points"), headings, rows))
    if "budget" in item.workings:
        report.tables.append(of_pairs.budget_table(item.workings["budget"]))
    return report


def characteristics(settings: PairVerificationSettings, item: Item) -> Report:
    report = _result(settings, item)
    report.notes[:0] = of_pairs.conformity_notes(settings, pair_entry(item))
    return report


def drift(history: Sequence[tuple[PairVerificationSettings, Item]]) -> Report:
    rows = [
        [
            format_date(settings.date),
            of_pairs.usage_text(pair_entry(item)),
            *(fixed(item.values[name], 4) for name in ("hot_r0_ohm", "cold_r0_ohm")),
            _(VERDICT_LABELS[item.verdict]),
        ]
        for settings, item in history
        if settings.date and "usage" in item.values
    ]
    resistances = [heading(label, units.OHM) for label in ("R0 hot", "R0 cold")]
    headings = [_("Date"), _("Share of the limit used"), *resistances, _("Verdict")]
    return Report(tables=[Table(_("Verifications"), headings, rows)] if rows else [])


VERIFICATION: Verification[PairVerificationSettings] = Verification(
    instrument_name=lambda settings: _("Pair of platinum resistance thermometers for a heat meter"),
    scope=lambda settings, item: of_pairs.domain_text(settings),
    characteristics=characteristics,
    curve=lambda item: None,
    carry_over=lambda item: {},
    as_reference=None,
    drift=drift,
)
