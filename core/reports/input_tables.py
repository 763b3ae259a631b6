"""Any scenario as tables for a reader. What is too long to read is counted, and left to scenario.json."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from core.reports.outline import Table
from core.types import Document

MOST_ROWS, MOST_TABLES = 30, 80
_MOST_VALUES, _MOST_PARTS, _MOST_CHARACTERS = 24, 12, 300
_ELSEWHERE = "scenario.json"
_UNBROKEN = "\N{NO-BREAK SPACE}"
_SHOWN_APART = ("name", "notes")
_UNITS = {
    "deg_per_day": "°/day",
    "db_per_km": "dB/km",
    "dbw_khz": "dB(W/kHz)",
    "dbw_mhz": "dB(W/MHz)",
    "dbw_4khz": "dB(W/4 kHz)",
    "dbw_hz": "dB(W/Hz)",
    "percent": "%",
    "deg": "°",
    **{unit.lower(): unit for unit in ("GHz", "MHz", "kHz", "Hz", "dBW", "dBi", "dB", "km", "m", "s", "K", "W")},
    "mbps": "Mbit/s",
}
_WORDS = {
    "ngso": "non-GSO system",
    "c0": "C0",
    "n0": "N0",
    "eirp": "e.i.r.p.",
    **{word: word.upper() for word in ("gso", "itu", "utc", "mss", "fdp", "srs", "id")},
}
_NEVER_CAPITALS = ("epfd", "pfd", "e.i.r.p.")


def input_tables(scenario: Document) -> list[Table]:
    fields = {name: value for name, value in scenario.items() if name not in _SHOWN_APART}
    if "sites" in fields and "gso" in fields:  # the station's own position is not used
        station = {name: value for name, value in fields["gso"]["earth_station"].items() if "itude_" not in name}
        fields["gso"] = fields["gso"] | {"earth_station": station}
    tables = list(islice(_tables((), fields), MOST_TABLES + 1))
    if len(tables) > MOST_TABLES:
        tables[-1] = Table("Further inputs", (), [("The rest", f"in {_ELSEWHERE}")])
    return tables


def _tables(trail: tuple[str, ...], fields: Document) -> Iterator[Table]:
    """A table with no headings holds names and values."""
    plain = {name: value for name, value in fields.items() if not _has_objects(value) and value not in ([], {})}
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
        rows = [tuple(_value(item.get(name, "")) for name in names) for item in shown]
        headings = tuple(f",{_UNBROKEN}".join(filter(None, _label(name))) for name in names)
        yield Table(heading + _cut(len(shown), len(items)), headings, rows)
        return
    for number, item in enumerate(items[:_MOST_PARTS], start=1):
        yield from _tables((*trail, f"{title} {number}"), item if isinstance(item, dict) else {"name": item})
    if len(items) > _MOST_PARTS:
        yield Table(heading, (), [(f"{len(items) - _MOST_PARTS} more", f"in {_ELSEWHERE}")])


def _cut(shown: int, count: int) -> str:
    return f" (the first {shown} of {count}; {_ELSEWHERE} has them all)" if shown < count else ""


def _has_objects(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def _row(name: str, value: Any) -> tuple[str, ...]:
    (label, unit), text = _label(name), _value(value)
    if unit and isinstance(value, int | float):
        return label, text + (unit if unit.startswith("°") else _UNBROKEN + unit)
    return f"{label}, {unit}" if unit and isinstance(value, list) else label, text


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.12g}"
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
    words = " ".join(_WORDS.get(word, word) for word in stem.split("_"))
    unit = "dB(W/m²)" if suffix == "db" and "pfd" in stem else _UNITS.get(suffix, "")
    return words if words.startswith(_NEVER_CAPITALS) else words[0].upper() + words[1:], unit
