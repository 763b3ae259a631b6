"""The values in one row of a Microsoft Access table, in the format of Jet 4 and later."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

_BOOLEAN, _MONEY, _SINGLE, _TEXT, _BLOB, _MEMO, _DECIMAL = 1, 5, 6, 10, 11, 12, 16
_NUMBERS = {2: "<B", 3: "<h", 4: "<i", _MONEY: "<q", _SINGLE: "<f", 7: "<d", 19: "<q"}
_COMPRESSED = b"\xff\xfe"


@dataclass(frozen=True)
class Blob:
    """A long value, which is fetched only if it is wanted."""

    read: Callable[[], bytes]


Value: TypeAlias = float | str | Blob | None


class Column(NamedTuple):
    kind: int
    number: int
    variable_slot: int
    scale: int
    flags: int
    fixed_offset: int
    size: int


COLUMN = struct.Struct("<B4xHH3xB2xB5xHH")


def value(row: bytes, column: Column, long_value: Callable[[bytes], bytes]) -> Value:
    """A row holds its column count, fixed fields, variable fields, their offsets backwards, and a bit a column."""
    count: int = struct.unpack_from("<H", row)[0]
    bits_at = len(row) - (count + 7) // 8
    present = column.number < count and bool(row[bits_at + column.number // 8] >> column.number % 8 & 1)
    if column.kind == _BOOLEAN:
        return "Y" if present else "N"
    if not present:
        return None
    if column.flags & 1:
        data = row[2 + column.fixed_offset :][: column.size]
    elif column.variable_slot < struct.unpack_from("<H", row, bits_at - 2)[0]:
        end, start = struct.unpack_from("<HH", row, bits_at - 6 - 2 * column.variable_slot)
        data = row[start:end]
    else:
        return None
    if column.kind == _BLOB:
        return Blob(lambda: long_value(data))
    if column.kind == _MEMO:
        return Blob(lambda: _text(long_value(data)).encode("utf-8-sig"))
    return _text(data).strip() if column.kind == _TEXT else _number(data, column)


def _number(data: bytes, column: Column) -> float | None:
    """None for dates, and the other kinds that no filing's orbit or mask needs."""
    if column.kind == _DECIMAL:
        negative, *quarters = struct.unpack("<B4I", data)
        digits = sum(quarter << 32 * place for place, quarter in enumerate(reversed(quarters)))
        return float(f"{'-' * bool(negative)}{digits}e-{column.scale}")
    if column.kind not in _NUMBERS:
        return None
    number: float = struct.unpack(_NUMBERS[column.kind], data)[0]
    return number / 10_000 if column.kind == _MONEY else float(f"{number:.7g}") if column.kind == _SINGLE else number


def _text(data: bytes) -> str:
    """Compressed text has a byte a character; each zero byte switches between that and UTF-16."""
    if not data.startswith(_COMPRESSED):
        return data.decode("utf-16-le", "replace")
    wide, narrow, at = bytearray(), True, 2
    while at < len(data):
        if data[at] == 0:
            narrow, at = not narrow, at + 1
        else:
            wide += data[at : at + 1] + b"\0" if narrow else data[at : at + 2]
            at += 1 if narrow else 2
    return wide.decode("utf-16-le", "replace")
