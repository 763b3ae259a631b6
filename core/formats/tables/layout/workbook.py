"""The sheets of an xlsx workbook, with each cell as the text that means the same."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl

from core.formats.common.archives import opened_archive, unpacked
from core.formats.tables.layout.sheets import MAX_CELLS, MAX_ROWS, TOO_MANY_CELLS, Row, Sheet, StoredNumber
from core.models.inputs.errors import InputError, printable, refusal

MAX_UNPACKED_BYTES = 32 * 2**20
_LAST_ROW = 2**20
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_LITERALS = re.compile(r'"[^"]*"|\\.')
_SHOWN_HEMISPHERE = re.compile(r'[^;]*["\\][ °]*([NSEW])"?')
_EMPTY_RESULT = "\0"
"""Stands for a formula whose value is the empty text. No cell can hold this character."""


def read_workbook(data: bytes) -> list[Sheet]:
    with opened_archive(io.BytesIO(data)) as archive:
        parts = unpacked(archive, archive.infolist(), MAX_UNPACKED_BYTES)
    has_formulas = any(_FORMULA.search(part) for part in parts)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            sheets = list(_sheets(data, computed=True))
            typed = list(_sheets(data, computed=False)) if has_formulas else sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        raise refusal("", f"The workbook cannot be read: {printable(str(error))}") from None
    return [_completed(sheet, formulas) for sheet, formulas in zip(sheets, typed, strict=True)]


def _sheets(data: bytes, computed: bool) -> Iterator[Sheet]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
    size = 0
    pages: list[Any] = book.worksheets
    for page in pages:
        page.reset_dimensions()  # some programs state too small a range, which would hide rows
        rows: list[Row] = []
        for number, cells in enumerate(page.iter_rows(), start=1):
            size += len(cells) or 1
            if size > MAX_CELLS or len(rows) > MAX_ROWS or number > _LAST_ROW:
                raise refusal("", TOO_MANY_CELLS)
            if any(texts := [_text(cell) for cell in cells]):
                rows.append(Row(number, texts))
        yield Sheet(rows, page.title, hidden=page.sheet_state != "visible")


def _completed(computed: Sheet, typed: Sheet) -> Sheet:
    """A formula that was saved without its value is shown as typed, so that its row is not taken for a blank one."""
    values = {row.number: row for row in computed.rows}
    rows = []
    for number, formulas in typed.rows:
        row = values.get(number, Row(number, []))
        cells = [row.cell(index) or formula for index, formula in enumerate(formulas)]
        if any(cells := ["" if cell == _EMPTY_RESULT else cell for cell in cells]):
            rows.append(Row(number, cells))
    return Sheet(rows, computed.name, hidden=computed.hidden)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return _EMPTY_RESULT if cell.data_type == "str" else ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.time | datetime.date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip() or (_EMPTY_RESULT if cell.data_type == "s" else "")
    style = cell.number_format or ""
    if "%" in _LITERALS.sub("", style):
        return StoredNumber(f"{100 * value:.15g}%")
    shown = _SHOWN_HEMISPHERE.fullmatch(style)
    return StoredNumber(f"{value!r} {shown[1]}" if shown else repr(value))
