"""Evaluating rows and publishing results with no archive, thread or window."""

import json
from typing import Any

from benchmarks.trial import Trial as Trial
from methods.frame.method import Method
from methods.frame.readings import Reading
from methods.frame.report import budget_table, checks_table, explain
from methods.frame.results import Check, Item, Result
from methods.registry import load_method


def evaluate(method_id: str, rows: list[dict[str, Any]], **given: Any) -> Result:
    """The result of these rows, as if they came from a file."""
    method = load_method(method_id)
    return method.evaluate(method.parse_settings(given), [Reading(row, line) for line, row in enumerate(rows, 2)])


def check(item: Item, check_id: str) -> Check:
    return next(each for each in item.checks if each.id == check_id)


def unmet(item: Item) -> dict[str, str]:
    return {each.id: each.status for each in item.checks if each.status != "pass"}


def publish(method: Method[Any], settings: Any, result: Result) -> None:
    """Do all that the product does with a result. Raises if a figure is not finite or a report cannot be made."""
    for item in result.items:
        json.dumps([item.values, item.workings, [(each.value, each.limit) for each in item.checks]], allow_nan=False)
    json.dumps(result.extras, allow_nan=False)
    stored = Result.from_stored(json.loads(json.dumps(result.to_stored(), allow_nan=False)))
    assert stored.verdict == result.verdict
    reports = [method.report_run(settings, stored)]
    reports += [sheet.report for paper in method.extra_documents.values() for sheet in paper.sheets(settings, stored)]
    words = list(map(str, stored.warnings))
    for item in stored.items:
        reports.append(method.report_item(settings, stored, item))
        words += [
            *map(explain, item.checks),
            str(checks_table(item.checks)),
            *map(str, map(budget_table, item.budgets)),
        ]
        if method.verification and item.verdict == "pass":
            reports.append(method.verification.characteristics(settings, item))
    for report in reports:
        json.dumps([[*s.x, *s.y, *s.z] for figure in report.figures for s in figure.series], allow_nan=False)
        words += [value for _label, value in report.lines]
        words += [cell for table in report.tables for row in table.rows for cell in row]
    assert not [word for word in words if {"nan", "inf", "-inf"} & set(word.lower().split())]
