"""Every error as an RFC 9457 problem document."""

from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from core.inputs.errors import InputError, Problem
from store.database import DATABASE_DOWN

MEDIA_TYPE = "application/problem+json"


class BadField(BaseModel):
    path: str
    message: str
    value: Any
    allowed: str | None


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[BadField] = []


def problem(status: int, detail: str, *fields: Problem, headers: Mapping[str, str] | None = None) -> JSONResponse:
    errors = [BadField(**asdict(field)) for field in fields]
    document = ProblemDocument(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return JSONResponse(document.model_dump(), status, headers, MEDIA_TYPE)


def install(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    def bad_input(_: Request, error: InputError) -> JSONResponse:
        return problem(422, str(error), *error.problems)

    @app.exception_handler(RequestValidationError)
    def bad_parameter(request: Request, error: RequestValidationError) -> JSONResponse:
        if any(detail["loc"][0] == "path" for detail in error.errors()):
            return problem(404, "Nothing has this id.")
        fields = [Problem(str(detail["loc"][-1]), detail["msg"], detail.get("input")) for detail in error.errors()]
        return bad_input(request, InputError(*fields))

    @app.exception_handler(HTTPException)
    def http_error(_: Request, error: HTTPException) -> JSONResponse:
        return problem(error.status_code, error.detail, headers=error.headers)

    def database_down(_: Request, __: Exception) -> JSONResponse:
        return problem(503, "The database cannot be reached.", headers={"Retry-After": "5"})

    for kind in DATABASE_DOWN:
        app.add_exception_handler(kind, database_down)

    @app.exception_handler(Exception)
    def unexpected(_: Request, __: Exception) -> JSONResponse:
        return problem(500, "The service met an unexpected error; its log has the details.")
