"""Documents the bodies that routes read and write themselves, which FastAPI cannot see."""

from collections.abc import Sequence
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from api.problems import MEDIA_TYPE, ProblemDocument
from core import examples
from core.registry import STUDIES, SUBMISSIONS
from core.types import Document

_REFERENCE = "#/components/schemas/{model}"


def _content(models: Sequence[type[BaseModel]], media_type: str = "application/json", **more: Any) -> Document:
    choices = [{"$ref": _REFERENCE.format(model=model.__name__)} for model in models]
    return {"content": {media_type: {"schema": choices[0] if len(choices) == 1 else {"oneOf": choices}, **more}}}


def json_body(models: Sequence[type[BaseModel]], example: Document) -> Document:
    return {"requestBody": {"required": True, **_content(models, example=example)}}


def json_response(models: Sequence[type[BaseModel]]) -> Document:
    return {"responses": {"200": _content(models)}}


SCENARIO_BODY = json_body([study.scenario_type for study in STUDIES.values()], examples.scenario("epfd"))
PROBLEM_RESPONSES: dict[int | str, Document] = {
    "default": {"description": "An RFC 9457 problem document.", **_content([ProblemDocument], MEDIA_TYPE)}
}


def add_schemas(app: FastAPI) -> None:
    generate = app.openapi

    def with_schemas() -> Document:
        document = generate()
        schemas = document["components"]["schemas"]
        if ProblemDocument.__name__ not in schemas:
            models = [model for study in STUDIES.values() for model in (study.scenario_type, study.result_type)]
            models += [*SUBMISSIONS.values(), ProblemDocument]
            schemas |= models_json_schema([(m, "validation") for m in models], ref_template=_REFERENCE)[1]["$defs"]
        return document

    app.openapi = with_schemas  # type: ignore[method-assign]
