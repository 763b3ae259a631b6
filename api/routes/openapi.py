"""Documents what FastAPI cannot see: the bodies that routes read and write themselves, keys, and errors."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from api.common.problems import MEDIA_TYPE, ProblemDocument
from api.middleware.access import needs_a_key
from core.formats.references import BESIDE_A_MASK, BESIDE_PARAMETERS, LISTS
from core.studies import examples
from core.studies.registry import STUDIES, SUBMISSIONS
from core.types import Document

_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    "401": "The service has keys, and this request has none that is valid.",
    "403": "The key is read-only; or the service has no key, and the request is not plainly from its own machine.",
    "404": "Your organisation has nothing with this id.",
    "409": "The job's status does not allow this.",
    "413": "The body is too large.",
    "422": "The input is refused. `errors` names each bad field.",
    "429": "Too many requests or queued jobs. `Retry-After` says how many seconds to wait.",
    "503": "The database cannot be reached, or the service is not ready.",
}
_OTHER_FORMS: dict[str, tuple[set[str], str, str, Document]] = {
    "StoredSubmission": (set(SUBMISSIONS), "id", "One of your organisation's.", {"type": "string", "format": "uuid"}),
    "XmlText": (
        {"mask", "operating_parameters"},
        "xml",
        "An S.1503 file's text, or a list of its lines.",
        {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]},
    ),
}
"""What a scenario may give in place of these fields' own objects."""
_LIST_ENTRY: Document = {
    "description": "In a list of masks or operating parameters: XML or a stored mask, with what goes beside it.",
    "type": "object",
    "properties": {
        **{field: schema for _, field, _, schema in _OTHER_FORMS.values()},
        **{name: {} for name in ("mask_id", *BESIDE_A_MASK, *BESIDE_PARAMETERS)},
    },
    "anyOf": [{"required": ["xml"]}, {"required": ["id"]}],
    "additionalProperties": False,
}
_KEY = {"type": "http", "scheme": "bearer", "description": "From `arcguard keys create`. Needed once any key exists."}


def _content(models: Sequence[type[BaseModel]], media_type: str = "application/json", **more: Any) -> Document:
    choices = [{"$ref": _REFERENCE.format(model=model.__name__)} for model in models]
    return {"content": {media_type: {"schema": choices[0] if len(choices) == 1 else {"oneOf": choices}, **more}}}


def json_body(models: Sequence[type[BaseModel]], **named_examples: Document) -> Document:
    shown = {name: {"value": example} for name, example in named_examples.items()}
    return {"requestBody": {"required": True, **_content(models, examples=shown)}}


def json_response(models: Sequence[type[BaseModel]]) -> Document:
    return {"responses": {"200": _content(models)}}


SCENARIO_BODY = json_body(
    [study.scenario_type for study in STUDIES.values()],
    **{kind: examples.scenario(kind) for kind in STUDIES if kind in examples.names()},
)
PROBLEM_RESPONSES: dict[int | str, Document] = {
    "default": {"description": "An RFC 9457 problem document.", **_content([ProblemDocument], MEDIA_TYPE)}
}


def complete(app: FastAPI) -> None:
    generate = app.openapi

    @cache
    def completed() -> Document:
        document = generate()
        document["components"]["schemas"] |= _schemas()
        document["components"]["securitySchemes"] = {"key": _KEY}
        for path, operations in document["paths"].items():
            for operation in operations.values():
                _add_access_and_errors(path, operation)
        return document

    app.openapi = completed  # type: ignore[method-assign]


def _schemas() -> Document:
    models = [model for study in STUDIES.values() for model in (study.scenario_type, study.result_type)]
    models += [*SUBMISSIONS.values(), ProblemDocument]
    schemas: Document = models_json_schema([(m, "validation") for m in models], ref_template=_REFERENCE)[1]["$defs"]
    holders = [schemas[study.scenario_type.__name__]["properties"] for study in STUDIES.values()]
    systems = [each for fields in holders for each in fields.get("systems", {}).get("items", {}).get("oneOf", ())]
    holders += [schemas[each["$ref"].rpartition("/")[2]]["properties"] for each in systems]
    for form, (names, field, meaning, schema) in _OTHER_FORMS.items():
        alone = {"properties": {field: schema}, "required": [field], "additionalProperties": False}
        schemas[form] = {"description": meaning, "type": "object", **alone}
        for fields in holders:
            for name in fields.keys() & names:
                fields[name] = {"anyOf": [fields[name], {"$ref": _REFERENCE.format(model=form)}]}
    schemas["ListEntry"] = _LIST_ENTRY
    for fields in [schema.get("properties", {}) for schema in schemas.values()]:
        for name in fields.keys() & LISTS.keys():
            _widen_entries(fields[name])
    return schemas


def _widen_entries(node: Document) -> None:
    for choice in node.get("anyOf", ()):
        _widen_entries(choice)
    if "items" in node:
        node["items"] = {"anyOf": [node["items"], {"$ref": _REFERENCE.format(model="ListEntry")}]}


def _add_access_and_errors(path: str, operation: Document) -> None:
    guarded, has_body = needs_a_key(path), "requestBody" in operation
    possible = {
        "401": guarded,
        "403": True,
        "404": "{" in path or (has_body and path in ("/v1/jobs", "/v1/estimates")),
        "409": "}/" in path and not path.endswith("/scenario"),
        "413": has_body,
        "422": has_body or any(parameter["in"] != "path" for parameter in operation.get("parameters", [])),
        "429": guarded,
        "503": True,
    }
    for status in filter(possible.get, possible):
        operation["responses"][status] = {"description": _ERRORS[status], **_content([ProblemDocument], MEDIA_TYPE)}
    for status in operation["responses"].keys() & {"201", "202"}:
        operation["responses"][status]["headers"] = {
            "Location": {"description": "The path of what was made.", "schema": {"type": "string"}},
            "Idempotent-Replayed": {
                "description": "`true` if an earlier request made it.",
                "schema": {"type": "string"},
            },
        }
    if guarded:
        operation["security"] = [{"key": []}]
