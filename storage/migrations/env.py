"""Alembic's entry point. The archive hands over an open connection, already inside its write transaction."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], render_as_batch=True)
context.run_migrations()
