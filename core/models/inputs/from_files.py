"""What the reading of a file leaves in the field that it fills, so that the job's result can report it."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, Field

from core.models.inputs.model import Model, Name, Note

MOST_FILE_WARNINGS = 100
FileWarnings = Annotated[
    Annotated[list[Note], Field(max_length=MOST_FILE_WARNINGS)] | None,
    Field(description="What was assumed or left out in reading this from a file. The result repeats it as warnings."),
]


class LeftOut(Model):
    reason: Note
    """Why, such as "below min_altitude_km, 300"."""
    satellites: list[Name] = Field(max_length=100_000)
    """Each by its place in the file, with its name and catalogue number if it has them. A row may hold a plane."""


def fields_named(name: str, value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Wherever in a model this field is given: the path of the object that holds it, and its value."""
    if isinstance(value, BaseModel):
        for key, item in value.__dict__.items():
            if key == name and item:
                yield path, item
            elif isinstance(item, BaseModel | list):
                yield from fields_named(name, item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value and isinstance(value[0], BaseModel):
        for index, item in enumerate(value):  # an entry's own field speaks of the whole list
            own = f"{path}[{index}]"
            yield from ((path if at == own else at, found) for at, found in fields_named(name, item, own))
