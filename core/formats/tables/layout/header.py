"""Finds a table's header among titles, notes and a row of units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from core.formats.common.text import plain
from core.formats.tables.layout.headings import Column, Quantity, column, is_unit
from core.formats.tables.layout.sheets import MAX_ROWS, Row, Sheet

HEAD_ROWS, MAX_COLUMNS = 60, 200
_NUMBER_LIKE = re.compile(r"[-+]?[.,]?\d[\d.,:]*([eE][-+]?\d+)? ?%?|(?=.*[°NSEW])[NSEW]? ?-?\d[\d., °'\"NSEW]*")


@dataclass(frozen=True)
class Layout:
    """A kind of table."""

    quantities: Sequence[Quantity]
    required: Sequence[tuple[str, ...]]
    """It needs one column from each of these groups."""
    wanted: str
    bare: Mapping[int, str] = field(default_factory=dict)
    """The headings assumed for a table that has none, by its number of columns."""
    may_run_across: bool = False
    most_rows: int = MAX_ROWS


@dataclass(frozen=True)
class Header:
    headings: list[str]
    candidates: list[Column]
    start: int
    """Where it stands among the sheet's rows."""
    end: int
    score: tuple[int, int]
    assumed: bool = False

    @cached_property
    def width(self) -> int:
        """Up to the last column that has a heading."""
        return max(index for index, text in enumerate(self.headings) if text) + 1


def find_header(sheet: Sheet, layout: Layout, given: str | None) -> Header | None:
    if given is not None:
        return _supplied(sheet, layout, given)
    if found := max(_written(sheet.rows, layout), key=lambda header: header.score, default=None):
        return found
    for width, headings in layout.bare.items():
        header = _supplied(sheet, layout, headings, assumed=True)
        if header and len(sheet.rows[header.end].filled) == width:
            above = sheet.rows[: header.end]  # one as wide as the table may be a header in words that we do not know
            if all(len(row.filled) < max(width, 2) for row in above):
                return header
    return None


def missing(sheet: Sheet, layout: Layout) -> tuple[Row, list[str]] | None:
    """The row that comes nearest to being a header, and the columns it lacks."""
    lacks = [(row, lacking(columns_of(row.cells, layout), layout)) for row in sheet.rows[:HEAD_ROWS]]
    return min(lacks, key=lambda each: (len(each[1]), -len(each[0].filled)), default=None)


def columns_of(headings: Sequence[str], layout: Layout) -> list[Column]:
    found = (column(index, text, layout.quantities) for index, text in enumerate(headings[:MAX_COLUMNS]) if text)
    return [each for each in found if each]


def lacking(candidates: Sequence[Column], layout: Layout) -> list[str]:
    keys = {each.quantity.key for each in candidates}
    return [group[0] for group in layout.required if keys.isdisjoint(group)]


def is_number_like(cell: str) -> bool:
    return len(cell) < 50 and bool(_NUMBER_LIKE.fullmatch(plain(cell)))


def _written(rows: list[Row], layout: Layout) -> Iterator[Header]:
    """Each row that could be the header, alone or with the row beneath it."""
    for start, row in enumerate(rows[:HEAD_ROWS]):
        below = rows[start + 1] if start + 1 < len(rows) else Row(0, [])
        width = min(max(len(row.cells), len(below.cells)), MAX_COLUMNS)
        headings, end = row.cells, start + 1
        alone = columns_of(headings, layout)
        if lacking(alone, layout):
            joins = bool(alone and lacking(columns_of(below.cells, layout), layout))
            joins = joins and not any(map(is_number_like, below.cells))
        else:
            under = [below.cell(each.index) for each in alone if each.quantity.units]
            joins = any(under) and all(map(is_unit, under))
        if joins:
            headings, end = [f"{row.cell(i)} {below.cell(i)}".strip() for i in range(width)], start + 2
        candidates = columns_of(headings, layout) if joins else alone
        if not lacking(candidates, layout):
            has_data = any(re.search(r"\d", r.cell(each.index)) for r in rows[end : end + 1] for each in candidates)
            sure = len({each.quantity.key for each in candidates if each.rank[0]})
            yield Header(headings, candidates, start, end, (1 + has_data, sure))


def _supplied(sheet: Sheet, layout: Layout, headings: str, assumed: bool = False) -> Header | None:
    names = [name.strip() for name in headings.split(",")]
    candidates = columns_of(names, layout)
    numeric = [each.index for each in candidates if each.quantity.units]
    hits = [[is_number_like(row.cell(index)) for index in numeric] for row in sheet.rows[:HEAD_ROWS]]
    if not (whole := sum(map(all, hits))):
        return None
    start = next(index for index, row in enumerate(hits) if any(row))
    return Header(names, candidates, start, start, (0, whole), assumed)
