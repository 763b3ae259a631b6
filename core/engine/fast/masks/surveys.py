"""Where satellites are in a mask, and its levels, for the many places that a search tries."""

import numpy as np

from core.engine.fast.common.arc import place
from core.engine.fast.common.compiler import entry
from core.engine.fast.common.records import STATION, Records
from core.engine.fast.masks.coordinates import coordinates
from core.engine.fast.masks.look_up import most_within
from core.models.masks.grid import Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats


def alpha_and_delta_deg(station_km: Floats, satellite_km: Floats) -> tuple[Floats, Floats]:
    """Signed α, and ΔL, for rows of stations and satellites."""
    found = np.zeros((2, len(station_km)))
    _locate(
        np.zeros(1, STATION),
        np.ascontiguousarray(station_km / EARTH_RADIUS_KM),
        np.array(satellite_km, order="C"),
        found,
    )
    return found[0], found[1]


def most_db(grid: Grid, least: Floats, most: Floats) -> Floats:
    """In each box. A row of either array is a latitude, a b and a c."""
    found = np.zeros(len(least))
    _bound(grid, np.ascontiguousarray(least), np.ascontiguousarray(most), found)
    return found


@entry
def _locate(stations: Records, ups: Floats, satellites: Floats, found: Floats) -> None:
    station = stations[0]
    for at in range(len(ups)):
        station.up[0], station.up[1] = ups[at, 0], ups[at, 1]
        place(station, (ups[at, 0], ups[at, 1], ups[at, 2]))
        satellite = satellites[at, 0], satellites[at, 1], satellites[at, 2]
        _, _, found[0, at], found[1, at] = coordinates(station, True, satellite)


@entry
def _bound(grid: Grid, least: Floats, most: Floats, found: Floats) -> None:
    for at in range(len(found)):
        low, high = (least[at, 0], least[at, 1], least[at, 2]), (most[at, 0], most[at, 1], most[at, 2])
        found[at] = most_within(grid, grid.table_starts[0], len(grid.latitudes), low, high)
