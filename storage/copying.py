"""Copying a whole archive: to a backup file, from one, or from SQLite into PostgreSQL."""

import uuid
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table

from storage import schema, trail
from storage.archive import Archive

_ROWS_AT_A_TIME = 500


def copy_to_file(source: Archive, path: Path) -> None:
    """A consistent copy in one SQLite file, in whatever format the source has. It appears only when whole."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    target = Archive(str(partial))
    target.name = str(path)
    try:
        with target.translating_errors():
            path.parent.mkdir(parents=True, exist_ok=True)
            if source.path:
                with source.engine.connect() as connection:
                    connection.exec_driver_sql("VACUUM INTO ?", (str(partial),))
            else:
                with source.reading() as reader, target.writing() as writer:
                    tables = _portable_tables(reader)
                    tables.create_all(writer)
                    copy_rows(reader, writer, tables.sorted_tables)
            target.close()
            partial.replace(path)
    finally:
        target.close()
        with suppress(OSError):
            partial.unlink()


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


def replace_contents(reader: Connection, writer: Connection) -> None:
    """Put the reader's archive in place of the writer's."""
    issued = [row for row in writer.execute(schema.counters.select()) if row.name.startswith("document:")]
    copy_rows(reader, writer, schema.metadata.sorted_tables)
    for counter in issued:  # numbers given out since the backup are on paper somewhere, and must not come again
        trail.write_counter(writer, counter.name, max(counter.value, trail.read_counter(writer, counter.name)[0]))
