"""Who did what. An entry is written in the transaction of the deed, and outlives its subject."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from sqlalchemy import select, text
from sqlalchemy.orm import Session

from core.types import Document
from store import organisations
from store.database import Database
from store.tables import Action, AuditEntry

_SHOWN = ("organisation", "action", "subject", "subject_id", "name", "key_id", "address", "request_id")


@dataclass(frozen=True)
class Actor:
    """With an organisation alone, it is the operator at the command line."""

    organisation: str
    key_id: str | None = None
    address: str | None = None
    request_id: str | None = None


def record(session: Session, actor: Actor, action: Action, subject: str, subject_id: object, name: str) -> None:
    number = organisations.next_number(session, actor.organisation)
    deed = {"action": action, "subject": subject, "subject_id": str(subject_id), "name": name}
    session.add(AuditEntry(**asdict(actor), **deed, number=number))


def entries(database: Database, organisation: str | None) -> Iterator[Document]:
    """Oldest first, a few in memory at a time, at whatever pace they are read."""
    query = select(AuditEntry).filter_by(**{"organisation": organisation} if organisation else {})
    ordered = query.order_by(AuditEntry.created_at, AuditEntry.number).execution_options(yield_per=500)
    with database.transaction() as session:
        session.execute(text("set local idle_in_transaction_session_timeout = 0"))
        for entry in session.scalars(ordered):
            yield {"created_at": entry.created_at.isoformat(), **{name: getattr(entry, name) for name in _SHOWN}}
