"""Which process drives a run. The lock is the system's or the server's, so it is freed the moment its holder dies."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, select, text
from sqlalchemy.exc import SQLAlchemyError

from resources.errors import UserError
from resources.i18n import _
from storage import trail
from storage.archive import WRITER_LOCK, Archive, ArchiveUnavailable
from storage.schema import counters, runs
from storage.states import RunStatus

if TYPE_CHECKING:
    from filelock import BaseFileLock

# An owner that was heard of so lately, or whose server has only just started, may be on its way back to its lock.
LEASE_S = 60
OWNER_LOCK_WAIT_S = 2
_BACKEND_STARTED = "CAST(extract(epoch FROM backend_start) AS text)"
_SERVER_NOW = "extract(epoch FROM clock_timestamp())"
_SERVER_STARTED = "extract(epoch FROM pg_postmaster_start_time())"


class Disowned(UserError):
    """The run is no longer this process's to write."""


class Ownership:
    """The lock that lets one process drive a run.

    On a server, the owner writes through the very connection that holds the lock. It cannot write without it.
    """

    def __init__(self, archive: Archive, run_id: int, last_backend: dict[str, object] | None = None) -> None:
        """`last_backend` is that of an earlier owner which has gone, but whose connection the server may still hold."""
        self._archive = archive
        self._run_id = run_id
        self._file_lock: BaseFileLock | None = None
        self._connection: Connection | None = None
        self.last_backend = last_backend  # the server's process behind that connection
        self._has_lease = False

    @property
    def is_held(self) -> bool:
        """As far as is known without asking."""
        return self._file_lock is not None or (self._connection is not None and not self._connection.invalidated)

    def acquire(self, patience_s: float = 0.0) -> bool:
        """Some patience outlasts another process that is only looking whether the run has an owner."""
        deadline_s = time.monotonic() + patience_s
        path = self._archive.path
        with self._archive.translating_errors():
            while not (self._lock_file(path) if path else self._lock_on_server()):
                if time.monotonic() >= deadline_s:
                    return False
                time.sleep(0.02)
        return True

    def confirm(self) -> None:
        """Take the lock, or take it again if a lost connection has freed it."""
        if not self.is_held and not self.acquire(1.0):
            raise ArchiveUnavailable(_("Another workstation has taken run {run} over", run=self._run_id))

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """As `Archive.writing`, for the run's owner alone."""
        self.confirm()
        if self._connection is None:
            with self._archive.writing() as connection:
                yield connection
            return
        with self._archive.translating_errors(), self._connection.begin():
            self._connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{OWNER_LOCK_WAIT_S}s'")
            self._archive.take_write_lock(self._connection)
            yield self._connection

    def renew_lease(self) -> None:
        """Tell a server that the owner lives. That also finds out whether the lock has been lost."""
        if self._connection is not None and self.is_held:
            with self._archive.translating_errors(), self._connection.begin():
                self._connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{OWNER_LOCK_WAIT_S}s'")
                self._connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
                now_s = self._connection.exec_driver_sql(f"SELECT {_SERVER_NOW}").scalar_one()
                trail.write_counter(self._connection, _lease_name(self._run_id), 0, str(now_s))
                self._has_lease = True

    def release(self) -> None:
        with suppress(SQLAlchemyError, OSError):
            if self._file_lock:
                self._file_lock.release()
            if self._connection is not None and self.is_held:
                self._unlock_on_server(self._connection)
        self._file_lock = self._connection = None

    def _lock_file(self, path: Path) -> bool:
        from filelock import FileLock, Timeout  # it imports asyncio, which is slow

        folder = path.with_name(f"{path.name}-locks")
        folder.mkdir(exist_ok=True)
        lock = FileLock(folder / f"{self._run_id}.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return False
        self._file_lock = lock
        return True

    def _lock_on_server(self) -> bool:
        connection = self._archive.engine.connect()
        with ExitStack() as unless_locked:
            unless_locked.callback(connection.close)
            with connection.begin():
                if self.last_backend:  # behind a frozen link it lives on, and holds our own locks against us
                    ours = f"pg_stat_activity WHERE pid = :pid AND {_BACKEND_STARTED} = :started"
                    connection.execute(text(f"SELECT pg_terminate_backend(pid) FROM {ours}"), self.last_backend)
                backend = (
                    f"SELECT pid, {_BACKEND_STARTED} AS started FROM pg_stat_activity WHERE pid = pg_backend_pid()"
                )
                self.last_backend = dict(connection.exec_driver_sql(backend).mappings().one())
                if not connection.exec_driver_sql(f"SELECT pg_try_advisory_lock({self._key})").scalar():
                    self.last_backend = None
                    return False
            unless_locked.pop_all()
        self._connection = connection
        return True

    def _unlock_on_server(self, connection: Connection) -> None:
        try:
            with connection.begin():
                if self._has_lease:
                    connection.execute(counters.delete().where(counters.c.name == _lease_name(self._run_id)))
                connection.exec_driver_sql(f"SELECT pg_advisory_unlock({self._key})")
        finally:
            connection.invalidate()  # it is never lent to others, since a later owner may end its backend
            connection.close()

    @property
    def _key(self) -> str:
        return f"{WRITER_LOCK}, {self._run_id:d}"


def _lease_name(run_id: int) -> str:
    return f"lease:{run_id}"


def live_runs(archive: Archive, connection: Connection) -> list[int]:
    """The runs that a process is driving, or may still be driving although it has lost its lock."""
    unended = select(runs.c.id, runs.c.status).where(runs.c.status.in_((RunStatus.RUNNING, RunStatus.INTERRUPTED)))
    return [
        run.id
        for run in connection.execute(unended.order_by(runs.c.id)).all()
        if (run.status == RunStatus.RUNNING and _is_owned(archive, run.id))
        or (not archive.path and _is_leased(connection, run.id))
    ]


def _is_owned(archive: Archive, run_id: int) -> bool:
    is_free = (ownership := Ownership(archive, run_id)).acquire()
    ownership.release()
    return not is_free


def _is_leased(connection: Connection, run_id: int) -> bool:
    if not (heard_s := trail.read_counter(connection, _lease_name(run_id))[1]):
        return False
    now_s, started_s = connection.exec_driver_sql(f"SELECT {_SERVER_NOW}, {_SERVER_STARTED}").one()
    return float(now_s) - max(float(heard_s), float(started_s)) < LEASE_S
