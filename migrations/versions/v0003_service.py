"""Fair shares, CPU time used, kept files, and the webhook secret that was replaced.

Each new column may be left out, since 0.1.0 may still be writing.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    _shares()
    op.add_column("organisations", sa.Column("old_webhook_secret", sa.Text))
    op.add_column("organisations", sa.Column("old_secret_ends_at", sa.DateTime(timezone=True)))
    op.create_table(
        "files",
        sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("drawn_by", sa.Text, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )


def _shares() -> None:
    op.create_table(
        "shares",
        sa.Column("organisation", sa.Text, sa.ForeignKey("organisations.name", ondelete="CASCADE"), primary_key=True),
        sa.Column("served_s", sa.Double, nullable=False),
        sa.Column("clock_s", sa.Double, nullable=False),
    )
    op.add_column("jobs", sa.Column("served_s", sa.Double, nullable=False, server_default="0"))
    for table, column in (("jobs", "cpu_used_s"), ("jobs", "cpu_limit_s"), ("parts", "cpu_used_s")):
        op.add_column(table, sa.Column(column, sa.Double))
    op.drop_index("jobs_unfinished", "jobs")
    unfinished = sa.text("status in ('queued', 'running')")
    op.create_index(
        "jobs_unfinished", "jobs", ["release", "organisation", "served_s", "number"], postgresql_where=unfinished
    )
    op.create_index("parts_next", "parts", ["job_id", "turn"], postgresql_where=sa.text("status = 'queued'"))
