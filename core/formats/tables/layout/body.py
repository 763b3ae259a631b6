"""Tells a table's data from the notes round it. Whatever is passed over is reported."""

import re

from core.formats.common.conversion import Aside, counted, numbered
from core.formats.tables.layout.header import Header, is_number_like
from core.formats.tables.layout.headings import words
from core.formats.tables.layout.sheets import Row, Sheet
from core.models.inputs.errors import refusal

_TOTALS = {("total",), ("totals",), ("grand", "total"), ("sum",), ("suma",), ("summe",), ("average",), ("mean",)}
_NOTE = re.compile(r"(sources?|notes?|notas?|fuente|quelle)\b.*:|\*|```", re.IGNORECASE)
_ERROR = re.compile(r"#[¡¿]?[A-Z/0]+[!?]?")
_EARLY = "above the header, though it holds numbers"
_RULE = re.compile(r"[-=_+:| ]*[-=_]{3}[-=_+:| ]*+")


def data_rows(sheet: Sheet, header: Header, numeric: list[int]) -> tuple[list[Row], list[str], list[str]]:
    """The rows of data, lines for the summary, and warnings. `numeric` are the columns that hold numbers."""
    own = sheet.rows[header.start].filled if header.end > header.start else None
    above, rows = sheet.rows[: header.start], list[Row]()
    passed: dict[str, list[int]] = {}
    for row in sheet.rows[header.end :]:
        if all(len(cell) < 200 and _RULE.fullmatch(cell) for cell in row.filled):
            continue
        if row.filled == own:
            passed.setdefault("a repeat of the header", []).append(row.number)
        elif _is_comment(row, numeric):
            passed.setdefault("a comment", []).append(row.number)
        else:
            rows.append(row)
    while len(rows) > 1 and (kind := _footer(rows[-1], rows[-2])):
        passed.setdefault(kind, []).insert(0, rows.pop().number)
    if early := [row.number for row in above if all(is_number_like(row.cell(index)) for index in numeric)]:
        passed[_EARLY] = early
    if not rows:
        raise refusal(sheet.place(sheet.rows[header.start]), "The table has a header and no rows")
    titles = numbered(sheet.row_word, [row.number for row in above])
    warnings = [
        (str if kind == _EARLY else Aside)(f"Passed over as {kind}: {numbered(sheet.row_word, numbers)}.")
        for kind, numbers in passed.items()
    ]
    if sheet.delimiter and (short := [row.number for row in rows if len(row.cells) < header.width]):
        warnings.append(
            Aside(f"Fewer cells than headings in {numbered('row', short)}; the last were taken to be empty.")
        )
    return (rows, [f"Passed over above the table: {titles}."] if above else [], warnings)


def require_aligned(sheet: Sheet, header: Header, row: Row) -> None:
    """A delimiter inside a cell would move every later cell into the wrong column."""
    if not sheet.delimiter or sheet.turned:
        return
    width, named = len(header.headings), header.width
    split_number = sheet.delimiter == "," and header.end > header.start and any(map(str.isdigit, row.cells[named:]))
    if any(row.cells[width:]) or split_number or (not sheet.delimiter.strip(" ") and len(row.cells) != width):
        hint = "; a cell that holds a comma, as in 40,4, needs quotation marks" if sheet.delimiter == "," else ""
        message = f"This row has {counted(len(row.cells), 'cell')} for {counted(named, 'heading')}{hint}"
        raise refusal(sheet.place(row), message, sheet.delimiter.join(row.cells[:20]))


def is_error(cell: str) -> bool:
    """What a spreadsheet leaves where a formula failed, such as #N/A or #¡DIV/0!."""
    return bool(_ERROR.fullmatch(cell))


def _is_comment(row: Row, numeric: list[int]) -> bool:
    """A name such as #1, or an error, does not make its row a comment."""
    is_marked = row.cells[0].startswith(("#", "//")) and not is_error(row.cells[0])
    return is_marked and not all(is_number_like(row.cell(index)) for index in numeric)


def _footer(row: Row, before: Row) -> str | None:
    first = row.filled[0]
    if len(first) < 20 and words(first) in _TOTALS:
        return "a total"
    is_prose = len(row.filled) == 1 and not is_number_like(first) and row.number > before.number + 1
    return "a note" if is_prose or (_NOTE.match(first[:100]) and not any(map(is_number_like, row.cells))) else None
