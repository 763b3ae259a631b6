"""Organisations, keys and the audit record; submissions; jobs, their parts and results; and workers."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TIME = sa.DateTime(timezone=True)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _now(name: str) -> sa.Column[Any]:
    return sa.Column(name, _TIME, nullable=False, server_default=sa.func.now())


def _organisation() -> sa.Column[Any]:
    return sa.Column("organisation", sa.Text, sa.ForeignKey("organisations.name"), nullable=False)


def _owned() -> list[sa.Column[Any]]:
    return [
        sa.Column("id", sa.Uuid, primary_key=True),
        _organisation(),
        *_required(sa.BigInteger, "number"),
        *_required(sa.Text, "name"),
        _now("created_at"),
    ]


def _listed() -> list[sa.Column[Any]]:
    return [*_owned(), *_required(sa.Text, "kind"), *_optional(sa.Text, "idempotency_key", "request_sha256")]


def _job_key() -> sa.Column[Any]:
    return sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


def _partial_index(name: str, table: str, columns: list[str], where: str, unique: bool = False) -> None:
    op.create_index(name, table, columns, unique=unique, postgresql_where=sa.text(where))


def upgrade() -> None:
    _access()
    op.create_table("submissions", *_listed(), *_required(sa.JSON, "document"))
    op.create_index("submissions_by_kind", "submissions", ["organisation", "kind", "number"], unique=True)
    once = ["organisation", "kind", "idempotency_key"]
    _partial_index("submissions_once", "submissions", once, "idempotency_key is not null", unique=True)
    _jobs()
    _parts()
    op.create_table("results", _job_key(), *_required(sa.JSON, "document"))
    op.create_table(
        "workers",
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.Integer, "processes"),
        *_required(_TIME, "seen_at"),
    )


def _access() -> None:
    op.create_table(
        "organisations",
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.BigInteger, "last_number"),
        *_optional(sa.Text, "webhook_secret"),
    )
    op.create_table(
        "api_keys",
        sa.Column("id", sa.Text, primary_key=True),
        _organisation(),
        sa.Column("sha256", sa.Text, nullable=False, unique=True),
        *_required(sa.Text, "label"),
        *_required(sa.Boolean, "read_only"),
        _now("created_at"),
        *_optional(_TIME, "revoked_at"),
    )
    op.create_table(
        "audit",
        *_owned(),
        *_required(sa.Text, "action", "subject", "subject_id"),
        *_optional(sa.Text, "key_id", "address", "request_id"),
    )
    op.create_index("audit_in_order", "audit", ["organisation", "number"], unique=True)


def _jobs() -> None:
    op.create_table(
        "jobs",
        *_listed(),
        *_required(sa.JSON, "scenario", "warnings"),
        *_required(sa.Text, "status"),
        *_required(sa.Double, "progress", "cpu_s", "further_parts_s", "planned_s", "done_s", "expected_s"),
        *_optional(sa.Text, "verdict", "error", "reference", "webhook_url", "webhook_error"),
        *_optional(_TIME, "started_at", "finished_at", "webhook_due_at"),
        *_required(sa.ARRAY(sa.Text), "tags"),
        *_required(sa.Integer, "webhook_attempts"),
    )
    op.create_index("jobs_in_order", "jobs", ["organisation", "number"], unique=True)
    for column in ("status", "kind", "verdict", "reference"):
        op.create_index(f"jobs_by_{column}", "jobs", ["organisation", column, "number"])
    _partial_index("jobs_once", "jobs", ["organisation", "idempotency_key"], "idempotency_key is not null", unique=True)
    _partial_index("webhooks_due", "jobs", ["webhook_due_at"], "webhook_due_at is not null")
    op.create_table(
        "job_tags",
        _job_key(),
        sa.Column("tag", sa.Text, primary_key=True),
        *_required(sa.Text, "organisation"),
        *_required(sa.BigInteger, "number"),
    )
    op.create_index("jobs_by_tag", "job_tags", ["organisation", "tag", "number"], unique=True)


def _parts() -> None:
    op.create_table(
        "parts",
        _job_key(),
        sa.Column("position", sa.Integer, primary_key=True),
        _now("queued_at"),
        *_required(sa.Integer, "turn", "attempts"),
        *_required(sa.Double, "cost_s", "fraction"),
        *_required(sa.Text, "status"),
        *_optional(sa.JSON, "spec", "partial"),
        *_optional(sa.Text, "worker"),
        *_optional(sa.Uuid, "lease"),
        *_optional(_TIME, "lease_ends_at", "finished_at"),
        *_optional(sa.Double, "took_s"),
    )
    _partial_index("parts_waiting", "parts", ["turn", "queued_at"], "status = 'queued'")
    _partial_index("parts_leased", "parts", ["lease_ends_at"], "status = 'running'")
    _partial_index("parts_timed", "parts", ["finished_at"], "cost_s > 0.2")
