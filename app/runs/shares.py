"""A customer's share of a run: their own parts, and no word of anyone else's."""

from dataclasses import asdict, replace
from typing import Any

from app.runs.run import Run
from app.runs.sheet_entries import is_entry
from methods.frame.results import Item, Result
from resources.i18n import Text, text
from storage.runs import StoredReading
from storage.states import EventKind
from storage.trail import Event


def owner_of(run: Run, item: Item) -> str:
    return str(item.stated.get("owner", run.planned.owner))


def items_by_owner(run: Run) -> dict[str, list[Item]]:
    found: dict[str, list[Item]] = {}
    for item in run.result.items:
        found.setdefault(owner_of(run, item), []).append(item)
    return found


def shares(run: Run) -> dict[str, Run]:
    """By owner. Each is the run as it would look had it held that owner's parts alone."""
    by_owner = items_by_owner(run)
    if len(by_owner) > 1:
        return {owner: _share(run, items, set(by_owner) - {owner, ""}) for owner, items in by_owner.items()}
    for owner, items in by_owner.items():
        if facts := _common_facts(run, items):
            return {owner: replace(run, readings=[*run.readings, *facts])}
    return {run.settings.owner: run}


def _common_facts(run: Run, items: list[Item]) -> list[StoredReading]:
    """What is said of the whole run must hold for one of these parts at least. Else it is another customer's."""
    names = {name for item in items for name in item.stated if name in run.method.known_settings} - {"serial"}
    planned = run.planned.model_dump(mode="json")
    whole = run.settings.model_dump(mode="json")
    common = {}
    for name in names & planned.keys():
        own = [item.stated.get(name, planned[name]) for item in items]
        if whole[name] not in own:
            is_alike = all(value == own[0] for value in own)
            common[name] = own[0] if is_alike else run.method.known_settings[name].default
    return [StoredReading(common, is_fact=True)] if common else []


def _share(run: Run, items: list[Item], other_owners: set[str]) -> Run:
    own = {item.serial for item in items}
    withdrawn = {each.values["serial"] for each in run.readings if each.is_fact and "withdrawn" in each.values}
    foreign = ({item.serial for item in run.result.items} | withdrawn) - own
    former = set(foreign)  # with the numbers that they had before a correction
    for renamed in reversed(run.events(EventKind.SERIAL_CORRECTED)):
        former |= {renamed.data["old"]} if renamed.data["new"] in former else set()
    result = Result(
        items,
        [warning for warning in run.result.warnings if not _names_any(warning, foreign)],
        {key: _without(value, foreign) for key, value in run.result.extras.items()},
    )
    readings = [reading for reading in run.readings if reading.values.get("serial") not in foreign]
    share = replace(
        run,
        serials=[serial for serial in run.serials if serial in own],
        readings=[*readings, *_common_facts(run, items)],
        stored_result=result.to_stored(),
    )
    own_steps = {step.key for step in share.steps} | {reading.step for reading in readings if not is_entry(reading)}
    foreign_steps = {step.key for step in run.steps} - own_steps
    share.history = []
    for event in (each for each in run.history if each.data.get("step") not in foreign_steps):
        if not _names_any(event.data, former):
            share.history.append(_hiding(event, other_owners))
        elif event.kind is EventKind.SUPERSEDED:
            share.history.append(_without_reason(event))
    return share


def _names_any(said: Any, serials: set[str]) -> bool:
    """Whether a message or an event's data is about one of these parts."""
    if isinstance(said, Text):
        return _names_any(said.values, serials)
    if not isinstance(said, dict):
        return False
    words = [said.get("serial"), said.get("new"), *str(said.get("serials", "")).split(", ")]
    named = {word for word in words if word and isinstance(word, str)}
    return bool(named & serials) or any(_names_any(value, serials) for value in said.values())


def _without(value: Any, serials: set[str]) -> Any:
    """A method's own list, such as its pairs, without the entries that name these parts."""

    def is_foreign(entry: Any) -> bool:
        words = entry.values() if isinstance(entry, dict) else [entry]
        return any(isinstance(word, str) and word in serials for word in words)

    return [entry for entry in value if not is_foreign(entry)] if isinstance(value, list) else value


def _without_reason(superseding: Event) -> Event:
    """The readings must stay superseded, although the cause lay with another customer's part."""
    return replace(superseding, data=superseding.data | {"reason": asdict(text("The step was measured again"))})


def _hiding(event: Event, owners: set[str]) -> Event:
    """An amendment of the owner must not name another customer."""
    hidden = {
        side: values | {"owner": "…"}
        for side in ("old", "new")
        if isinstance(values := event.data.get(side), dict) and values.get("owner") in owners
    }
    return replace(event, data=event.data | hidden) if hidden else event
