"""Routes that give a job's scenario, result and files."""

from uuid import UUID

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from api.common.requests import Caller, UsesDatabase
from api.routes.job_views import PATH
from api.routes.jobs import find_job
from api.routes.openapi import json_response
from core.studies import job_files
from core.studies.answers import JobAnswer
from core.studies.registry import STUDIES
from store import files
from store.tables import Job, JobResult

router = APIRouter(prefix=PATH, tags=["results"])

_SCHEMAS = {"application/json": {"schema": {"type": ["object", "null"], "description": "A scenario, if there is one."}}}
_SHOWN_IN_A_BROWSER = ("text/html", "image/")


@router.get("/{job_id}/scenario", openapi_extra=json_response([study.scenario_type for study in STUDIES.values()]))
def get_scenario(job_id: UUID, caller: Caller, database: UsesDatabase) -> JSONResponse:
    """The scenario, with every default filled in and stored submissions written out."""
    with database.transaction() as session:
        return JSONResponse(find_job(session, caller, job_id).scenario)


@router.get("/{job_id}/result", openapi_extra=json_response([study.result_type for study in STUDIES.values()]))
def get_result(job_id: UUID, caller: Caller, database: UsesDatabase) -> JSONResponse:
    """409 until the job has succeeded."""
    with database.transaction() as session:
        _require_result(find_job(session, caller, job_id))
        if (result := session.get(JobResult, job_id)) is None:  # deleted at this very moment
            raise HTTPException(404, "No job has this id.")
        return JSONResponse(result.document)


@router.get("/{job_id}/answer")
def get_answer(job_id: UUID, caller: Caller, database: UsesDatabase) -> JobAnswer:
    """The few lines with which the report opens, and the jobs that could follow. 409 until the job has succeeded."""
    with database.transaction() as session:
        _require_result(find_job(session, caller, job_id))
        if (sources := files.sources(session, job_id)) is None:
            raise HTTPException(404, "No job has this id.")
    return job_files.answer_of(*sources)


def _require_result(job: Job) -> None:
    if job.status != "succeeded":
        raise HTTPException(409, f"The job has no result: its status is {job.status}. {job.error or ''}".strip())


def _add_file_route(name: str) -> None:
    media_type, kinds = job_files.media_type(name), [kind for kind in STUDIES if name in job_files.possible_names(kind)]
    disposition = "inline" if media_type.startswith(_SHOWN_IN_A_BROWSER) else "attachment"

    @router.get(
        f"/{{job_id}}/{name}",
        name=f"get_{name.replace('.', '_').replace('-', '_')}",
        summary=f"Get {name}",
        description=f"For a job of kind {', '.join(kinds)}. 409 until it has succeeded.",
        response_class=Response,
        responses={200: {"content": {media_type: _SCHEMAS.get(media_type, {})}}},
    )
    async def get_file(job_id: UUID, caller: Caller, database: UsesDatabase, request: Request) -> Response:
        def kept() -> bytes | None:
            with database.transaction() as session:
                job = find_job(session, caller, job_id)
                if job.kind not in kinds:
                    raise HTTPException(404, f"A job of kind {job.kind} has no {name}.")
                _require_result(job)
                return files.one(session, job_id, name)

        async with request.app.state.file_readers:
            content = await run_in_threadpool(kept)
        if content is None:
            content = await request.app.state.drawers.draw(request, caller.organisation, job_id, name)
        headers = {"Content-Disposition": f'{disposition}; filename="arcguard-{job_id.hex[:8]}-{name}"'}
        return Response(content, headers=headers, media_type=media_type)


for _name in sorted({name for kind in STUDIES for name in job_files.possible_names(kind)}):
    _add_file_route(_name)
