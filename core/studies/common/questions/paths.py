"""The fields of a scenario, by their paths as errors print them."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, Field

from core.models.inputs.errors import InputError, refusal
from core.models.inputs.model import Name
from core.models.inputs.paths import EXAMPLE_PATH, Key, keys_of, path_of, require_path
from core.models.inputs.validation import M, suggestion, validate
from core.types import Document

FieldPath = Annotated[Name, Field(min_length=1)]

_FIXED = ("kind", "name", "notes", "file_warnings", "left_out", "packed_grid")
"""Changing these changes no number, or makes no sense."""


def value_at(model: Any, path: str) -> Any:
    for key in keys_of(path):
        model = model[key] if isinstance(key, int) else getattr(model, key)
    return model


def check_path(base: BaseModel, path: str, own_path: str) -> None:
    """Refuses, as the field `own_path`, a path that does not lead to a single value of the base."""
    require_path(path, own_path)
    place: Any = base
    keys = keys_of(path)
    for depth, key in enumerate(keys):
        known = _keys_in(place)
        if key not in known:
            hint = suggestion(path, list(_leaves(base, []))) if isinstance(key, str) else ""
            near = suggestion(key, [name for name in known if isinstance(name, str)]).split('"')[1:2]
            if near and isinstance(key, str):
                hint = f'; did you mean "{path_of([*keys[:depth], near[0], *keys[depth + 1 :]])}"'
            raise refusal(
                own_path, f"The base has no {path_of(keys[: depth + 1])}{hint}", path, _allowed(keys[:depth], known)
            )
        place = place[key] if isinstance(key, int) else getattr(place, key)
    if known := _keys_in(place):
        raise refusal(own_path, "This holds several values; name one of them", path, _allowed(keys, known))


def _keys_in(place: Any) -> list[Key]:
    if isinstance(place, BaseModel):
        return [name for name in type(place).model_fields if name not in _FIXED]
    return list(range(len(place))) if isinstance(place, list | tuple) else []


def _leaves(place: Any, keys: list[Key]) -> Iterator[str]:
    """Of a list, only its first entry's."""
    for key in _keys_in(place)[: 1 if isinstance(place, list | tuple) else None]:
        yield from _leaves(place[key] if isinstance(key, int) else getattr(place, key), [*keys, key])
    if not _keys_in(place):
        yield path_of(keys)


def _allowed(keys: list[Key], known: list[Key]) -> str:
    if known and isinstance(known[0], int):
        return f"{path_of([*keys, 0])} to [{len(known) - 1}]"
    return f"in {path_of(keys) or 'the base'}, {', '.join(map(str, known))}" if known else EXAMPLE_PATH


def changed(document: Document, changes: Document) -> Document:
    """It shares what has not changed. None takes a field away."""
    for path, value in changes.items():
        document = _put(document, keys_of(path), value)
    return document


def _put(place: Any, keys: list[Key], value: Any) -> Any:
    copy = place.copy()
    if keys[1:]:
        copy[keys[0]] = _put(place[keys[0]], keys[1:], value)
    elif value is None and isinstance(place, dict):
        copy.pop(keys[0], None)
    else:
        copy[keys[0]] = value
    return copy


def varied(model: type[M], document: Document, changes: Document) -> M:
    """A default that the base had filled in gives way to a change that it no longer suits, as `hold_s` does."""
    try:
        return validate(model, changed(document, changes))
    except InputError as error:
        spare = {p.path: None for p in error.problems if p.path not in changes and _is_default(model, document, p.path)}
        if not spare:
            raise
    return varied(model, document, spare | changes)


def _is_default(model: type[BaseModel], document: Document, path: str) -> bool:
    try:
        without = changed(document, {path: None})
        return without != document and validate(model, without) == validate(model, document)
    except (InputError, LookupError, TypeError, AttributeError):
        return False
