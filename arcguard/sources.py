"""A scenario or submission, from wherever the caller has it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from core.formats.json_text import MAX_BYTES, read_json
from core.inputs.errors import refusal
from core.types import Document

Source: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]
"""The document itself, or the path of a JSON file."""


def read(source: Source) -> Document:
    """A mapping goes through JSON too, so that it is taken exactly as a file or a request would be."""
    if isinstance(source, Mapping):
        try:
            return read_json(json.dumps(source, default=_plain).encode())
        except (TypeError, RecursionError) as error:
            raise refusal("", f"The document cannot be written as JSON: {error}") from None
    try:
        with Path(source).open("rb") as file:
            return read_json(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise refusal("", f"Cannot read {os.fspath(source)}: {error.strerror}") from None


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy arrays and numbers
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
