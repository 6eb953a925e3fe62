"""A method's real procedure on the simulated bench, with a journal in memory and no archive, thread or window."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from app.lab.benches import SimulationOptions
from app.running.simulation import CountingLive, SimulatedBench, simulation_settings
from benchmarks.memory_journal import MemoryJournal
from instruments.hand import by_hand
from instruments.operator import Answer, Prompt
from instruments.roles import Kind
from instruments.simulated.faults import Preset
from instruments.simulated.world import World
from methods.frame.method import Method
from methods.frame.parts import list_serials
from methods.frame.results import Item
from methods.frame.session import PartFault, Session
from methods.registry import load_method
from resources.i18n import Text


@dataclass
class WorldClock:
    world: World

    def now_s(self) -> float:
        return self.world.now_s

    def sleep(self, seconds: float) -> None:
        self.world.advance(seconds)


class Trial:
    """One run. Change its `devices` or `world` first if need be, then call `run`."""

    def __init__(
        self,
        method_id: str,
        seed: int = 1,
        defect: str = "",
        hand: Collection[str] | bool = (),
        *,
        preset: Preset = "ideal",
        faults: Mapping[str, Any] | None = None,
        **given: Any,
    ) -> None:
        """`hand` names the roles that the simulated technician works by hand; True is all of them.

        `faults` are sizes laid over the preset, and the rest are the method's settings.
        """
        self.method: Method[Any] = load_method(method_id)
        settings = simulation_settings(self.method, given)
        options = SimulationOptions(seed=seed, defect=defect, preset=preset, sizes=dict(faults or {}))
        standards = options.standards(self.method, settings)
        self.settings = settings.model_copy(
            update={**self.method.equip(settings, standards), **self.method.guided_defaults(settings)}
        )
        self.bench = SimulatedBench(self.method, self.settings, options)
        self.world, self.devices = self.bench.world, self.bench.devices
        self.prompts: list[Prompt] = []
        self.takes_help = False  # at a form, the technician asks to be led to each null
        self._helped = None
        self.roles = [role for role in self.method.roles(self.settings) if role.kind]
        instruments = self.devices | {
            role.name: by_hand(self, role.name, Text(role.label), role.kind)
            for role in self.roles
            if hand is True or role.name in (hand or ())
        }
        self.journal = MemoryJournal(list_serials(self.settings.serial, getattr(self.settings, "count", 1)))
        clock, live = WorldClock(self.world), CountingLive(self.world)
        self.session = Session(instruments, standards, self, clock, live, self.journal)

    def ask(self, prompt: Prompt) -> Answer:
        """The technician's answer, which must be one that the wizard's fields would take."""
        self.prompts.append(prompt)
        answer = self.bench.technician.ask(prompt)
        if self.takes_help and "help" in prompt.choices and (null := prompt.sheet.empty[0]) is not self._helped:
            self._helped = null
            return {"choice": "help"}
        if answer["choice"] == next(iter(prompt.choices), ""):
            for entry in prompt.entries:
                if entry.kind == "number":
                    entry.parse("" if answer[entry.key] is None else repr(answer[entry.key]))
        return answer

    def problems(self) -> list[str]:
        return list(map(str, self.method.check_bench(self.settings, self.session.instruments, self.session.standards)))

    def run(self) -> "Trial":
        assert self.problems() == []
        self.journal.steps = self.method.procedure(self.settings, self.journal.serials)
        for step in self.journal.steps:
            self.journal.step = step.key
            if all(map(self.journal.is_set_aside, [step.part] if step.part else self.journal.serials)):
                continue
            try:
                step.perform(self.session)
            except PartFault as fault:
                if not self.journal.is_set_aside(step.part):
                    self.session.set_aside(step.part, fault.code)
            finally:
                for role in self.roles:
                    if role.kind is Kind.SOURCE:
                        self.session.source(role.name).make_safe()
            self.journal.done |= {step.key}
        self.result = self.method.evaluate(self.settings, self.journal.taken)
        return self

    @property
    def item(self) -> Item:
        return self.result.items[0]

    def truth(self, item: Item | None = None) -> dict[str, Any]:
        return self.bench.specimen((item or self.item).serial).truth
