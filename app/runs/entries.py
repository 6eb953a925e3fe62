"""What a running test writes, as plain data: an entry can wait in a file while the archive is away."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import Connection

from resources.i18n import Text, as_text, text
from storage import runs as stored
from storage import trail
from storage.runs import StoredReading
from storage.states import EventKind, RunStatus

_ENDINGS = (EventKind.FINISHED, EventKind.STOPPED, EventKind.INTERRUPTED)


@dataclass
class Entry:
    """One write. Its data is the event's, unless `store_entry` says otherwise."""

    kind: EventKind
    data: dict[str, Any]
    store_result: Callable[[Connection], None] | None = None  # stores an ending with its result; no file keeps this

    @property
    def is_reading(self) -> bool:
        return self.kind is EventKind.READINGS and (not self.data["is_fact"] or "following" in self.data)


def in_any_language(event: dict[str, Any]) -> dict[str, Any]:
    """Beside a message as it was shown, under its name with `_text`, the same as a Text."""
    said = {name: event[name] for name in ("what", "reason") if isinstance(event.get(name), str) and event[name]}
    return event | {f"{name}_text": asdict(as_text(words)) for name, words in said.items()}


def superseding(step: str, reason: Text | str) -> Entry:
    """Readings are never changed: a step's readings so far stop counting, and the trail says why."""
    worded = reason if isinstance(reason, Text) else text("{note}", note=reason)
    return Entry(EventKind.SUPERSEDED, {"step": step, "reason": asdict(worded)})


def store_entry(connection: Connection, who: str, run_id: int, entry: Entry) -> None:
    data = dict(entry.data)
    match entry.kind:
        case EventKind.READINGS:
            following = data.pop("following", ())  # a sheet's entry brings its readings with it
            stored.add_readings(connection, who, run_id, [StoredReading(**each) for each in (data, *following)])
        case EventKind.PART_ADDED:
            parts = data.pop("parts")
            stored.change_run(connection, who, run_id, entry.kind, data, parts=parts)
        case EventKind.SUPERSEDED:
            through = stored.last_reading_number(connection, run_id)
            trail.log(connection, who, entry.kind, run_id, data | {"through": through})
        case EventKind.STEP_DONE:
            if trace := data.pop("trace", None):
                stored.save_trace(connection, run_id, data["step"], trace)
            trail.log(connection, who, entry.kind, run_id, data)
        case _ if entry.store_result:
            entry.store_result(connection)
        case kind if kind in _ENDINGS:  # only resuming it can give it a result
            kind = EventKind.STOPPED if kind is EventKind.FINISHED else kind
            stored.change_run(connection, who, run_id, kind, data, status=RunStatus(kind))
        case _:
            trail.log(connection, who, entry.kind, run_id, data)
