"""Lists of stored rows, newest first, a page at a time."""

from typing import TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session

from store.tables import Listed

L = TypeVar("L", bound=Listed)


def page(
    session: Session, table: type[L], limit: int, cursor: int | None, **filters: str | None
) -> tuple[list[L], int | None]:
    """The rows before `cursor` that equal every filter given, and the next cursor if more remain."""
    query = select(table).filter_by(**{name: value for name, value in filters.items() if value is not None})
    if cursor is not None:
        query = query.where(table.number < cursor)
    rows = list(session.scalars(query.order_by(table.number.desc()).limit(limit + 1)))
    return rows[:limit], rows[limit - 1].number if len(rows) > limit else None
