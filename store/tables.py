"""The tables. migrations/ builds exactly these."""

from datetime import datetime
from typing import Literal
from uuid import UUID, uuid4

from sqlalchemy import JSON, BigInteger, CheckConstraint, DateTime, Double, ForeignKey, Index, Text, func, text
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from core.types import Document

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
PartStatus = Literal["queued", "running", "done"]
Action = Literal["submitted", "cancelled", "deleted", "created", "revoked"]
UNFINISHED: tuple[JobStatus, ...] = ("queued", "running")
REQUEUED = {"status": "queued", "lease": None, "lease_ends_at": None, "fraction": 0.0}
"""A part that is to start again."""
_HAS_KEY = text("idempotency_key is not null")
_IS_UNFINISHED = text("status in ('queued', 'running')")
_FIRST_RELEASE = "0.1.0"
"""It names no release in what it writes, and would run any part. Two checks stop it, and its log shows their names."""


class Table(DeclarativeBase):
    # JSON rather than JSONB: a result comes back with its fields in the order they were written.
    type_annotation_map = {  # noqa: RUF012
        Document: JSON(none_as_null=True),
        list[str]: JSON,
        str: Text,
        float: Double,
        datetime: DateTime(timezone=True),
        JobStatus: Text,
        PartStatus: Text,
        Action: Text,
    }


class Organisation(Table):
    __tablename__ = "organisations"

    name: Mapped[str] = mapped_column(primary_key=True)
    last_number: Mapped[int] = mapped_column(BigInteger)
    webhook_secret: Mapped[str | None]
    old_webhook_secret: Mapped[str | None]
    old_secret_ends_at: Mapped[datetime | None]
    """Until then, webhooks are signed with both."""


class Share(Table):
    """An organisation's use of the workers; see store/shares.py. Its own row is locked for too long to hold this."""

    __tablename__ = "shares"

    organisation: Mapped[str] = mapped_column(ForeignKey("organisations.name", ondelete="CASCADE"), primary_key=True)
    served_s: Mapped[float]
    clock_s: Mapped[float]


class Release(Table):
    """One that is the database's current release, or has been retired; see store/releases.py."""

    __tablename__ = "releases"

    name: Mapped[str] = mapped_column(primary_key=True)
    is_current: Mapped[bool]


class ApiKey(Table):
    __tablename__ = "api_keys"

    id: Mapped[str] = mapped_column(primary_key=True)
    """The public part of the key."""
    organisation: Mapped[str] = mapped_column(ForeignKey("organisations.name"))
    sha256: Mapped[str] = mapped_column(unique=True)
    label: Mapped[str]
    read_only: Mapped[bool]
    created_at: Mapped[datetime] = mapped_column(server_default=func.now())
    revoked_at: Mapped[datetime | None]


class Owned(Table):
    __abstract__ = True

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    organisation: Mapped[str] = mapped_column(ForeignKey("organisations.name"))
    number: Mapped[int] = mapped_column(BigInteger)
    """The order of lists, and their cursor. Each organisation has its own count, so it tells nothing of the others."""
    name: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(server_default=func.now())


class AuditEntry(Owned):
    __tablename__ = "audit"
    __table_args__ = (Index("audit_in_order", "organisation", "number", unique=True),)

    action: Mapped[Action]
    subject: Mapped[str]
    subject_id: Mapped[str]
    key_id: Mapped[str | None]
    address: Mapped[str | None]
    request_id: Mapped[str | None]


class Listed(Owned):
    """What a POST makes."""

    __abstract__ = True

    kind: Mapped[str]
    idempotency_key: Mapped[str | None]
    request_sha256: Mapped[str | None]


class Submission(Listed):
    """A stored `ngso`, `gso` or `mask` object. It never changes, and a job keeps its own copy."""

    __tablename__ = "submissions"
    __table_args__ = (
        Index("submissions_by_kind", "organisation", "kind", "number", unique=True),
        Index("submissions_once", "organisation", "kind", "idempotency_key", unique=True, postgresql_where=_HAS_KEY),
    )

    document: Mapped[Document] = mapped_column(deferred=True)


