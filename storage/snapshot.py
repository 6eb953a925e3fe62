"""Reading a backup without changing it: the work is done on a private copy, brought up to today's format."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from sqlalchemy import Connection, NullPool, create_engine

from resources.i18n import _
from storage.archive import Archive, ArchiveUnavailable
from storage.copying import write_copy
from storage.migrate import NoArchive, bring_up_to_date, is_blank, stored_revision

_WRITE_VERSION_AT = 18  # in SQLite's header; 2 means a write-ahead log


def uses_write_ahead_log(path: Path) -> bool:
    """Every archive that was worked in does. A backup does not."""
    try:
        with path.open("rb") as file:
            return file.read(_WRITE_VERSION_AT + 1)[_WRITE_VERSION_AT:] == b"\x02"
    except OSError:
        return False


@contextmanager
def peeking(path: Path) -> Iterator[Connection]:
    """A look at a file as it lies, with no lock, journal or migration. It must be an archive that nobody has open."""
    with closing(Archive(str(path))) as archive, archive.translating_errors():
        parts = urlsplit(path.resolve().as_uri())
        host = f"//{parts.netloc}" if parts.netloc else ""  # SQLite takes a Windows share only as part of the path
        address = f"file://{host}{parts.path}?immutable=1"
        engine = create_engine("sqlite://", creator=lambda: sqlite3.connect(address, uri=True), poolclass=NullPool)
        with engine.connect() as connection:
            if stored_revision(archive, connection) is None:
                raise NoArchive(archive.name)
            yield connection


class Snapshot(Archive):
    """A file's contents under the file's name. What is written here is dropped at closing."""

    def __init__(self, original: Path) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="kelvinbench-", ignore_cleanup_errors=True)
        copy = Path(self._folder.name) / "snapshot.sqlite"
        super().__init__(str(copy))
        self.name = str(original)
        self.refuses_writes = False
        try:
            if not original.is_file():
                raise NoArchive(self.name)
            with self.translating_errors():
                _copy_file(original, copy)
            if is_blank(self):
                raise NoArchive(self.name)
            bring_up_to_date(self, None)
        except BaseException:
            self.close()
            raise

    @property
    def refusal(self) -> str:
        return _("{name} is a backup, and is open only for reading. Restore it to work in it.", name=self.name)

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        if self.refuses_writes:
            raise ArchiveUnavailable(self.refusal)
        with super().writing() as connection:
            yield connection

    def close(self) -> None:
        super().close()
        self._folder.cleanup()


def _copy_file(original: Path, copy: Path) -> None:
    if Path(f"{original}-wal").exists():  # part of its contents is in that log
        with closing(Archive(str(original))) as source:
            write_copy(source, copy)
    else:
        shutil.copyfile(original, copy)
