"""Where a webhook may go, and when it is tried."""

from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

import httpx
from sqlalchemy import func, select, update

from core.types import Document
from store import organisations
from store.database import Database
from store.tables import Job

RETRY_DELAYS_S = (1, 5, 30, 120, 600, 3600, 6 * 3600, 24 * 3600)
_HELD = timedelta(seconds=30)
_REPORTED = ("kind", "name", "status", "verdict", "error", "reference", "tags")


def is_permitted(address: str, hosts: frozenset[str]) -> bool:
    """The address is read by the library that will call it, so the two cannot differ about its host."""
    try:
        url = httpx.URL(address)
        host = url.raw_host.decode()
    except (httpx.InvalidURL, ValueError):
        return False
    if url.scheme not in ("http", "https") or url.userinfo or not (url.port is None or 0 < url.port < 2**16):
        return False
    host = f"[{host}]" if ":" in host else host
    return host in hosts or f"{host}:{url.port or (443 if url.scheme == 'https' else 80)}" in hosts


@dataclass(frozen=True)
class Call:
    job_id: UUID
    attempt: int
    url: str
    secret: str
    event: Document


def claim_due(database: Database, most: int) -> list[Call]:
    """Should the caller die, each falls due again a little later."""
    due = select(Job).where(Job.webhook_due_at <= func.now()).order_by(Job.webhook_due_at).limit(most)
    with database.transaction() as session:
        claimed = session.scalars(due.with_for_update(skip_locked=True)).all()
        names = sorted({job.organisation for job in claimed})  # locked in one order by every worker
        secrets = {name: organisations.webhook_secret(session, name) for name in names}
        for job in claimed:
            job.webhook_attempts, job.webhook_due_at = job.webhook_attempts + 1, func.now() + _HELD
        return [
            Call(job.id, job.webhook_attempts, str(job.webhook_url), secrets[job.organisation], _event(job))
            for job in claimed
        ]


def settle(database: Database, call: Call, error: str | None) -> None:
    again = error is not None and call.attempt <= len(RETRY_DELAYS_S)
    due_at = func.now() + timedelta(seconds=RETRY_DELAYS_S[call.attempt - 1]) if again else None
    with database.transaction() as session:
        latest = update(Job).filter_by(id=call.job_id, webhook_attempts=call.attempt)
        session.execute(latest.values(webhook_error=error, webhook_due_at=due_at))


def _event(job: Job) -> Document:
    data = {"id": str(job.id), **{name: getattr(job, name) for name in _REPORTED}}
    ended_at = job.finished_at or job.created_at
    return {"type": f"job.{job.status}", "timestamp": ended_at.isoformat(), "data": data}
