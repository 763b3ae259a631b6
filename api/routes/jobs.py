"""Routes that submit, list, follow, cancel and delete jobs."""

import asyncio
import time
from contextlib import suppress
from dataclasses import asdict
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, HTTPException, Query, Request, Response
from sqlalchemy.orm import Session
from starlette.concurrency import run_in_threadpool

from api.common import admission
from api.common.endings import Endings
from api.common.idempotency import IdempotencyKey, Once
from api.common.requests import Caller, JsonBody, Page, PathPrefix, UsesBroker, UsesDatabase, UsesSettings, page_of
from api.routes.estimates import EstimateView
from api.routes.job_views import PATH, Filters, JobView, Labels
from api.routes.openapi import SCENARIO_BODY
from api.routes.submissions import with_submissions
from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.studies.registry import STUDIES
from store import audit, jobs, listing, logs, organisations, webhooks
from store.audit import Actor
from store.settings import Policy
from store.tables import UNFINISHED, Job

router = APIRouter(prefix=PATH, tags=["jobs"])

_LOOK_AGAIN_S = 5


@router.post("", status_code=202, openapi_extra=SCENARIO_BODY)
def submit_job(
    document: JsonBody,
    labels: Annotated[Labels, Query()],
    caller: Caller,
    database: UsesDatabase,
    broker: UsesBroker,
    settings: UsesSettings,
    response: Response,
    key: IdempotencyKey = None,
) -> JobView:
    """Checks a scenario and queues it. `ngso`, `gso` and `mask` may each be `{"id": …}`, naming a stored submission."""
    once, owner = Once.of(key, document, labels.model_dump()), caller.organisation

    def earlier_or_room(session: Session) -> Job | None:
        job = once.earlier(session, Job, response, organisation=owner)
        if job is None:
            admission.require_room(session, owner, settings)
        return job

    with database.transaction() as session:
        job = earlier_or_room(session)
    if job is None:
        columns = {"organisation": owner, **asdict(once), **_columns(labels, settings)}
        columns["cpu_limit_s"] = settings.max_cpu_hours * HOUR_S
        scenario, estimate = admission.checked_scenario(with_submissions(database, caller, document), settings)
        parts = STUDIES[scenario.kind].plan(scenario)
        with database.transaction() as session:
            expected_s = EstimateView.of(session, estimate).expected_run_time_s
            number = organisations.next_number(session, owner)
            if (job := earlier_or_room(session)) is None:
                job = jobs.create(session, scenario, parts, estimate, number=number, expected_s=expected_s, **columns)
                audit.record(session, caller, "submitted", "job", job.id, job.name)
        broker.wake_soon(len(parts))
    logs.note(job_id=job.id)
    view = JobView.of(job, settings.path_prefix)
    response.headers["Location"] = view.links["self"]
    return view


def _columns(labels: Labels, policy: Policy) -> dict[str, object]:
    if labels.webhook_url is not None and not webhooks.is_permitted(labels.webhook_url, policy.webhook_hosts):
        allowed = "http or https, with no user name, on a host that the operator lists in ARCGUARD_WEBHOOK_HOSTS"
        raise refusal("webhook_url", "This service does not call that address", None, allowed)
    return {"reference": labels.reference, "tags": list(dict.fromkeys(labels.tag)), "webhook_url": labels.webhook_url}


@router.get("")
def list_jobs(
    filters: Annotated[Filters, Query()], caller: Caller, database: UsesDatabase, prefix: PathPrefix
) -> Page[JobView]:
    """Your organisation's jobs that pass every filter, newest first."""
    equal = filters.model_dump(exclude={"tag", "limit", "cursor"})
    tagged = [listing.has_tag(caller.organisation, tag, filters.cursor) for tag in filters.tag]
    with database.transaction() as session:
        rows, more = listing.page(session, Job, caller.organisation, filters.limit, filters.cursor, *tagged, **equal)
    return page_of([JobView.of(job, prefix) for job in rows], more)


@router.get("/{job_id}")
async def get_job(
    job_id: UUID,
    caller: Caller,
    database: UsesDatabase,
    prefix: PathPrefix,
    request: Request,
    wait: Annotated[float, Query(ge=0, le=300, description="Seconds to wait for the job to end.")] = 0,
) -> JobView:
    """With `wait`, the answer comes as soon as the job has ended, or else when the time is up."""
    endings: Endings = request.app.state.endings
    deadline = time.monotonic() + wait

    def look() -> JobView:
        with database.transaction() as session:
            return JobView.of(find_job(session, caller, job_id), prefix)

    with endings.watching(job_id) as ended:
        while True:
            ended.clear()
            view, left_s = await run_in_threadpool(look), deadline - time.monotonic()
            if view.status not in UNFINISHED or left_s <= 0 or endings.closed or await request.is_disconnected():
                return view
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), min(left_s, _LOOK_AGAIN_S))


@router.delete("/{job_id}", status_code=204)
def delete_job(job_id: UUID, caller: Caller, database: UsesDatabase) -> None:
    """Removes the job and its result, stopping it first if it is running."""
    with database.transaction() as session:
        job = find_job(session, caller, job_id, lock=True)
        jobs.end(session, job, "cancelled")
        audit.record(session, caller, "deleted", "job", job.id, job.name)
        session.delete(job)


@router.post("/{job_id}/cancel")
def cancel_job(job_id: UUID, caller: Caller, database: UsesDatabase, prefix: PathPrefix) -> JobView:
    """Stops a job. Cancelling it again changes nothing; one that succeeded or failed gives 409."""
    with database.transaction() as session:
        job = find_job(session, caller, job_id, lock=True)
        if job.status in UNFINISHED:
            jobs.end(session, job, "cancelled")
            audit.record(session, caller, "cancelled", "job", job.id, job.name)
        elif job.status != "cancelled":
            raise HTTPException(409, f"The job has already {job.status}.")
        return JobView.of(job, prefix)


def find_job(session: Session, caller: Actor, job_id: UUID, lock: bool = False) -> Job:
    logs.note(job_id=job_id)
    job = listing.find(session, Job, caller.organisation, job_id, lock)
    if job is None:
        raise HTTPException(404, "No job has this id.")
    return job
