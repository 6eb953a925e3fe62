"""Two tests never share an instrument.

An address is held by a lock on this computer, which is freed the moment its holder dies. Entries of the register and
addresses on the network are also held against the archive's running runs, which other workstations may be driving.
"""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Connection

from app.lab.benches import BY_HAND, ON_READOUT, Bench
from app.workstation.folders import home_folder
from methods.frame.method import Role
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import search
from storage.search import RunFilter
from storage.states import RunStatus


class InstrumentTaken(InputError):
    """Another test holds an instrument of this bench."""

    def __init__(self, role: Role, instrument: str, holder: str) -> None:
        super().__init__(
            _(
                "{role} ({instrument}) is in use: {holder}. Choose another instrument, or wait until that is over.",
                role=_(role.label),
                instrument=instrument,
                holder=holder,
            )
        )


def run_name(run_id: int, method_title: str, serials: str) -> str:
    return _("run {run}, {title}, No. {serials}", run=run_id, title=_(method_title), serials=serials)


def _addresses(roles: Iterable[Role], bench: Bench) -> dict[str, Role]:
    """The connected roles, by their instruments' keys."""
    connected = [role for role in roles if role.kind and bench.link(role.name).driver not in (BY_HAND, ON_READOUT)]
    if bench.simulated or not connected:
        return {}
    from instruments.visa.identity import instrument_key  # pyvisa is slow to import

    found: dict[str, Role] = {}
    for role in connected:
        with suppress(InputError):  # opening it will say what is wrong with the address
            found.setdefault(instrument_key(bench.link(role.name).address), role)
    return found


def _entries(roles: Iterable[Role], bench: Bench) -> dict[str, Role]:
    """A role with no kind, such as the hygrometer or a cell, is only cited, and may serve several tests."""
    return {bench.link(role.name).standard: role for role in roles if role.kind and bench.link(role.name).standard}


class Reservation:
    """The instruments of one bench, held until `release`."""

    def __init__(self, roles: Sequence[Role], bench: Bench, holder: str) -> None:
        """Raises InstrumentTaken. `holder` is what another test is told."""
        self._bench = bench
        self._addresses = _addresses(roles, bench)
        self._entries = {} if bench.simulated else _entries(roles, bench)
        self._locks: list[FileLock] = []
        for key, role in self._addresses.items():
            lock = FileLock(_path(key, ".lock"), thread_local=False)
            try:
                lock.acquire(blocking=False)
            except Timeout:
                self.release()
                raise InstrumentTaken(role, bench.link(role.name).address, _holder_of(key)) from None
            self._locks.append(lock)
        self.name_holder(holder)

    def name_holder(self, holder: str) -> None:
        for key in self._addresses:
            with suppress(OSError):  # the lock holds without its note
                _path(key, ".txt").write_text(holder, encoding="utf-8", errors="replace")

    def require_unshared(self, connection: Connection, own_run: int | None = None) -> None:
        """Under the archive's write lock, this settles which of two simultaneous starts wins."""
        if not (self._entries or self._addresses):
            return
        for summary in search.find_runs(connection, RunFilter(status=RunStatus.RUNNING)):
            if summary.id == own_run or summary.is_simulated:
                continue
            row = stored.load_run(connection, summary.id)
            method = load_method(row["method"])
            roles = method.roles(method.settings.model_validate(row["settings"]))
            theirs = Bench.model_validate(row["bench"]["bench"])
            holder = run_name(summary.id, method.info.title, summary.serials)
            for key, role in _entries(roles, theirs).items():
                if key in self._entries:
                    name = row["bench"]["standards"].get(role.name, {}).get("name", key)
                    raise InstrumentTaken(self._entries[key], name, holder)
            for key in self._network_keys() & _addresses(roles, theirs).keys():
                role = self._addresses[key]
                raise InstrumentTaken(role, self._bench.link(role.name).address, holder)

    def _network_keys(self) -> set[str]:
        if not self._addresses:
            return set()
        from instruments.visa.identity import is_shared_key  # pyvisa is slow to import

        return set(filter(is_shared_key, self._addresses))

    def release(self) -> None:
        while self._locks:
            self._locks.pop().release()


def _path(key: str, suffix: str) -> Path:
    folder = home_folder() / "instruments-in-use"
    folder.mkdir(exist_ok=True)
    return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}{suffix}"


def _holder_of(key: str) -> str:
    with suppress(OSError):
        if holder := _path(key, ".txt").read_text(encoding="utf-8", errors="replace"):
            return holder
    return _("another test")
