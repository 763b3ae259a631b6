"""What routes take from a request: its caller, the stores, a JSON body, and a page of a list."""

from collections.abc import AsyncIterator
from contextlib import nullcontext
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query, Request
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from api.common.uploads import limited_stream, receive, upload_limit_bytes
from core.formats.common.xml_stream import MAX_XML_BYTES
from core.formats.documents.json_text import read_json
from core.formats.documents.reading import read_document
from core.formats.masks.eirp_xml import read_any_mask
from core.types import Document
from store.audit import Actor
from store.broker import Broker
from store.database import Database
from store.settings import Settings

T = TypeVar("T")


async def _caller(request: Request) -> Actor:
    """As api/middleware/access.py found it."""
    caller: Actor = request.state.caller
    return caller


async def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.settings
    return settings


async def _prefix(request: Request) -> str:
    return (await _settings(request)).path_prefix


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


async def _broker(request: Request) -> Broker:
    broker: Broker = request.app.state.broker
    return broker


async def _body(request: Request) -> Document:
    """JSON unless its Content-Type says YAML, since `curl --data-binary` calls everything a form."""
    settings = await _settings(request)
    most_bytes = int(settings.max_body_mib * 2**20)
    data = b"".join([chunk async for chunk in limited_stream(request, most_bytes)])
    if "yaml" in request.headers.get("content-type", ""):
        from_yaml: Document = (await run_in_threadpool(read_document, data, ".yaml")).value
        return from_yaml
    document = await run_in_threadpool(read_json, data, most_bytes, settings.max_nesting)
    document.pop("$schema", None)  # for editors
    return document


async def _body_in_its_turn(request: Request) -> AsyncIterator[Document]:
    """A scenario's mask comes packed or as an id, and may unpack to hundreds of megabytes while it is checked."""
    document = await _body(request)
    async with request.app.state.mask_checks if _has_mask(document) else nullcontext():
        yield document


def _has_mask(document: Document) -> bool:
    """Wherever its kind of study keeps it."""
    systems = document["systems"] if isinstance(document.get("systems"), list) else ()
    return bool(document.keys() & {"mask", "masks", "filing"}) or any(
        _has_mask(x) for x in (*document.values(), *systems) if isinstance(x, dict)
    )


async def _mask(
    request: Request,
    mask_id: Annotated[int | None, Query(ge=0, le=10**12, description="Chooses among a file's masks.")] = None,
    frequency_ghz: Annotated[float | None, Query(ge=0.001, le=100_000, description="Likewise.")] = None,
) -> Document:
    async with receive(request, MAX_XML_BYTES) as upload:
        return await run_in_threadpool(read_any_mask, upload.file, upload_limit_bytes(request), mask_id, frequency_ghz)


Caller = Annotated[Actor, Depends(_caller)]
UsesSettings = Annotated[Settings, Depends(_settings)]
PathPrefix = Annotated[str, Depends(_prefix)]
"""What every link begins with."""
UsesDatabase = Annotated[Database, Depends(_database)]
UsesBroker = Annotated[Broker, Depends(_broker)]
JsonBody = Annotated[Document, Depends(_body_in_its_turn, scope="function")]
MaskBody = Annotated[Document, Depends(_mask)]
PageLimit = Annotated[int, Query(ge=1, le=500)]
PageCursor = Annotated[int | None, Query(ge=0, le=2**63 - 1, description="The `next_cursor` of the page before.")]


class Page(BaseModel, Generic[T]):
    """Pass `next_cursor` as `cursor` until it is `null`."""

    items: list[T]
    next_cursor: str | None


def page_of(items: list[T], cursor: int | None) -> Page[T]:
    return Page(items=items, next_cursor=None if cursor is None else str(cursor))
