"""The shipped scenarios. docs/examples.md says which of their values are published and which are assumed."""

from pathlib import Path

from core.formats.documents.json_text import read_json
from core.models.inputs.errors import one_of, refusal
from core.models.inputs.validation import suggestion
from core.types import Document


def names() -> list[str]:
    return sorted(_files())


def text(name: str) -> str:
    if name not in names():
        raise refusal("", "No such example" + suggestion(name, names()), name, one_of(names()))
    return _files()[name].read_text("utf-8")


def scenario(name: str) -> Document:
    return read_json(text(name).encode())


def _files() -> dict[str, Path]:
    """Each study keeps its own. They are found without the registry, which is slow to import."""
    return {file.stem: file for file in Path(__file__).parent.glob("*/examples/*.json")}
