"""The results of many parts, told in a few tables instead of a page for each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from app.documents import blocks
from app.documents.blocks import MOST_TABLE_ROWS, Block
from app.documents.stationery import shown_setting
from app.runs.run import Run
from methods.frame.report import CHECK_STATUS_LABELS, Table, budget_table, check_figures, explain, heading
from methods.frame.results import VERDICT_LABELS, Budget, Check, Item
from resources.i18n import _
from resources.numbers import significant


def lot_results(run: Run) -> list[Block]:
    items = run.result.items
    report = run.method.report_run(run.settings, run.result)
    return [
        *blocks.report(report),
        *([] if report.tables else blocks.tables(_values_table(run))),
        *blocks.tables(_checks_summary(items)),
        *_unmet(items),
        *blocks.tables(*_largest_budgets(items)),
        *_own_particulars(run),
    ]


def own_settings(run: Run, item: Item) -> list[tuple[str, str]]:
    """What was stated about this part alone, where it differs from the run's."""
    names = [name for name in item.stated if name in run.method.known_settings and name != "serial"]
    settings = run.settings_for(item) if names else run.settings
    return [
        shown_setting(run, settings, name) for name in names if getattr(settings, name) != getattr(run.settings, name)
    ]


def _values_table(run: Run) -> Table:
    """For a method that lays out no table of its own."""
    items = run.result.items
    values = [each for each in run.method.values if any(isinstance(i.values.get(each.name), float) for i in items)]
    rows = [
        [
            item.serial,
            *(significant(found, 7) if isinstance(found := item.values.get(v.name), float) else "—" for v in values),
            _(VERDICT_LABELS[item.verdict]),
        ]
        for item in items
    ]
    return Table(_("Parts"), [_("Serial number"), *(heading(v.label, v.unit) for v in values), _("Verdict")], rows)


def _checks_summary(items: Sequence[Item]) -> Table:
    by_id: dict[str, list[Check]] = {}
    for item in items:
        for check in item.checks:
            by_id.setdefault(check.id, []).append(check)
    rows = []
    for checks in by_id.values():
        counts = Counter[str](check.status for check in checks)
        rows.append(
            [
                str(checks[0].title),
                checks[0].clause,
                _common_limit(checks),
                *(str(counts[each]) for each in CHECK_STATUS_LABELS),
            ]
        )
    headings = [_("Check"), _("Clause"), _("Limit"), *map(_, CHECK_STATUS_LABELS.values())]
    return blocks.without_empty_columns(Table(_("Checks, with the number of parts"), headings, rows))


def _common_limit(checks: Sequence[Check]) -> str:
    distinct = {check.span or (check.relation, check.limit): check for check in checks if check.limit is not None}
    shown = dict.fromkeys(check_figures(replace(check, value=None))[1] for check in distinct.values())
    return _("Each part's own") if len(shown) > 2 else "; ".join(shown)


def _unmet(items: Sequence[Item]) -> list[Block]:
    unmet = [(item.serial, check) for item in items for check in item.checks if check.status != "pass"]
    rows = [[serial, explain(check)] for serial, check in unmet[:MOST_TABLE_ROWS]]
    table = Table(_("Checks that are not met"), [_("Serial number"), _("Reason")], rows)
    return blocks.tables(table) + blocks.left_out(len(rows), len(unmet))


def _largest_budgets(items: Sequence[Item]) -> list[Table]:
    largest: dict[str, tuple[str, Budget]] = {}
    for item in items:
        for budget in item.budgets:
            known = largest.get(budget.title.template)
            if known is None or budget.error_pct > known[1].error_pct:
                largest[budget.title.template] = item.serial, budget
    tables = [(serial, budget_table(budget)) for serial, budget in largest.values()]
    return [
        replace(table, title=_("{title}: largest in the lot, part {serial}", title=table.title, serial=serial))
        for serial, table in tables
    ]


def _own_particulars(run: Run) -> list[Block]:
    common = run.settings.model_dump(mode="json")
    apart = [item for item in run.result.items if any(common.get(name, it) != it for name, it in item.stated.items())]
    rows = [
        [item.serial, "; ".join(f"{label}: {value or '—'}" for label, value in own)]
        for item in apart[:MOST_TABLE_ROWS]
        if (own := own_settings(run, item))
    ]
    table = Table(_("Stated for single parts"), [_("Serial number"), _("Details")], rows)
    return blocks.tables(table) + blocks.left_out(MOST_TABLE_ROWS, len(apart))
