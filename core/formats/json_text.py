"""Reads JSON as people save it, and writes it the one way we hand it out."""

import codecs
import json
from typing import Any

from core.inputs.errors import refusal
from core.types import Document

MAX_BYTES = 16 * 2**20
TOO_LARGE = f"The document is larger than the limit of {MAX_BYTES // 2**20} MiB"

_HINTS = {
    "“”‘’'": "JSON needs straight double quotes",
    "/#": "JSON has no comments",
    "}]": "remove the comma before it",
    "−–": "use the plain minus sign",
    "\u00a0": "that is a no-break space",
}


def read_json(data: bytes) -> Document:
    """The object in `data`: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    NaN and Infinity are let through, so that the model can refuse them by the field's name.
    """
    if len(data) > MAX_BYTES:
        raise refusal("", TOO_LARGE)
    text = _decode(data)
    if not text.strip():
        raise refusal("", "The document is empty", None, "a JSON object")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 1]
        hint = next((f" ({hint})" for marks, hint in _HINTS.items() if found and found in marks), "")
        where = f"line {error.lineno}, column {error.colno}"
        raise refusal("", f"Not valid JSON at {where}: {error.msg.removesuffix(' at')}{hint}") from None
    except RecursionError:
        raise refusal("", "The document is nested too deeply") from None
    if not isinstance(document, dict):
        raise refusal("", "The document is not a JSON object", document)
    return document


def write_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = codecs.decode(data[: error.start], encoding, "replace").count("\n") + 1
        message = f"Line {line} is not {encoding.upper()} text and its code page cannot be known; save it as UTF-8"
        raise refusal("", message) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    document: Document = {}
    for name, value in pairs:
        if name in document:
            raise refusal(name, "This field is given twice in one object; keep one", value)
        document[name] = value
    return document


def _integer(digits: str) -> int | float:
    """Python refuses to convert very long integers; as a float, the field's own range refuses it."""
    return int(digits) if len(digits) < 30 else float(digits)
