"""What can be done with a caller's document by the standard library alone. sources.py does the rest, with `core`."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from arcguard.errors import InputError, refusal
from arcguard.packages import require_our_core

Document: TypeAlias = dict[str, Any]
Source: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]
"""The document itself, or the path of a JSON or YAML file."""

DEFAULT_URL = "http://127.0.0.1:8000"
_MOST_BYTES = 16 * 2**20
"""As in the full reader, which refuses more."""


def to_send(source: Source) -> str:
    """As JSON for a service, which checks it. Only YAML, flawed JSON and files named inside need the full reader."""
    path = None if isinstance(source, Mapping) else Path(source)
    data = as_json(source) if isinstance(source, Mapping) else _start_of(source)
    try:
        return json.dumps(_self_contained(data))
    except (_NamesAFileError, ValueError, RecursionError) as error:
        _require_the_full_reader(error, path)
    from arcguard.sources import read_bytes

    return json.dumps(read_bytes(data, path))


def as_text(document: Any) -> str:
    """As `core` writes JSON files."""
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def as_json(document: Mapping[str, Any]) -> bytes:
    try:
        return json.dumps(document, default=_plain).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise refusal("", f"The document cannot be written as JSON: {error}") from None


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refusal("", f"Cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}") from None


class _NamesAFileError(Exception):
    """The document has a {"file": path}."""


def _start_of(path: str | os.PathLike[str]) -> bytes:
    with opened(path) as file:
        return file.read(_MOST_BYTES + 1)


def _self_contained(data: bytes) -> Document:
    if len(data) > _MOST_BYTES:
        raise ValueError(f"it is larger than the limit of {_MOST_BYTES // 2**20} MiB")
    document = json.loads(data, object_pairs_hook=_checked_object)
    if not isinstance(document, dict):
        raise ValueError("it is not an object")
    document.pop("$schema", None)  # for editors
    return document


def _checked_object(pairs: list[tuple[str, Any]]) -> Document:
    fields: Document = {}
    for name, value in pairs:
        if name == "file":
            raise _NamesAFileError
        if name in fields:
            raise ValueError(f"the field {json.dumps(name[:80])} is given twice in one object")
        fields[name] = value
    return fields


def _require_the_full_reader(reason: Exception, path: Path | None) -> None:
    """Where it cannot be had, a flaw in JSON is still the input's fault, and not the clash's."""
    try:
        require_our_core('Reading YAML, or a field given as {"file": …},')
    except ImportError as clash:
        if isinstance(reason, _NamesAFileError) or (path and path.suffix.lower() != ".json"):
            raise clash from None
        raise refusal("", f"The document cannot be read as JSON: {reason}") from None


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy arrays and numbers
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
