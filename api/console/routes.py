"""The console: one page at /, and its scripts and styles under /console/. They hold no data, so they need no key."""

import hashlib
import json
from functools import cache
from importlib import resources

from fastapi import APIRouter, HTTPException, Request, Response

from core.reporting.report import stylesheet
from core.studies.registry import STUDIES

router = APIRouter(include_in_schema=False)

_MEDIA_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@router.get("/")
async def get_page(request: Request) -> Response:
    return _response("index.html", request)


@router.get("/console/{name}")
async def get_static_file(name: str, request: Request) -> Response:
    if name not in _files() or name == "index.html":
        raise HTTPException(404, "The console has no such file.")
    return _response(name, request)


def _response(name: str, request: Request) -> Response:
    content = _files()[name]
    headers = {**_HEADERS, "ETag": f'"{hashlib.sha256(content).hexdigest()[:20]}"'}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[name.rpartition(".")[2]])


@cache
def _files() -> dict[str, bytes]:
    folder = resources.files(__package__).joinpath("static")
    own = {file.name: file.read_bytes() for file in folder.iterdir() if file.name.rpartition(".")[2] in _MEDIA_TYPES}
    return {**own, "report.css": stylesheet().encode(), "kinds.js": _kinds_script().encode()}


def _kinds_script() -> str:
    kinds = {kind: {"title": study.title, "source": study.source} for kind, study in STUDIES.items()}
    return f"export const KINDS = {json.dumps(kinds)};\n"
