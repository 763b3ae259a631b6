"""Routes for reference data and for the service's health."""

from fastapi import APIRouter, HTTPException

from api.requests import Page, UsesBroker, UsesDatabase, page_of
from core import examples
from core.inputs.errors import InputError
from core.limits import article22
from core.types import Document
from store.database import SchemaError

router = APIRouter()


@router.get("/v1/limits", tags=["reference"])
def list_limits() -> Document:
    """The rows of the Article 22 tables that verdicts use, with their sources and notes."""
    data = article22.reference_data()
    context = {name: data[name] for name in ("latitude_limit", "conventions", "sources", "notes")}
    return {
        "items": [row for table in article22.TABLES for row in article22.rows(table)],
        "next_cursor": None,
        **context,
    }


@router.get("/v1/examples", tags=["reference"])
def list_examples() -> Page[Document]:
    found = {name: examples.scenario(name) for name in examples.names()}
    items = [
        {"name": name, "kind": scenario["kind"], "title": scenario["name"], "links": {"self": f"/v1/examples/{name}"}}
        for name, scenario in found.items()
    ]
    return page_of(items, None)


@router.get("/v1/examples/{name}", tags=["reference"])
def get_example(name: str) -> Document:
    """A scenario, ready to POST."""
    try:
        return examples.scenario(name)
    except InputError as error:
        raise HTTPException(404, str(error)) from None


@router.get("/healthz", tags=["operations"])
async def is_alive() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/readyz", tags=["operations"])
def is_ready(database: UsesDatabase, broker: UsesBroker) -> dict[str, str]:
    """503 unless the database is migrated and the broker answers."""
    try:
        database.require_current_schema()
    except SchemaError as error:
        raise HTTPException(503, str(error)) from None
    if broker.waiting() is None:
        raise HTTPException(503, "The broker cannot be reached.")
    return {"status": "ok"}
