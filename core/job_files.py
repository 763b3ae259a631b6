"""The files of a finished job. Each is made on request, from the scenario and the result alone."""

from core.registry import STUDIES
from core.types import Document

_MEDIA_TYPES = {
    "csv": "text/csv",
    "geojson": "application/geo+json",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xml": "application/xml",
}


def names(kind: str) -> list[str]:
    return list(STUDIES[kind].files)


def media_type(name: str) -> str:
    return _MEDIA_TYPES[name.rpartition(".")[2]]


def make(name: str, scenario: Document, result: Document) -> bytes:
    return STUDIES[scenario["kind"]].files[name](result)
