"""What the technician is asked when something has gone wrong."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.running.control import Control, Stopped
from instruments.operator import Operator, Prompt
from resources.i18n import Text, text

# How often an operator that is not a person tries again. A lock on the archive may well pass; a fault seldom does.
FAULT_TRIES = 3
ARCHIVE_TRIES = 60


def verbatim(message: object) -> Text:
    return text("{note}", note=str(message))


@dataclass
class Alarms:
    """Each question returns the choice, or raises Stopped. `unsafe` is what could not be confirmed as off."""

    operator: Operator
    control: Control
    announce: Callable[[str], None]

    def about_fault(self, fault: object, unsafe: Sequence[str], attempt: int, *, hand: bool, skip: bool) -> str:
        choices = {"retry": text("Try again")}
        choices |= {"hand": text("Go on by hand")} if hand else {}
        choices |= {"skip": text("Skip this step")} if skip else {}
        choices["stop"] = text("Stop the run")
        return self._ask("fault", fault, unsafe, choices, attempt=attempt, worth_trying=FAULT_TRIES)

    def about_part(self, serial: str, fault: object, unsafe: Sequence[str]) -> str:
        choices = {"retry": text("Try again"), "set_aside": text("Set this part aside")}
        return self._ask("bad_lead", f"{serial}: {fault}", unsafe, choices)

    def about_archive(self, error: object, unsafe: Sequence[str], attempt: int) -> str:
        choices = {"retry": text("Try again"), "stop": text("Stop the run")}
        return self._ask("fault", error, unsafe, choices, attempt=attempt, worth_trying=ARCHIVE_TRIES)

    def _ask(self, key: str, message: object, unsafe: Sequence[str], choices: dict[str, Text], **about: int) -> str:
        self.announce(" ".join([str(message), *unsafe]))
        self.control.checkpoint()
        details = tuple(map(verbatim, unsafe)) or (text("The sources are off. Everything saved so far is kept."),)
        answer = self.operator.ask(Prompt(key, verbatim(message), "", (), details, choices, about, is_alarm=True))
        if answer.get("choice", "stop") == "stop":
            raise Stopped
        return str(answer["choice"])
