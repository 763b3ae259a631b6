"""The shipped scenarios. docs/examples.md says which of their values are published and which are assumed."""

from importlib import resources

from core.formats.json_text import read_json
from core.inputs.errors import one_of, refusal
from core.inputs.validation import suggestion
from core.types import Document


def names() -> list[str]:
    files = resources.files(__name__).iterdir()
    return sorted(file.name.removesuffix(".json") for file in files if file.name.endswith(".json"))


def text(name: str) -> str:
    if name not in names():
        raise refusal("", "No such example" + suggestion(name, names()), name, one_of(names()))
    return resources.files(__name__).joinpath(f"{name}.json").read_text("utf-8")


def scenario(name: str) -> Document:
    return read_json(text(name).encode())
