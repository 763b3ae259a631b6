"""Rows of cells, and how delimited text is split into them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from core.models.inputs.errors import printable, refusal

MAX_ROWS, MAX_CELLS = 200_000, 3_000_000
TOO_MANY_CELLS = f"The table has more than {MAX_ROWS} rows or {MAX_CELLS} cells"
_WIDEST_TURNED = 2000
DELIMITERS = ("\t", ";", "|", ",", "  ", " ")
_SPACES = {"  ": re.compile(r"\s{2,}"), " ": re.compile(r"(?<!\s)\s++(?![(\[])")}


class StoredNumber(str):
    """A workbook's number, whose point can only be a decimal point."""


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    """Those that are not blank."""
    name: str = ""
    delimiter: str = ""
    hidden: bool = False
    turned: bool = False
    """Whether its rows are the file's columns."""
    noun: str = "row"

    @property
    def row_word(self) -> str:
        return "column" if self.turned else self.noun

    def place(self, row: Row) -> str:
        return (f'sheet "{printable(self.name)}", ' if self.name else "") + f"{self.row_word} {row.number}"

    def on_its_side(self) -> "Sheet":
        """Rows of one cell are titles, and stay behind."""
        wide = [row for row in self.rows if len(row.filled) > 1]
        width = max((len(row.cells) for row in wide), default=0)
        rows = [Row(i + 1, [row.cell(i) for row in wide]) for i in range(width if width <= _WIDEST_TURNED else 0)]
        return Sheet([row for row in rows if row.filled], self.name, self.delimiter, self.hidden, turned=True)


def split(text: str, delimiter: str, strict: bool = True) -> Sheet:
    """A row's number is that of the line on which it begins. Unless `strict`, broken quoting is let through."""
    rows, size = list[Row](), 0
    for number, cells in _records(text, delimiter, strict):
        size += len(cells)
        if len(rows) > MAX_ROWS or size > MAX_CELLS:
            raise refusal("", TOO_MANY_CELLS)
        if any(stripped := [cell.strip() for cell in cells]):
            rows.append(Row(number, stripped))
    return Sheet(rows, delimiter=delimiter)


def _records(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    if text.count("\n") > MAX_CELLS or text.count(delimiter) > 10 * MAX_CELLS:
        raise refusal("", TOO_MANY_CELLS)
    if delimiter in _SPACES:
        for number, line in enumerate(text.split("\n"), start=1):
            yield number, _SPACES[delimiter].split(re.sub(r"^([#%!]+)\s+", r"\1", line.strip()))
        return
    text = re.sub(f'" ++(?=[{delimiter}\n]|$)', '"', text)
    reader, number = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict), 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            message = "A quotation mark opens a cell and does not close it, or the cell is far too long"
            raise refusal(f"row {number}", message) from None
