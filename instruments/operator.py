"""The technician as one more device: the wizard asks, and a person or the simulator answers."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, Protocol

from instruments.sheet import FilledSheet
from resources.errors import InputError
from resources.i18n import N_, Text, _, text
from resources.numbers import parse_above
from resources.quantities import parse_quantity
from resources.schematics import Schematic

Answer = dict[str, Any]  # a value for each entry's key, and the pressed button's key under "choice"


@dataclass(frozen=True)
class Entry:
    """One field of a prompt."""

    key: str
    label: Text
    unit: str = ""
    kind: Literal["number", "text", "tick"] = "number"
    default: float | str | None = None
    bounds: tuple[float, float] | None = None
    required: bool = True
    may_be_above: bool = False  # the scale may end below the value, which is then typed as >1000

    def parse(self, typed: str, shown_unit: str = "") -> float | str | None:
        if not typed.strip():
            if self.required:
                raise InputError(_("Fill in this field"))
            return None
        if self.kind == "text":
            return typed.strip()
        parse = partial(parse_quantity, unit=self.unit, shown_unit=shown_unit, bounds=self.bounds)
        return parse_above(typed, parse) if self.may_be_above else parse(typed)


@dataclass(frozen=True)
class Prompt:
    """One instruction to the technician, with the fields and buttons that answer it."""

    key: str
    instruction: Text
    clause: str = ""
    entries: tuple[Entry, ...] = ()
    details: tuple[Text, ...] = ()
    choices: dict[str, Text] = field(default_factory=dict)  # buttons; the first takes the entries. None: just Next
    about: dict[str, Any] = field(default_factory=dict)  # the same instruction, for the simulated technician
    schematic: Schematic | None = None
    is_alarm: bool = False
    # The table that the question belongs to. Any of its cells may be given instead, under "cells", with a "reason".
    sheet: FilledSheet | None = None
    wait_s: float = 0.0  # the part is still settling: an answer that comes sooner is too early


class Operator(Protocol):
    """Whoever answers prompts."""

    def ask(self, prompt: Prompt) -> Answer:
        """Block until answered. Stop and Pause interrupt it as they do a sleep."""


def balance_hint(probe: str | Text, current_ma: float) -> Text:
    wording = (
        N_("Balance the bridge on {probe} at {current:.4g} mA and enter the resistance.")
        if current_ma > 0
        else N_("Reverse the current, balance the bridge on {probe} at {current:.4g} mA and enter the resistance.")
    )
    return text(wording, probe=probe, current=float(abs(current_ma)))
