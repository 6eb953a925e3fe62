"""A connection to an archive on SQLite or PostgreSQL, and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from resources.errors import InputError, UserError
from resources.i18n import _

LOCK_WAIT_S = 5
WRITER_LOCK = 0x4B42  # PostgreSQL's advisory lock (WRITER_LOCK, 0) is the writers'; (WRITER_LOCK, n) is run n's


class ArchiveUnavailable(UserError):
    """The disk is full, another program holds the archive, or the server is away. Trying again may work."""

    def __init__(self, message: str, is_locked: bool = False) -> None:
        super().__init__(message)
        self.is_locked = is_locked


def parse_location(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise InputError(_("The archive's address is neither a path nor a postgresql:// URL")) from None
    if url.get_backend_name() == "sqlite" and url.database:
        return parse_location(url.database)
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(_("The archive's address is neither a path nor a postgresql:// URL"))
    return url.set(drivername="postgresql+psycopg")


class Archive:
    """Use `storage.migrate.open_archive`, which also brings the tables up to date."""

    def __init__(self, location: str) -> None:
        url = parse_location(location)
        self.path = Path(url.database or "") if url.drivername == "sqlite" else None
        shown = url.set(drivername="postgresql").difference_update_query(["password"])
        self.name = str(self.path or shown.render_as_string(hide_password=True))
        if self.path:
            self.engine = create_engine(url, connect_args={"timeout": LOCK_WAIT_S, "isolation_level": None})
            event.listen(self.engine, "connect", _make_durable)
            return
        # Keep-alives let the server free the runs of a workstation that lost its power.
        options = (
            "-c lock_timeout=30s -c tcp_keepalives_idle=30 -c tcp_keepalives_interval=10 -c tcp_keepalives_count=3"
        )
        try:
            self.engine = create_engine(
                url, pool_pre_ping=True, connect_args={"connect_timeout": 10, "options": options}
            )
        except ImportError:
            raise UserError(_("PostgreSQL needs the optional extra: install kelvinbench[postgresql]")) from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A consistent view, however others write meanwhile."""
        begin = "BEGIN" if self.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with self._transaction(begin) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Writers take turns, across processes too: that keeps the trail one chain and the numbers unique."""
        begin = "BEGIN IMMEDIATE" if self.path else f"SELECT pg_advisory_xact_lock({WRITER_LOCK}, 0)"
        with self._transaction(begin) as connection:
            yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self.translating_errors(), self.engine.begin() as connection:
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = getattr(error, "orig", error)
            name = "_".join(getattr(cause, "sqlite_errorname", "").split("_")[:2])  # without the finer cause
            if name == "SQLITE_NOTADB":
                raise InputError(_("{name} is not a Kelvinbench archive", name=self.name)) from error
            known = {"SQLITE_BUSY": _("another program has locked it"), "SQLITE_FULL": _("the disk is full")}
            reason = known.get(name, str(cause).strip().partition("\n")[0])
            raise ArchiveUnavailable(
                _("The archive {name} cannot be used: {reason}", name=self.name, reason=reason), name == "SQLITE_BUSY"
            ) from error

    def close(self) -> None:
        self.engine.dispose()


def _make_durable(connection: sqlite3.Connection, record: Any) -> None:
    connection.execute("PRAGMA synchronous = FULL")  # a committed reading survives a power cut
