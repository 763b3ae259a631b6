"""Reading a mask, and a table of minimum elevations. A mask is the tables from `own.first_table` to `own.end_table`."""

import math

import numpy as np

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import Record, record
from core.engine.fast.common.tracks import Vector
from core.models.masks.grid import Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats

CURSOR = record("", "table row point upper_point")
"""Where in the mask the last look-up ended, and so where the next starts."""


@inline
def level_at(grid: Grid, own: Record, cursor: Record, latitude: float, b: float, c: float) -> float:
    """In dB: the nearest table; along c in the two rows round b; then between them (S.1503 C4.2 and D5.1.5)."""
    cursor.table, upper, along = between(grid.latitudes, own.first_table, own.end_table, latitude, cursor.table)
    table = upper if along > 0.5 else cursor.table
    row, upper, across = between(grid.b, grid.table_starts[table], grid.table_starts[table + 1], b, cursor.row)
    low, high, along = between(grid.c, grid.row_starts[row], grid.row_starts[row + 1], c, cursor.point)
    cursor.row, cursor.point, lower_db = row, low, grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])
    low, high, along = between(grid.c, grid.row_starts[upper], grid.row_starts[upper + 1], c, cursor.upper_point)
    cursor.upper_point, upper_db = low, grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])
    return float(lower_db + across * (upper_db - lower_db))


@kernel
def most_within(grid: Grid, first_table: int, end_table: int, least: Vector, most: Vector) -> float:
    """No look-up between these latitudes, b's and c's gives more. At a single point it is that point's level."""
    low, high, along = between(grid.latitudes, first_table, end_table, least[0], first_table)
    first = high if along > 0.5 else low
    low, high, along = between(grid.latitudes, first_table, end_table, most[0], low)
    most_db = -math.inf
    for table in range(first, (high if along > 0.5 else low) + 1):
        begin, end = grid.table_starts[table], grid.table_starts[table + 1]
        below, above, into = between(grid.b, begin, end, least[1], begin)
        inner, outer, onto = between(grid.b, begin, end, most[1], below)
        before_db = 0.0
        for row in range(below, outer + 1):
            row_db = _most_in_row(grid, row, least[2], most[2])
            if row == above:
                most_db = max(most_db, row_db if row == below else before_db + into * (row_db - before_db))
            if below < row <= inner:
                most_db = max(most_db, row_db)
            elif row > inner:
                most_db = max(most_db, before_db + onto * (row_db - before_db))
            before_db = row_db
    return most_db


@inline
def _most_in_row(grid: Grid, row: int, least: float, most: float) -> float:
    begin, end, levels = grid.row_starts[row], grid.row_starts[row + 1], grid.pfd_db
    below, above, into = between(grid.c, begin, end, least, begin)
    inner, outer, onto = between(grid.c, begin, end, most, below)
    most_db = max(
        levels[below] + into * (levels[above] - levels[below]), levels[inner] + onto * (levels[outer] - levels[inner])
    )
    for point in range(below + 1, inner + 1):
        most_db = max(most_db, levels[point])
    return float(most_db)


@kernel
def sin_least_elevation(station: Record, sight: Vector, azimuths_deg: Floats, least_deg: Floats) -> float:
    """In the direction of this line of sight. The azimuths run from 0 to 360."""
    east = sight[1] * station.cos_longitude - sight[0] * station.sin_longitude
    outwards = sight[0] * station.cos_longitude + sight[1] * station.sin_longitude
    north = sight[2] * station.from_axis / EARTH_RADIUS_KM - outwards * station.up[2]
    low, high, along = between(azimuths_deg, 0, len(least_deg), math.degrees(math.atan2(east, north)) % 360, 0)
    return math.sin(math.radians(least_deg[low] + along * (least_deg[high] - least_deg[low])))


@inline
def between(values: Floats, first: int, end: int, x: float, hint: int) -> tuple[int, int, float]:
    """The entries of a rising stretch on either side of x, and how far along it is. Beyond an end, that end twice."""
    if x <= values[np.uint64(first)]:
        return first, first, 0.0
    if x >= values[np.uint64(end - 1)]:
        return end - 1, end - 1, 0.0
    low = max(first, min(hint, end - 2))
    low += x >= values[np.uint64(low + 1)]
    low -= x < values[np.uint64(low)]
    if not values[np.uint64(low)] <= x < values[np.uint64(low + 1)]:
        low, high = first, end - 1
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if values[np.uint64(middle)] <= x else (low, middle)
    below = values[np.uint64(low)]
    return low, low + 1, (x - below) / (values[np.uint64(low + 1)] - below)
