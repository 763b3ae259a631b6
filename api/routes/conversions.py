"""Users' files, turned into scenario fields."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from api.common.uploads import UPLOAD_BODY, Upload, receive
from core.formats.common.conversion import Target
from core.formats.common.options import Options
from core.formats.containers import MAX_FILE_BYTES
from core.formats.convert import convert
from core.studies.schema import scenario_schema
from core.types import Document

router = APIRouter(tags=["files"])


class ConversionQuery(Options):
    target: Target = Field(alias="as")
    """What to read the file as."""


class ConversionView(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, serialize_by_alias=True)

    target: Target = Field(serialization_alias="as")
    value: Any
    """The scenario's field; `stations` gives `earth_stations`. For `scenario` the whole document, not yet checked."""
    summary: list[str]
    warnings: list[str]


@router.post("/v1/conversions", openapi_extra=UPLOAD_BODY, response_model=ConversionView)
async def convert_file(request: Request, query: Annotated[ConversionQuery, Query()]) -> Response:
    """Reads a table, TLEs, OMMs, an SRS database, S.1503 XML, GeoJSON, KML, antenna cuts, or a scenario.

    Nothing is stored. What was assumed or left out goes into `value` too, and from there into a job's result.
    """
    async with receive(request, MAX_FILE_BYTES) as upload:
        return Response(await run_in_threadpool(_converted, upload, query), media_type="application/json")


@router.get("/v1/schema", tags=["reference"])
def get_schema() -> Document:
    """The JSON Schema of a scenario of any kind, for editors."""
    return scenario_schema()


def _converted(upload: Upload, query: ConversionQuery) -> str:
    done = convert(upload.file, query.target, Options(**query.model_dump(exclude={"target"})), upload.name)
    view = ConversionView(target=query.target, value=done.value, summary=done.summary, warnings=done.warnings)
    return view.model_dump_json()
