"""Deletes in bulk, for the operator. Nothing expires by itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from typing import Any, TypeAlias

from sqlalchemy import ColumnElement, Select, func, select, text

from core.types import Document
from store import audit, jobs
from store.audit import Actor
from store.database import Database
from store.tables import UNFINISHED, Job, JobFile, JobStatus, Organisation, Submission, Table

_Stored: TypeAlias = type[Job] | type[Submission]
_AT_ONCE = 100


@dataclass(frozen=True)
class Choice:
    """What passes every filter that is given."""

    older_than: timedelta | None = None
    organisation: str | None = None
    statuses: tuple[JobStatus, ...] = ()
    """With none, every job that has ended."""
    submissions: bool = False

    def conditions(self, table: _Stored) -> Iterator[ColumnElement[bool]]:
        if table is Job:
            yield Job.status.in_(self.statuses) if self.statuses else Job.status.not_in(UNFINISHED)
        if self.organisation is not None:
            yield table.organisation == self.organisation
        if self.older_than is not None:
            since = func.coalesce(Job.finished_at, Job.created_at) if table is Job else table.created_at
            yield since < func.now() - self.older_than


def purge(database: Database, choice: Choice, dry_run: bool) -> Iterator[Document]:
    """Tells of each thing once it is gone. It works in short transactions, so the service may go on meanwhile."""
    tables: list[_Stored] = [Job, Submission] if choice.submissions else [Job]
    for table in tables:
        chosen = select(table.id).where(*choice.conditions(table)).order_by(table.organisation, table.number)
        with database.transaction() as session:
            ids = iter(session.scalars(chosen).all())
        while batch := list(islice(ids, _AT_ONCE)):
            yield from _delete(database, chosen.with_only_columns(table).where(table.id.in_(batch)), dry_run)


def _delete(database: Database, query: "Select[Any]", dry_run: bool) -> list[Document]:
    with database.transaction() as session:
        rows = session.scalars(query if dry_run else query.with_for_update()).all()
        gone = [_described(row) for row in rows]
        for row, said in [] if dry_run else zip(rows, gone, strict=True):
            if isinstance(row, Job):
                jobs.end(session, row, "cancelled")
            audit.record(session, Actor(row.organisation), "deleted", said["subject"], row.id, row.name)
            session.delete(row)
    return gone


def _described(row: Job | Submission) -> Document:
    subject, status = ("job", row.status) if isinstance(row, Job) else (row.kind, None)
    facts = {"created_at": row.created_at.isoformat(timespec="seconds"), "organisation": row.organisation}
    return {"id": str(row.id), "subject": subject, "status": status, **facts, "name": row.name}


def free_space(database: Database, compact: bool) -> None:
    """Lets the database use again what was deleted; with `compact`, gives it back to the disk.

    Compacting locks each table in turn, and copies it. So the drawn files go first, and then the smallest table.
    """
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        if compact:
            connection.execute(text(f"truncate {JobFile.__tablename__}"))
        sizes = {name: connection.scalar(select(func.pg_total_relation_size(name))) for name in Table.metadata.tables}
        for name in sorted(sizes, key=lambda name: sizes[name] or 0):
            connection.execute(text(f"vacuum ({'full, ' * compact}analyze) {name}"))


def knows(database: Database, organisation: str) -> bool:
    with database.transaction() as session:
        return session.get(Organisation, organisation) is not None


def size_bytes(database: Database) -> int:
    with database.transaction() as session:
        return int(session.scalar(select(func.pg_database_size(func.current_database()))) or 0)
