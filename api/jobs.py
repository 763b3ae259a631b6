"""Routes under /v1/jobs."""

from datetime import UTC, datetime
from typing import Annotated, Self
from uuid import UUID

from fastapi import APIRouter, BackgroundTasks, HTTPException, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy.orm import Session

from api.estimates import EstimateView
from api.openapi import SCENARIO_BODY, json_response
from api.requests import JsonBody, Page, PageCursor, PageLimit, UsesBroker, UsesDatabase, page_of
from api.submissions import with_submissions
from core import job_files
from core.limits.verdicts import Verdict
from core.registry import STUDIES, parse_scenario
from core.types import Document
from store import jobs, listing
from store.database import Database
from store.tables import UNFINISHED, Job, JobResult, JobStatus

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

_SCENARIOS = [study.scenario_type for study in STUDIES.values()]
_RESULTS = [study.result_type for study in STUDIES.values()]
_FILE_NAMES = sorted({name for kind in STUDIES for name in job_files.names(kind)})
_LEAST_SHARE_FOR_A_PACE = 0.1


class JobView(BaseModel):
    id: UUID
    kind: str
    name: str
    status: JobStatus
    progress: float
    eta_s: float | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None
    verdict: Verdict | None
    warnings: list[str]
    links: dict[str, str]

    @classmethod
    def of(cls, job: Job) -> Self:
        path = f"{router.prefix}/{job.id}"
        links = {name: f"{path}/{name}" for name in ("scenario", "cancel", "result", *job_files.names(job.kind))}
        stored = {name: getattr(job, name) for name in cls.model_fields if hasattr(job, name)}
        return cls(**stored, eta_s=_eta_s(job), links={"self": path, **links})


def _eta_s(job: Job) -> float | None:
    """Until the parts planned so far are done: by the estimate at first, and then by the job's own pace."""
    if job.status not in UNFINISHED:
        return None
    share = job.done_s / job.planned_s if job.planned_s else 0
    if job.started_at is None or share < _LEAST_SHARE_FOR_A_PACE:
        return round(job.expected_s * (1 - share), 1)
    return round(max((datetime.now(UTC) - job.started_at).total_seconds(), 0) * max(1 - share, 0) / share, 1)


@router.post("", status_code=202, openapi_extra=SCENARIO_BODY)
def submit_job(
    document: JsonBody, database: UsesDatabase, broker: UsesBroker, response: Response, later: BackgroundTasks
) -> JobView:
    """Checks a scenario and queues it. `ngso` and `gso` may each be `{"id": …}`, naming a stored submission."""
    scenario = parse_scenario(with_submissions(database, document))
    study = STUDIES[scenario.kind]
    estimate = study.estimate(scenario)
    parts = study.plan(scenario)
    with database.transaction() as session:
        expected_s = EstimateView.of(session, estimate).expected_run_time_s
        view = JobView.of(jobs.create(session, scenario, parts, estimate, expected_s))
    later.add_task(broker.wake, len(parts))
    response.headers["Location"] = view.links["self"]
    return view


@router.get("")
def list_jobs(
    database: UsesDatabase,
    status: JobStatus | None = None,
    kind: Annotated[str | None, Query(pattern=f"^({'|'.join(STUDIES)})$")] = None,
    verdict: Verdict | None = None,
    limit: PageLimit = 50,
    cursor: PageCursor = None,
) -> Page[JobView]:
    with database.transaction() as session:
        rows, next_cursor = listing.page(session, Job, limit, cursor, status=status, kind=kind, verdict=verdict)
        return page_of([JobView.of(job) for job in rows], next_cursor)


@router.get("/{job_id}")
def get_job(job_id: UUID, database: UsesDatabase) -> JobView:
    with database.transaction() as session:
        return JobView.of(_find(session, job_id))


@router.delete("/{job_id}", status_code=204)
def delete_job(job_id: UUID, database: UsesDatabase) -> None:
    """Removes the job and its result, stopping it first if it is running."""
    with database.transaction() as session:
        session.delete(_find(session, job_id, lock=True))


@router.post("/{job_id}/cancel")
def cancel_job(job_id: UUID, database: UsesDatabase) -> JobView:
    """Stops a job. Cancelling it again changes nothing; one that succeeded or failed gives 409."""
    with database.transaction() as session:
        job = _find(session, job_id, lock=True)
        jobs.end(session, job, "cancelled")
        if job.status != "cancelled":
            raise HTTPException(409, f"The job has already {job.status}.")
        return JobView.of(job)


@router.get("/{job_id}/scenario", openapi_extra=json_response(_SCENARIOS))
def get_scenario(job_id: UUID, database: UsesDatabase) -> JSONResponse:
    """The scenario, with every default filled in and stored submissions written out."""
    with database.transaction() as session:
        return JSONResponse(_find(session, job_id).scenario)


@router.get("/{job_id}/result", openapi_extra=json_response(_RESULTS))
def get_result(job_id: UUID, database: UsesDatabase) -> JSONResponse:
    """409 until the job has succeeded."""
    return JSONResponse(_result(database, job_id))


def _add_file_route(name: str) -> None:
    media_type = job_files.media_type(name)

    @router.get(
        f"/{{job_id}}/{name}",
        name=f"get_{name}",
        response_class=Response,
        responses={200: {"content": {media_type: {}}}},
    )
    def get_file(job_id: UUID, database: UsesDatabase) -> Response:
        result = _result(database, job_id)
        if name not in job_files.names(result["kind"]):
            raise HTTPException(404, f"A job of kind {result['kind']} has no {name}.")
        with database.transaction() as session:
            scenario = _find(session, job_id).scenario
        return Response(job_files.make(name, scenario, result), media_type=media_type)


for _name in _FILE_NAMES:
    _add_file_route(_name)


def _find(session: Session, job_id: UUID, lock: bool = False) -> Job:
    job = jobs.lock(session, job_id) if lock else session.get(Job, job_id)
    if job is None:
        raise HTTPException(404, "No job has this id.")
    return job


def _result(database: Database, job_id: UUID) -> Document:
    with database.transaction() as session:
        job, result = _find(session, job_id), session.get(JobResult, job_id)
        if result is None:
            raise HTTPException(409, f"The job has no result: its status is {job.status}. {job.error or ''}".strip())
        return result.document
