"""Any scenario as tables for a reader. What is too long to read is counted, and left to scenario.json."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from core.reporting.outline import Table
from core.types import Document

MOST_ROWS, MOST_TABLES = 30, 150
_MOST_VALUES, _MOST_PARTS, _MOST_CHARACTERS, _MOST_COLUMNS = 24, 12, 300, 8
_ELSEWHERE = "scenario.json"
_UNBROKEN = "\N{NO-BREAK SPACE}"
_SHOWN_APART = ("name", "notes")
_UNITS = {
    "deg_per_day": "°/day",
    "mbit_s": "Mbit/s",
    "pw0p": "pW0p",
    "dbw_khz": "dB(W/kHz)",
    "dbw_mhz": "dB(W/MHz)",
    "dbw_hz": "dB(W/Hz)",
    "percent": "%",
    "deg": "°",
    **{unit.lower(): unit for unit in ("GHz", "MHz", "kHz", "Hz", "dBW", "dBi", "dB", "km", "m", "s", "K", "W")},
}
_WORDS = {
    "ngso": "non-GSO system",
    "non_gso": "non-GSO",
    "co_frequency": "co-frequency",
    "c0_n0": "C0/N0",
    "c_ni": "C/(N+I)",
    "i_n": "I/N",
    "s_n": "S/N",
    "dn75": "dN75",
    "eirp": "e.i.r.p.",
    **{word: word.upper() for word in ("gso", "itu", "utc", "mss", "fdp", "ber", "id")},
}
_KNOWN_WORD = re.compile(f"(?<![^_])(?:{'|'.join(_WORDS)})(?![^_])")
_NEVER_CAPITALS = ("epfd", "pfd", "e.i.r.p.", "dN75")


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
            yield from _tables((*trail, _title(name)), value)
        elif _has_objects(value):
            yield from _list_tables(trail, _title(name), value)


def _list_tables(trail: tuple[str, ...], title: str, items: list[Any]) -> Iterator[Table]:
    heading = " › ".join((*trail, title))
    if all(isinstance(item, dict) and not any(map(_has_objects, item.values())) for item in items):
        shown = items[:MOST_ROWS]
        names = list(dict.fromkeys(name for item in shown for name, value in item.items() if value != ""))
        for index, columns in enumerate(_fitting_a_page(names)):
            rows = [tuple(_value(item.get(name, "")) for name in columns) for item in shown]
            headings = tuple(f",{_UNBROKEN}".join(filter(None, _label(name))) for name in columns)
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
    (label, unit), text = _label(name), f"in {_ELSEWHERE}" if name == "packed_grid" else _value(value)
    if unit and isinstance(value, int | float):
        return label, text + (unit if unit.startswith("°") else _UNBROKEN + unit)
    return f"{label}, {unit}" if unit and isinstance(value, list) else label, text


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


def _title(name: str) -> str:
    return "GSO network" if name == "gso" else _label(name)[0]


def _label(name: str) -> tuple[str, str]:
    """A field's name in words, and the unit that ends it."""
    suffix = next((suffix for suffix in _UNITS if f"_{name}".endswith(f"_{suffix}")), "")
    stem = name.removesuffix(suffix).rstrip("_") or "rate"
    words = _KNOWN_WORD.sub(lambda found: _WORDS[found[0]], stem).replace("_", " ")
    unit = "dB(W/m²)" if suffix == "db" and "pfd" in stem else _UNITS.get(suffix, "")
    return words if words.startswith(_NEVER_CAPITALS) else words[0].upper() + words[1:], unit
