"""The values of a pfd mask, in memory proportional to their number."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from core.packing import pack, unpack
from core.types import Floats, Ints

MAX_POINTS = 12_000_000
SILENT_DB = -300.0
"""A pfd at or below this is no transmission. Files say -999 or -1000, and interpolation gives the rest."""
LOWEST_DB, HIGHEST_DB = -10_000, -30
_UNITS_A_DEGREE, _UNITS_A_DB = 10**6, 10**4


class Grid(NamedTuple):
    """Tables by latitude, their rows by b, and those rows' points by c, each rising. Angles are in degrees.

    Table i has the rows from `table_starts[i]` up to the next start, and likewise a row has its points.
    """

    latitudes: Floats
    table_starts: Ints
    b: Floats
    row_starts: Ints
    c: Floats
    pfd_db: Floats

    def live_latitudes_deg(self) -> tuple[float, float]:
        """The satellite latitudes beyond which the mask is silent. With no live table, the first is the greater."""
        live = np.flatnonzero(np.maximum.reduceat(self.pfd_db, self.row_starts[self.table_starts[:-1]]) > SILENT_DB)
        edges = np.concatenate([[-90], (self.latitudes[:-1] + self.latitudes[1:]) / 2, [90]])
        return (float(edges[live[0]]), float(edges[live[-1] + 1])) if live.size else (90, -90)

    def widest_live_b_deg(self) -> float:
        """The |b| beyond which the mask is silent. A row counts up to its neighbours, and an end row for ever."""
        live = np.maximum.reduceat(self.pfd_db, self.row_starts[:-1]) > SILENT_DB
        before, after = np.roll(self.b, 1), np.roll(self.b, -1)
        before[self.table_starts[:-1]] = after[self.table_starts[1:] - 1] = 180
        return float(np.abs([before, after])[:, live].max(initial=0))

    @classmethod
    def joined(cls, grids: Sequence[Self]) -> tuple[Self, Ints]:
        """Several masks end to end, and the table at which each begins, with the end of the last."""
        tables, rows, points = (np.cumsum([0, *(len(grid[at]) for grid in grids)]) for at in (0, 2, 4))
        if len(grids) == 1:
            return grids[0], tables
        latitudes, b, c, pfd_db = (
            np.concatenate([grid[at] for grid in grids], dtype=np.float64) for at in (0, 2, 4, 5)
        )
        table_starts = np.concatenate([*(x.table_starts[:-1] + rows[at] for at, x in enumerate(grids)), rows[-1:]])
        row_starts = np.concatenate([*(x.row_starts[:-1] + points[at] for at, x in enumerate(grids)), points[-1:]])
        return cls(latitudes, table_starts, b, row_starts, c, pfd_db), tables

    def packed(self) -> str:
        sizes = np.array([len(self.latitudes), len(self.b), len(self.c)])
        angles = [np.round(values * _UNITS_A_DEGREE) for values in (self.latitudes, self.b, self.c)]
        parts = [sizes, self.table_starts, self.row_starts, *angles, np.round(self.pfd_db * _UNITS_A_DB)]
        return pack(np.concatenate(parts, dtype=np.int64, casting="unsafe"))

    @classmethod
    def unpacked(cls, text: str) -> Self:
        """Raises ValueError unless it is a whole, ordered grid, since kernels check no index."""
        numbers = unpack(text, 3 * MAX_POINTS)
        tables, rows, points = numbers[:3].tolist()
        sizes = [3, tables + 1, rows + 1, tables, rows, points, points]
        if not 1 <= tables <= rows <= points or sum(sizes) != len(numbers):
            raise ValueError("the sizes do not add up")
        _, table_starts, row_starts, *angles, pfd = np.split(numbers, np.cumsum(sizes)[:-1])
        latitudes, b, c = (values / _UNITS_A_DEGREE for values in angles)
        for starts, values in ((np.array([0, tables]), latitudes), (table_starts, b), (row_starts, c)):
            if starts[0] != 0 or starts[-1] != len(values) or (np.diff(starts) < 1).any():
                raise ValueError("a table or row is empty")
            if (np.delete(np.diff(values), starts[1:-1] - 1) <= 0).any() or np.abs(values).max() > 180:
                raise ValueError("angles do not rise")
        if not LOWEST_DB * _UNITS_A_DB <= pfd.min() <= pfd.max() <= HIGHEST_DB * _UNITS_A_DB:
            raise ValueError("a level is out of range")
        return cls(latitudes, table_starts.copy(), b, row_starts.copy(), c, pfd / _UNITS_A_DB)
