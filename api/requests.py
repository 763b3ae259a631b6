"""What routes take from a request: the stores, a JSON body, and a page of a list."""

from typing import Annotated, Generic, TypeVar

from fastapi import Depends, HTTPException, Query, Request
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from core.formats.json_text import MAX_BYTES, TOO_LARGE, read_json
from core.types import Document
from store.broker import Broker
from store.database import Database

T = TypeVar("T")


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _broker(request: Request) -> Broker:
    broker: Broker = request.app.state.broker
    return broker


async def _body(request: Request) -> Document:
    """Read as JSON whatever its Content-Type says, since `curl --data-binary` calls everything a form."""
    too_large = HTTPException(413, f"{TOO_LARGE}.")
    if int(request.headers.get("content-length", 0)) > MAX_BYTES:
        raise too_large
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MAX_BYTES:
            raise too_large
    return await run_in_threadpool(read_json, bytes(data))


UsesDatabase = Annotated[Database, Depends(_database)]
UsesBroker = Annotated[Broker, Depends(_broker)]
JsonBody = Annotated[Document, Depends(_body)]
PageLimit = Annotated[int, Query(ge=1, le=500)]
PageCursor = Annotated[int | None, Query(ge=0, le=2**63 - 1, description="The `next_cursor` of the page before.")]


class Page(BaseModel, Generic[T]):
    """Newest first."""

    items: list[T]
    next_cursor: str | None


def page_of(items: list[T], cursor: int | None) -> Page[T]:
    return Page(items=items, next_cursor=None if cursor is None else str(cursor))
