"""Routes that store a scenario's `ngso`, `gso` or `mask` for later jobs to name."""

import copy
from dataclasses import asdict
from datetime import datetime
from typing import Any, Self
from uuid import UUID

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, ConfigDict
from sqlalchemy.orm import Session

from api.common.admission import checked_submission, require_disk_space
from api.common.idempotency import IdempotencyKey, Once
from api.common.problems import NoSuchSubmissionError
from api.common.requests import (
    Caller,
    JsonBody,
    MaskBody,
    Page,
    PageCursor,
    PageLimit,
    PathPrefix,
    UsesDatabase,
    UsesSettings,
    page_of,
)
from api.common.uploads import UPLOAD_BODY
from api.routes.openapi import json_body
from core.formats.references import BESIDE_A_MASK
from core.models.inputs.errors import Problem, refusal
from core.models.masks.eirp import EirpMask
from core.studies import examples
from core.studies.registry import SUBMISSIONS, listed_references, references
from core.types import Document
from store import audit, listing, organisations
from store.audit import Actor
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
    def of(cls, row: Submission, document: Document, prefix: str) -> Self:
        shown = {name: value for name, value in document.items() if name not in ("packed_grid", "tables")}
        links = {"self": f"{prefix}{PATHS[row.kind]}/{row.id}"}
        return cls.model_validate(
            {**shown, "id": row.id, "name": row.name, "created_at": row.created_at, "links": links}
        )


def _model_of(kind: str, document: Document) -> type[Any]:
    return EirpMask if kind == "mask" and "transmitter" in document else SUBMISSIONS[kind]


def router_for(kind: str) -> APIRouter:
    router, noun = APIRouter(prefix=PATHS[kind], tags=["submissions"]), PATHS[kind][4:-1].replace("-", "_")
    if kind == "mask":
        body, described = MaskBody, UPLOAD_BODY
        meaning = "Takes an S.1503 pfd or e.i.r.p. mask as XML, zipped or not. A stored mask never changes."
    else:
        body, described = JsonBody, json_body([SUBMISSIONS[kind]], example=examples.scenario("epfd")[kind])
        meaning = f"Takes a scenario's `{kind}` object. A stored submission never changes."

    def find(session: Session, caller: Actor, submission_id: UUID, lock: bool = False) -> Submission:
        row = listing.find(session, Submission, caller.organisation, submission_id, lock, kind=kind)
        if row is None:
            raise HTTPException(404, "No submission has this id.")
        return row

    @router.post("", status_code=201, name=f"store_{noun}", description=meaning, openapi_extra=described)
    def store_submission(
        document: body,  # type: ignore[valid-type]
        caller: Caller,
        database: UsesDatabase,
        settings: UsesSettings,
        response: Response,
        key: IdempotencyKey = None,
    ) -> SubmissionView:
        model, once = checked_submission(_model_of(kind, document), document, settings), Once.of(key, document)
        scope = {"organisation": caller.organisation, "kind": kind}
        with database.transaction() as session:
            number = organisations.next_number(session, caller.organisation)
            if (row := once.earlier(session, Submission, response, **scope)) is None:
                require_disk_space(settings)
                row = Submission(number=number, name=model.name, document=model.document(), **scope, **asdict(once))
                session.add(row)
                session.flush()
                audit.record(session, caller, "submitted", kind, row.id, row.name)
            view = SubmissionView.of(row, row.document, settings.path_prefix)
        response.headers["Location"] = view.links["self"]
        return view

    @router.get("", name=f"list_{noun}s")
    def list_submissions(
        caller: Caller, database: UsesDatabase, prefix: PathPrefix, limit: PageLimit = 50, cursor: PageCursor = None
    ) -> Page[SubmissionView]:
        """Your organisation's, newest first."""
        with database.transaction() as session:
            rows, next_cursor = listing.page(session, Submission, caller.organisation, limit, cursor, kind=kind)
        return page_of([SubmissionView.of(row, {}, prefix) for row in rows], next_cursor)

    @router.get("/{submission_id}", name=f"get_{noun}")
    def get_submission(
        submission_id: UUID, caller: Caller, database: UsesDatabase, prefix: PathPrefix
    ) -> SubmissionView:
        """With every default filled in."""
        with database.transaction() as session:
            row = find(session, caller, submission_id)
            return SubmissionView.of(row, row.document, prefix)

    @router.delete("/{submission_id}", status_code=204, name=f"delete_{noun}")
    def delete_submission(submission_id: UUID, caller: Caller, database: UsesDatabase) -> None:
        """Jobs that used it keep their own copy."""
        with database.transaction() as session:
            row = find(session, caller, submission_id, lock=True)
            audit.record(session, caller, "deleted", kind, row.id, row.name)
            session.delete(row)

    return router


def with_submissions(database: Database, caller: Actor, scenario: Document) -> Document:
    """The scenario with each {"id": …} replaced by the object that it names."""
    whole = copy.deepcopy(scenario) if references(scenario) or listed_references(scenario) else scenario
    for prefix, holder, kind in references(whole):
        holder[kind] = _stored(database, caller, prefix + kind, kind, holder[kind])
    for path, entry in listed_references(whole):
        entry |= _stored(database, caller, path, "mask", {x: entry[x] for x in entry.keys() - set(BESIDE_A_MASK)})
        del entry["id"]
    return whole


def _stored(database: Database, caller: Actor, path: str, kind: str, reference: Document) -> Document:
    given, allowed = reference["id"], f"an id listed by GET {PATHS[kind]}"
    for name in reference.keys() - {"id"}:
        raise refusal(f"{path}.{name}", "A stored submission cannot be changed", reference[name], "id alone")
    try:
        submission_id = UUID(str(given))
    except ValueError:
        raise refusal(f"{path}.id", "Not an id", given, allowed) from None
    with database.transaction() as session:
        row = listing.find(session, Submission, caller.organisation, submission_id, kind=kind)
        if row is None:
            raise NoSuchSubmissionError(Problem(f"{path}.id", "No such submission", given, allowed))
        return row.document