class Job(Listed):
    __tablename__ = "jobs"
    __table_args__ = (
        Index("jobs_in_order", "organisation", "number", unique=True),
        *(Index(f"jobs_by_{by}", "organisation", by, "number") for by in ("status", "kind", "verdict", "reference")),
        Index("jobs_once", "organisation", "idempotency_key", unique=True, postgresql_where=_HAS_KEY),
        Index("jobs_unfinished", "release", "organisation", "served_s", "number", postgresql_where=_IS_UNFINISHED),
        Index("webhooks_due", "webhook_due_at", postgresql_where=text("webhook_due_at is not null")),
    )

    scenario: Mapped[Document] = mapped_column(deferred=True)
    release: Mapped[str] = mapped_column(server_default=_FIRST_RELEASE)
    """The code that planned it, and that alone may run its parts."""
    warnings: Mapped[list[str]]
    status: Mapped[JobStatus] = mapped_column(default="queued")
    progress: Mapped[float] = mapped_column(default=0.0)
    cpu_s: Mapped[float]
    further_parts_s: Mapped[float]
    """With `cpu_s`, as in the job's estimate."""
    planned_s: Mapped[float] = mapped_column(default=0.0)
    done_s: Mapped[float] = mapped_column(default=0.0)
    """With `planned_s`, the price of its parts so far, and of the share of them that is done."""
    expected_s: Mapped[float]
    """The run time that was estimated when it was submitted."""
    served_s: Mapped[float] = mapped_column(server_default="0")
    """Its place in its organisation's queue; see store/shares.py."""
    cpu_used_s: Mapped[float | None]
    cpu_limit_s: Mapped[float | None]
    """The limit under which it was accepted."""
    verdict: Mapped[str | None]
    error: Mapped[str | None]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    reference: Mapped[str | None]
    tags: Mapped[list[str]] = mapped_column(ARRAY(Text), default=list)
    webhook_url: Mapped[str | None]
    webhook_attempts: Mapped[int] = mapped_column(default=0)
    webhook_error: Mapped[str | None]
    webhook_due_at: Mapped[datetime | None]
    """Set from the job's end until the webhook is delivered or given up."""


class JobTag(Table):
    """A job's tags again, in list order. With only an index on the array, a rare tag makes a list read every job."""

    __tablename__ = "job_tags"
    __table_args__ = (Index("jobs_by_tag", "organisation", "tag", "number", unique=True),)

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    tag: Mapped[str] = mapped_column(primary_key=True)
    organisation: Mapped[str]
    number: Mapped[int] = mapped_column(BigInteger)


class JobPart(Table):
    """A piece of work that one worker claims. A part with no `spec` combines those before it, or if first plans."""

    __tablename__ = "parts"
    __table_args__ = (
        Index("parts_waiting", "release", "turn", "queued_at", postgresql_where=text("status = 'queued'")),
        Index("parts_next", "job_id", "turn", postgresql_where=text("status = 'queued'")),
        Index("parts_leased", "lease_ends_at", postgresql_where=text("status = 'running'")),
        Index("parts_timed", "finished_at", postgresql_where=text("cost_s > 0.2")),
        CheckConstraint(
            f"status <> 'running' or release = '{_FIRST_RELEASE}' or starts_with(worker, release || ' ')",
            name="a worker leaves the parts of another release alone",
        ),
    )

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    release: Mapped[str] = mapped_column(server_default=_FIRST_RELEASE)
    """Its job's."""
    turn: Mapped[int]
    """Its position; or -1 if it plans or combines, and so goes before every other part."""
    queued_at: Mapped[datetime] = mapped_column(server_default=func.now())
    spec: Mapped[Document | None]
    cost_s: Mapped[float]
    status: Mapped[PartStatus] = mapped_column(default="queued")
    fraction: Mapped[float] = mapped_column(default=0.0)
    attempts: Mapped[int] = mapped_column(default=0)
    worker: Mapped[str | None]
    """The release, a space, and the process."""
    lease: Mapped[UUID | None]
    lease_ends_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    took_s: Mapped[float | None]
    cpu_used_s: Mapped[float | None]
    """With `took_s`, what its latest try has used so far."""
    partial: Mapped[Document | None] = mapped_column(deferred=True)
    """Kept until the job ends."""


class JobResult(Table):
    """A job's result, with its CDFs. Its files are drawn from it."""

    __tablename__ = "results"

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    document: Mapped[Document]


class JobFile(Table):
    """A file that has been drawn. It can always be drawn again, so no backup holds it."""

    __tablename__ = "files"

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    drawn_by: Mapped[str]
    content: Mapped[bytes]


class Worker(Table):
    """A worker that has checked in lately."""

    __tablename__ = "workers"
    __table_args__ = (
        CheckConstraint(f"release <> '{_FIRST_RELEASE}'", name="this worker is older than the database, so upgrade it"),
    )

    name: Mapped[str] = mapped_column(primary_key=True)
    release: Mapped[str] = mapped_column(server_default=_FIRST_RELEASE)
    processes: Mapped[int]
    seen_at: Mapped[datetime]
