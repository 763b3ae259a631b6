"""The highest pfd in each box of latitude, α and ΔL (S.1592 Annex 2 §2.2), and the mask that is made of them.

A box reaches half a degree either side of a whole latitude. In α and ΔL its corners are the mask's points, and each
point takes the highest of the four boxes round it. Interpolation then never gives less than a box's own value.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from core.models.masks.grid import HIGHEST_DB, SILENT_DB, Grid
from core.packing import pack, unpack
from core.types import Bools, Floats, Ints

ALPHA_STEP_DEG, LONGITUDE_STEP_DEG = 0.5, 0.1
ROWS, COLUMNS = 720, 3600
"""A box's key is (table × ROWS + row) × COLUMNS + column. Each counts from its lowest angle, -90° or -180°."""
GUARD_DB = 0.06
"""More than the fast method's error in one satellite's pfd."""
_MOST_POINTS_IN_FULL = 100_000


@dataclass(frozen=True)
class Boxes:
    keys: Ints
    tenths_db: Ints

    @classmethod
    def from_pfd(cls, keys: Ints, pfd: Floats) -> Self:
        return cls(keys, np.ceil(100 * np.log10(pfd) + 10 * GUARD_DB).astype(np.int64))

    @classmethod
    def highest(cls, many: Sequence[Self]) -> Self:
        """In order of key."""
        keys, tenths_db = np.concatenate([each.keys for each in many]), np.concatenate([e.tenths_db for e in many])
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return cls(keys[order[starts]], np.maximum.reduceat(tenths_db[order], starts) if starts.size else tenths_db)

    def packed(self) -> str:
        return pack(np.concatenate([self.keys, self.tenths_db]))

    @classmethod
    def unpacked(cls, text: str) -> Self:
        return cls(*unpack(text).reshape(2, -1))

    def grid(self, offset_db: float, silent_db: float) -> Grid:
        """From boxes in order of key.

        Tables are written in full where that stays small, since S.1503 leaves open how gaps are to be filled.
        """
        levels_db = np.minimum(np.ceil(self.tenths_db + 10 * offset_db - 1e-9) / 10, HIGHEST_DB)
        heard = levels_db > SILENT_DB
        table, row, column = np.unravel_index(self.keys[heard], (181, ROWS, COLUMNS))
        levels_db = levels_db[heard]
        live = {each - 90: _corners(row[own], column[own], levels_db[own], silent_db) for each, own in _runs(table)}
        everywhere = np.array([-180.0, 180.0])
        latitudes = sorted(
            {-90, 90} | {near for each in live for near in (each - 1, each, each + 1) if abs(near) <= 90}
        )
        tables = [live.get(each, (everywhere, everywhere, np.full((2, 2), silent_db))) for each in latitudes]
        in_full = sum(values.size for _, _, values in tables) <= _MOST_POINTS_IN_FULL
        kept = [np.ones(values.shape, bool) if in_full else _turning_points(values) for _, _, values in tables]
        return Grid(
            latitudes=np.array(latitudes, np.float64),
            table_starts=np.cumsum([0, *(len(b) for b, _, _ in tables)]),
            b=np.concatenate([b for b, _, _ in tables]),
            row_starts=np.cumsum(np.concatenate([[0], *(each.sum(axis=1) for each in kept)])),
            c=np.concatenate([c[np.nonzero(each)[1]] for (_, c, _), each in zip(tables, kept, strict=True)]),
            pfd_db=np.concatenate([values[each] for (_, _, values), each in zip(tables, kept, strict=True)]),
        )


def _runs(rising: Ints) -> Iterator[tuple[int, slice]]:
    """Each value, and where it stands."""
    for first, end in pairwise([*np.flatnonzero(np.diff(rising, prepend=-1)).tolist(), len(rising)]):
        yield int(rising[first]), slice(first, end)


def _corners(rows: Ints, columns: Ints, levels_db: Floats, silent_db: float) -> tuple[Floats, Floats, Floats]:
    """One table: α, ΔL and the level at each point, with silent points all round, which hold beyond its edges."""
    top, left = rows.min() - 2, columns.min() - 2
    boxes = np.full((rows.max() - top + 3, columns.max() - left + 3), silent_db)
    for row, run in _runs(rows):
        # A row runs along the arc, so the holes between its live boxes never lie across an exclusion zone's edge.
        own = columns[run]
        between = np.interp(np.arange(own[0], own[-1] + 1), own, levels_db[run])
        boxes[row - top, own[0] - left : own[-1] - left + 1] = np.ceil(10 * between - 1e-6) / 10
    points = np.maximum.reduce([boxes[:-1, :-1], boxes[:-1, 1:], boxes[1:, :-1], boxes[1:, 1:]])
    b = np.round((top + 1 + np.arange(points.shape[0])) * ALPHA_STEP_DEG - 180, 6)
    c = np.round((left + 1 + np.arange(points.shape[1])) * LONGITUDE_STEP_DEG - 180, 6)
    return b[np.abs(b) <= 180], c[np.abs(c) <= 180], points[np.abs(b) <= 180][:, np.abs(c) <= 180]


def _turning_points(values: Floats) -> Bools:
    """Leaves out each point that equals both its neighbours in the row."""
    kept = np.ones(values.shape, bool)
    kept[:, 1:-1] = (values[:, 1:-1] != values[:, :-2]) | (values[:, 1:-1] != values[:, 2:])
    return kept
