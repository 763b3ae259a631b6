"""pfd masks in the XML of S.1503 C4."""

from array import array
from collections.abc import Iterator
from itertools import pairwise
from typing import IO
from xml.sax.saxutils import quoteattr

import numpy as np

from core.formats.common.xml_stream import MAX_XML_BYTES, Attributes
from core.formats.masks.system_xml import BAND, Part, SystemReader, chosen, read_parts
from core.models.masks.grid import HIGHEST_DB, LOWEST_DB, MAX_POINTS, Grid
from core.types import Document

_AXES = {"alpha_deltaLongitude": ("alpha", "deltaLongitude"), "azimuth_elevation": ("azimuth", "elevation")}
_MOST_ROWS = 2_000_000


def read_mask(
    file: IO[bytes], most_bytes: int = MAX_XML_BYTES, mask_id: int | None = None, frequency_ghz: float | None = None
) -> Document:
    """The fields of a `PfdMask`: the file's only one, or that of this number or frequency."""
    return chosen(read_parts(file, {"pfd_mask": PfdPart}, most_bytes), "pfd mask", mask_id, frequency_ghz).document()


class PfdPart(Part):
    """Tables, rows and points may come in any order."""

    children = {"pfd_mask": ("by_a",), "by_a": ("by_b",), "by_b": ("pfd",)}
    attributes = {
        "pfd_mask": ("mask_id", *BAND, "refbw_khz", "type", "a_name", "b_name", "c_name"),
        "by_a": ("a",),
        "by_b": ("b",),
        "pfd": ("c",),
    }

    def __init__(self, reader: SystemReader) -> None:
        super().__init__(reader)
        self._latitudes: dict[float, None] = {}
        self._row_latitudes, self._b, self._c, self._pfd_db = (array("d") for _ in range(4))
        self._row_starts, self._table_rows = array("q", [0]), set[float]()

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "pfd":
            self._c.append(self.number(attributes.get("c"), "c", -180, 180))
        elif name == "by_b":
            b = round(self.number(attributes.get("b"), "b", -180, 180), 6)
            if b in self._table_rows:
                raise self.refusal("This row is given twice in one table", b)
            self._table_rows.add(b)
            self._row_latitudes.append(next(reversed(self._latitudes)))
            self._b.append(b)
        elif name == "by_a":
            latitude = round(self.number(attributes.get("a"), "The latitude a", -90, 90), 6)
            if latitude in self._latitudes:
                raise self.refusal("The table for this latitude is given twice", latitude)
            self._latitudes[latitude], self._table_rows = None, set()
        else:
            self._start_mask(attributes)

    def end(self, name: str, text: str) -> None:
        if name == "pfd":
            self._pfd_db.append(self.number(text, "The pfd, in dB(W/m²),", LOWEST_DB, HIGHEST_DB))
            if len(self._c) > MAX_POINTS or len(self._b) > _MOST_ROWS:
                raise self.refusal(f"The mask has more than {MAX_POINTS} points or {_MOST_ROWS} rows")
        elif name == "by_b":
            self._end_row()
        elif not (self._table_rows if name == "by_a" else self._latitudes):
            raise self.refusal(f"<{name}> is empty; no transmission must be written as a pfd of -999 or -1000")

    def document(self) -> Document:
        return super().document() | {"packed_grid": self._grid().packed()}

    def _grid(self) -> Grid:
        starts, row_latitudes, b = np.array(self._row_starts), np.array(self._row_latitudes), np.array(self._b)
        order, c, pfd_db = np.lexsort((b, row_latitudes)), np.frombuffer(self._c), np.frombuffer(self._pfd_db)
        sizes = np.diff(starts)[order]
        row_starts = np.append(0, np.cumsum(sizes))
        if (np.diff(order) < 0).any():
            moved = np.arange(len(c)) + np.repeat(starts[order] - row_starts[:-1], sizes)
            c, pfd_db = c[moved], pfd_db[moved]
        latitudes, table_starts = np.unique(row_latitudes[order], return_index=True)
        return Grid(latitudes, np.append(table_starts, len(b)), b[order], row_starts, c, pfd_db)

    def _start_mask(self, attributes: Attributes) -> None:
        given = attributes.get("type", "").strip()
        if given.lower().startswith("x_") or attributes.get("b_name", "").strip().upper() == "X":
            message = "X-angle masks belong to S.1503-2; S.1503-4 no longer defines the angle"
            raise self.refusal(message, given, " or ".join(_AXES))
        kind = next((name for name in _AXES if name.lower() == given.lower()), None)
        if kind is None:
            raise self.refusal("The mask's type is missing or unknown", given or None, " or ".join(_AXES))
        axes = dict(zip(("a_name", "b_name", "c_name"), ("latitude", *_AXES[kind]), strict=True))
        self.check_axes(attributes, axes, f"the type {kind}")
        self.read_mask_head(attributes)
        self.fields["type"] = kind

    def _end_row(self) -> None:
        first = self._row_starts[-1]
        if first == len(self._c):
            raise self.refusal("<by_b> is empty; no transmission must be written as a pfd of -999 or -1000")
        c = np.round(self._c[first:], 6)
        if len(c) > 1 and np.diff(c).min() <= 0:
            order = np.argsort(c)
            if (repeats := np.flatnonzero(np.diff(c[order]) == 0)).size:
                raise self.refusal("The row that ends here gives one c twice", float(c[order[repeats[0]]]))
            self._c[first:], self._pfd_db[first:] = (
                array("d", c[order]),
                array("d", np.array(self._pfd_db[first:])[order]),
            )
        self._row_starts.append(len(self._c))


def write_mask(fields: Document, grid: Grid) -> bytes:
    """`fields` are those of a `PfdMask`. Each row has a line of its own."""
    b_name, c_name = _AXES[fields["type"]]
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<satellite_system ntc_id="{fields["notice_id"]}" sat_name={quoteattr(fields["name"])}>\n'
        f'<pfd_mask mask_id="{fields["mask_id"]}" low_freq_mhz="{_plain(fields["low_frequency_mhz"])}" '
        f'high_freq_mhz="{_plain(fields["high_frequency_mhz"])}" '
        f'refbw_khz="{_plain(fields["reference_bandwidth_khz"])}" '
        f'type="{fields["type"]}" a_name="latitude" b_name="{b_name}" c_name="{c_name}">\n'
    )
    return "".join([head, *_tables(grid), "</pfd_mask>\n</satellite_system>\n"]).encode()


def _tables(grid: Grid) -> Iterator[str]:
    for latitude, (first, end) in zip(grid.latitudes, pairwise(grid.table_starts), strict=True):
        yield f'<by_a a="{_plain(latitude)}">\n'
        for row in range(first, end):
            points = slice(grid.row_starts[row], grid.row_starts[row + 1])
            pairs = zip(grid.c[points].tolist(), grid.pfd_db[points].tolist(), strict=True)
            content = "".join(f'<pfd c="{_plain(c)}">{_plain(db)}</pfd>' for c, db in pairs)
            yield f'<by_b b="{_plain(grid.b[row])}">{content}</by_b>\n'
        yield "</by_a>\n"


def _plain(value: float) -> str:
    return f"{value + 0.0:.6f}".rstrip("0").rstrip(".")
