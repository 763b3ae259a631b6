"""What routes take from a request: the stores, a JSON body, and a page of a list."""

from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query, Request
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from api.uploads import limited_stream, receive
from core.formats.json_text import MAX_BYTES, read_json
from core.formats.mask_xml import read_mask
from core.formats.xml_stream import MAX_XML_BYTES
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
    data = b"".join([chunk async for chunk in limited_stream(request, MAX_BYTES)])
    return await run_in_threadpool(read_json, data)


async def _mask(request: Request) -> Document:
    async with receive(request, MAX_XML_BYTES) as upload:
        return await run_in_threadpool(read_mask, upload.file)


UsesDatabase = Annotated[Database, Depends(_database)]
UsesBroker = Annotated[Broker, Depends(_broker)]
JsonBody = Annotated[Document, Depends(_body)]
MaskBody = Annotated[Document, Depends(_mask)]
PageLimit = Annotated[int, Query(ge=1, le=500)]
PageCursor = Annotated[int | None, Query(ge=0, le=2**63 - 1, description="The `next_cursor` of the page before.")]


class Page(BaseModel, Generic[T]):
    """Newest first."""

    items: list[T]
    next_cursor: str | None


def page_of(items: list[T], cursor: int | None) -> Page[T]:
    return Page(items=items, next_cursor=None if cursor is None else str(cursor))
