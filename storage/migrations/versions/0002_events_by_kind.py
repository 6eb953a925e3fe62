"""Events are found by their kind, for the journal of documents and the check of the laboratory's lists.

The new format also keeps release 1.0 out. It knows nothing of annulment or of corrected readings, and would print an
annulled certificate as a valid one.
"""

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_index("events_by_kind", "events", ["kind", "id"])
