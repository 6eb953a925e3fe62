"""Printing on a terminal: JSON, tables for people, and progress."""

import json
import re
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from methods.frame.progress import TimeLeft, listening
from methods.frame.report import Report, Table
from resources.i18n import _
from ui.cli.json_output import written_json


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
