"""Routes for what an organisation has besides its jobs: its audit record and its webhook secret."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from api.common.requests import Caller, Page, PageCursor, PageLimit, UsesDatabase, page_of
from api.middleware.access import WEBHOOK_SECRET_PATH
from store import audit, listing, organisations
from store.tables import Action, AuditEntry

router = APIRouter(tags=["organisation"])

_Overlap = Annotated[
    int, Query(ge=0, le=30 * 86_400, description="Seconds for which calls also bear the old secret's signature.")
]


class AuditView(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    created_at: datetime
    action: Action
    subject: str = Field(examples=["job"])
    """`job`, `ngso`, `gso`, `mask`, `key` or `webhook_secret`."""
    subject_id: str
    name: str
    key_id: str | None
    """`null` for the operator's commands, and while the service has no key."""
    address: str | None
    request_id: str | None


class WebhookSecret(BaseModel):
    secret: str


@router.get("/v1/audit")
def list_audit_entries(
    caller: Caller, database: UsesDatabase, limit: PageLimit = 50, cursor: PageCursor = None
) -> Page[AuditView]:
    """Who in your organisation submitted, cancelled or deleted what, newest first."""
    with database.transaction() as session:
        rows, next_cursor = listing.page(session, AuditEntry, caller.organisation, limit, cursor)
    return page_of([AuditView.model_validate(row) for row in rows], next_cursor)


@router.get(WEBHOOK_SECRET_PATH)
def get_webhook_secret(caller: Caller, database: UsesDatabase) -> WebhookSecret:
    """The secret with which your organisation's webhooks are signed. A read-only key cannot have it."""
    with database.transaction() as session:
        return WebhookSecret(secret=organisations.webhook_secret(session, caller.organisation))


@router.post(WEBHOOK_SECRET_PATH)
def renew_webhook_secret(caller: Caller, database: UsesDatabase, overlap_s: _Overlap = 0) -> WebhookSecret:
    """Replaces the secret at once, for retries too."""
    with database.transaction() as session:
        audit.record(session, caller, "created", "webhook_secret", "", "")
        return WebhookSecret(secret=organisations.renew_webhook_secret(session, caller.organisation, overlap_s))
