"""A table whose columns are known, and the numbers in its cells."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from core.formats.common.conversion import Conversion, listed, read_each, rounded
from core.formats.common.text import plain
from core.formats.tables.layout.body import data_rows, require_aligned
from core.formats.tables.layout.header import Header, Layout, is_number_like
from core.formats.tables.layout.headings import Column, words
from core.formats.tables.layout.modifiers import LABELS, find_modifiers, refuse_slips, unit_named
from core.formats.tables.layout.numbers import angle_deg, decimal_mark, readings, with_unit
from core.formats.tables.layout.sheets import Row, Sheet, StoredNumber
from core.models.inputs.errors import InputError, printable, refusal

T = TypeVar("T")

_LONGEST_NUMBER, _ROWS_LOOKED_AT = 60, 1000
_UNIT_WORDS = {"deg": "degrees", "rad": "radians", "dbi": "dBi", "db": "dB", "dbr": "dB from the peak", "h": "hours"}


def _unit_names(column: Column) -> str:
    return ", ".join(_UNIT_WORDS.get(unit, unit) or "no unit" for unit in column.quantity.units)


class Table:
    def __init__(self, sheet: Sheet, header: Header, layout: Layout, encoding_warnings: Sequence[str] = ()) -> None:
        self.sheet, self.header, self.encoding_warnings = sheet, header, encoding_warnings
        self.columns = {each.quantity.key: self._best(each.quantity.key) for each in header.candidates}
        self.used = {each.index for each in self.columns.values()}
        self.cell_units: dict[str, set[str]] = {key: set() for key in self.columns}
        """The units that the cells read so far have named, with "" for none."""
        numeric = [each.index for each in self.columns.values() if each.quantity.units]
        self.rows, self.summary, self.warnings = data_rows(sheet, header, numeric)
        place = sheet.place(sheet.rows[header.start])
        self._modifiers = find_modifiers(header, self.columns, self.rows, place)
        self.used.update(index for each in self._modifiers for index in each.values())
        absent = [each for each in layout.quantities if each.key not in self.columns]
        refuse_slips(header, self.unused_numbers() if absent else [], absent, place)
        if header.assumed:
            self.warnings.append(f"The table has no header; its columns were taken as {', '.join(header.headings)}.")

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    def keep(self, rows: list[Row]) -> None:
        self.rows = rows
        self.__dict__.pop("_filled", None)

    def adopt(self, column: Column) -> None:
        """Uses a column that its cells, more than its heading, have shown to hold a quantity."""
        self.columns[column.quantity.key], self.cell_units[column.quantity.key] = column, set()
        self.used.add(column.index)

    def each(self, read: Callable[[Row], T]) -> list[T]:
        def checked(row: Row) -> T:
            require_aligned(self.sheet, self.header, row)
            return read(row)

        return read_each(self.rows, checked)

    def text(self, row: Row, key: str) -> str:
        return row.cell(self.columns[key].index) if key in self else ""

    def number(self, row: Row, key: str, text: str | None = None, in_range: bool = True) -> float:
        """The cell, or this part of it, in the quantity's first unit and, unless told otherwise, within its range."""
        cell, column = self.text(row, key) if text is None else text, self.columns[key]
        quantity, cleaned = column.quantity, plain(cell).removeprefix("'")
        if not cleaned:
            raise self.refusal(row, key, "The cell is empty")
        digits, suffix = with_unit(cleaned) if len(cleaned) <= _LONGEST_NUMBER else ("", "")
        beside, power = self._unit_beside(row, key, suffix), self._power_of_ten(row, key)
        unit = unit_named(suffix) if suffix else beside or self.unit(key)
        if any(each is not None for each in readings(digits)) and (not suffix or unit in quantity.units):
            self.cell_units[key].add(unit if suffix else beside)
            value = self._choose(row, key, digits, quantity.units.get(unit, 1) * column.sign * power, cell)
        elif "deg" in quantity.units and digits and power == 1 and (angle := angle_deg(cleaned)):
            self.cell_units[key].add("deg")
            value = self._signed(row, key, *angle)
        else:
            hint = "; the formula has no saved value, so open and save the workbook" if cell.startswith("=") else ""
            raise self.refusal(row, key, f"Not a number{hint}")
        if not (math.isfinite(value) and (quantity.least <= rounded(value) <= quantity.most or not in_range)):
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

    def unused_numbers(self) -> list[int]:
        return [i for i in self.unused() if any(is_number_like(row.cell(i)) for row in self.rows[:_ROWS_LOOKED_AT])]

    def warn_of_unused_numbers(self) -> None:
        """A column that was recognised and then not needed counts too."""
        idle = [each.index for key, each in self.columns.items() if each.quantity.units and not self.cell_units[key]]
        lost = [i for i in self.unused_numbers() if not set(words(self.header.headings[i][:100])) <= LABELS]
        if lost := sorted(lost + [index for index in idle if index in self._filled]):
            self.warnings.append(f"These columns hold numbers but were not used: {self.headings(lost)}.")

    def label(self, row: Row) -> str:
        """Its place, and its name if it has one."""
        names = (row.cell(i) for i, heading in enumerate(self.header.headings) if "name" in words(heading[:100]))
        return ", ".join([self.sheet.place(row), *filter(None, [printable(next(names, ""), 30)])])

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
        source = self.named(key)
        if key in self._modifiers.exponents:
            source += f" times ten to the {self.headings([self._modifiers.exponents[key]])}"
        return f"{key} from {source}" + (f" in {' and '.join(units)}" if any(units) else "") + reverse

    def _unit_beside(self, row: Row, key: str, suffix: str) -> str:
        """From a column of units, if there is one."""
        text = row.cell(self._modifiers.units[key]) if key in self._modifiers.units else ""
        if (unit := unit_named(text)) and unit not in self.columns[key].quantity.units:
            raise self.refusal(
                row, key, f'Its unit, "{printable(text)}", is not understood', _unit_names(self.columns[key])
            )
        if unit and {unit_named(suffix), self.unit(key)} - {"", "?", unit}:
            raise self.refusal(row, key, f'Its unit is also given as "{printable(text)}"', "one unit")
        return unit

    def _power_of_ten(self, row: Row, key: str) -> float:
        if key not in self._modifiers.exponents:
            return 1
        index = self._modifiers.exponents[key]
        if not row.cell(index):
            self.warnings.append(f"An empty cell in {self.headings([index])} was taken as 0.")
        elif (exponent := readings(plain(row.cell(index))[:_LONGEST_NUMBER]).decimal) in range(-9, 10):
            return float(10 ** (exponent or 0))
        else:
            place = f"{self.sheet.place(row)}, {self.headings([index])}"
            raise refusal(place, "Not a power of ten", row.cell(index), "a whole number from -9 to 9")
        return 1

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
            raise refusal(place, f"The unit of the {key} is not understood", column.heading, _unit_names(column))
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
