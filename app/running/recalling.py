"""A session that knows what the technician has set up, so that a step can start again with nobody at the bench."""

from collections.abc import Callable
from dataclasses import dataclass, field

from instruments.operator import Answer, Prompt
from methods.frame.session import Session

# Instructions whose deed an outage does not undo. A reading is never among them.
SET_UP_PROMPTS = ("connect_bead", "connect_channels", "immerse", "room", "short_leads")


def _deed(prompt: Prompt) -> object:
    """Without the details, which may give news of the run."""
    return prompt.key, prompt.instruction, prompt.about, [entry.key for entry in prompt.entries]


@dataclass
class RecallingSession(Session):
    """After an outage it forgets what was steady, but not how the parts are wired and where they stand."""

    _set_up_keys: set[str] = field(default_factory=set)  # of `memory`
    _obeyed: list[tuple[Prompt, Answer]] = field(default_factory=list)  # in the present step
    _recalled: list[tuple[Prompt, Answer]] = field(default_factory=list)

    def ask(self, prompt: Prompt) -> Answer:
        if prompt.key not in SET_UP_PROMPTS:
            return super().ask(prompt)
        if self._recalled and _deed(self._recalled[0][0]) == _deed(prompt):
            answer = self._recalled.pop(0)[1]
        else:
            self._recalled.clear()
            answer = super().ask(prompt)
        self._obeyed.append((prompt, dict(answer)))
        return answer

    def arrange(self, what: str, how: object, action: Callable[[], object]) -> None:
        known = self.memory.keys() - {what}
        obeyed_count = len(self._obeyed)
        super().arrange(what, how, action)
        if len(self._obeyed) > obeyed_count:
            self._set_up_keys |= self.memory.keys() - known
            del self._obeyed[obeyed_count:]  # the memory holds these now, and they will not be asked again

    def end_step(self) -> None:
        self._obeyed = []
        self._recalled = []

    def restart_step(self) -> None:
        recalled = self._obeyed + self._recalled
        is_undone = len({prompt.key for prompt, _answer in recalled}) < len(recalled)  # one deed replaced another
        self._recalled = [] if is_undone else recalled
        self._obeyed = []

    def forget_conditions(self) -> None:
        for key in self.memory.keys() - self._set_up_keys:
            del self.memory[key]

    def forget_all(self) -> None:
        """Somebody has had their hands on the bench, or may have."""
        self.memory.clear()
        self._set_up_keys.clear()
        self.end_step()
