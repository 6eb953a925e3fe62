"""A run's journal in memory, for procedures that are tried without an archive."""

from dataclasses import dataclass, field

from methods.frame.readings import Reading
from methods.frame.session import Step
from methods.frame.sheet_record import SheetEntry


@dataclass
class MemoryJournal:
    serials: list[str]
    taken: list[Reading] = field(default_factory=list)
    set_aside: dict[str, str] = field(default_factory=dict)  # the fault's code by serial number
    step: str = ""
    steps: list[Step] = field(default_factory=list)
    done: frozenset[str] = frozenset()
    entries: dict[str, list[SheetEntry]] = field(default_factory=dict)
    slots: dict[tuple[str, str], Reading] = field(default_factory=dict)

    def record(self, reading: Reading) -> None:
        self.taken.append(reading)
        if "set_aside" in reading.values:
            self.set_aside[reading.values["serial"]] = reading.values["set_aside"]

    def readings(self) -> list[Reading]:
        return list(self.taken)

    def add_part(self, serial: str) -> None:
        self.serials.append(serial)

    def is_set_aside(self, serial: str) -> bool:
        return serial in self.set_aside

    def sheet_entries(self, step: str) -> list[SheetEntry]:
        return self.entries.get(step, [])

    def sheet_steps(self) -> list[Step]:
        return [step for step in self.steps if step.key in self.entries]

    def write_sheet(self, entries: list[SheetEntry]) -> None:
        for entry in entries:
            self.entries.setdefault(entry.step, []).append(entry)
            for slot, reading in entry.readings.items():
                self._put((entry.step, slot), reading)

    def supersede(self, step: str, reason: object) -> None:
        del self.entries[step]
        for slot in [slot for slot in self.slots if slot[0] == step]:
            self._put(slot, None)

    def _put(self, slot: tuple[str, str], reading: Reading | None) -> None:
        if old := self.slots.pop(slot, None):
            place = next(index for index, each in enumerate(self.taken) if each is old)
            self.taken[place : place + 1] = [reading] if reading else []
        elif reading:
            self.record(reading)
        if reading:
            self.slots[slot] = reading
