"""`Idempotency-Key`: a POST that is sent again gets what the first one made, for as long as that is stored."""

import hashlib
import json
from dataclasses import dataclass
from typing import Annotated, Any, Self

from fastapi import Header, Response
from sqlalchemy import select
from sqlalchemy.orm import Session

from core.models.inputs.errors import refusal
from store.listing import L

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        max_length=255,
        pattern=r"^[ -~]+$",
        description="Any text that is unique to this request, such as a UUID. With it, sending again is safe.",
    ),
]


@dataclass(frozen=True)
class Once:
    """Its fields are columns of the row that the request makes."""

    idempotency_key: str | None = None
    request_sha256: str | None = None

    @classmethod
    def of(cls, key: str | None, *request: Any) -> Self:
        """Layout and the order of fields do not make a request another."""
        if key is None:
            return cls()
        return cls(key, hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest())

    def earlier(self, session: Session, table: type[L], response: Response, **scope: str) -> L | None:
        """With the organisation locked, None means that no other request can make the row first."""
        if self.idempotency_key is None:
            return None
        row = session.scalar(select(table).filter_by(idempotency_key=self.idempotency_key, **scope))
        if row is not None and row.request_sha256 != self.request_sha256:
            message = "Already used for a different request"
            raise refusal("Idempotency-Key", message, self.idempotency_key, "a new key for each new request")
        if row is not None:
            response.headers["Idempotent-Replayed"] = "true"
        return row
