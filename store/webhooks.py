"""Where a webhook may go, and when it is tried."""

import random
from dataclasses import dataclass
from datetime import timedelta
from http import HTTPStatus
from uuid import UUID

import httpx
from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from core.types import Document
from store import organisations
from store.database import Database
from store.tables import Job

RETRY_DELAYS_S = (1, 5, 30, 120, 600, 3600, 6 * 3600, 24 * 3600, 24 * 3600, 24 * 3600)
TIMEOUT_S = 20
_JITTER = 0.25
_LONGEST_WAIT_ASKED_S = 24 * 3600
_OVERLOADED, _PAUSE_S = (429, 502, 504), 30
_HELD = timedelta(seconds=TIMEOUT_S + 20)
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
    organisation: str
    url: str
    secrets: list[str]
    event: Document


@dataclass(frozen=True)
class Failure:
    error: str
    status: int | None = None
    retry_after_s: float = 0


def claim_due(database: Database, most: int) -> list[Call]:
    """Should the caller die, each falls due again a little later."""
    due = select(Job).where(Job.webhook_due_at <= func.now()).order_by(Job.webhook_due_at).limit(most)
    with database.transaction() as session:
        claimed = session.scalars(due.with_for_update(skip_locked=True)).all()
        names = sorted({job.organisation for job in claimed})  # locked in one order by every worker
        secrets = {name: organisations.signing_secrets(session, name) for name in names}
        for job in claimed:
            job.webhook_attempts, job.webhook_due_at = job.webhook_attempts + 1, func.now() + _HELD
        return [_call(job, secrets[job.organisation]) for job in claimed]


def delay_s(attempt: int, asked_s: float) -> float:
    """Never less than the schedule, or than the receiver asked for. The jitter parts calls that failed together."""
    scheduled_s = RETRY_DELAYS_S[min(attempt, len(RETRY_DELAYS_S)) - 1]
    return max(scheduled_s, min(asked_s, _LONGEST_WAIT_ASKED_S)) * random.uniform(1, 1 + _JITTER)


def settle(database: Database, call: Call, failure: Failure | None) -> None:
    due_at = None
    if failure and failure.status != HTTPStatus.GONE and call.attempt <= len(RETRY_DELAYS_S):
        due_at = func.now() + timedelta(seconds=delay_s(call.attempt, failure.retry_after_s))
    with database.transaction() as session:
        latest = update(Job).filter_by(id=call.job_id, webhook_attempts=call.attempt)
        session.execute(latest.values(webhook_error=failure and failure.error, webhook_due_at=due_at))
        if failure:
            _spare_the_receiver(session, call, failure)


def _spare_the_receiver(session: Session, call: Call, failure: Failure) -> None:
    """Some answers speak for the organisation's other calls that wait for the same address."""
    same = select(Job.id).filter_by(organisation=call.organisation, webhook_url=call.url)
    waiting = same.where(Job.webhook_due_at.is_not(None), Job.id != call.job_id).with_for_update(skip_locked=True)
    others = update(Job).where(Job.id.in_(waiting)).execution_options(synchronize_session=False)
    if failure.status == HTTPStatus.GONE:
        session.execute(others.values(webhook_error=failure.error, webhook_due_at=None))
    elif failure.status in _OVERLOADED or failure.retry_after_s:
        pause_s = min(failure.retry_after_s, _LONGEST_WAIT_ASKED_S) or _PAUSE_S
        due_at = func.now() + func.make_interval(0, 0, 0, 0, 0, 0, pause_s * (1 + _JITTER * func.random()))
        session.execute(others.values(webhook_due_at=func.greatest(Job.webhook_due_at, due_at)))


def _call(job: Job, secrets: list[str]) -> Call:
    return Call(job.id, job.webhook_attempts, job.organisation, str(job.webhook_url), secrets, _event(job))


def _event(job: Job) -> Document:
    data = {"id": str(job.id), **{name: getattr(job, name) for name in _REPORTED}}
    ended_at = job.finished_at or job.created_at
    return {"type": f"job.{job.status}", "timestamp": ended_at.isoformat(), "data": data}
