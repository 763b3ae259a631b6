"""The base of every input model, and the field types they share."""

import hashlib
import json
import unicodedata
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from core.models.inputs.errors import refusal
from core.models.inputs.labels import title
from core.types import Document

_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


def _complete(schema: Document, model: "type[Model]") -> None:
    for field in schema["properties"].values():
        _name_bounds(field)
    if model.FORMS:
        schema["x-forms"] = [{"fields": list(x), "also": list(model.COMPANIONS.get(x[0], ()))} for x in model.FORMS]


def _name_bounds(node: Document) -> None:
    """Where a type has a validator, pydantic leaves its own words for the range, which no editor knows."""
    node.update({keyword: node.pop(word) for word, keyword in _BOUNDS.items() if word in node})
    for inner in (*node.get("anyOf", ()), *node.get("prefixItems", ()), *filter(None, [node.get("items")])):
        _name_bounds(inner)


class Model(BaseModel):
    """Takes no unknown field, no NaN, and no text or boolean for a number."""

    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        field_title_generator=lambda name, _: title(name),
        json_schema_extra=_complete,
    )

    FORMS: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of fields of which exactly one is given. The schema has them as `x-forms`, for the console."""
    COMPANIONS: ClassVar[dict[str, tuple[str, ...]]] = {}
    """By the first field of one of `FORMS`, the other fields that go with it."""

    def document(self) -> Document:
        """The model as JSON, with every default filled in."""
        return self.model_dump(mode="json", exclude_none=True)

    def sha256(self) -> str:
        """Hash of `document()` as ASCII JSON with sorted keys and no spaces."""
        text = json.dumps(self.document(), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    def require_one_form(self, *forms: tuple[str, ...]) -> None:
        """Refuse unless exactly one of these groups of fields is given, and given whole."""
        allowed = ", or ".join(" with ".join(form) for form in forms)
        begun = [form for form in forms if any(getattr(self, name) is not None for name in form)]
        if len(begun) > 1:
            name = next(name for name in begun[1] if getattr(self, name) is not None)
            raise refusal(name, f"Cannot be given together with {begun[0][0]}", getattr(self, name), allowed)
        for name in (begun or forms)[0]:
            if getattr(self, name) is None:
                raise refusal(name, "This field is required", None, allowed)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _one_line(text: str) -> str:
    if any(unicodedata.category(c) == "Cc" or c in "\ufffe\uffff" for c in text):
        raise refusal("", "Contains a control character", text, "one line of text")
    return text


Whole = Annotated[int, BeforeValidator(_whole)]
"""An integer, which may be written 72.0."""
Name = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Note = Annotated[str, Field(max_length=1000), AfterValidator(_one_line)]
LatitudeDeg = Annotated[float, Field(ge=-90, le=90)]
LongitudeDeg = Annotated[float, Field(ge=-180, le=360)]
PhaseDeg = Annotated[float, Field(ge=-360, le=360)]
GainDbi = Annotated[float, Field(ge=-100, le=100)]
TemperatureK = Annotated[float, Field(ge=1, le=100_000)]
