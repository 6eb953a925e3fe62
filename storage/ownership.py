"""Which process drives a run. The lock is the system's or the server's, so it is freed the moment its holder dies."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy.exc import SQLAlchemyError

from resources.i18n import _
from storage.archive import WRITER_LOCK, Archive, ArchiveUnavailable


class Ownership:
    """The lock that lets one process drive a run."""

    def __init__(self, archive: Archive, run_id: int) -> None:
        self._archive = archive
        self._run_id = run_id
        self.was_lost = False  # set by `confirm`; the owner clears it once it has seen what happened meanwhile
        self._release: Callable[[], object] | None = None
        self._is_held: Callable[[], bool] = lambda: False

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
        """A lost connection frees a server's lock, so it is taken again before anything more is written."""
        if not self._is_held():
            self.was_lost |= self._release is not None
            self.release()
            if not self.acquire(1.0):
                raise ArchiveUnavailable(_("Another workstation has taken run {run} over", run=self._run_id))

    def release(self) -> None:
        if self._release:
            with suppress(SQLAlchemyError, OSError):
                self._release()
        self._release = None
        self._is_held = lambda: False

    def _lock_file(self, path: Path) -> bool:
        folder = path.with_name(f"{path.name}-locks")
        folder.mkdir(exist_ok=True)
        lock = FileLock(folder / f"{self._run_id}.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return False
        self._release = lock.release
        self._is_held = lambda: True
        return True

    def _lock_on_server(self) -> bool:
        connection = self._archive.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
        key = f"{WRITER_LOCK}, {self._run_id:d}"
        with ExitStack() as unless_locked:
            unless_locked.callback(connection.close)
            if not connection.exec_driver_sql(f"SELECT pg_try_advisory_lock({key})").scalar():
                return False
            unless_locked.pop_all()

        def is_alive() -> bool:
            with suppress(SQLAlchemyError):
                return bool(connection.exec_driver_sql("SELECT 1").scalar())
            return False

        def release() -> None:
            with connection:
                if not connection.invalidated:
                    connection.exec_driver_sql(f"SELECT pg_advisory_unlock({key})")

        self._release = release
        self._is_held = is_alive
        return True
