"""The protocol of a run of any method: all that was set, used, read and found."""

from collections import Counter
from dataclasses import replace

from app.documents import blocks
from app.documents.blocks import Block, Document
from app.documents.lots import lot_results, own_settings
from app.documents.stationery import Stationery, procedure_name, room_conditions, shown_setting
from app.documents.typography import label
from app.runs import history
from app.runs.labels import ORIGIN_LABELS, RUN_STATUS_LABELS
from app.runs.run import Run
from app.runs.views import equipment_table, readings_table, settings_table
from methods.frame.report import Table, budget_table, checks_table, explain
from methods.frame.results import VERDICT_LABELS, Item
from resources.i18n import N_, Text, _, text

MOST_READINGS = 2000
MOST_WARNINGS = 200
MOST_ALIKE_WARNINGS = 10
MOST_VERIFIED_IN_FULL = 40  # each certificate rests on its own pages of the protocol
MOST_SERIALS_LISTED = 12
DECISION_RULE = N_(
    "Decision rule: simple acceptance. A value conforms if it lies within its limit or on it, with no allowance for "
    "the error of measurement unless the parameters state a guard band. A part passes if it meets every check. "
    "A part that was not fully measured, or was measured outside the method's conditions, is not judged."
)


def protocol(stationery: Stationery, only: Item | None = None) -> Document:
    """Of the whole run, or an extract for one of its parts."""
    run = stationery.run
    items = [only] if only else run.result.items
    name = _("Verification protocol") if run.method.verification else _("Measurement protocol")
    is_extract = len(items) < len(run.result.items)
    extract = _("Extract for the part {serial}", serial=items[0].serial) if is_extract else ""
    body = [
        stationery.letterhead(),
        stationery.title(name.upper(), _(run.method.info.title), extract),
        *_particulars(stationery, items),
        blocks.section(_("Equipment")),
        *(blocks.tables(_equipment(run)) or [blocks.entry(_("Standards used"), "", blank_lines=2)]),
        *_results(run, items),
        *_warnings(run),
        *_breaks(run),
        *_readings(run, items[0].serial if is_extract else None),
        blocks.together(
            blocks.section(_("Conclusion")),
            *blocks.fields(_conclusion(run, items)),
            blocks.paragraph(run.method.decision_rule(run.settings, run.result) or _(DECISION_RULE), "note"),
            blocks.paragraph(_("The results relate only to the parts named in this protocol."), "note"),
            stationery.staff_signatures(),
        ),
    ]
    return stationery.document(name, body)


def _particulars(stationery: Stationery, items: list[Item]) -> list[Block]:
    run = stationery.run
    serials = list(dict.fromkeys(item.serial for item in items))
    stated = run.settings_for(items[0]) if len(items) == 1 else run.settings
    source = run.history[0].data.get("source", "")
    particulars = [
        shown_setting(run, stated, "model"),
        (_("Serial number"), "; ".join(serials))
        if len(serials) <= MOST_SERIALS_LISTED
        else (_("Parts"), str(len(serials))),
        *(shown_setting(run, stated, name) for name in ("manufacturer", "owner", "date")),
        (_("Procedure"), procedure_name(run)),
        (_("Source of the readings"), ": ".join(filter(None, (_(ORIGIN_LABELS[run.origin]), source)))),
        (_("Accreditation record number"), stationery.details.accreditation),
        (_("Date of issue"), stationery.issue_date),
    ]
    conditions = room_conditions(run, stated)
    told = {name for name, _value in particulars + conditions}
    parameters = settings_table(run, with_limits=False)  # the checks state those
    settings = [(label(name), value) for name, value in parameters.rows if name not in told]
    return [
        *blocks.fields(particulars),
        blocks.section(_("Conditions")),
        *blocks.fields(conditions),
        *([blocks.section(_("Parameters")), *blocks.fields(settings, columns=2)] if settings else []),
    ]


def _equipment(run: Run) -> Table:
    return blocks.without_empty_columns(replace(equipment_table(run), title=""))


