"""A job as callers see it, and the query parameters that label and find it."""

from datetime import UTC, datetime
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from core.limits.verdicts import Verdict
from core.studies import job_files
from core.studies.registry import STUDIES
from store.tables import UNFINISHED, Job, JobStatus

PATH = "/v1/jobs"
_LEAST_SHARE_FOR_A_PACE = 0.1
_ONE_LINE = r"^[^\x00-\x1f\x7f]+$"

Reference = Annotated[str, Field(max_length=200, pattern=_ONE_LINE)]
Tags = Annotated[list[Annotated[str, Field(max_length=64, pattern=_ONE_LINE)]], Field(max_length=20)]


class _Parameters(BaseModel):
    """A misspelt name is refused: ignored, it would lose a label or widen a list."""

    model_config = ConfigDict(extra="forbid")


class Labels(_Parameters):
    reference: Reference | None = Field(None, description="Your own name for the job, such as a case number.")
    tag: Tags = Field([], description="Repeat it for each tag.")
    webhook_url: str | None = Field(
        None, max_length=2000, description="Called when the job ends. Its host must be one that the operator lists."
    )


class Filters(_Parameters):
    status: JobStatus | None = None
    kind: str | None = Field(None, pattern=f"^({'|'.join(STUDIES)})$")
    verdict: Verdict | None = None
    reference: Reference | None = None
    tag: Tags = Field([], description="Repeat it to find the jobs that have every one.")
    limit: int = Field(50, ge=1, le=500)
    cursor: int | None = Field(None, ge=0, le=2**63 - 1, description="The `next_cursor` of the page before.")


class WebhookView(BaseModel):
    """Without its address, which may hold a token."""

    status: Literal["pending", "delivered", "failed"]
    attempts: int
    error: str | None

    @classmethod
    def of(cls, job: Job) -> Self:
        pending = job.status in UNFINISHED or job.webhook_due_at is not None
        return cls(
            status="pending" if pending else "failed" if job.webhook_error else "delivered",
            attempts=job.webhook_attempts,
            error=job.webhook_error,
        )


class JobView(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    id: UUID
    kind: str = Field(examples=["epfd"])
    name: str = Field(examples=["A 3 m dish near Madrid"])
    reference: str | None = Field(examples=["case 2031/17"])
    tags: list[str] = Field(examples=[["ku-band", "draft"]])
    status: JobStatus = Field(examples=["running"])
    """A job whose verdict is `fail` has `succeeded`."""
    progress: float = Field(ge=0, le=1, examples=[0.4])
    eta_s: float | None = Field(examples=[12.5])
    """Until the parts planned so far are done."""
    cpu_used_s: float | None = Field(examples=[8.25])
    """CPU time that its parts have used so far, without compiling kernels. `null` if release 0.1.0 ran it."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None = Field(examples=[None])
    error: str | None = Field(examples=[None])
    verdict: Verdict | None = Field(examples=[None])
    warnings: list[str] = Field(examples=[[]])
    release: str = Field(examples=["0.2.0+3f9a61c07b2e"])
    """The version of Arcguard that runs it, or ran it, and a hash of that version's science code."""
    webhook: WebhookView | None
    links: dict[str, str]
    """Paths for `self`, `scenario`, `cancel`, `result`, `answer` and each file, with the service's path prefix."""

    @classmethod
    def of(cls, job: Job, prefix: str) -> Self:
        path = f"{prefix}{PATH}/{job.id}"
        names = ("scenario", "cancel", "result", "answer", *job_files.names(job.kind))
        links = {name: f"{path}/{name}" for name in names}
        stored = {name: getattr(job, name) for name in cls.model_fields if hasattr(job, name)}
        webhook = WebhookView.of(job) if job.webhook_url else None
        return cls(**stored, eta_s=_eta_s(job), webhook=webhook, links={"self": path, **links})


def _eta_s(job: Job) -> float | None:
    """By the estimate at first, and then by the job's own pace."""
    if job.status not in UNFINISHED:
        return None
    share = job.done_s / job.planned_s if job.planned_s else 0
    if job.started_at is None or share < _LEAST_SHARE_FOR_A_PACE:
        return round(job.expected_s * (1 - share), 1)
    return round(max((datetime.now(UTC) - job.started_at).total_seconds(), 0) * max(1 - share, 0) / share, 1)
