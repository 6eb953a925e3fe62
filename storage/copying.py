"""Copying a whole archive: to a backup file, from one, or from SQLite into PostgreSQL."""

import os
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table

from storage.archive import Archive

_ROWS_AT_A_TIME = 500


def write_copy(source: Archive, path: Path, shown_name: str = "") -> None:
    """A consistent copy in a new SQLite file, in whatever format the source has."""
    with closing(Archive(str(path))) as target:
        target.name = shown_name or target.name
        with target.translating_errors():
            if source.path:
                with source.engine.connect() as connection:
                    connection.exec_driver_sql("VACUUM INTO ?", (str(path),))
            else:
                with source.reading() as reader, target.writing() as writer:
                    tables = _portable_tables(reader)
                    tables.create_all(writer)
                    copy_rows(reader, writer, tables.sorted_tables)
            with path.open("rb+") as written:
                os.fsync(written.fileno())


@contextmanager
def partial_copy(source: Archive, path: Path) -> Iterator[Path]:
    """A copy beside `path`, under a passing name. It is removed unless the caller has renamed it."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        write_copy(source, partial, str(path))
        yield partial
    finally:
        with suppress(OSError):
            partial.unlink()


def copy_to_file(source: Archive, path: Path) -> None:
    """The file appears only when whole."""
    with source.translating_errors():
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial_copy(source, path) as partial:
            partial.replace(path)


def _portable_tables(connection: Connection) -> MetaData:
    tables = MetaData()
    tables.reflect(connection)
    for table in tables.sorted_tables:
        for column in table.columns:
            column.type = column.type.as_generic()
            vars(column.type).update(collation=None)
    return tables


def copy_rows(reader: Connection, writer: Connection, tables: list[Table]) -> None:
    """Replace the tables' rows with the reader's."""
    for table in tables:
        writer.execute(table.delete())
        rows = reader.execute(table.select().execution_options(yield_per=_ROWS_AT_A_TIME)).mappings()
        for some in rows.partitions():
            writer.execute(table.insert(), [dict(row) for row in some])
