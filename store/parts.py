"""A part's life: claimed atomically, leased by heartbeat, and tried a few times at most.

Each function is one or more whole transactions.
"""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple, TypeAlias
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, and_, exists, func, select, update
from sqlalchemy.orm import Session

from core.physics.constants import HOUR_S
from core.studies.common.interface import Part, Result
from core.types import Document
from store import jobs, logs, releases, shares
from store.database import DATABASE_DOWN, Database, require_disk_space
from store.tables import REQUEUED, UNFINISHED, Job, JobPart

logger = logging.getLogger(__name__)

Outcome: TypeAlias = Document | jobs.Plan | list[Part] | Result
"""A partial, a plan, further parts to run, or the result."""

MAX_ATTEMPTS = 4
SHORT_PART_S = 15
"""A part priced at up to this may run while a longer one pauses."""
_PARTIALS_AT_ONCE = 50
_TAKEN_OVER_AT_ONCE = 100
_OURS = JobPart.release == releases.THIS


class Usage(NamedTuple):
    """What one try of a part has used so far."""

    took_s: float = 0.0
    cpu_s: float = 0.0


@dataclass(frozen=True)
class Claim:
    job_id: UUID
    position: int
    attempt: int
    lease: UUID
    part: Part | None
    """None for the steps that plan the job and combine its partials."""

    @property
    def plans(self) -> bool:
        return self.part is None and self.position == 0

    @property
    def row(self) -> ColumnElement[bool]:
        """Matches the part only while this claim still holds it."""
        return and_(JobPart.job_id == self.job_id, JobPart.position == self.position, JobPart.lease == self.lease)


def claim_next(database: Database, worker: str, lease_s: float, paused: Claim | None = None) -> Claim | None:
    """With `paused`, only a short part whose turn comes before that one's."""
    with database.transaction() as session:
        row = _lock_next(session, paused)
        if row is None:
            return None
        part = None if row.spec is None else Part(row.spec, row.cost_s)
        claim = Claim(row.job_id, row.position, row.attempts + 1, uuid4(), part)
        row.status, row.lease, row.attempts = "running", claim.lease, claim.attempt
        row.worker, row.took_s, row.cpu_used_s = f"{releases.THIS} {worker}", 0.0, 0.0
        row.lease_ends_at = func.now() + timedelta(seconds=lease_s)
    with suppress(*DATABASE_DOWN), database.transaction() as session:  # the claim stands
        jobs.note_progress(session, claim.job_id)
    return claim


def _lock_next(session: Session, paused: Claim | None) -> JobPart | None:
    """Planning and combining go first: they are brief, and a whole job waits for each."""
    waits = and_(_OURS, JobPart.status == "queued", *([JobPart.cost_s <= SHORT_PART_S] if paused else []))
    first = select(JobPart).where(waits).limit(1).with_for_update(skip_locked=True)
    row = session.scalar(first.where(JobPart.turn == jobs.FIRST_TURN).order_by(JobPart.queued_at))
    taken: list[UUID] = []  # by other workers, at this very moment
    while row is None:
        has_work = and_(exists().where(JobPart.job_id == Job.id, waits), Job.id.not_in(taken))
        if (job_id := shares.next_job(session, has_work, paused.job_id if paused else None)) is None:
            return None
        row = session.scalar(first.where(JobPart.job_id == job_id).order_by(JobPart.turn))
        taken.append(job_id)
    return row


def heartbeat(database: Database, claim: Claim, fraction: float, lease_s: float, usage: Usage) -> bool:
    """Renews the lease. False if the job has ended or the part has gone to another worker."""
    with database.transaction() as session:
        job, lease_ends_at = jobs.lock(session, claim.job_id), func.now() + timedelta(seconds=lease_s)
        if job is None or not (more := _update(session, claim, usage, fraction=fraction, lease_ends_at=lease_ends_at)):
            return False
        jobs.note_progress(session, job.id)
        return _charge(session, job, more)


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


def finish(database: Database, claim: Claim, outcome: Outcome, usage: Usage) -> int:
    """Stores the outcome, unless the claim is lost. Returns how many parts it readied."""
    with database.transaction() as session:
        job, partial = jobs.lock(session, claim.job_id), outcome if isinstance(outcome, dict) else None
        done = {"status": "done", "fraction": 1.0, "lease": None, "partial": partial, "finished_at": func.now()}
        if job is None or not (more := _update(session, claim, usage, **done)):
            return 0
        ready = _follow(session, job, outcome)
        return ready if _charge(session, job, more) else 0


def _follow(session: Session, job: Job, outcome: Outcome) -> int:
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
    if job_ids:
        require_disk_space(database)  # without it no lease can be renewed, and that is no part's fault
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


def _update(session: Session, claim: Claim, usage: Usage, **values: Any) -> Usage | None:
    """For a locked job. Returns what the part has used since it last said; None if the claim is lost."""
    if (said := session.execute(select(JobPart.took_s, JobPart.cpu_used_s).where(claim.row)).one_or_none()) is None:
        return None
    session.execute(update(JobPart).where(claim.row).values(took_s=usage.took_s, cpu_used_s=usage.cpu_s, **values))
    return Usage(*(max(now - (before or 0), 0) for now, before in zip(usage, said, strict=True)))


def _charge(session: Session, job: Job, usage: Usage) -> bool:
    """Fails the job if it has now passed its limit. Returns whether it goes on."""
    job.cpu_used_s = used_s = (job.cpu_used_s or 0) + usage.cpu_s
    if job.status in UNFINISHED and job.cpu_limit_s is not None and used_s > job.cpu_limit_s:
        error = (
            f"The job was stopped at {100 * job.progress:.0f} %, having passed this service's limit of "
            f"{job.cpu_limit_s / HOUR_S:g} CPU hours; its estimate was {job.cpu_s / HOUR_S:.3g}. Shorten the run or "
            "cap its duration, or ask the operator to raise ARCGUARD_MAX_CPU_HOURS."
        )
        logger.warning(error)
        jobs.end(session, job, "failed", error)
    shares.charge(session, job, usage.took_s)
    return job.status in UNFINISHED
