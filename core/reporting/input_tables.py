"""Any scenario as tables for a reader. What is too long to read is counted, and left to scenario.json."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from core.models.inputs.labels import label
from core.reporting.outline import Table
from core.types import Document

MOST_ROWS, MOST_TABLES = 30, 150
_MOST_VALUES, _MOST_PARTS, _MOST_CHARACTERS, _MOST_COLUMNS = 24, 12, 300, 8
_ELSEWHERE = "scenario.json"
_UNBROKEN = "\N{NO-BREAK SPACE}"
_SHOWN_APART = ("name", "notes")


def input_tables(scenario: Document) -> list[Table]:
    fields = {name: value for name, value in scenario.items() if name not in _SHOWN_APART}
    tables = list(islice(_tables((), fields), MOST_TABLES + 1))
    if len(tables) > MOST_TABLES:
        tables[-1] = Table("Further inputs", (), [("The rest", f"in {_ELSEWHERE}")])
    return tables


def _tables(trail: tuple[str, ...], fields: Document) -> Iterator[Table]:
    """A table with no headings holds names and values."""
    plain = {name: value for name, value in fields.items() if not _has_objects(value) and value not in ([], {}, "")}
    if plain:
        yield Table(" › ".join(trail) or "Study", (), [_row(name, value) for name, value in plain.items()])
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _tables((*trail, label(name)[0]), value)
        elif _has_objects(value):
            yield from _list_tables(trail, label(name)[0], value)


def _list_tables(trail: tuple[str, ...], title: str, items: list[Any]) -> Iterator[Table]:
    heading = " › ".join((*trail, title))
    if all(isinstance(item, dict) and not any(map(_has_objects, item.values())) for item in items):
        shown = items[:MOST_ROWS]
        names = list(dict.fromkeys(name for item in shown for name, value in item.items() if value != ""))
        for index, columns in enumerate(_fitting_a_page(names)):
            rows = [tuple(_value(item.get(name, "")) for name in columns) for item in shown]
            headings = tuple(f",{_UNBROKEN}".join(filter(None, label(name))) for name in columns)
            yield Table(heading + (", continued" if index else _cut(len(shown), len(items))), headings, rows)
        return
    for index, item in enumerate(items[:_MOST_PARTS]):
        yield from _tables((*trail, f"{title}[{index}]"), item if isinstance(item, dict) else {"name": item})
    if len(items) > _MOST_PARTS:
        yield Table(heading, (), [(f"{len(items) - _MOST_PARTS} more", f"in {_ELSEWHERE}")])


def _fitting_a_page(names: list[str]) -> list[list[str]]:
    """The columns in even groups, each led by the name if there is one."""
    leading, others = [name for name in names if name == "name"], [name for name in names if name != "name"]
    size = math.ceil(len(others) / math.ceil(len(others) / (_MOST_COLUMNS - len(leading)))) if others else 1
    return [leading + others[first : first + size] for first in range(0, len(others) or 1, size)]


def _cut(shown: int, count: int) -> str:
    return f" (the first {shown} of {count}; {_ELSEWHERE} has them all)" if shown < count else ""


def _has_objects(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def _row(name: str, value: Any) -> tuple[str, ...]:
    (words, unit), text = label(name), f"in {_ELSEWHERE}" if name == "packed_grid" else _value(value)
    if unit and isinstance(value, int | float):
        return words, text + (unit if unit.startswith("°") else _UNBROKEN + unit)
    return f"{words}, {unit}" if unit and isinstance(value, list) else words, text


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return re.sub("e-0?", "e\N{MINUS SIGN}", f"{value:.12g}")  # a line may break at a hyphen
    if isinstance(value, list):
        if len(value) > 3 and all(item == value[0] for item in value):
            return f"{_value(value[0])} (all {len(value)})"
        items = (
            f"({_value(item)})".replace(" ", _UNBROKEN) if isinstance(item, list) else _value(item)
            for item in value[:_MOST_VALUES]
        )
        return ", ".join(items) + (f", … ({len(value)} in all)" if len(value) > _MOST_VALUES else "")
    text = str(value)
    return text if len(text) <= _MOST_CHARACTERS else f"{len(text)} characters, in {_ELSEWHERE}"
