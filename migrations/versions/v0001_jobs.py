"""Submissions, jobs, their parts and results, and workers."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TIME = sa.DateTime(timezone=True)


def _listed() -> list[sa.Column[Any]]:
    return [
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("number", sa.BigInteger, sa.Identity(), nullable=False, unique=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("created_at", _TIME, nullable=False, server_default=sa.func.now()),
    ]


def _job_key() -> sa.Column[Any]:
    return sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


def upgrade() -> None:
    op.create_table("submissions", *_listed(), sa.Column("document", sa.JSON, nullable=False))
    op.create_table(
        "jobs",
        *_listed(),
        sa.Column("scenario", sa.JSON, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        *(
            sa.Column(name, sa.Double, nullable=False)
            for name in ("cpu_s", "further_parts_s", "planned_s", "done_s", "expected_s")
        ),
        sa.Column("verdict", sa.Text),
        sa.Column("error", sa.Text),
        sa.Column("started_at", _TIME),
        sa.Column("finished_at", _TIME),
    )
    op.create_index("jobs_by_status", "jobs", ["status", "number"])
    op.create_table(
        "parts",
        _job_key(),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("turn", sa.Integer, nullable=False),
        sa.Column("queued_at", _TIME, nullable=False, server_default=sa.func.now()),
        sa.Column("spec", sa.JSON),
        sa.Column("cost_s", sa.Double, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("fraction", sa.Double, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("worker", sa.Text),
        sa.Column("lease", sa.Uuid),
        sa.Column("lease_ends_at", _TIME),
        sa.Column("finished_at", _TIME),
        sa.Column("took_s", sa.Double),
        sa.Column("partial", sa.JSON),
    )
    op.create_index("parts_waiting", "parts", ["turn", "queued_at"], postgresql_where=sa.text("status = 'queued'"))
    op.create_index("parts_leased", "parts", ["lease_ends_at"], postgresql_where=sa.text("status = 'running'"))
    op.create_index("parts_finished", "parts", ["finished_at"])
    op.create_table(
        "workers",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("processes", sa.Integer, nullable=False),
        sa.Column("seen_at", _TIME, nullable=False),
    )
    op.create_table("results", _job_key(), sa.Column("document", sa.JSON, nullable=False))
