"""A run driven from a terminal: its prompts, its progress and the signals that stop it."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

from app.running.control import Control
from app.running.forecast import time_left_words
from app.running.runner import Runner
from app.running.underway import ENDING_SIGNALS
from instruments.operator import Answer, Entry, Prompt
from instruments.sheet import FilledSheet
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import duration
from ui.cli import sheets
from ui.cli.printing import status_line


class TerminalOperator:
    """A technician who answers in the terminal."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._sheet_key = ""  # of the sheet whose instruction has been shown
        self._lines = SimpleQueue[str]()
        # A thread reads, so that a signal can end the wait for a line.
        threading.Thread(target=self._read_lines, daemon=True).start()

    def _read_lines(self) -> None:
        try:
            with suppress(OSError, AttributeError), open(sys.stdin.fileno(), "rb", 0, closefd=False) as typed:
                for line in typed:
                    self._lines.put(line.decode(sys.stdin.encoding, errors="replace"))
        finally:  # also where there is no input at all, or the terminal has hung up
            self._lines.put("")

    def _input(self, question: str) -> str:
        print(question, end=" ", file=sys.stderr, flush=True)
        while not self._control.is_unattended:
            self._control.checkpoint()
            try:
                if line := self._lines.get(timeout=0.05):
                    return line.strip()
                self._control.is_unattended = self._control.is_stopping = True
            except Empty:
                continue
        raise EOFError

    def ask(self, prompt: Prompt) -> Answer:
        try:
            if prompt.sheet:
                return self._ask_on_sheet(prompt, prompt.sheet)
            self._sheet_key = ""
            print("", prompt.instruction, *prompt.details, sep="\n", file=sys.stderr)
            answer: Answer = {entry.key: self._ask_entry(entry) for entry in prompt.entries}
            return answer | {"choice": self._ask_choice(prompt)}
        except EOFError:
            self._control.checkpoint()
            return {}

    def _ask_on_sheet(self, prompt: Prompt, filled: FilledSheet) -> Answer:
        sheet = filled.sheet
        if sheet.key != self._sheet_key:
            self._sheet_key = sheet.key
            print(
                "", sheet.title, sheet.instruction, *sheet.details, sheets.help_text(prompt), sep="\n", file=sys.stderr
            )
        print("", sheets.draw(filled), *prompt.details, sep="\n", file=sys.stderr)
        if prompt.entries:
            question = f"{prompt.instruction}\n{prompt.entries[0].label}, {_(prompt.entries[0].unit)}:"
        else:
            question = f"{prompt.instruction}\n{sheets.help_text(prompt)}\n>"
        while True:
            try:
                return sheets.read_line(self._input(question), prompt)
            except InputError as error:
                print(error, file=sys.stderr)

    def _ask_entry(self, entry: Entry) -> object:
        label = f"{entry.label}, {_(entry.unit)}" if entry.unit else str(entry.label)
        if entry.kind == "tick":
            return self._input(f"{label} [Enter]") is not None
        default = "" if entry.default is None else str(entry.default)
        while True:
            try:
                return entry.parse(self._input(f"{label} [{default}]:" if default else f"{label}:") or default)
            except InputError as error:
                print(error, file=sys.stderr)

    def _ask_choice(self, prompt: Prompt) -> str:
        if not prompt.choices:
            if not prompt.entries:
                self._input("[Enter]")
            return ""
        keys = {str(number): key for number, key in enumerate(prompt.choices, 1)}
        menu = "  ".join(f"{number}: {prompt.choices[key]}" for number, key in keys.items())
        while (typed := self._input(f"{menu} [1]") or "1") not in keys:
            pass
        return keys[typed]


@contextmanager
def stopping_on_signals(runner: Runner) -> Iterator[None]:
    def stop(number: int, frame: object) -> None:
        if number == signal.SIGINT and not runner.progress().is_stopping:
            runner.stop()  # after the first Ctrl-C somebody is still there to switch a hand-set source off
        else:
            runner.abandon()

    before = {number: signal.signal(number, stop) for number in ENDING_SIGNALS}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _progress_line(runner: Runner) -> str:
    now = runner.progress()
    shown = runner.live_view()
    if now.step is None or not (runner.simulated or shown.seconds_left):
        return ""
    left = f" {duration(shown.seconds_left)}" if shown.seconds_left else ""
    line = f"{len(now.done) + 1}/{len(now.steps)} {now.step.title}: {shown.status or ''}{left}"
    return f"{line} {time_left_words(now.seconds_left)}".rstrip()


def drive(runner: Runner, speed: float | None = None) -> None:
    def announce(message: str) -> None:
        if runner.simulated or message in runner.progress().messages:  # a person sees the others as prompts
            print(message, file=sys.stderr, flush=True)

    runner.on_message = announce
    if runner.simulated:
        runner.operator = runner.simulated.technician
        runner.set_speed(speed)
    else:
        runner.attend(TerminalOperator)
    with stopping_on_signals(runner), status_line() as show:
        runner.start()
        try:
            while not runner.wait(0.1):
                if line := _progress_line(runner):
                    show(line)
        finally:
            if not runner.wait(0):  # the terminal is gone, and the bench must not go on without it
                runner.abandon()
                runner.wait()
    if crash := runner.progress().crash:
        raise crash
