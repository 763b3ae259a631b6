"""Turns pydantic's errors into problems that name the field and its allowed range.

Ranges are declared once, on the models. They are read back here from each model's JSON Schema.
"""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from core.models.inputs.errors import InputError, Problem, one_of
from core.types import Document

M = TypeVar("M", bound=BaseModel)

MAX_PROBLEMS = 100
_OUT_OF_RANGE = "Out of range"
_MESSAGES = {
    "missing": "This field is required",
    "finite_number": "Not a finite number",
    "greater_than": _OUT_OF_RANGE,
    "greater_than_equal": _OUT_OF_RANGE,
    "less_than": _OUT_OF_RANGE,
    "less_than_equal": _OUT_OF_RANGE,
    "too_short": "Too few entries",
    "too_long": "Too many entries",
    "string_too_long": "Too long",
    "string_too_short": "Too short",
    "string_unicode": "Not valid Unicode text",
    "literal_error": "Not an allowed value",
}
_WRONG_TYPE = "Wrong type of value"


def validate(model: type[M], document: Any) -> M:
    """The model that `document` describes, or an InputError with every bad field."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        schema = _schema(model)
        details = error.errors(include_url=False)[: 4 * MAX_PROBLEMS]
        problems = [problem for detail in details for problem in _problems(schema, detail)]
        raise InputError(*_most_telling(problems)[:MAX_PROBLEMS]) from None


def suggestion(word: Any, known: Sequence[str]) -> str:
    """ "; did you mean …" where one of `known` is near `word`, else nothing."""
    lowered = {name.lower(): name for name in known}
    typed = str(word)[:100].lower()
    near = difflib.get_close_matches(typed, lowered, n=1) or [name for name in lowered if typed and typed in name]
    return f'; did you mean "{lowered[near[0]]}"' if near else ""


@cache
def _schema(model: type[BaseModel]) -> Document:
    return model.model_json_schema()


def _problems(schema: Document, detail: ErrorDetails) -> Iterator[Problem]:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        path, nodes = _locate(schema, detail["loc"][:-1])
        known = [name for node in _choices(schema, nodes) for name in node.get("properties", {})]
        name = str(detail["loc"][-1])
        yield Problem(_join(path, name), "Unknown field" + suggestion(name, known), value, ", ".join(known))
        return
    path, nodes = _locate(schema, detail["loc"])
    if isinstance(context.get("error"), InputError):
        yield from (replace(p, path=_join(path, p.path)) for p in context["error"].problems)
    elif kind in ("union_tag_invalid", "union_tag_not_found"):
        tag = next(_tags(schema, nodes))
        given = value.get(tag["propertyName"]) if isinstance(value, dict) else None
        message = _MESSAGES["missing" if given is None else "literal_error"]
        hint = "" if given is None else suggestion(given, list(tag["mapping"]))
        yield Problem(_join(path, tag["propertyName"]), message + hint, given, one_of(tag["mapping"]))
    else:
        allowed = dict.fromkeys(_describe(node) for node in _choices(schema, nodes) if node.get("type") != "null")
        message = _MESSAGES.get(kind, _WRONG_TYPE if kind.endswith("_type") else detail["msg"])
        yield Problem(path, message, None if kind == "missing" else value, ", or ".join(allowed))


def _most_telling(problems: list[Problem]) -> list[Problem]:
    """One problem a field. A union reports every branch that failed; keep the branch that was meant."""
    vague = (_WRONG_TYPE, _MESSAGES["literal_error"])
    best: dict[str, Problem] = {}
    for problem in problems:
        deeper = any(other.path.startswith((problem.path + ".", problem.path + "[")) for other in problems)
        if problem.message in vague and deeper:
            continue
        if problem.path not in best or (best[problem.path].message in vague and problem.message not in vague):
            best[problem.path] = problem
    return list(best.values())


def _locate(schema: Document, location: Sequence[int | str]) -> tuple[str, list[Document]]:
    """The user's path for a pydantic location, which also holds union labels, and the schemas found there."""
    path, nodes = "", [schema]
    for key in location:
        choices = list(_choices(schema, nodes))
        tagged = [tag["mapping"] for tag in _tags(schema, nodes) if key in tag["mapping"]]
        if tagged:
            nodes = [{"$ref": tagged[0][key]}]
        elif isinstance(key, int):
            path += f"[{key}]"
            nodes = [n["items"] for n in choices if "items" in n]
            nodes += [item for n in choices for item in n.get("prefixItems", [])[key : key + 1]]
        elif found := [n["properties"][key] for n in choices if key in n.get("properties", {})]:
            path, nodes = _join(path, key), found
    return path, nodes


def _tags(schema: Document, nodes: list[Document]) -> Iterator[Document]:
    """The discriminators here. That of an optional field lies a level down, beside its null."""
    for node in nodes:
        if "discriminator" in node:
            yield node["discriminator"]
        elif "$ref" in node:
            yield from _tags(schema, [schema["$defs"][node["$ref"].rsplit("/", 1)[1]]])
        else:
            yield from _tags(schema, node.get("anyOf", []))


def _choices(schema: Document, nodes: list[Document]) -> Iterator[Document]:
    for node in nodes:
        if "$ref" in node:
            yield from _choices(schema, [schema["$defs"][node["$ref"].rsplit("/", 1)[1]]])
        elif branches := node.get("anyOf") or node.get("oneOf"):
            yield from _choices(schema, branches)
        else:
            yield node


def _describe(node: Document) -> str:
    if "const" in node or "enum" in node:
        return one_of(node.get("enum") or [node["const"]])
    match node.get("type"):
        case "number" | "integer" as kind:
            noun = "a number" if kind == "number" else "a whole number"
            if "exclusiveMinimum" in node:
                return f"{noun} above {node['exclusiveMinimum']:.15g}, up to {node['maximum']:.15g}"
            return f"{noun} from {node['minimum']:.15g} to {node['maximum']:.15g}" if "minimum" in node else noun
        case "array":
            least, most = node.get("minItems", 0), node.get("maxItems", "any number")
            return f"a list of {least}" if least == most else f"a list of {least} to {most} entries"
        case "string":
            return f"text of up to {node['maxLength']} characters" if "maxLength" in node else "text"
        case "boolean":
            return "true or false"
    required = node.get("required")
    return f"an object with {', '.join(required)}" if required else "an object"


def _join(path: str, tail: str) -> str:
    return f"{path}.{tail}" if path and tail and not tail.startswith("[") else path + tail
