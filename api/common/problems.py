"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from core.models.inputs.errors import InputError, Problem
from store import disk
from store.database import DATABASE_DOWN

logger = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_BOUNDS = {
    "ge": "{} or more",
    "le": "up to {}",
    "max_length": "a length of up to {}",
    "expected": "{}",
    "pattern": "{}",
}


class NoSuchSubmissionError(InputError):
    """A scenario names one that the caller's organisation does not have."""


class BadField(BaseModel):
    path: str = Field(examples=["ngso.tracking.min_elevation_deg"])
    message: str = Field(examples=["Out of range"])
    value: Any = Field(examples=[95])
    allowed: str | None = Field(examples=["a number from 0 to 89"])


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


def no_room() -> HTTPException:
    message = (
        "The service has no disk space for this. Accepted jobs are safe. Try again once its operator has made room."
    )
    return HTTPException(507, message, {"Retry-After": "60"})


def unavailable(request: Request, error: Exception) -> JSONResponse:
    """For an error of the database, or of a full disk."""
    if disk.is_full(error):
        logger.error(
            "A disk is full: %s", "the API's temporary folder" if isinstance(error, OSError) else "PostgreSQL's"
        )
        return _from_http_error(no_room())
    why = " Its disk is full or nearly so." if disk.is_short(request.app.state.settings) else ""
    return problem(503, f"The database cannot be reached.{why}", headers={"Retry-After": "5"})


def _from_http_error(error: HTTPException) -> JSONResponse:
    return problem(error.status_code, error.detail, headers=error.headers)


def _bad_parameter(detail: Mapping[str, Any]) -> Problem:
    """A webhook's address may hold a token, so it is not quoted."""
    name = str(detail["loc"][:2][-1])
    message = "Unknown parameter" if detail["type"] == "extra_forbidden" else detail["msg"]
    allowed = [_BOUNDS[bound].format(value) for bound, value in detail.get("ctx", {}).items() if bound in _BOUNDS]
    return Problem(name, message, None if "webhook" in name else detail.get("input"), ", ".join(allowed) or None)


def install(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    def bad_input(_: Request, error: InputError) -> JSONResponse:
        return problem(404 if isinstance(error, NoSuchSubmissionError) else 422, str(error), *error.problems)

    @app.exception_handler(RequestValidationError)
    def bad_parameter(request: Request, error: RequestValidationError) -> JSONResponse:
        if any(detail["loc"][0] == "path" for detail in error.errors()):
            return problem(404, "Nothing has this id.")
        return bad_input(request, InputError(*map(_bad_parameter, error.errors()[:20])))

    @app.exception_handler(HTTPException)
    def http_error(_: Request, error: HTTPException) -> JSONResponse:
        return _from_http_error(error)

    @app.exception_handler(ClientDisconnect)
    def cut_short(_: Request, __: ClientDisconnect) -> JSONResponse:
        return problem(400, "The connection closed before the whole body had come.")

    @app.exception_handler(OSError)
    def cannot_write(request: Request, error: OSError) -> JSONResponse:
        if not disk.is_full(error):
            raise error
        return unavailable(request, error)

    for kind in DATABASE_DOWN:
        app.add_exception_handler(kind, unavailable)
