"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _texts(*names: str, kind: type[sa.String] = sa.String) -> list[sa.Column[str]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        *_texts("method", "origin", "status", "review", "verdict", "operator", "day", "created_at"),
        sa.Column("corrects", sa.Integer),
        *_texts("serials", "model", "owner"),
        *_texts("software", "settings", "parts", "bench", kind=sa.Text),
        sa.Column("result", sa.Text),
    )
    for name in ("method", "status", "review", "verdict", "operator", "day"):
        op.create_index(f"runs_by_{name}", "runs", [name, "id"])
    op.create_index("runs_by_corrects", "runs", ["corrects"])
    op.create_table(
        "readings",
        sa.Column("run_id", sa.Integer, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        *_texts("step", "taken_at"),
        sa.Column("is_fact", sa.Boolean, nullable=False),
        sa.Column("line", sa.Integer, nullable=False),
        *_texts("data", kind=sa.Text),
    )
    op.create_table(
        "documents",
        sa.Column("number", sa.String, primary_key=True),
        sa.Column("run_id", sa.Integer, nullable=False, index=True),
        *_texts("kind", "serial"),
        sa.Column("pdf", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "records",
        sa.Column("kind", sa.String, primary_key=True),
        sa.Column("key", sa.String, primary_key=True),
        *_texts("data", kind=sa.Text),
    )
    op.create_table(
        "events",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("run_id", sa.Integer),
        sa.Column("previous_run_id", sa.Integer),
        *_texts("at", "who", "kind", "seal", "hash"),
        *_texts("data", kind=sa.Text),
    )
    op.create_index("events_by_run", "events", ["run_id", "id"])
    op.create_table(
        "counters",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("value", sa.Integer, nullable=False),
        *_texts("note"),
    )
    op.create_table(
        "traces",
        sa.Column("run_id", sa.Integer, primary_key=True),
        sa.Column("step", sa.String, primary_key=True),
        *_texts("data", kind=sa.Text),
    )
    op.create_table(
        "terms",
        sa.Column("term", sa.String().with_variant(sa.String(collation="C"), "postgresql"), primary_key=True),
        sa.Column("run_id", sa.Integer, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_index("terms_by_run", "terms", ["run_id", "term"])
