"""A table whose columns are known, and the numbers in its cells."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from core.formats.common.conversion import Conversion, listed, read_each, rounded
from core.formats.common.text import plain
from core.formats.tables.layout.body import data_rows, require_aligned
from core.formats.tables.layout.header import Header
from core.formats.tables.layout.headings import UNITS, Column, words
from core.formats.tables.layout.numbers import angle_deg, decimal_mark, readings, with_unit
from core.formats.tables.layout.sheets import Row, Sheet, StoredNumber
from core.models.inputs.errors import InputError, printable, refusal

T = TypeVar("T")

_LONGEST_NUMBER = 60
_UNIT_WORDS = {"deg": "degrees", "rad": "radians", "dbi": "dBi", "db": "dB", "dbr": "dB from the peak", "h": "hours"}


class Table:
    def __init__(self, sheet: Sheet, header: Header, encoding_warnings: Sequence[str] = ()) -> None:
        self.sheet, self.header, self.encoding_warnings = sheet, header, encoding_warnings
        self.columns = {each.quantity.key: self._best(each.quantity.key) for each in header.candidates}
        self.used = {each.index for each in self.columns.values()}
        self.cell_units: dict[str, set[str]] = {key: set() for key in self.columns}
        """The units that the cells read so far have named, with "" for none."""
        numeric = [each.index for each in self.columns.values() if each.quantity.units]
        self.rows, self.summary, self.warnings = data_rows(sheet, header, numeric)
        if header.assumed:
            self.warnings.append(f"The table has no header; its columns were taken as {', '.join(header.headings)}.")

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def each(self, read: Callable[[Row], T]) -> list[T]:
        def checked(row: Row) -> T:
            require_aligned(self.sheet, self.header, row)
            return read(row)

        return read_each(self.rows, checked)

    def text(self, row: Row, key: str) -> str:
        return row.cell(self.columns[key].index) if key in self else ""

    def number(self, row: Row, key: str, text: str | None = None) -> float:
        """The cell, or this part of it, in the quantity's first unit and within its range."""
        cell, column = self.text(row, key) if text is None else text, self.columns[key]
        quantity, cleaned = column.quantity, plain(cell).removeprefix("'")
        if not cleaned:
            raise self.refusal(row, key, "The cell is empty")
        digits, suffix = with_unit(cleaned) if len(cleaned) <= _LONGEST_NUMBER else ("", "")
        unit = UNITS.get(" ".join(words(suffix)), "?") if suffix else self.unit(key)
        if any(each is not None for each in readings(digits)) and (not suffix or unit in quantity.units):
            self.cell_units[key].add(unit if suffix else "")
            value = self._choose(row, key, digits, quantity.units.get(unit, 1) * column.sign, cell)
        elif "deg" in quantity.units and digits and (angle := angle_deg(cleaned)):
            self.cell_units[key].add("deg")
            value = self._signed(row, key, *angle)
        else:
            hint = "; the formula has no saved value, so open and save the workbook" if cell.startswith("=") else ""
            raise self.refusal(row, key, f"Not a number{hint}")
        if not (math.isfinite(value) and quantity.least <= rounded(value) <= quantity.most):
            raise self.refusal(row, key, "Out of range")
        return rounded(value)

    def whole(self, row: Row, key: str) -> int:
        if not (value := self.number(row, key)).is_integer():
            raise self.refusal(row, key, "Not a whole number")
        return int(value)

    def unit(self, key: str) -> str:
        """The one that the heading names, if any."""
        return next(iter(self.columns[key].units), "")

    def lacks_unit(self, key: str) -> bool:
        return key in self and not self.unit(key) and "" in self.cell_units[key]

    def refusal(self, row: Row, key: str, message: str, allowed: str | None = None) -> InputError:
        quantity = self.columns[key].quantity
        if allowed is None and math.isfinite(quantity.most):
            unit = next(iter(quantity.units), "")
            allowed = f"{quantity.least:g} to {quantity.most:g} {_UNIT_WORDS.get(unit, unit)}".strip()
        return refusal(f"{self.sheet.place(row)}, {self.named(key)}", message, self.text(row, key) or None, allowed)

    def named(self, key: str) -> str:
        return f'"{printable(self.columns[key].heading)}"'

    def unused(self) -> list[int]:
        return sorted(self._filled - self.used)

    def headings(self, indices: Sequence[int]) -> str:
        texts = self.header.headings
        return listed([f'"{printable(texts[i])}"' if texts[i] else f"column {i + 1}" for i in indices])

    def conversion(self, value: Any, *summary: str) -> Conversion:
        """With an account of how each column was read."""
        sheet = f' of sheet "{printable(self.sheet.name)}"' if self.sheet.name else ""
        lines = [*summary, f"Columns{sheet}: {'; '.join(map(self._account, self.columns))}.", *self.summary]
        lines += [f"Columns not used: {self.headings(unused)}."] if (unused := self.unused()) else []
        doubts = [
            f"{self.named(key)} was taken as the {key}, though part of that heading is not understood."
            for key, column in self.columns.items()
            if column.unknown_words and column.quantity.units
        ]
        return Conversion(value, lines, self.warnings + doubts)

    def _account(self, key: str) -> str:
        column = self.columns[key]
        default = self.unit(key) or next(iter(column.quantity.units), "")
        units = [_UNIT_WORDS.get(unit, unit) for unit in sorted({each or default for each in self.cell_units[key]})]
        reverse = f", {'south' if column.quantity.sides == 'NS' else 'west'} positive" if column.sign < 0 else ""
        return f"{key} from {self.named(key)}" + (f" in {' and '.join(units)}" if any(units) else "") + reverse

    def _best(self, key: str) -> Column:
        rivals = [each for each in self.header.candidates if each.quantity.key == key]
        rivals = [each for each in rivals if each.rank[0]] or rivals
        place, column = self.sheet.place(self.sheet.rows[self.header.start]), rivals[0]
        if len(rivals) > 1 and column.quantity.units:
            message = f"Several columns could be the {key}: {self.headings([each.index for each in rivals])}"
            raise refusal(place, message, None, "one such heading; or choose with the option columns")
        foreign = len(column.units) > 1 or not set(column.units) <= set(column.quantity.units)
        bracketed = words(" ".join(re.findall(r"[(\[].*", plain(column.heading))))
        if column.quantity.units and (foreign or set(bracketed) & set(column.unknown_words)):
            allowed = ", ".join(_UNIT_WORDS.get(unit, unit) or "no unit" for unit in column.quantity.units)
            raise refusal(place, f"The unit of the {key} is not understood", column.heading, allowed)
        return column

    def _choose(self, row: Row, key: str, digits: str, factor: float, cell: str) -> float:
        """Whether 1,200 is 1.2 or 1200 is settled by the range, or by the table's other numbers, or not at all."""
        decimal, grouped = readings(digits)
        if decimal is None or grouped is None or isinstance(cell, StoredNumber):
            return factor * (decimal if decimal is not None else grouped or 0)
        quantity, mark = self.columns[key].quantity, digits[-4]
        if not quantity.least <= factor * grouped <= quantity.most or mark in self._decimal_marks:
            return factor * decimal
        if self._decimal_marks:
            return factor * grouped
        if mark == "." and self.sheet.delimiter != ";":
            return factor * decimal
        if quantity.least <= factor * decimal <= quantity.most:
            raise self.refusal(row, key, f"Could be {decimal:g} or {grouped:g}", "no mark between thousands")
        self.warnings.append(f'In {self.named(key)}, "{mark}" was taken as the mark between thousands.')
        return factor * grouped

    def _signed(self, row: Row, key: str, size_deg: float, side: str) -> float:
        column = self.columns[key]
        if not side:
            return size_deg * column.sign
        if side == "O" and column.quantity.sides == "EW":
            raise self.refusal(row, key, "O is west in Spanish and French, but east in German", "E or W")
        if side not in column.quantity.sides:
            raise self.refusal(row, key, f"A {key} cannot be {side}", " or ".join(column.quantity.sides) or None)
        if size_deg < 0 and side == column.quantity.sides[1]:
            raise self.refusal(row, key, f"Both a minus sign and {side} are given", "one or the other")
        return size_deg if side == column.quantity.sides[0] else -size_deg

    @cached_property
    def _filled(self) -> set[int]:
        return {index for row in self.rows for index, cell in enumerate(row.cells[: len(self.header.headings)]) if cell}

    @cached_property
    def _decimal_marks(self) -> set[str]:
        cells = (row.cell(each.index) for row in self.rows for each in self.columns.values() if each.quantity.units)
        typed = (cell for cell in cells if not isinstance(cell, StoredNumber) and len(cell) <= _LONGEST_NUMBER)
        return {decimal_mark(with_unit(plain(cell))[0]) for cell in typed} - {""}
