"""A mask's levels at many places at once, in NumPy (S.1503 C4.2 and D5.1.5)."""

import numpy as np

from core.models.masks.grid import Grid
from core.types import Floats, Ints


def nearest(knots: Floats, values: Floats) -> Ints:
    """Of two as near, the lower."""
    return np.searchsorted((knots[:-1] + knots[1:]) / 2, values)


def levels_db(grid: Grid, latitude_deg: Floats, b: Floats, c: Floats) -> Floats:
    """The nearest table; along c in the two rows round b; then between them."""
    low, high, across = _between(grid.b, grid.table_starts, nearest(grid.latitudes, latitude_deg), b)
    lower_db = row_levels_db(grid, low, c)
    return lower_db + across * (row_levels_db(grid, high, c) - lower_db)


def row_levels_db(grid: Grid, rows: Ints, c: Floats) -> Floats:
    low, high, along = _between(grid.c, grid.row_starts, rows, c)
    return grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])


def is_even(grid: Grid, in_c: bool) -> bool:
    """Whether the mask is the same on both sides of c = 0, or else of b = 0."""
    rows = np.repeat(np.arange(len(grid.b)), np.diff(grid.row_starts))
    latitudes = np.repeat(grid.latitudes, np.diff(grid.table_starts))
    for first in range(0, len(rows), 2**18):
        some = slice(first, first + 2**18)
        b, c = grid.b[rows[some]] * (1 if in_c else -1), grid.c[some] * (-1 if in_c else 1)
        if np.abs(levels_db(grid, latitudes[rows[some]], b, c) - grid.pfd_db[some]).max() > 1e-6:
            return False
    return True


def _between(knots: Floats, starts: Ints, stretch: Ints, values: Floats) -> tuple[Ints, Ints, Floats]:
    """In each value's own rising stretch of the knots, the two round it and how far along it is."""
    low, high = starts[stretch], starts[stretch + 1] - 1
    while (wide := high - low > 1).any():
        middle = (low + high) // 2
        is_above = knots[middle] <= values
        low, high = np.where(wide & is_above, middle, low), np.where(wide & ~is_above, middle, high)
    return low, high, np.clip((values - knots[low]) / np.maximum(knots[high] - knots[low], 1e-30), 0, 1)