def _results(run: Run, items: list[Item]) -> list[Block]:
    if len(items) > (MOST_VERIFIED_IN_FULL if run.method.verification else 1):
        return [blocks.section(_("Results")), *lot_results(run)]
    found = [block for item in items for block in _item_results(run, item)]
    is_whole = len(items) == len(run.result.items)
    return found + (blocks.report(run.method.report_run(run.settings, run.result)) if is_whole else [])


def _item_results(run: Run, item: Item) -> list[Block]:
    report = run.method.report_item(run.settings_for(item), run.result, item)
    return [
        blocks.section(_("Results: {serial}", serial=item.serial) if item.serial else _("Results")),
        *blocks.report(replace(report, lines=own_settings(run, item) + report.lines)),
        *blocks.tables(blocks.without_empty_columns(checks_table(item.checks))),
        *(blocks.paragraph(explain(check), "note") for check in item.checks if check.status != "pass" or check.notes),
        *blocks.tables(*map(budget_table, item.budgets)),
    ]


def _warnings(run: Run) -> list[Block]:
    warnings = _condensed(run.result.warnings) if run.method.verification is None else run.result.warnings
    listed = [blocks.paragraph(str(warning), "note") for warning in warnings[:MOST_WARNINGS]]
    return [blocks.section(_("Warnings")), *listed, *blocks.left_out(len(listed), len(warnings))] if listed else []


def _condensed(warnings: list[Text]) -> list[Text]:
    """Where many parts of a lot draw one kind of warning, the first few are printed and the rest are named."""
    kinds: dict[str, list[Text]] = {}
    for warning in warnings:
        of_part = warning.values.get("warning")
        kinds.setdefault(of_part.template if isinstance(of_part, Text) else warning.template, []).append(warning)
    condensed = []
    for alike in kinds.values():
        serials = [str(each.values["serial"]) for each in alike[MOST_ALIKE_WARNINGS:] if "serial" in each.values]
        if serials and len(serials) == len(alike) - MOST_ALIKE_WARNINGS:
            rest = text("The same, each with its own figures, holds for: {serials}.", serials=", ".join(serials))
            condensed += [*alike[:MOST_ALIKE_WARNINGS], rest]
        else:
            condensed += alike
    return condensed


def _breaks(run: Run) -> list[Block]:
    listed = blocks.tables(replace(history.history_table(run, history.BREAKS), title=""))
    return [blocks.section(_("Breaks, repeats and amendments")), *listed] if listed else []


def _readings(run: Run, serial: str | None) -> list[Block]:
    """Superseded readings stand apart, so that a long table that is cut short cannot hide them."""
    superseded = run.superseded
    rows = [r for r in run.readings if not r.is_fact and (serial is None or r.values.get("serial", serial) == serial)]
    found: list[Block] = []
    for title, is_superseded in ((_("Readings"), False), (_("Superseded readings"), True)):
        if chosen := [reading for reading in rows if (reading.number in superseded) == is_superseded]:
            table = readings_table(run, chosen[:MOST_READINGS])
            found += [blocks.section(title), *blocks.tables(replace(table, title=""))]
            found += blocks.left_out(MOST_READINGS, len(chosen))
    return found


def _part_name(item: Item) -> str:
    return _("Part with serial No. {serial}", serial=item.serial) if item.serial else _("Part")


def _conclusion(run: Run, items: list[Item]) -> list[tuple[str, str]]:
    state = [] if run.is_finished else [(_("The run is not finished."), _(RUN_STATUS_LABELS[run.status]))]
    if len(items) == 1 or (run.method.verification and len(items) <= MOST_VERIFIED_IN_FULL):
        return state + [(_part_name(item), _(VERDICT_LABELS[item.verdict])) for item in items]
    counts = Counter(item.verdict for item in items)
    return state + [
        (
            _("With the verdict “{verdict}”", verdict=_(words)),
            _("{count} of {total}", count=counts[verdict], total=len(items)),
        )
        for verdict, words in VERDICT_LABELS.items()
        if counts[verdict]
    ]
