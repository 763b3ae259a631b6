"""YAML as the JSON that it stands for.

Values are typed as in YAML 1.2: 1e5 is a number, 010 is ten, and NO, 12:30 and 2026-01-01 are text. The document is
built from the parser's events, so that its depth and the growth from aliases are checked before they cost anything.
"""

import copy
import re
from collections.abc import Iterator
from typing import Any

import yaml

from core.formats.common.text import plain
from core.formats.documents.json_text import MAX_BYTES, TOO_LARGE
from core.models.inputs.errors import InputError, refusal

MAX_DEPTH = 50
_MOST_VALUES = 1_000_000
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?\d{1,29}", re.ASCII)
_DECIMAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_TEXT_FIELDS = ("name", "notes", "file", "masks", "sheet", "exclude")
"""Their values are text even if they look like numbers."""
_PASTED_SPACES = re.compile("^[ \u00a0]+|(?<=[:-])\u00a0", re.MULTILINE)


def read_yaml(text: str) -> Any:
    if "\u00a0" in text:
        text = _PASTED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    try:
        return _Builder(yaml.parse(text, _LOADER)).document()
    except yaml.MarkedYAMLError as error:
        line, column = (error.problem_mark.line, error.problem_mark.column) if error.problem_mark else (0, 0)
        tabs = "\t" in "".join(text.split("\n")[line : line + 1])
        hint = " (YAML is indented with spaces, not tabs)" if tabs else ""
        raise refusal("", f"Not valid YAML at line {line + 1}, column {column + 1}: {error.problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise refusal("", f"Not valid YAML at line {line}: it holds a control character") from None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events, self._values, self._characters = events, 0, 0
        self._anchors: dict[str, tuple[Any, int, int]] = {}

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, 0)
                if found is not None and value is not None:
                    raise _refusal(event, "A second document begins here", None, "one document to a file")
                found = found if value is None else value
        return found

    def _value(self, event: Any, depth: int, as_text: bool = False) -> Any:
        if depth > MAX_DEPTH:
            raise _refusal(event, "The document is nested too deeply")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise _refusal(event, "Tags are not accepted", event.tag, "plain values, lists and mappings")
        values, characters = self._values, self._characters
        self._count(event, 1, len(getattr(event, "value", "")))
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _typed(event.value)
            value = event.value if as_text and value is not None else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1, as_text) for item in self._members()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            if not _fits(value, depth):
                raise _refusal(event, "The document is nested too deeply")
            self._anchors[event.anchor] = value, self._values - values, self._characters - characters
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._members():
            name = self._value(event, depth, as_text=True)
            if not isinstance(name, str):
                raise _refusal(event, "A field's name must be text", name)
            if name in own:
                raise _refusal(event, "This field is given twice in one mapping; keep one", name)
            own[name] = self._value(next(self._events), depth, name in _TEXT_FIELDS)
            if name == "<<":
                for source in own[name] if isinstance(own[name], list) else [own[name]]:
                    if not isinstance(source, dict):
                        raise _refusal(event, "Only mappings can be merged with <<", source)
                    merged |= {key: value for key, value in source.items() if key not in merged}
        own.pop("<<", None)
        return merged | own

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise _refusal(event, "This alias names no anchor that is complete before it", event.anchor)
        value, values, characters = self._anchors[event.anchor]
        self._count(event, values, characters)
        return copy.deepcopy(value)

    def _count(self, event: Any, values: int, characters: int) -> None:
        self._values, self._characters = self._values + values, self._characters + characters
        if self._values > _MOST_VALUES or self._characters > MAX_BYTES:
            raise _refusal(event, f"{TOO_LARGE} or {_MOST_VALUES} values, with its aliases written out")


def _typed(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    digits = plain(text)
    return int(digits) if _WHOLE.fullmatch(digits) else float(digits) if _DECIMAL.fullmatch(digits) else text


def _fits(value: Any, depth: int) -> bool:
    """Anchors that hold aliases can stack up to a depth that no line of the file shows."""
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return depth <= MAX_DEPTH and all(_fits(member, depth + 1) for member in members)


def _refusal(event: Any, message: str, value: Any = None, allowed: str | None = None) -> InputError:
    return refusal(f"line {event.start_mark.line + 1}", message, value, allowed)
