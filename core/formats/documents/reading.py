"""A scenario, or a part of one, saved as JSON or YAML."""

import math
import re
from typing import Any

from core.formats.common.conversion import Conversion
from core.formats.common.text import decode
from core.formats.documents.json_text import MAX_BYTES, TOO_LARGE, read_json
from core.formats.documents.yaml_text import MAX_DEPTH, read_yaml
from core.models.inputs.errors import InputError, Problem, refusal
from core.types import Document

YAML_ENDINGS = (".yaml", ".yml")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def read_document(data: bytes, name: str = "", encoding: str | None = None) -> Conversion:
    """Text that opens as JSON does is held to JSON's rules, unless the file's name says YAML.

    `$schema` is for editors, and is dropped.
    """
    if len(data) > MAX_BYTES:
        raise refusal("", TOO_LARGE)
    text, warnings = decode(data, encoding)
    try:
        document = _parsed(text, name)
    except InputError as error:  # in a Chinese or Japanese code page, half a character can read as a backslash
        raise InputError(*error.problems, *(Problem("", warning.rstrip(".")) for warning in warnings)) from None
    document.pop("$schema", None)
    return Conversion(document, warnings=warnings)


def require_no_fence(text: str) -> None:
    if text.lstrip().startswith("```"):
        raise refusal("line 1", "The document is inside a Markdown code fence; remove the lines of ```")


def _parsed(text: str, name: str) -> Document:
    require_no_fence(text)
    if text.lstrip()[:1] in "{[/" and not name.lower().endswith(YAML_ENDINGS):
        return read_json(text.encode())
    if not isinstance(document := read_yaml(text), dict):
        message = "The document is empty" if document is None else "The document is neither a JSON object nor YAML"
        raise refusal("", message, document, "named fields, such as kind: epfd")
    return document


def require_strict_json(value: Any, path: str = "", depth: int = 0) -> None:
    """For a document that is handed back unchecked by any model, and so could not otherwise be written."""
    if depth > MAX_DEPTH:
        raise refusal(path, "The document is nested too deeply")
    if isinstance(value, float) and not math.isfinite(value):
        raise refusal(path, "Not a finite number", value)
    if isinstance(value, str) and _HALF_CHARACTER.search(value):
        raise refusal(path, "Not valid Unicode text", value)
    if isinstance(value, list):
        for index, item in enumerate(value):
            require_strict_json(item, f"{path}[{index}]", depth + 1)
    elif isinstance(value, dict):
        for name, item in value.items():
            require_strict_json(name, path)
            require_strict_json(item, f"{path}.{name}" if path else name, depth + 1)
