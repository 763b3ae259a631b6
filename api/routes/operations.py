"""Routes for the service's health. They need no key."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from pydantic import BaseModel

from api.common.requests import UsesBroker, UsesDatabase
from store.database import SchemaError

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: Literal["ok"]


@router.get("/healthz")
async def is_alive() -> Health:
    """The API's process answers."""
    return Health(status="ok")


@router.get("/readyz")
def is_ready(database: UsesDatabase, broker: UsesBroker) -> Health:
    """503 unless the database is migrated and the broker answers."""
    try:
        database.require_current_schema()
    except SchemaError as error:
        raise HTTPException(503, str(error)) from None
    if fault := broker.fault():
        raise HTTPException(503, f"The broker cannot be reached ({fault}).")
    return Health(status="ok")


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(request: Request) -> PlainTextResponse:
    """In Prometheus's text format."""
    return PlainTextResponse(
        generate_latest(request.app.state.metrics.registry), media_type="text/plain; version=0.0.4"
    )
