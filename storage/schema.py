"""The tables. JSON and times are stored as text, so that the trail hashes the very bytes that any database keeps."""

from sqlalchemy import Boolean, Column, Index, Integer, LargeBinary, MetaData, String, Table, Text

REVISION = "0002"

# Range queries on search terms need byte order, whatever the server's locale.
ORDERED_TEXT = String().with_variant(String(collation="C"), "postgresql")

metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("method", String, nullable=False),
    Column("origin", String, nullable=False),
    Column("status", String, nullable=False),
    Column("review", String, nullable=False),
    Column("verdict", String, nullable=False),
    Column("operator", String, nullable=False),
    Column("day", String, nullable=False),
    Column("created_at", String, nullable=False),
    Column("corrects", Integer),
    Column("serials", String, nullable=False),
    Column("model", String, nullable=False),
    Column("owner", String, nullable=False),
    # The large columns come last, so that a listing need not read past them.
    Column("software", Text, nullable=False),
    Column("settings", Text, nullable=False),
    Column("parts", Text, nullable=False),
    Column("bench", Text, nullable=False),
    Column("result", Text),
    *(Index(f"runs_by_{name}", name, "id") for name in ("method", "status", "review", "verdict", "operator", "day")),
    Index("runs_by_corrects", "corrects"),
)

readings = Table(
    "readings",
    metadata,
    Column("run_id", Integer, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("step", String, nullable=False),
    Column("taken_at", String, nullable=False),
    Column("is_fact", Boolean, nullable=False),
    Column("line", Integer, nullable=False),
    Column("data", Text, nullable=False),
)

documents = Table(
    "documents",
    metadata,
    Column("number", String, primary_key=True),
    Column("run_id", Integer, nullable=False, index=True),
    Column("kind", String, nullable=False),
    Column("serial", String, nullable=False),
    Column("pdf", LargeBinary, nullable=False),
)

# The laboratory's own lists (equipment, part types, people, benches), one JSON object an entry.
records = Table(
    "records",
    metadata,
    Column("kind", String, primary_key=True),
    Column("key", String, primary_key=True),
    Column("data", Text, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("run_id", Integer),
    Column("previous_run_id", Integer),  # so that the run is known even if its event is removed
    Column("at", String, nullable=False),
    Column("who", String, nullable=False),
    Column("kind", String, nullable=False),
    Column("seal", String, nullable=False),  # the digest of the run's row, where the event changed it
    Column("hash", String, nullable=False),
    Column("data", Text, nullable=False),
    Index("events_by_run", "run_id", "id"),
    Index("events_by_kind", "kind", "id"),
)

# Counters, and the end of the hash chain.
counters = Table(
    "counters",
    metadata,
    Column("name", String, primary_key=True),
    Column("value", Integer, nullable=False),
    Column("note", String, nullable=False),
)

# What the live view showed during a step. It is an illustration, and no result rests on it.
traces = Table(
    "traces",
    metadata,
    Column("run_id", Integer, primary_key=True),
    Column("step", String, primary_key=True),
    Column("data", Text, nullable=False),
)

# Everything that a run can be found by: its words, and exact marks such as a part or a standard that it used.
terms = Table(
    "terms",
    metadata,
    Column("term", ORDERED_TEXT, primary_key=True),
    Column("run_id", Integer, primary_key=True),
    Index("terms_by_run", "run_id", "term"),
    sqlite_with_rowid=False,
)
