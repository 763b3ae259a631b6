"""A scenario or submission, from wherever the caller has it."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from core.formats.json_text import MAX_BYTES, read_json
from core.inputs.errors import InputError, refusal
from core.types import Document

Source: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]
"""The document itself, or the path of a JSON file."""


def read(source: Source) -> Document:
    """A mapping goes through JSON too, so that it is taken exactly as a file or a request would be."""
    if not isinstance(source, Mapping):
        with opened(source) as file:
            return with_files(read_json(file.read(MAX_BYTES + 1)), Path(source).parent)
    try:
        return with_files(read_json(json.dumps(source, default=_plain).encode()), Path())
    except (TypeError, RecursionError) as error:
        raise refusal("", f"The document cannot be written as JSON: {error}") from None


def with_files(document: Document, folder: Path) -> Document:
    """With each {"file": path} replaced by what the file holds. A relative path starts from `folder`."""
    for field in ("mask", "operating_parameters"):
        given = document.get(field)
        if isinstance(given, dict) and "file" in given:
            if given.keys() != {"file"} or not isinstance(given["file"], str):
                raise refusal(f"{field}.file", "Must be a path, and stand alone", given["file"], '{"file": path}')
            try:
                with opened(folder / given["file"]) as file:
                    document[field] = _readers()[field](file)
            except InputError as error:
                raise error.within(f"{field}.file {given['file']}") from None
    return document


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refusal("", f"Cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}") from None


def _readers() -> dict[str, Callable[[IO[bytes]], Document]]:
    from core.formats.mask_xml import read_mask  # NumPy is slow to import
    from core.formats.parameters_xml import read_parameters

    return {"mask": read_mask, "operating_parameters": read_parameters}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy arrays and numbers
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
