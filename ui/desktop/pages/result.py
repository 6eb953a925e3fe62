"""A run's result: its verdict, and the figures of the lot or of the chosen part."""

from dataclasses import replace

from PySide6.QtWidgets import QLabel, QWidget

from app.runs.run import Run
from methods.frame.report import Report, checks_table, explain
from methods.frame.results import VERDICT_LABELS, Item, Result
from resources.i18n import _
from ui.desktop.widgets.basics import VERDICT_LOOKS, label, scrolling
from ui.desktop.widgets.report import budget_card, report_cards, table_card

SHOWN_MESSAGES = 12


def verdict_label(result: Result) -> QLabel:
    """It stands above any chosen part, so it says when it is not the verdict of them all."""
    verdict = result.verdict  # each asking goes over all the parts
    words = _(VERDICT_LABELS[verdict])
    count = sum(item.verdict == verdict for item in result.items)
    if 0 < count < len(result.items):
        words = f"{words}: {_('{count} of {total}', count=count, total=len(result.items))}"
    shown = label(words, VERDICT_LOOKS[verdict], wrap=False)
    shown.setObjectName("verdict")
    return shown


def _messages(lines: list[str], look: str) -> list[QWidget]:
    more = [_("… and {count} more", count=len(lines) - SHOWN_MESSAGES)] if len(lines) > SHOWN_MESSAGES else []
    return [label("\n".join(lines[:SHOWN_MESSAGES] + more), look)] if lines else []


def _unmet(items: list[Item], named: bool) -> list[QWidget]:
    """What a failed part was not measured for no longer matters; its table of checks still shows it."""
    return [
        message
        for status in ("fail", "incomplete")
        for message in _messages(
            [
                f"{item.serial}: {explain(check)}" if named else explain(check)
                for item in items
                for check in item.checks
                if check.status == status == item.verdict
            ],
            VERDICT_LOOKS[status],
        )
    ]


def result_view(run: Run, item: Item | None, overview: Report) -> QWidget:
    """With no item, the whole run, with its main table above the plots."""
    result = run.result
    method = run.method
    warnings = _messages(list(map(str, result.warnings)), "note")
    if item is None:
        cards = report_cards(replace(overview, tables=overview.tables[1:]), *map(table_card, overview.tables[:1]))
        return scrolling(*_unmet(result.items, True), *warnings, *cards)
    checks = [table_card(checks_table(item.checks))] if item.checks else []
    cards = report_cards(method.report_item(run.settings_for(item), result, item), *checks)
    of_the_run = report_cards(overview) if len(result.items) == 1 else []
    return scrolling(*_unmet([item], False), *warnings, *cards, *map(budget_card, item.budgets), *of_the_run)
