"""Corrected serial numbers. Stored readings never change, so each correction is replayed when its run is read."""

from dataclasses import replace

from methods.frame.settings import Settings
from storage.runs import StoredReading
from storage.states import EventKind
from storage.trail import Event


def corrections_in(history: list[Event]) -> list[Event]:
    """Less those copied from a corrected run, whose readings were copied under the new numbers already."""
    return [each for each in history if each.kind is EventKind.SERIAL_CORRECTED and "happened_at" not in each.data]


def replay(correction: Event, planned: Settings, readings: list[StoredReading], history: list[Event]) -> Settings:
    """Put the new number, in place, into all that came before the correction. Returns the settings with it."""
    old = correction.data["old"]
    new = correction.data["new"]
    steps: dict[str, str] = correction.data["steps"]  # a step's key may hold its part's number
    for reading in readings:
        if reading.number <= correction.data["through"]:
            reading.step = steps.get(reading.step, reading.step)
            if reading.values.get("serial") == old:
                reading.values = reading.values | {"serial": new}
    for index, event in enumerate(history):
        if event.id < correction.id and event.data.get("step") in steps:
            history[index] = replace(event, data=event.data | {"step": steps[event.data["step"]]})
    typed = [each.strip() for each in planned.serial.split(";")]
    if old not in typed:
        return planned
    return planned.model_copy(update={"serial": "; ".join(new if each == old else each for each in typed)})


def first_serials(history: list[Event]) -> dict[str, str]:
    """The number that each corrected part was started with, by its present one."""
    first: dict[str, str] = {}
    for event in history:
        if event.kind is EventKind.SERIAL_CORRECTED:
            first[event.data["new"]] = first.pop(event.data["old"], event.data["old"])
    return first
