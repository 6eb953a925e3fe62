"""The thread that carries a run's entries to the archive. The thread that holds the sources never calls the archive."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from app.runs import kept
from app.runs.entries import Entry, store_entry
from storage import trail
from storage.archive import Archive, ArchiveUnavailable
from storage.ownership import Ownership
from storage.patience import Patience, set_patience
from storage.states import EventKind
from storage.trail import Event
from storage.writer import Writer

SILENCE_S = 5.0  # after so long without a word from the server, the connection is dropped and made anew
RETRY_S = 0.25
HEARTBEAT_S = 1.0

log = logging.getLogger("kelvinbench")


class _Dismissed(BaseException):
    """Ends a wait for the archive, because the run is over."""


class Courier:
    """Stores entries in order, and tries each again until the archive takes it. When idle, it watches the lock."""

    def __init__(self, archive: Archive, ownership: Ownership, writer: Writer, on_refusal: Callable[[], None]) -> None:
        self.trouble: ArchiveUnavailable | None = None  # why the latest try failed
        self.refusal: Exception | None = None  # waiting will not mend this one, and nothing more is written
        self.history: list[Event] | None = None  # the run's, as of the latest entry that supersedes readings
        self._archive = archive
        self._ownership = ownership
        self._writer = writer
        self._on_refusal = on_refusal
        self._path = kept.kept_path(writer)
        self._waiting = deque[Entry]()
        self._changed = threading.Condition()
        self._file_lock = threading.Lock()
        self._has_file = False
        self._is_dismissed = False
        self._renewed_s = -math.inf
        self._must_reclaim = False
        self._thread = threading.Thread(target=self._work, name=f"courier {writer.run_id}", daemon=True)

    @property
    def stored_count(self) -> int:
        return self._writer.confirmed

    def start(self) -> None:
        self._thread.start()

    def send(self, entry: Entry) -> None:
        with self._changed:
            self._waiting.append(entry)
            self._changed.notify_all()

    def wait(self, timeout_s: float) -> bool:
        """Whether there is nothing more to wait for: all is stored, or something was refused."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._waiting or self.refusal is not None, timeout_s)

    def keep_soon(self) -> None:
        """The local disk may hang too, so the caller does not wait for it."""

        def keep() -> None:
            with suppress(OSError):
                self.keep(is_last=False)

        threading.Thread(target=keep, name="keeping", daemon=True).start()

    def keep(self, is_last: bool = True) -> Path | None:
        """Put what is not yet stored into a local file, and name that."""
        with self._file_lock:
            with self._changed:
                writer = replace(self._writer)
                entries = list(self._waiting)
            if not entries or (self._is_dismissed and not is_last):
                return None
            self._has_file = True
            kept.keep(self._path, self._archive, writer, entries, self._ownership.last_backend if is_last else None)
            return self._path

    def dismiss(self, timeout_s: float) -> None:
        """Give the run's lock back. A call that hangs does so when it ends."""
        with self._changed:
            self._is_dismissed = True
            self._changed.notify_all()
        self._thread.join(timeout_s)

    def _work(self) -> None:
        set_patience(Patience(SILENCE_S, self._heed_dismissal))
        try:
            kept.reserve_space()
            while not self._is_dismissed:
                self._do_round()
        except _Dismissed:
            pass
        except Exception as error:
            with self._changed:
                self.refusal = error
                self._changed.notify_all()
            self._on_refusal()
        finally:
            set_patience(Patience(SILENCE_S))
            self._ownership.release()

    def _heed_dismissal(self, waited_s: float) -> None:
        if self._is_dismissed and waited_s > RETRY_S:
            raise _Dismissed

    def _do_round(self) -> None:
        try:
            if self._waiting:
                self._store(self._waiting[0])
            else:
                self._watch_lock()
                self.trouble = None
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting or self._is_dismissed, HEARTBEAT_S)
        except ArchiveUnavailable as error:
            if self.trouble is None:
                log.warning("Run %s: %s", self._writer.run_id, error)
            self.trouble = error
            time.sleep(RETRY_S)

    def _store(self, entry: Entry) -> None:
        writer = self._writer
        with self._ownership.writing() as connection:
            change = partial(store_entry, connection, writer.who, writer.run_id, entry)
            writer.write(connection, writer.confirmed + 1, change, is_live=True)
            if entry.kind is EventKind.SUPERSEDED:
                self.history = trail.run_events(connection, writer.run_id)
        self.trouble = None
        with self._file_lock, self._changed:
            if self._has_file and len(self._waiting) == 1:
                self._has_file = False
                with suppress(OSError):  # a file that stays does no harm: its entries are known to be stored
                    self._path.unlink()
            writer.confirmed += 1
            self._waiting.popleft()
            self._changed.notify_all()

    def _watch_lock(self) -> None:
        self._must_reclaim |= not self._ownership.is_held
        if self._must_reclaim and not self._is_dismissed:
            with self._ownership.writing() as connection:
                self._writer.reclaim(connection)
            self._must_reclaim = False
        if time.monotonic() - self._renewed_s >= HEARTBEAT_S:
            self._ownership.renew_lease()
            self._renewed_s = time.monotonic()
