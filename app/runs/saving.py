"""Writing runs: a new one, and an evaluated one with the columns and terms that it is found by."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection

from app.lab.benches import Bench
from app.lab.lab import Lab
from app.runs.entries import store_entry, superseding
from app.runs.finding import number_mark, part_mark, standard_mark
from app.runs.run import Run
from app.workstation.software import software
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.readings import Reading
from methods.frame.results import Result
from methods.frame.serials import by_its_ends
from methods.frame.settings import Settings
from methods.frame.verification import OWN_NUMBERS
from resources.i18n import Text
from storage import runs as stored
from storage import search
from storage.runs import StoredReading
from storage.states import EventKind, Origin, Review, RunStatus

_SHOWN_SERIALS = 4
_SHOWN_OWNERS = 20


def _marks(serials: Iterable[str], standards: Mapping[str, Equipment]) -> list[str]:
    return [*map(part_mark, serials), *(standard_mark(each.key) for each in standards.values() if each.key)]


def _summarise(serials: Sequence[str]) -> str:
    return by_its_ends(list(dict.fromkeys(serials)), _SHOWN_SERIALS)


def stored_bench(bench: Bench, standards: Mapping[str, Equipment]) -> dict[str, Any]:
    snapshot = {role: standard.model_dump(mode="json") for role, standard in standards.items()}
    return {"bench": bench.model_dump(mode="json"), "standards": snapshot}


def create_run(
    connection: Connection,
    lab: Lab,
    method: Method[Any],
    settings: Settings,
    origin: Origin,
    *,
    serials: Sequence[str] = (),
    bench: Bench | None = None,
    standards: Mapping[str, Equipment] | None = None,
    readings: Iterable[StoredReading] = (),
    event: Mapping[str, Any] | None = None,
    **overrides: Any,
) -> int:
    fields = {
        "method": method.info.id,
        "origin": origin,
        "status": RunStatus.RUNNING,
        "review": Review.NONE,
        "verdict": "incomplete",
        "operator": lab.user,
        "day": (settings.date or datetime.date.today()).isoformat(),
        "serials": _summarise(serials),
        "model": settings.model,
        "owner": settings.owner,
        "software": software(),
        "settings": settings.model_dump(mode="json"),
        "parts": list(serials),
        "bench": stored_bench(bench or Bench(), standards or {}),
    }
    run_id = stored.create_run(connection, lab.who, fields | overrides, dict(event or {}))
    stored.add_readings(connection, lab.who, run_id, readings)
    marks = _marks(serials, standards or {})
    search.index_run(connection, run_id, serials, (settings.model, settings.owner, lab.user), marks)
    return run_id


def store_result(
    connection: Connection,
    who: str,
    run: Run,
    result: Result,
    kind: EventKind,
    status: RunStatus,
    columns: Mapping[str, Any] | None = None,
    **event: Any,
) -> None:
    """`columns` are others of the run's row that change with it."""
    each = [run.settings_for(item) for item in result.items if item.stated]
    each = each if each and len(each) == len(result.items) else [run.planned, *each]  # an amended name is not kept
    latest = each[-1]
    serials = [item.serial for item in result.items]
    awaits_review = status is RunStatus.FINISHED and not run.is_simulated
    stored.change_run(
        connection,
        who,
        run.id,
        kind,
        event | {"verdict": result.verdict},
        status=status,
        review=Review.PENDING if awaits_review else Review.NONE,
        verdict=result.verdict,
        day=(latest.date or run.created_at.astimezone().date()).isoformat(),
        serials=_summarise(serials),
        model=_summarise([settings.model for settings in each if settings.model]),
        owner="; ".join(list(dict.fromkeys(settings.owner for settings in each if settings.owner))[:_SHOWN_OWNERS]),
        software=software(),
        result=result.to_stored(),
        **(columns or {}),
    )
    phrases = {run.operator, *(phrase for settings in each for phrase in (settings.model, settings.owner))}
    marks = _marks(serials, run.standards)
    marks += run.method.search_marks(result)
    marks += [number_mark(name, number) for own in each for name in OWN_NUMBERS if (number := getattr(own, name, ""))]
    search.index_run(connection, run.id, serials, phrases, marks)


def as_stored(reading: Reading, step: str = "") -> StoredReading:
    return StoredReading(reading.values, reading.is_fact, reading.line, step)


def supersede(connection: Connection, who: str, run_id: int, step: str, reason: Text | str) -> None:
    store_entry(connection, who, run_id, superseding(step, reason))
