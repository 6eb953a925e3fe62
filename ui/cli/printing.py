"""Results on a terminal, as JSON or as tables for people."""

import json
import re
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from methods.frame.method import Method
from methods.frame.parts import overlay
from methods.frame.progress import TimeLeft, listening
from methods.frame.report import Report, Table, checks_table, explain
from methods.frame.results import VERDICT_LABELS, Result
from methods.frame.settings import Settings
from resources.i18n import _
from ui.cli.json_output import written_json

ITEMS_IN_FULL = 4


def print_json(data: Any) -> None:
    print(json.dumps(data, ensure_ascii=False, allow_nan=False))


def say(line: str = "") -> None:
    """Users' text must not steer the terminal."""
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line))


def print_table(table: Table) -> None:
    rows = [table.headings, *table.rows]
    widths = [max(len(row[index]) for row in rows) for index in range(len(table.headings))]
    if table.title:
        say()
        say(table.title)
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        say("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_report(report: Report) -> None:
    for label, value in report.lines:
        say(f"{label}: {value}")
    for table in report.tables:
        print_table(table)
    for note in report.notes:
        say(note)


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


@contextmanager
def status_line() -> Iterator[Any]:
    """Yields a function that rewrites one line of a terminal. Into a file or a pipe it writes nothing."""
    is_terminal = sys.stderr.isatty()
    shown_s = time.monotonic()
    width = 0

    def show(line: str) -> None:
        nonlocal shown_s, width
        if is_terminal and time.monotonic() - shown_s > 0.2:
            print(f"\r{line[:78].ljust(width)}", end="", file=sys.stderr, flush=True)
            shown_s = time.monotonic()
            width = max(width, len(line[:78]))

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    estimate = TimeLeft()
    with status_line() as show, listening(lambda fraction: show(estimate.describe(fraction))):
        yield


def print_written(options: Namespace, paths: list[Path], warnings: Sequence[str] = ()) -> None:
    for warning in warnings:
        print(f"{_('Warning')}: {warning}", file=sys.stderr)
    if options.json:
        print_json(written_json(paths, warnings))
        return
    for path in paths:
        say(_("Written: {file}", file=str(path)))
