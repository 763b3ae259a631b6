"""Routes for reference data."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field

from api.common.requests import Page, PathPrefix, page_of
from api.routes.openapi import json_response
from core.limits import article22
from core.models.inputs.errors import InputError
from core.studies import examples
from core.studies.registry import STUDIES
from core.types import Document

router = APIRouter(tags=["reference"])


class LimitBand(BaseModel):
    model_config = ConfigDict(extra="allow")

    low_ghz: float
    high_ghz: float
    regions: list[int]


class LimitRow(BaseModel):
    """Some tables add fields, which `conventions` explains."""

    model_config = ConfigDict(extra="allow")

    id: str = Field(examples=["22-4A1/3m/40kHz"])
    table: str
    kind: str
    service: str
    bands: list[LimitBand]
    antenna_diameter_m: float | None
    reference_bandwidth_khz: float
    points: list[tuple[float, float]] = Field(description="epfd in dB(W/m²), and the percentage not exceeded.")
    sources: list[str]
    notes: list[str]


class LimitTables(Page[LimitRow]):
    latitude_limit: Document
    conventions: Document
    sources: dict[str, str]
    notes: dict[str, str]


class ExampleView(BaseModel):
    name: str
    kind: str
    title: str
    links: dict[str, str]


@router.get("/v1/limits")
def list_limits() -> LimitTables:
    """The rows of the tables of Article 22 and Resolution 76 that verdicts use, with their sources and notes."""
    rows = [row for table in (*article22.TABLES, *article22.AGGREGATE_TABLES) for row in article22.rows(table)]
    return LimitTables.model_validate({**article22.reference_data(), "items": rows, "next_cursor": None})


@router.get("/v1/examples")
def list_examples(prefix: PathPrefix) -> Page[ExampleView]:
    """The shipped scenarios."""
    found = {name: examples.scenario(name) for name in examples.names()}
    items = [
        ExampleView(
            name=name, kind=scenario["kind"], title=scenario["name"], links={"self": f"{prefix}/v1/examples/{name}"}
        )
        for name, scenario in found.items()
    ]
    return page_of(items, None)


@router.get("/v1/examples/{name}", openapi_extra=json_response([study.scenario_type for study in STUDIES.values()]))
def get_example(name: Annotated[str, Path(examples=["epfd"])]) -> JSONResponse:
    """A scenario, ready to POST."""
    try:
        return JSONResponse(examples.scenario(name))
    except InputError as error:
        raise HTTPException(404, str(error)) from None
