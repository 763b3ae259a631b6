"""Reads the tables of a Microsoft Access file (.mdb of Access 2000 or later, or .accdb), a page at a time.

Every chain of pages is bounded and every table's rows are counted, so a damaged file is refused, not read in part.
"""

import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, NamedTuple, TypeAlias

from core.formats.filings.jet_rows import COLUMN, Column, Value, value
from core.models.inputs.errors import InputError, refusal

Record: TypeAlias = dict[str, Value]

MAX_TABLE_ROWS, _MOST_VALUES = 3_000_000, 5_000_000
_SIGNATURES = (b"\0\1\0\0Standard Jet DB", b"\0\1\0\0Standard ACE DB")
_PAGE, _CATALOGUE_PAGE = 4096, 2
_DATA, _DEFINITION, _MAP = 1, 2, 5
_DELETED, _MOVED, _OFFSET = 0x8000, 0x4000, 0x1FFF
_INLINE, _ONE_PAGE, _LENGTH = 1 << 31, 1 << 30, (1 << 30) - 1
_MOST_LINKS, _LONGEST_VALUE = 64, 256 * 2**20


class _Table(NamedTuple):
    page: int
    rows: int
    page_map: int
    columns: dict[str, Column]


def is_access(head: bytes) -> bool:
    return head.startswith(_SIGNATURES)


class AccessFile:
    """Names of tables and columns are in lower case."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._pages = file, file.seek(0, 2) // _PAGE
        file.seek(20)
        if file.read(1) == b"\0":
            raise refusal("", "The database is in the format of Access 97", None, "one saved by Access 2000 or later")
        with _damage("its list of tables"):
            entries = self._records(self._table(_CATALOGUE_PAGE), ("name", "type", "id"), None)
            self._homes = {str(e["name"]).lower(): int(str(e["id"])) & 0xFFFFFF for e in entries if e["type"] == 1}

    def __contains__(self, table: str) -> bool:
        return table in self._homes

    def records(self, table: str, names: Sequence[str], where: tuple[str, float] | None = None) -> list[Record]:
        """Those of these columns that the table has. `where` has no effect on a table without its column."""
        with _damage(f"table {table}"):
            return list(self._records(self._table(self._homes[table]), names, where)) if table in self else []

    def _records(self, table: _Table, names: Sequence[str], where: tuple[str, float] | None) -> Iterator[Record]:
        if table.rows > MAX_TABLE_ROWS:
            raise refusal("", f"A table has more than {MAX_TABLE_ROWS} rows", table.rows, "an export of one notice")
        wanted, count, kept = {name: table.columns[name] for name in names if name in table.columns}, 0, 0
        key = table.columns.get(where[0]) if where else None
        for count, row in enumerate(self._rows(table), start=1):
            if count > table.rows:
                break
            if not where or not key or value(row, key, self._long_value) in (where[1], str(where[1])):
                if (kept := kept + len(wanted)) > _MOST_VALUES:
                    raise refusal("", f"A table gives more than {_MOST_VALUES} values", None, "an export of one notice")
                yield {name: value(row, column, self._long_value) for name, column in wanted.items()}
        if count != table.rows:
            raise ValueError("rows are missing or left over")

    def _table(self, number: int) -> _Table:
        data = page = self._page(number, _DEFINITION)
        while following := struct.unpack_from("<I", page, 4)[0]:
            page = self._page(following, _DEFINITION)
            if len(data := data + page[8:]) > _MOST_LINKS * _PAGE:
                raise ValueError("its definition has no end")
        rows, count, indexes, page_map = struct.unpack_from("<I25xH4xII", data, 16)
        start = 63 + 12 * indexes
        at, columns = start + count * COLUMN.size, {}
        for fields in COLUMN.iter_unpack(data[start:at]):
            size = struct.unpack_from("<H", data, at)[0]
            columns[data[at + 2 : at + 2 + size].decode("utf-16-le").lower()] = Column(*fields)
            at += 2 + size
        return _Table(number, rows, page_map, columns)

    def _rows(self, table: _Table) -> Iterator[bytes]:
        for number in self._mapped_pages(self._slot_at(table.page_map)[1]):
            page = self._page(number)
            if page[0] != _DATA or struct.unpack_from("<I", page, 4)[0] != table.page:
                continue
            for index in range(struct.unpack_from("<H", page, 12)[0]):
                flags, row = _slot(page, index)
                if not flags & _DELETED:
                    yield self._followed(row) if flags & _MOVED else row

    def _followed(self, row: bytes) -> bytes:
        """A row that outgrew its page leaves a pointer there."""
        for _ in range(_MOST_LINKS):
            flags, row = self._slot_at(struct.unpack_from("<I", row)[0])
            if not flags & _MOVED:
                return row
        raise ValueError("a row points to itself")

    def _mapped_pages(self, page_map: bytes) -> Iterator[int]:
        """The map is a bit a page, or else lists whole pages of such bits."""
        if page_map[0] == 0:
            pieces = [(struct.unpack_from("<I", page_map, 1)[0], page_map[5:])]
        else:
            links = enumerate(struct.unpack_from(f"<{(len(page_map) - 1) // 4}I", page_map, 1))
            pieces = [(8 * (_PAGE - 4) * index, self._page(link, _MAP)[4:]) for index, link in links if link]
        for first, bits in pieces:
            yield from (first + 8 * i + j for i, byte in enumerate(bits) if byte for j in range(8) if byte >> j & 1)

    def _long_value(self, field: bytes) -> bytes:
        with _damage("a mask"):
            flags, pointer = struct.unpack_from("<II", field)
            if (size := flags & _LENGTH) > min(self._pages * _PAGE, _LONGEST_VALUE):
                raise ValueError("it is too long")
            data = bytearray(field[12:] if flags & _INLINE else self._slot_at(pointer)[1] if flags & _ONE_PAGE else b"")
            for _ in range(0 if flags & (_INLINE | _ONE_PAGE) else 2 * self._pages):
                if not pointer or len(data) >= size:
                    break
                piece = self._slot_at(pointer)[1]
                pointer = struct.unpack_from("<I", piece)[0]
                data += piece[4:]
            if len(data) < size:
                raise ValueError("it is cut short")
            return bytes(data[:size])

    def _slot_at(self, pointer: int) -> tuple[int, bytes]:
        return _slot(self._page(pointer >> 8, _DATA), pointer & 0xFF)

    def _page(self, number: int, kind: int | None = None) -> bytes:
        if number >= self._pages:
            raise ValueError("the file is cut short")
        self._file.seek(number * _PAGE)
        page = self._file.read(_PAGE)
        if kind not in (None, page[0]):
            raise ValueError(f"page {number} is of the wrong kind")
        return page


def _slot(page: bytes, index: int) -> tuple[int, bytes]:
    """Rows fill a page from its end, so each ends where the one before begins."""
    count, (before, start) = struct.unpack_from("<H", page, 12)[0], struct.unpack_from("<HH", page, 12 + 2 * index)
    if not index < count <= 256:
        raise ValueError("a row is not on its page")
    return start & ~_OFFSET, page[start & _OFFSET : before & _OFFSET if index else _PAGE]


@contextmanager
def _damage(part: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, struct.error) as error:
        cause = f" ({error})" if type(error) is ValueError else ""
        allowed = "a whole copy with no password; Access's Compact and Repair may mend this one"
        raise refusal("", f"The database is damaged or encrypted in {part}{cause}", None, allowed) from None
