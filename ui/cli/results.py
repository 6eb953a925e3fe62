"""A result on a terminal, as tables for people."""

from typing import Any

from methods.frame.method import Method
from methods.frame.parts import overlay
from methods.frame.report import checks_table, explain
from methods.frame.results import VERDICT_LABELS, Result
from methods.frame.settings import Settings
from resources.i18n import _
from ui.cli.printing import print_report, print_table, say

ITEMS_IN_FULL = 4


def print_result(method: Method[Any], settings: Settings, result: Result) -> None:
    say(f"{_(method.info.title)} ({_(method.info.standard)}): {_(VERDICT_LABELS[result.verdict])}")
    overview = method.report_run(settings, result)
    print_report(overview)
    for item in result.items:
        unmet = [explain(check) for check in item.checks if check.status != "pass"]
        if len(result.items) > ITEMS_IN_FULL and overview.tables:
            for line in unmet:
                say(f"{item.serial}: {line}")
            continue
        say()
        say(f"{_('Serial number')} {item.serial or '—'}: {_(VERDICT_LABELS[item.verdict])}")
        print_report(method.report_item(overlay(settings, item.stated), result, item))
        if item.checks:
            print_table(checks_table(item.checks))
        for line in unmet:
            say(line)
    for warning in result.warnings:
        say(f"{_('Warning')}: {warning}")
