"""A part's life: claimed atomically, leased by heartbeat, and tried a few times at most.

Each function is one or more whole transactions.
"""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, and_, exists, func, select, update
from sqlalchemy.orm import Session

from core.studies.common.interface import Part, Result
from core.types import Document
from store import jobs, logs, releases
from store.database import Database
from store.tables import REQUEUED, Job, JobPart

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 4
_PARTIALS_AT_ONCE = 50
_TAKEN_OVER_AT_ONCE = 100
_OURS = JobPart.release == releases.THIS


@dataclass(frozen=True)
class Claim:
    job_id: UUID
    position: int
    attempt: int
    lease: UUID
    part: Part | None
    """None for the steps that plan the job and combine its partials."""
    started: float = field(default_factory=time.monotonic)

    @property
    def plans(self) -> bool:
        return self.part is None and self.position == 0

    @property
    def row(self) -> ColumnElement[bool]:
        """Matches the part only while this claim still holds it."""
        return and_(JobPart.job_id == self.job_id, JobPart.position == self.position, JobPart.lease == self.lease)


def claim_next(database: Database, worker: str, lease_s: float, most_cost_s: float | None = None) -> Claim | None:
    with database.transaction() as session:
        waiting = select(JobPart).where(_OURS, JobPart.status == "queued").order_by(JobPart.turn, JobPart.queued_at)
        if most_cost_s is not None:
            waiting = waiting.where(JobPart.cost_s <= most_cost_s)
        row = session.scalar(waiting.limit(1).with_for_update(skip_locked=True))
        if row is None:
            return None
        part = None if row.spec is None else Part(row.spec, row.cost_s)
        claim = Claim(row.job_id, row.position, row.attempts + 1, uuid4(), part)
        row.status, row.lease, row.attempts = "running", claim.lease, claim.attempt
        row.worker = f"{releases.THIS} {worker}"
        row.lease_ends_at = func.now() + timedelta(seconds=lease_s)
    with database.transaction() as session:
        jobs.note_progress(session, claim.job_id)
    return claim


def heartbeat(database: Database, claim: Claim, fraction: float, lease_s: float) -> bool:
    """Renews the lease. False if the job has ended or the part has gone to another worker."""
    with database.transaction() as session:
        jobs.lock(session, claim.job_id)
        held = _update(session, claim, fraction=fraction, lease_ends_at=func.now() + timedelta(seconds=lease_s))
        jobs.note_progress(session, claim.job_id)
        return held


def scenario_of(database: Database, job_id: UUID) -> Document | None:
    with database.transaction() as session:
        return session.scalar(select(Job.scenario).where(Job.id == job_id))


def partials(database: Database, job_id: UUID) -> Iterator[Document]:
    """In part order, a few in memory at a time."""
    ordered = select(JobPart.position, JobPart.partial).where(JobPart.job_id == job_id).order_by(JobPart.position)
    after = -1
    while True:
        with database.transaction() as session:
            rows = session.execute(ordered.where(JobPart.position > after).limit(_PARTIALS_AT_ONCE)).all()
        yield from (partial for _, partial in rows if partial is not None)
        if len(rows) < _PARTIALS_AT_ONCE:
            return
        after = rows[-1].position


def finish(database: Database, claim: Claim, outcome: Document | jobs.Plan | list[Part] | Result) -> int:
    """Stores a partial, parts to run or the result, unless the claim is lost. Returns how many parts it readied."""
    with database.transaction() as session:
        job, partial = jobs.lock(session, claim.job_id), outcome if isinstance(outcome, dict) else None
        timing = {"finished_at": func.now(), "took_s": time.monotonic() - claim.started}
        if job is None or not _update(
            session, claim, status="done", fraction=1.0, lease=None, partial=partial, **timing
        ):
            return 0
        if isinstance(outcome, Result):
            jobs.succeed(session, job, outcome)
            return 0
        if isinstance(outcome, jobs.Plan):
            jobs.start_again(session, job, outcome)
            return len(outcome.parts)
        if isinstance(outcome, list):
            jobs.add_parts(session, job.id, outcome)
            return len(outcome)
        jobs.note_progress(session, job.id)
        if session.scalar(select(exists().where(JobPart.job_id == job.id, JobPart.status != "done"))):
            return 0
        jobs.add_deciding_part(session, job.id)
        return 1


def fail(database: Database, claim: Claim, error: str) -> None:
    with database.transaction() as session:
        job = jobs.lock(session, claim.job_id)
        if job is not None and session.scalar(select(exists().where(claim.row))):
            jobs.end(session, job, "failed", error)


def recover(database: Database) -> None:
    """Requeues the parts whose lease ran out, or fails their job after the last try."""
    expired = and_(_OURS, JobPart.status == "running", JobPart.lease_ends_at < func.now())
    with database.transaction() as session:
        job_ids = session.scalars(select(JobPart.job_id).where(expired).distinct()).all()
    for job_id in job_ids:
        with logs.about(job_id=job_id), database.transaction() as session:
            job, lapsed = jobs.lock(session, job_id), and_(expired, JobPart.job_id == job_id)
            spent = session.scalar(select(func.min(JobPart.position)).where(lapsed, JobPart.attempts >= MAX_ATTEMPTS))
            if job is not None and spent is not None:
                error = (
                    f"Part {spent + 1} of the job was started {MAX_ATTEMPTS} times, and each time its worker stopped "
                    "before finishing. The worker may be running out of memory; see its log."
                )
                logger.error(error)
                jobs.end(session, job, "failed", error)
            elif session.scalar(update(JobPart).where(lapsed).values(REQUEUED).returning(JobPart.job_id)):
                logger.warning("A worker fell silent; its part waits again")


def take_over(database: Database) -> None:
    """Replaces the parts of some jobs of retired releases, each with one part that plans the job again."""
    for _ in range(_TAKEN_OVER_AT_ONCE):
        with database.transaction() as session:
            job = session.scalar(releases.to_take_over().limit(1).with_for_update(of=Job, skip_locked=True))
            if job is None:
                return
            with logs.about(job_id=job.id):
                logger.info("The job is of release %s, so release %s plans it again", job.release, releases.THIS)
            jobs.take_over(session, job)


def waiting(database: Database) -> int:
    with database.transaction() as session:
        return session.scalar(select(func.count()).where(_OURS, JobPart.status == "queued")) or 0


def _update(session: Session, claim: Claim, **values: Any) -> bool:
    return session.scalar(update(JobPart).where(claim.row).values(values).returning(JobPart.position)) is not None
