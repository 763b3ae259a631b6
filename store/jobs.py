"""A job's life: queued, running, then succeeded, failed or cancelled for good.

A job is locked before its parts and its organisation, and those before a share, so that no transactions wait in a ring.
"""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.orm import Session

from core.studies.common.interface import Estimate, Part, Result, Scenario, share_done
from store import releases, shares
from store.tables import UNFINISHED, Job, JobPart, JobResult, JobStatus, JobTag

ENDINGS = "arcguard_job_ended"
"""The channel on which PostgreSQL tells listeners the id of each job that ends."""
FIRST_TURN = -1
_PLANNED_AGAIN = "The service changed to another release of Arcguard, so this job has started again from its scenario."


@dataclass(frozen=True)
class Plan:
    """What this release makes of a job that it has taken over."""

    scenario: Scenario
    estimate: Estimate
    parts: list[Part]


def create(session: Session, scenario: Scenario, parts: list[Part], estimate: Estimate, **columns: Any) -> Job:
    job = Job(
        kind=scenario.kind,
        name=scenario.name,
        scenario=scenario.document(),
        release=releases.THIS,
        warnings=estimate.warnings,
        cpu_s=estimate.cpu_s,
        further_parts_s=estimate.further_parts_s,
        served_s=shares.join(session, columns["organisation"]),
        cpu_used_s=0.0,
        **columns,
    )
    session.add(job)
    session.flush()
    session.add_all(
        JobTag(job_id=job.id, tag=tag, organisation=job.organisation, number=job.number) for tag in job.tags
    )
    add_parts(session, job.id, parts)
    return job


def add_parts(session: Session, job_id: UUID, parts: list[Part]) -> None:
    if not parts:
        raise ValueError("the study asked for no parts and gave no result")
    rows = [
        {"job_id": job_id, "position": position, "turn": position, "spec": part.spec, "cost_s": part.cost_s}
        for position, part in enumerate(parts, start=_part_count(session, job_id))
    ]
    session.execute(insert(JobPart).values(release=releases.THIS), rows)


def add_deciding_part(session: Session, job_id: UUID) -> None:
    """It combines the parts before it, or plans the job if there are none."""
    position = _part_count(session, job_id)
    session.add(JobPart(job_id=job_id, position=position, release=releases.THIS, turn=FIRST_TURN, cost_s=0.0))


def take_over(session: Session, job: Job) -> None:
    """Drops all that another release did for a locked job. A worker on one of its parts stops at its next heartbeat."""
    session.execute(delete(JobPart).where(JobPart.job_id == job.id))
    job.release, job.planned_s, job.done_s, job.cpu_used_s = releases.THIS, 0.0, 0.0, 0.0
    add_deciding_part(session, job.id)


def start_again(session: Session, job: Job, plan: Plan) -> None:
    """The scenario gains this release's defaults, so that it is the one whose hash the result will give."""
    estimate = plan.estimate
    job.scenario, job.warnings = plan.scenario.document(), [*estimate.warnings, _PLANNED_AGAIN]
    job.expected_s *= estimate.cpu_s / job.cpu_s if job.cpu_s else 1
    job.cpu_s, job.further_parts_s = estimate.cpu_s, estimate.further_parts_s
    job.started_at = job.started_at and session.scalar(select(func.now()))  # its pace is reckoned from this
    add_parts(session, job.id, plan.parts)


def unfinished(session: Session, organisation: str) -> int:
    return session.scalar(select(func.count()).where(Job.organisation == organisation, Job.status.in_(UNFINISHED))) or 0


def lock(session: Session, job_id: UUID) -> Job | None:
    return session.get(Job, job_id, with_for_update=True, populate_existing=True)


def note_progress(session: Session, job_id: UUID) -> None:
    """Marks the job as running. Progress never falls, even if a part starts again or more are added."""
    prices = select(func.sum(JobPart.cost_s), func.sum(JobPart.cost_s * JobPart.fraction))
    planned_s, done_s = session.execute(prices.where(JobPart.job_id == job_id)).one()
    expected = session.execute(select(Job.cpu_s, Job.further_parts_s).where(Job.id == job_id)).one_or_none()
    if not planned_s or expected is None:
        return
    progress = share_done(done_s, planned_s, *expected)
    session.execute(
        update(Job)
        .where(Job.id == job_id, Job.status.in_(UNFINISHED))
        .values(
            status="running",
            planned_s=planned_s,
            done_s=done_s,
            started_at=func.coalesce(Job.started_at, func.now()),
            progress=func.greatest(Job.progress, progress),
        )
    )


def succeed(session: Session, job: Job, result: Result) -> None:
    session.add(JobResult(job_id=job.id, document=result.document()))
    job.verdict, job.warnings, job.progress = result.verdict, result.warnings, 1.0
    end(session, job, "succeeded")


def end(session: Session, job: Job, status: JobStatus, error: str | None = None) -> None:
    """Ends a locked job, unless it has ended. A worker on one of its parts stops at its next heartbeat."""
    if job.status not in UNFINISHED:
        return
    job.status, job.error, job.finished_at = status, error, session.scalar(select(func.now()))
    job.webhook_due_at = job.finished_at if job.webhook_url else None
    session.execute(select(func.pg_notify(ENDINGS, str(job.id))))
    session.execute(delete(JobPart).where(JobPart.job_id == job.id, JobPart.status != "done"))
    session.execute(update(JobPart).where(JobPart.job_id == job.id).values(partial=None))


def _part_count(session: Session, job_id: UUID) -> int:
    return session.scalar(select(func.count()).where(JobPart.job_id == job_id)) or 0
