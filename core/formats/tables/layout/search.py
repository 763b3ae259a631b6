"""Finds the table in a file: its code page, its delimiter or sheet, and its header."""

from collections.abc import Iterator
from contextlib import suppress

from core.formats.common.archives import ZIP_SIGNATURE
from core.formats.common.conversion import Aside, listed
from core.formats.common.options import Options
from core.formats.common.text import decode
from core.formats.tables.layout.header import (
    HEAD_ROWS,
    MAX_COLUMNS,
    Header,
    Layout,
    columns_of,
    find_header,
    lacking,
    missing,
)
from core.formats.tables.layout.sheets import DELIMITERS, Sheet, split
from core.formats.tables.layout.table import Table
from core.models.inputs.errors import InputError, printable, refusal

_OTHER_CODE_PAGES = ("cp1251", "gbk", "cp932", "cp1250")
"""Tried where Windows-1252 shows no header."""
_HEAD_CHARACTERS = 2**16
_MOST_ROWS_ACROSS = 10


def find_table(data: bytes, layout: Layout, options: Options) -> Table:
    if options.columns is not None and (lacks := lacking(columns_of(options.columns.split(","), layout), layout)):
        raise refusal("columns", f"Names no {' and no '.join(lacks)}", options.columns, layout.wanted)
    table = (_in_workbook if data.startswith(ZIP_SIGNATURE) else _in_text)(data, layout, options)
    if len(table.rows) > layout.most_rows:
        raise refusal("", "The table has too many rows", len(table.rows), f"1 to {layout.most_rows}")
    if (width := max([table.header.width, *table.unused()])) > MAX_COLUMNS:
        raise refusal("", "The table has too many columns", width, f"1 to {MAX_COLUMNS}")
    return table


def _in_text(data: bytes, layout: Layout, options: Options) -> Table:
    tried: list[Sheet] = []
    for text, warnings in _decodings(data, options.encoding):
        head = "\n".join(text.lstrip("\n")[:_HEAD_CHARACTERS].split("\n")[: 2 * HEAD_ROWS])
        heads = [split(head, delimiter, strict=False) for delimiter in DELIMITERS]
        tried += heads
        if found := [pair for sheet in heads if (pair := _placed(sheet, layout, options))]:
            sheet = split(text, max(found, key=lambda pair: pair[1].score)[0].delimiter)
            if pair := _placed(sheet, layout, options):
                return Table(*pair, layout, warnings)
    raise _no_table(tried, layout)


def _decodings(data: bytes, encoding: str | None) -> Iterator[tuple[str, list[str]]]:
    text, guessed = decode(data, encoding)
    yield text, guessed
    for code_page in _OTHER_CODE_PAGES if guessed else ():
        with suppress(InputError):
            yield (
                decode(data, code_page)[0],
                [Aside(f"The file is not UTF-8; going by its headings, it is {code_page}.")],
            )


def _in_workbook(data: bytes, layout: Layout, options: Options) -> Table:
    from core.formats.tables.layout.workbook import read_workbook  # openpyxl is slow to import

    sheets = every = read_workbook(data)
    if options.sheet is not None:
        sheets = [sheet for sheet in every if sheet.name.strip().casefold() == options.sheet.strip().casefold()]
        if not sheets:
            raise refusal("sheet", "The workbook has no such sheet", options.sheet, _names(every))
    found = [pair for sheet in sheets if (pair := _placed(sheet, layout, options))]
    if not found:
        raise _no_table(sheets, layout)
    found = [pair for pair in found if not pair[1].assumed] or found
    shown = [pair for pair in found if not pair[0].hidden] or found
    if len(shown) > 1:
        raise refusal("sheet", "Several sheets hold such a table; name one", None, _names([s for s, _ in shown]))
    table = Table(*shown[0], layout)
    if len(found) > 1:
        table.warnings.append(f"Hidden sheets were not read: {_names([s for s, _ in found if s.hidden])}.")
    if others := [sheet for sheet in sheets if sheet.rows and sheet.name != table.sheet.name]:
        table.summary.append(f"Sheets not used: {_names(others)}.")
    return table


def _placed(sheet: Sheet, layout: Layout, options: Options) -> tuple[Sheet, Header] | None:
    ways = [sheet]
    if layout.may_run_across and len(sheet.rows) <= _MOST_ROWS_ACROSS:
        ways += [turned] if len((turned := sheet.on_its_side()).rows) > _MOST_ROWS_ACROSS else []
    found = [(way, header) for way in ways if (header := find_header(way, layout, options.columns))]
    return max(found, key=lambda pair: pair[1].score, default=None)


def _no_table(sheets: list[Sheet], layout: Layout) -> InputError:
    nearest = [(sheet, *found) for sheet in sheets if (found := missing(sheet, layout))]
    if not nearest:
        return refusal("", "The file is empty", None, layout.wanted)
    sheet, row, lacks = min(nearest, key=lambda each: len(each[2]))
    message = f"No header names a column for {' or for '.join(lacks) or 'the numbers'}"
    allowed = f"{layout.wanted}; or name the columns in order with the option columns"
    return refusal(sheet.place(row), message, " | ".join(row.filled[:20]), allowed)


def _names(sheets: list[Sheet]) -> str:
    return listed([f'"{printable(sheet.name)}"' for sheet in sheets])
