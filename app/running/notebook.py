"""Typing a notebook in afterwards: nothing is to be done at the bench, so only the questions remain."""

from dataclasses import dataclass

from instruments.operator import Answer, Operator, Prompt


@dataclass
class NotebookOperator:
    """It passes over every instruction that takes no answer."""

    technician: Operator

    def ask(self, prompt: Prompt) -> Answer:
        if prompt.entries or prompt.choices:
            return self.technician.ask(prompt)
        return {"choice": ""}
