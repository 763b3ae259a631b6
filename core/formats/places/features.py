"""The features of a map file, or the entries of a list, set out as a table's rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from core.formats.tables.layout.header import MAX_COLUMNS
from core.formats.tables.layout.sheets import MAX_CELLS, TOO_MANY_CELLS, Row, Sheet, StoredNumber
from core.models.inputs.errors import refusal


@dataclass
class Feature:
    number: int
    points: list[tuple[str, str]] = field(default_factory=list)
    """Latitude and longitude, as they are written."""
    shapes: list[str] = field(default_factory=list)
    """Its lines and areas, by their types."""
    properties: dict[str, str] = field(default_factory=dict)


@dataclass
class Features:
    noun: str
    features: list[Feature] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def cell(value: Any) -> str:
    """A JSON value as a workbook's cell would hold it. Lists and objects have no place in one."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value))
    return "" if value is None or isinstance(value, list | dict) else str(value).strip()


def as_sheet(entries: Sequence[tuple[int, Mapping[str, str]]], noun: str, first: Iterable[str] = ()) -> Sheet:
    """Its first row holds every name that any entry has."""
    names = list(dict.fromkeys([*first, *(name for _, entry in entries for name in entry)]))
    if len(names) > MAX_COLUMNS:
        raise refusal("", "The entries have too many different fields", len(names), f"1 to {MAX_COLUMNS}")
    if len(names) * len(entries) > MAX_CELLS:
        raise refusal("", TOO_MANY_CELLS)
    rows = [Row(number, [entry.get(name, "") for name in names]) for number, entry in entries]
    return Sheet([Row(entries[0][0], names), *rows], noun=noun)
