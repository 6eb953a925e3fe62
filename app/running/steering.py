"""The technician's changes to the plan of a run under way."""

import threading
from collections import deque
from dataclasses import replace

from app.running.control import Control
from app.running.journal import RunJournal
from app.runs.plan import Plan, plan_of
from instruments.operator import Operator, Prompt
from methods.frame.session import Step
from resources.errors import InputError
from resources.i18n import Text, _, text
from storage.states import EventKind


class Steering:
    """`choose`, `postpone` and `repeat` may come from any thread. The rest is for the run's own."""

    def __init__(self, journal: RunJournal, control: Control) -> None:
        self.plan = plan_of(journal.run)
        self.step: Step | None = None  # the one in hand
        self._journal = journal
        self._control = control
        self._lock = threading.RLock()
        self._moves = deque[tuple[EventKind, str]]()  # not yet in the journal
        self._repeats: dict[str, Text | str] = {}
        self._is_closed = False

    def choose(self, key: str, *, at_once: bool) -> None:
        with self._lock:
            self._fresh_plan().require_free(key)
            self.plan = replace(self.plan, chosen=key, postponed=self.plan.postponed - {key})
            self._moves.append((EventKind.CHOSEN, key))
            if self.step is None or (at_once and self.step.key != key):
                self._control.is_steered = True

    def postpone(self, key: str) -> None:
        with self._lock:
            self._fresh_plan().require_unfinished(key)
            self.plan = replace(self.plan, postponed=self.plan.postponed | {key})
            self._moves.append((EventKind.POSTPONED, key))
            if self.step and self.step.key == key:
                self._control.is_steered = True

    def repeat(self, key: str, reason: str) -> None:
        """The step in hand goes on, unless the standard puts the repeat before it."""
        if not reason.strip():
            raise InputError(_("Choose a step of this run, and give a reason for repeating it"))
        with self._lock:
            plan = self._fresh_plan()
            self.plan = replace(plan, due_again=plan.due_again | plan.repeats(key, reason).keys())
            self._repeats[key] = reason
            if self.step is None or plan.step(key).order.comes_before(self.step.order):
                self._control.is_steered = True

    def _fresh_plan(self) -> Plan:
        if self._is_closed:
            raise InputError(_("The run has just ended. Open it, and repeat the step from there."))
        return self.catch_up()

    def catch_up(self) -> Plan:
        """With what the journal has stored."""
        journal = self._journal
        with self._lock:
            plan = self.plan
            serials = tuple(journal.serials)
            self.plan = replace(
                plan,
                steps=plan.steps if serials == plan.serials else journal.run.steps,
                serials=serials,
                set_aside=journal.set_aside,
                done=journal.done,
                begun=plan.begun | journal.begun | journal.done,
                skipped=plan.skipped & journal.done,
                doubtful=journal.doubtful,
                once_done=plan.once_done | journal.done,
                postponed=plan.postponed - journal.done,
            )
            return self.plan

    def note_skipped(self, key: str) -> None:
        with self._lock:
            self.plan = replace(self.plan, skipped=self.plan.skipped | {key})

    def send_changes(self) -> list[str]:
        """Hand them to the journal, without waiting. Returns why any repeat has become impossible meanwhile."""
        refusals = []
        with self._lock:
            while self._moves:
                kind, key = self._moves.popleft()
                self._journal.note_later(kind, step=key)
            for key, reason in self._repeats.items():
                try:
                    for each, why in self.catch_up().repeats(key, reason).items():
                        self._journal.supersede_later(each, why)
                except InputError as refusal:
                    refusals.append(str(refusal))
            self._repeats.clear()
            self.plan = replace(self.plan, due_again=frozenset())
        return refusals

    def take_step(self) -> Step | None:
        """None if a change is still to be sent, if all that is free is postponed, or if `is_over`."""
        with self._lock:
            plan = self.catch_up()
            self._control.is_steered = False
            self.step = None if self._moves or self._repeats else plan.next_step()
            self._is_closed = not (plan.unfinished or self._repeats)
            return self.step

    @property
    def is_over(self) -> bool:
        return self._is_closed

    def close(self) -> None:
        with self._lock:
            self._is_closed = True

    def ask_about_postponed(self, operator: Operator) -> None:
        """When nothing else can be measured."""
        if self._moves or self._repeats or not (step := self.plan.first_postponed()):
            return
        instruction = text("Nothing else can be measured until a postponed step is done.")
        details = (text("The run waits, with the sources off. Choose a step in the list, or go on with this one."),)
        operator.ask(Prompt("postponed", instruction, details=details, choices={"go_on": step.title}))
        self.choose(step.key, at_once=False)
