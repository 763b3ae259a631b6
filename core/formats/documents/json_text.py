"""Reads JSON as people save it, and writes it the one way we hand it out."""

import codecs
import json
from typing import Any

import numpy as np

from core.models.inputs.errors import refusal
from core.types import Document

MAX_BYTES = 16 * 2**20
_LARGER = "The document is larger than the limit of {:.4g} MiB"
TOO_LARGE = _LARGER.format(MAX_BYTES / 2**20)
MAX_NESTING = 32
MAX_VALUES = 2_000_000

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_PIECE = 2**18
_MOST_DIGITS, _DIGITS_TO_ZEROS = 29, bytes.maketrans(b"123456789", b"0" * 9)

_HINTS = {
    "“”‘’'": "JSON needs straight double quotes",
    "/#": "JSON has no comments",
    "}]": "remove the comma before it",
    "−–": "use the plain minus sign",
    "\u00a0": "that is a no-break space",
}


def read_json(data: bytes, most_bytes: int = MAX_BYTES, most_nesting: int = MAX_NESTING) -> Document:
    """The object in `data`."""
    if not isinstance(document := read_json_value(data, most_bytes, most_nesting), dict):
        raise refusal("", "The document is not a JSON object", document)
    return document


def read_json_value(data: bytes, most_bytes: int = MAX_BYTES, most_nesting: int = MAX_NESTING) -> Any:
    """From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    NaN and Infinity are let through, so that the model can refuse them by the field's name.
    """
    if len(data) > most_bytes:
        raise refusal("", _LARGER.format(most_bytes / 2**20))
    text = _decode(data)
    if not text.strip():
        raise refusal("", "The document is empty", None, "a JSON object")
    utf8 = text.encode()
    _check_shape(utf8, most_nesting)
    has_long_number = b"0" * _MOST_DIGITS in utf8.translate(_DIGITS_TO_ZEROS)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer if has_long_number else int)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 1]
        hint = next((f" ({hint})" for marks, hint in _HINTS.items() if found and found in marks), "")
        where = f"line {error.lineno}, column {error.colno}"
        raise refusal("", f"Not valid JSON at {where}: {error.msg.removesuffix(' at')}{hint}") from None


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


def _check_shape(utf8: bytes, most_nesting: int) -> None:
    """From the brackets and commas outside strings, before any object is built."""
    unescaped = utf8.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    in_string, depth, values = False, 0, 0
    for start in range(0, len(marks), _PIECE):
        piece = marks[start : start + _PIECE]
        quoted = np.logical_xor.accumulate(piece == ord('"')) ^ in_string
        opens, closes = (~quoted & ((piece == pair[0]) | (piece == pair[1])) for pair in (b"[{", b"]}"))
        depths = depth + np.cumsum(opens.astype(np.int8) - closes)
        in_string, depth = quoted[-1], depths[-1]
        values += int(opens.sum() + (~quoted & (piece == ord(","))).sum())
        if depths.max() > most_nesting:
            raise refusal("", "The document is nested too deeply", None, f"up to {most_nesting} levels")
        if values > MAX_VALUES:
            raise refusal("", "The document holds too many values", None, f"up to {MAX_VALUES}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    document = dict(pairs)
    if len(document) < len(pairs):
        seen = set()
        for name, value in pairs:
            if name in seen:
                raise refusal(name, "This field is given twice in one object; keep one", value)
            seen.add(name)
    return document


def _integer(digits: str) -> int | float:
    """Python refuses to convert very long integers; as a float, the field's own range refuses it."""
    return int(digits) if len(digits) <= _MOST_DIGITS else float(digits)
