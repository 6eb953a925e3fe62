"""A connection to an archive on SQLite or PostgreSQL, and its transactions."""

import errno
import re
import shutil
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from resources.errors import InputError, UserError
from resources.i18n import _
from storage.patience import LOOK_INTERVAL_S, present_patience

LOCK_WAIT_S = 5
FULL_BELOW_BYTES = 2**20
WRITER_LOCK = 0x4B42  # PostgreSQL's advisory lock (WRITER_LOCK, 0) is the writers'; (WRITER_LOCK, n) is run n's
_LOCKED = ("SQLITE_BUSY", "55P03")
_FULL = ("SQLITE_FULL", "53100", "ENOSPC", "EDQUOT")
_MAYBE_FULL = ("SQLITE_IOERR", "SQLITE_CANTOPEN")  # what SQLite says when its side files cannot grow


class ArchiveUnavailable(UserError):
    """The disk is full, another program holds the archive, or the server is away. Trying again may work."""

    def __init__(self, message: str, is_locked: bool = False, is_full: bool = False) -> None:
        super().__init__(message)
        self.is_locked = is_locked
        self.is_full = is_full


def _with_password_escaped(location: str) -> str:
    """The password ends at the last @ before the host. Parsers stop at the first, and take the rest for the host."""
    before_options = r"(@[^@/?]*/[^@/?]*\?\w+=.*)"  # an option may hold an @ too
    shapes = (rf"([\w+]+://[^:/]*:)(.*?){host}" for host in (before_options, "(@[^@]*)"))
    match = next(filter(None, (re.fullmatch(shape, location, re.DOTALL) for shape in shapes)), None)
    if not match:
        return location
    if re.match(r"\d+/[^@?]*\?\w+=", match[2]):  # that is a port: there is no password, and the @ is in an option
        address, _mark, options = location.partition("?")
        return f"{address}?{options.replace('@', '%40')}"
    return match[1] + quote(match[2], safe="%") + match[3]


def parse_location(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    try:
        url = make_url(location if location.startswith("sqlite") else _with_password_escaped(location))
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
        self.is_closed = False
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
            from storage.server_link import add_deadlines  # psycopg is optional
        except ImportError:
            raise UserError(_("PostgreSQL needs the optional extra: install kelvinbench[postgresql]")) from None
        add_deadlines(self.engine)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A consistent view, however others write meanwhile."""
        begin = "BEGIN" if self.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
        with self.translating_errors(), self.engine.begin() as connection:
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Writers take turns, across processes too: that keeps the trail one chain and the numbers unique."""
        with self.translating_errors(), self.engine.begin() as connection:
            self.take_write_lock(connection)
            yield connection

    def take_write_lock(self, connection: Connection) -> None:
        if not self.path:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({WRITER_LOCK}, 0)")
        elif meanwhile := present_patience().meanwhile:
            _begin_attentively(connection, meanwhile)
        else:
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = getattr(error, "orig", error)
            code = _error_code(cause)
            if code == "SQLITE_NOTADB":
                raise InputError(_("{name} is not a Kelvinbench archive", name=self.name)) from error
            is_locked = code in _LOCKED
            is_full = code in _FULL or (code in _MAYBE_FULL and self._is_out_of_space())
            reason = str(cause).strip().partition("\n")[0]
            if is_locked:
                reason = _("another program has locked it")
            elif is_full:
                reason = _("the disk is full")
            message = _("The archive {name} cannot be used: {reason}", name=self.name, reason=reason)
            raise ArchiveUnavailable(message, is_locked, is_full) from error

    def _is_out_of_space(self) -> bool:
        with suppress(OSError):
            return self.path is not None and shutil.disk_usage(self.path.parent).free < FULL_BELOW_BYTES
        return False

    def close(self) -> None:
        self.is_closed = True
        self.engine.dispose()


def _error_code(cause: object) -> str:
    """SQLite's name without the finer cause, PostgreSQL's SQLSTATE, or the system's name."""
    if name := getattr(cause, "sqlite_errorname", ""):
        return "_".join(name.split("_")[:2])
    return getattr(cause, "sqlstate", "") or errno.errorcode.get(getattr(cause, "errno", 0), "")


def _begin_attentively(connection: Connection, meanwhile: Callable[[float], None]) -> None:
    """SQLite's own wait for a lock cannot be interrupted, so it is taken in short pieces."""
    since_s = time.monotonic()
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * LOOK_INTERVAL_S:.0f}")
    try:
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except DBAPIError as error:
                if _error_code(error.orig) not in _LOCKED or time.monotonic() - since_s > LOCK_WAIT_S:
                    raise
            meanwhile(time.monotonic() - since_s)
    finally:
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * LOCK_WAIT_S:.0f}")


def _make_durable(connection: sqlite3.Connection, record: Any) -> None:
    connection.execute("PRAGMA synchronous = FULL")  # a committed reading survives a power cut
