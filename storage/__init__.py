"""The archive: tables, migrations and queries. It knows no standard."""
