"""What the technician is asked when something has gone wrong."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.running.control import Control, Passed, Stopped
from instruments.operator import Operator, Prompt
from resources.i18n import Text, as_text, text
from storage.archive import ArchiveUnavailable

# How often an operator that is not a person tries again. A lock on the archive may well pass; a fault seldom does.
FAULT_TRIES = 3
FULL_DISK_TRIES = 60
ARCHIVE_TRIES = 1200
PASSED = "passed"  # the answer to an alarm whose cause has gone by itself


@dataclass
class Alarms:
    """Each question returns the choice, or raises Stopped. `unsafe` is what could not be confirmed as off."""

    operator: Operator
    control: Control
    announce: Callable[[str], None]
    _last_said: str = ""

    def about_fault(
        self,
        fault: object,
        unsafe: Sequence[str],
        attempt: int,
        *,
        hand: bool,
        skip: bool,
        has_passed: Callable[[], bool] | None = None,
    ) -> str:
        choices = {"retry": text("Try again")}
        choices |= {"hand": text("Go on by hand")} if hand else {}
        choices |= {"skip": text("Skip this step")} if skip else {}
        choices["stop"] = text("Stop the run")
        return self._ask("fault", fault, unsafe, choices, has_passed, attempt=attempt, worth_trying=FAULT_TRIES)

    def about_part(self, serial: str, fault: object, unsafe: Sequence[str]) -> str:
        choices = {"retry": text("Try again"), "set_aside": text("Set this part aside")}
        return self._ask(
            "bad_lead", text("{serial}: {warning}", serial=serial, warning=as_text(fault)), unsafe, choices
        )

    def about_archive(
        self, error: ArchiveUnavailable, unsafe: Sequence[str], attempt: int, has_passed: Callable[[], bool]
    ) -> str:
        choices = {"retry": text("Try again"), "stop": text("Stop the run")}
        tries = FULL_DISK_TRIES if error.is_full else ARCHIVE_TRIES
        return self._ask("fault", error, unsafe, choices, has_passed, attempt=attempt, worth_trying=tries)

    def _ask(
        self,
        key: str,
        message: object,
        unsafe: Sequence[str],
        choices: dict[str, Text],
        has_passed: Callable[[], bool] | None = None,
        **about: int,
    ) -> str:
        said = " ".join([str(message), *unsafe])
        if said != self._last_said or about.get("attempt", 1) == 1:
            self.announce(said)
        self._last_said = said
        details = tuple(map(as_text, unsafe)) or (text("The sources are off. Everything saved so far is kept."),)
        if has_passed:
            details += (text("The run keeps trying, and goes on by itself. Press Pause before you touch the wiring."),)
        try:
            with self.control.alarming(has_passed or (lambda: False)):
                self.control.checkpoint()
                answer = self.operator.ask(
                    Prompt(key, as_text(message), "", (), details, choices, about, is_alarm=True)
                )
        except Passed:
            return PASSED
        if answer.get("choice", "stop") == "stop":
            raise Stopped
        return str(answer["choice"])
