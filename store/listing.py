"""An organisation's rows: one by its id, or a list, newest first, a page at a time."""

from typing import Any, TypeVar
from uuid import UUID

from sqlalchemy import ColumnElement, exists, select
from sqlalchemy.orm import Session

from store.tables import Job, JobTag, Listed, Owned

L = TypeVar("L", bound=Listed)
R = TypeVar("R", bound=Owned)


def find(
    session: Session, table: type[L], organisation: str, row_id: UUID, lock: bool = False, **equal: Any
) -> L | None:
    """Another organisation's row is not found."""
    query = select(table).filter_by(id=row_id, organisation=organisation, **equal)
    return session.scalar(query.with_for_update() if lock else query)


def page(
    session: Session,
    table: type[R],
    organisation: str,
    limit: int,
    cursor: int | None,
    *conditions: ColumnElement[bool],
    **equal: str | None,
) -> tuple[list[R], int | None]:
    """The rows before `cursor` that pass every filter given, and the next cursor if more remain."""
    given = {name: value for name, value in equal.items() if value is not None}
    query = select(table).filter_by(organisation=organisation, **given).where(*conditions)
    if cursor is not None:
        query = query.where(table.number < cursor)
    rows = list(session.scalars(query.order_by(table.number.desc()).limit(limit + 1)))
    return rows[:limit], rows[limit - 1].number if len(rows) > limit else None


def has_tag(organisation: str, tag: str, cursor: int | None) -> ColumnElement[bool]:
    """A condition for a page of jobs. The cursor is repeated so that the scan of tags starts there too."""
    tagged = exists().where(JobTag.organisation == organisation, JobTag.tag == tag, JobTag.number == Job.number)
    return tagged if cursor is None else tagged.where(JobTag.number < cursor)
