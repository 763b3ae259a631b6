"""Jobs, parts and workers each belong to a release. What exists, and what 0.1.0 still writes, belongs to 0.1.0."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    releases = op.create_table(
        "releases",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("is_current", sa.Boolean, nullable=False),
    )
    op.bulk_insert(releases, [{"name": "0.1.0", "is_current": False}])
    for table in ("workers", "jobs", "parts"):
        op.add_column(table, sa.Column("release", sa.Text, nullable=False, server_default="0.1.0"))
    op.execute("delete from workers")
    op.create_check_constraint("this worker is older than the database, so upgrade it", "workers", "release <> '0.1.0'")
    op.create_check_constraint(
        "a worker leaves the parts of another release alone",
        "parts",
        "status <> 'running' or release = '0.1.0' or starts_with(worker, release || ' ')",
    )
    op.create_index("jobs_unfinished", "jobs", ["release"], postgresql_where=sa.text("status in ('queued', 'running')"))
    op.drop_index("parts_waiting", "parts")
    op.create_index(
        "parts_waiting", "parts", ["release", "turn", "queued_at"], postgresql_where=sa.text("status = 'queued'")
    )
