"""Routes that store a scenario's `ngso`, `gso` or `mask` for later jobs to name."""

from datetime import datetime
from typing import Self
from uuid import UUID

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, ConfigDict
from sqlalchemy import select
from sqlalchemy.orm import Session

from api.openapi import json_body
from api.requests import JsonBody, MaskBody, Page, PageCursor, PageLimit, UsesDatabase, page_of
from api.uploads import UPLOAD_BODY
from core import examples
from core.inputs.errors import refusal
from core.inputs.validation import validate
from core.registry import SUBMISSIONS, references
from core.types import Document
from store import listing
from store.database import Database
from store.tables import Submission

PATHS = {"ngso": "/v1/ngso-systems", "gso": "/v1/gso-networks", "mask": "/v1/masks"}


class SubmissionView(BaseModel):
    """Outside a list, it also holds every field of the stored object, but for a mask's tables."""

    model_config = ConfigDict(extra="allow")

    id: UUID
    name: str
    created_at: datetime
    links: dict[str, str]

    @classmethod
    def of(cls, row: Submission, document: Document) -> Self:
        shown = {name: value for name, value in document.items() if name != "packed_grid"}
        links = {"self": f"{PATHS[row.kind]}/{row.id}"}
        return cls.model_validate(
            {**shown, "id": row.id, "name": row.name, "created_at": row.created_at, "links": links}
        )


def router_for(kind: str) -> APIRouter:
    router = APIRouter(prefix=PATHS[kind], tags=["submissions"])

    def find(session: Session, submission_id: UUID) -> Submission:
        row = _stored(session, kind, submission_id)
        if row is None:
            raise HTTPException(404, "No submission has this id.")
        return row

    def store(document: Document, database: Database, response: Response) -> SubmissionView:
        model = validate(SUBMISSIONS[kind], document)
        with database.transaction() as session:
            row = Submission(kind=kind, name=model.name, document=model.document())
            session.add(row)
            session.flush()
            view = SubmissionView.of(row, row.document)
        response.headers["Location"] = view.links["self"]
        return view

    if kind == "mask":

        @router.post("", status_code=201, openapi_extra=UPLOAD_BODY)
        def store_mask(document: MaskBody, database: UsesDatabase, response: Response) -> SubmissionView:
            """Takes an S.1503 pfd mask as XML, zipped or not. A stored mask never changes."""
            return store(document, database, response)

    else:

        @router.post("", status_code=201, openapi_extra=json_body([SUBMISSIONS[kind]], examples.scenario("epfd")[kind]))
        def store_submission(document: JsonBody, database: UsesDatabase, response: Response) -> SubmissionView:
            """A stored submission never changes."""
            return store(document, database, response)

    @router.get("")
    def list_submissions(
        database: UsesDatabase, limit: PageLimit = 50, cursor: PageCursor = None
    ) -> Page[SubmissionView]:
        with database.transaction() as session:
            rows, next_cursor = listing.page(session, Submission, limit, cursor, kind=kind)
            return page_of([SubmissionView.of(row, {}) for row in rows], next_cursor)

    @router.get("/{submission_id}")
    def get_submission(submission_id: UUID, database: UsesDatabase) -> SubmissionView:
        with database.transaction() as session:
            row = find(session, submission_id)
            return SubmissionView.of(row, row.document)

    @router.delete("/{submission_id}", status_code=204)
    def delete_submission(submission_id: UUID, database: UsesDatabase) -> None:
        """Jobs that used it keep their own copy."""
        with database.transaction() as session:
            session.delete(find(session, submission_id))

    return router


def with_submissions(database: Database, scenario: Document) -> Document:
    """The scenario with each {"id": …} replaced by the object that it names."""
    whole = dict(scenario)
    for kind in references(scenario):
        given = scenario[kind]["id"]
        for name in scenario[kind].keys() - {"id"}:
            raise refusal(f"{kind}.{name}", "A stored submission cannot be changed", scenario[kind][name], "id alone")
        with database.transaction() as session:
            try:
                row = _stored(session, kind, UUID(str(given)))
            except ValueError:
                row = None
            if row is None:
                raise refusal(f"{kind}.id", "No such submission", given, f"an id listed by GET {PATHS[kind]}")
            whole[kind] = row.document
    return whole


def _stored(session: Session, kind: str, submission_id: UUID) -> Submission | None:
    return session.scalar(select(Submission).filter_by(id=submission_id, kind=kind))
