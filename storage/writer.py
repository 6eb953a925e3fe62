"""A running test's place in the archive: each of its writes is made once, and only into the run that it began."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field

from sqlalchemy import Connection, select

from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.frozen import require_unfrozen
from storage.ownership import Disowned
from storage.schema import events
from storage.states import EventKind, RunStatus

# All that others may add to a run while its owner is away. Readings never come without another event.
_ONLOOKERS = {EventKind.INTERRUPTED, EventKind.EXPORTED, EventKind.READINGS}


@dataclass
class Writer:
    """One stretch of a run. Its writes are numbered from 1, and a counter in the archive names the latest.

    The counter is committed with the write. So it tells whether a commit whose answer was lost took place, and
    whether a restore has put another run, or an earlier state of this one, under the same number.
    """

    run_id: int
    who: str
    first_event_id: int  # the run's last event before this stretch, and its time
    first_event_at: str
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    confirmed: int = 0  # how many writes are known to be committed

    def write(self, connection: Connection, number: int, change: Callable[[], object], *, is_live: bool) -> None:
        """Under the write lock. A live writer also takes back the mark "interrupted" that an onlooker has made."""
        last_event_id, written = self._find_place(connection)
        if number <= written and number > self.confirmed:
            return
        later = select(events.c.kind).where(events.c.run_id == self.run_id, events.c.id > last_event_id)
        since = set(connection.scalars(later))
        if since - _ONLOOKERS:
            raise Disowned(_("Another workstation has taken run {run} over", run=self.run_id))
        require_unfrozen(connection, self.run_id)
        if is_live and EventKind.INTERRUPTED in since:
            stored.change_run(connection, self.who, self.run_id, EventKind.RESUMED, {}, status=RunStatus.RUNNING)
        change()
        note = f"{self.token} {max(number, written)}"
        trail.write_counter(connection, self._counter, trail.chain_end(connection)[0], note)

    def reclaim(self, connection: Connection) -> None:
        """After the lock was lost and taken again, with nothing to write."""
        self.write(connection, self.confirmed, lambda: None, is_live=True)

    @property
    def _counter(self) -> str:
        return f"writer:{self.run_id}"

    def _find_place(self, connection: Connection) -> tuple[int, int]:
        """The last event and the number of the last write of this stretch."""
        last_event_id, note = trail.read_counter(connection, self._counter)
        token, _space, written = note.partition(" ")
        if token == self.token and int(written) >= self.confirmed:
            return last_event_id, int(written)
        first = select(events.c.at).where(events.c.id == self.first_event_id, events.c.run_id == self.run_id)
        is_same_run = connection.scalar(first) == self.first_event_at
        if is_same_run and not self.confirmed:
            return self.first_event_id, 0
        if is_same_run and token != self.token and last_event_id > self.first_event_id:
            raise Disowned(_("Another workstation has taken run {run} over", run=self.run_id))
        raise Disowned(
            _("The archive was restored or replaced, and no longer holds run {run} as it was measured", run=self.run_id)
        )
