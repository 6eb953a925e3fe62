"""What another program can do to an archive."""

from contextlib import closing

from sqlalchemy import MetaData, text

from storage.archive import Archive


def execute(location, *statements):
    with closing(Archive(location)) as archive, archive.writing() as connection:
        for statement in statements:
            connection.execute(text(statement))


def contents(location):
    with closing(Archive(str(location))) as archive, archive.reading() as connection:
        (tables := MetaData()).reflect(connection)
        return {
            name: sorted(map(tuple, connection.execute(table.select())), key=repr)
            for name, table in tables.tables.items()
        }
