"""What a step works with: the roles, the technician, the clock, the live view and the run's journal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, cast

from instruments.operator import Answer, Operator, Prompt
from instruments.roles import Arm, Clock, Meter, Ohmmeter, Readout, Source, Thermostat
from instruments.sheet import Sheet
from methods.frame.equipment import Equipment
from methods.frame.live import Live
from methods.frame.parts import FAULTS
from methods.frame.readings import Reading
from methods.frame.sheet_record import SheetContext, SheetEntry
from resources.errors import UserError
from resources.i18n import Text, _


class PartFault(UserError):
    """This part cannot be measured. The runner makes the bench safe, sets the part aside and goes on."""

    def __init__(self, code: str) -> None:
        super().__init__(_(FAULTS[code]))
        self.code = code


class ConditionNotMet(UserError):
    """A wait has passed its deadline, or the bench does not hold what the method needs."""


class Journal(Protocol):
    """Where a step's readings are kept."""

    serials: list[str]
    done: frozenset[str]  # the keys of the finished steps

    def record(self, reading: Reading) -> None:
        """Commit it before returning."""

    def readings(self) -> list[Reading]:
        """Those that stand, in the procedure's order."""

    def add_part(self, serial: str) -> None: ...

    def is_set_aside(self, serial: str) -> bool: ...

    def supersede(self, step: str, reason: Text | str) -> None: ...

    def write_sheet(self, entries: list[SheetEntry]) -> None:
        """Commit each with its readings before returning. A break does not supersede a step that has any."""

    def sheet_entries(self, step: str) -> list[SheetEntry]: ...

    def sheet_steps(self) -> "list[Step]":
        """Those that have entries."""


@dataclass
class Session:
    """All that a step may use."""

    instruments: dict[str, Any]
    standards: Mapping[str, Equipment]
    operator: Operator
    clock: Clock
    live: Live
    journal: Journal
    # What this stretch of work knows of the bench, such as "the chamber is steady". Any break wipes it, so that the
    # next step sets up and waits again.
    memory: dict[str, Any] = field(default_factory=dict)
    is_notebook: bool = False  # the readings were taken earlier, so the time of typing them says nothing

    def source(self, role: str) -> Source:
        return cast(Source, self.instruments[role])

    def meter(self, role: str) -> Meter:
        return cast(Meter, self.instruments[role])

    def thermostat(self, role: str) -> Thermostat:
        return cast(Thermostat, self.instruments[role])

    @property
    def arm(self) -> Arm:
        return cast(Arm, self.instruments["arm"])

    @property
    def ohmmeter(self) -> Ohmmeter:
        return cast(Ohmmeter, self.instruments["ohmmeter"])

    @property
    def readout(self) -> Readout:
        return cast(Readout, self.instruments["readout"])

    @property
    def parts(self) -> list[str]:
        return [serial for serial in self.journal.serials if not self.journal.is_set_aside(serial)]

    def record(self, **values: Any) -> None:
        self.journal.record(Reading(values))

    def state(self, **facts: Any) -> None:
        self.journal.record(Reading({name: fact for name, fact in facts.items() if fact is not None}, is_fact=True))

    def set_aside(self, serial: str, code: str) -> None:
        self.state(serial=serial, set_aside=code)

    def ask(self, prompt: Prompt) -> Answer:
        return self.operator.ask(prompt)

    def arrange(self, what: str, how: object, action: Callable[[], object]) -> None:
        """Do the action unless `what` is already arranged so."""
        if self.memory.get(what) != how:
            self.memory.pop(what, None)
            action()
            self.memory[what] = how

    def plot(self, value: float) -> None:
        self.live.plot(self.clock.now_s(), value)

    def wait(self, seconds: float, status: Text) -> None:
        end_s = self.clock.now_s() + (0.0 if self.is_notebook else seconds)
        while (left_s := end_s - self.clock.now_s()) > 1e-6:
            self.live.say(status, left_s)
            self.clock.sleep(min(left_s, max(1.0, seconds / 200)))
        self.live.say(None)


@dataclass(frozen=True)
class Order:
    """A step's place in the order that its standard gives. Within a stage the technician chooses."""

    stage: int = 1  # a step waits for those of lower stages, unless the two are for different parts
    reason: Text | None = None  # why later stages wait for it, and what a repeat entails
    reopens_from: int | None = None  # repeating it means measuring this stage and the later ones again
    is_baseline: bool = False  # later stages are held against it, so it cannot be repeated once one has begun

    def comes_before(self, other: "Order") -> bool:
        """Whether a repeat of it would undo the other step, or be barred by it."""
        is_reopened = self.reopens_from is not None and other.stage >= self.reopens_from
        return is_reopened or (self.is_baseline and other.stage > self.stage)


@dataclass(frozen=True)
class Step:
    """The unit of resuming and of repeating. Its key is stored, so it must not change between versions."""

    key: str
    title: Text
    clause: str
    perform: Callable[[Session], None]
    part: str | None = None
    order: Order = Order()
    sheet: Callable[[SheetContext], Sheet] | None = None  # lays its sheet out again, for a later correction
