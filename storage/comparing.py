"""What one archive holds that another lacks."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from storage import trail
from storage.schema import events
from storage.states import EventKind


@dataclass(frozen=True)
class Loss:
    """What would vanish if one archive took the place of another."""

    runs: list[int]
    changed_runs: list[int]
    documents: list[str]
    list_changes: int


def find_loss(present: Connection, replacement: Connection) -> Loss:
    later = select(events).where(events.c.id > _last_common_event(present, replacement)).order_by(events.c.id)
    created: set[int] = set()
    touched: set[int] = set()
    documents = []
    list_changes = 0
    for row in present.execute(later.execution_options(yield_per=2000)):
        if row.run_id is not None:
            touched.add(row.run_id)
        if row.kind == EventKind.CREATED:
            created.add(row.run_id)
        elif row.kind == EventKind.ISSUED:
            documents.append(str(trail.data_of(row).get("number")))
        elif row.kind == EventKind.RECORD:
            list_changes += 1
    return Loss(sorted(created), sorted(touched - created), documents, list_changes)


def _last_common_event(one: Connection, other: Connection) -> int:
    """By bisection: each hash covers all the events before it."""
    common = 0
    differing = min(trail.chain_end(one)[0], trail.chain_end(other)[0]) + 1
    while differing - common > 1:
        middle = (common + differing) // 2
        own_hash = one.scalar(select(events.c.hash).where(events.c.id == middle))
        if own_hash and trail.has_event(other, middle, own_hash):
            common = middle
        else:
            differing = middle
    return common
