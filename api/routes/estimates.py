"""POST /v1/estimates: what a scenario would take, without queueing it."""

from typing import Self

from fastapi import APIRouter
from sqlalchemy.orm import Session

from api.common.admission import checked_scenario
from api.common.requests import Caller, JsonBody, UsesDatabase, UsesSettings
from api.routes.openapi import SCENARIO_BODY
from api.routes.submissions import with_submissions
from core.studies.common.interface import Estimate
from store import capacity

router = APIRouter(tags=["jobs"])

_HANDLING_S = 0.2


class EstimateView(Estimate):
    """Run times are for this service's workers with nothing else to do, and with their kernels compiled."""

    workers: int
    expected_run_time_s: float
    """For `duration_s`."""
    max_run_time_s: float
    """For `max_duration_s`."""

    @classmethod
    def of(cls, session: Session, estimate: Estimate) -> Self:
        workers, pace = capacity.processes(session), capacity.pace(session)
        expected_s, most_s = (
            round(_HANDLING_S + pace * max(cpu_s / max(workers, 1), estimate.longest_part_s), 1)
            for cpu_s in (estimate.cpu_s, estimate.max_cpu_s)
        )
        return cls(**estimate.model_dump(), workers=workers, expected_run_time_s=expected_s, max_run_time_s=most_s)


@router.post("/v1/estimates", openapi_extra=SCENARIO_BODY)
def estimate_job(document: JsonBody, caller: Caller, database: UsesDatabase, settings: UsesSettings) -> EstimateView:
    """Checks a scenario as a job would be checked, and says how long it would take."""
    _, estimate = checked_scenario(with_submissions(database, caller, document), settings)
    with database.transaction() as session:
        return EstimateView.of(session, estimate)
