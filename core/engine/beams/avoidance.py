"""The arc avoidance angle to apply at a cell's centre so that more of the cell is protected (S.1592 §5.2.1.2)."""

from functools import lru_cache
from itertools import product

import numpy as np

from core.physics.arc import NO_ARC_DEG, separation_at_station_deg, visible_half_arc_rad
from core.physics.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from core.physics.geometry import (
    destination_deg,
    dish_axes,
    dot,
    elevation_deg,
    ground_point_km,
    slant_range_km,
    unit,
    vectors,
)
from core.physics.orbits import Orbits
from core.types import Bools, Floats, Ints

_SEARCH_CELL = np.array([np.pi / 6, 1 / 4, np.pi / 8])
_SEARCH_GRID = _SEARCH_CELL * np.array(
    [list(product(range(12), [along], range(side * 4, side * 4 + 4))) for along in (0, 2, 3, 4) for side in range(4)]
)
"""Sixteen families of trials, each climbed from its own best: the ends of the arc hold narrow peaks of their own."""
_SEARCH_MOVES = np.array(list(product((0, -1, 1), repeat=3)))
_SEARCH_SCALES = np.repeat(0.5 ** np.arange(1, 8), 2)
_SEARCH_FINALISTS = 3
_SEARCH_MARGIN_DEG = 0.01
_MOST_OWN_SEARCHES, _ALTITUDE_NODE_RATIO = 64, 1.08


def section_angle_rad(
    latitude_deg: Floats, shells: Orbits, cell_radius_km: float, edge_deg: float
) -> tuple[Floats, Bools]:
    """ω of S.1592 Fig. 5 (eq. 23-24), by station and shell, and where that section has no solution.

    There ω is the latitude: the meridian section. See docs/method.md.
    """
    rate, inclination = shells.rate_rad_s, shells.inclination_rad
    sin_track = np.sin(np.arctan2(rate * np.sin(inclination), rate * np.cos(inclination) - EARTH_RATE_RAD_S))
    latitude = np.radians(np.abs(latitude_deg))[:, None]
    sin_omega = np.sin(latitude) / np.maximum(sin_track, 1e-12)
    omega = np.arcsin(np.minimum(sin_omega, 1))
    edge_zenith = _zenith_rad(omega - cell_radius_km / EARTH_RADIUS_KM, GSO_RADIUS_KM) + np.radians(edge_deg)
    unsolved = (sin_omega > 1) | (edge_zenith > np.pi / 2)
    return np.where(unsolved, latitude, omega), unsolved


def cell_edge_angle_deg(latitude_deg: Floats, shells: Orbits, cell_radius_km: float, edge_deg: float) -> Floats:
    """ψm, by station and shell, that gives ψd = `edge_deg` at the cell's edge towards the equator (eq. 25-30).

    Eq. (30) is printed with Re where rg belongs; see docs/method.md.
    """
    omega, _ = section_angle_rad(latitude_deg, shells, cell_radius_km, edge_deg)
    theta = cell_radius_km / EARTH_RADIUS_KM
    zenith = _zenith_rad(omega - theta, GSO_RADIUS_KM) + np.radians(edge_deg)  # 180° - β + ψd, eq. (26) and (29)
    delta = zenith - np.arcsin(EARTH_RADIUS_KM / shells.radius_km * np.sin(zenith))  # eq. (28)
    gamma = _zenith_rad(theta + delta, shells.radius_km)  # eq. (27) and (30)
    alpha = _zenith_rad(omega, GSO_RADIUS_KM)  # eq. (25) and (30)
    return np.maximum(np.degrees(gamma - alpha), edge_deg)


def _zenith_rad(geocentric_rad: Floats, radius_km: Floats | float) -> Floats:
    """Zenith angle of a satellite this far round the Earth: the arcsines of eq. (29)-(30), right when obtuse too."""
    return np.arctan2(radius_km * np.sin(geocentric_rad), radius_km * np.cos(geocentric_rad) - EARTH_RADIUS_KM)


def whole_cell_angle_deg(
    latitude_deg: Floats, shells: Orbits, cell_radius_km: float, edge_deg: float, min_elevation_deg: float
) -> Floats:
    """The least angle at the centre, by station and shell, that keeps `edge_deg` at every point of the cell."""
    nodes_deg, below, along = latitude_nodes(latitude_deg)
    radii_km = radius_nodes_km(shells.radius_km)
    cell = (tuple(radii_km), cell_radius_km, edge_deg, min_elevation_deg)
    # The cell's parallax, which is most of what varies, goes as one over the altitude.
    wanted, known = (-1 / (each_km - EARTH_RADIUS_KM) for each_km in (shells.radius_km, radii_km))
    angles_deg = np.array([np.interp(wanted, known, _at_latitude_deg(float(node), *cell)) for node in nodes_deg])
    low, high = angles_deg[below], angles_deg[below + 1]
    smooth = np.abs(latitude_deg)[:, None] < 70  # beyond, the arc shrinks quickly: take the safer neighbour
    return np.where(smooth, low + (high - low) * along[:, None], np.maximum(low, high))


def latitude_nodes(latitude_deg: Floats) -> tuple[Floats, Ints, Floats]:
    """The half degrees at which the angle is searched; and for each station, the one below it and how far on it is."""
    whole, along = np.divmod(2 * np.minimum(np.abs(latitude_deg), 89.9), 1)
    nodes = np.unique([whole, whole + 1])
    return nodes / 2, np.searchsorted(nodes, whole), along


def radius_nodes_km(radii_km: Floats) -> Floats:
    """The radii at which the angle is searched: each shell's own, or for a catalogue's hundreds, a ladder."""
    own_km = np.unique(radii_km)
    lowest_km, highest_km = own_km[[0, -1]] - EARTH_RADIUS_KM
    rungs = 2 + int(np.log(highest_km / lowest_km) / np.log(_ALTITUDE_NODE_RATIO))
    if len(own_km) <= max(_MOST_OWN_SEARCHES, rungs):
        return own_km
    return EARTH_RADIUS_KM + np.geomspace(lowest_km, highest_km, rungs)


@lru_cache(maxsize=1000)
def _at_latitude_deg(latitude_deg: float, radii_km: tuple[float, ...], *cell: float) -> Floats:
    batches = np.array_split([(latitude_deg, radius_km) for radius_km in radii_km], len(radii_km) // 200 + 1)
    return np.concatenate([_widest_deg(batch, *cell) for batch in batches])


def _widest_deg(cases: Floats, cell_radius_km: float, edge_deg: float, min_elevation_deg: float) -> Floats:
    """Of the satellites that the rim sees `edge_deg` from the arc, finds the one that the centre sees farthest.

    A trial is a bearing to the rim, a place along the arc (its eastern half, by symmetry), and an angle round that.
    """
    latitude_deg, radius_km = cases.T[:, :, None, None]
    centre_km = ground_point_km(latitude_deg, 0.0)

    def at_centre_deg(trials: Floats) -> Floats:
        bearing, along, around = np.moveaxis(trials, -1, 0)
        rim_latitude_deg, rim_longitude_deg = destination_deg(latitude_deg, 0.0, bearing, cell_radius_km)
        rim_km = ground_point_km(rim_latitude_deg, rim_longitude_deg)
        half_arc = visible_half_arc_rad(rim_km)
        longitude = np.radians(rim_longitude_deg) + np.clip(along, -1, 1) * half_arc
        to_arc = unit(GSO_RADIUS_KM * vectors(np.cos(longitude), np.sin(longitude), 0.0) - rim_km)
        right, above = dish_axes(rim_km, to_arc)
        aside = np.cos(around)[..., None] * right + np.sin(around)[..., None] * above
        sight = np.cos(np.radians(edge_deg)) * to_arc + np.sin(np.radians(edge_deg)) * aside
        sin_elevation = dot(sight, unit(rim_km))
        sight = unit(sight - np.minimum(sin_elevation, 0)[..., None] * unit(rim_km))  # lifted to the horizon
        satellite_km = rim_km + slant_range_km(radius_km, np.maximum(sin_elevation, 0))[..., None] * sight
        angle_deg = separation_at_station_deg(centre_km, satellite_km)
        # A satellite too low to be used counts for less the lower it is, which leads the search back up.
        shortfall_deg = np.maximum(min_elevation_deg - elevation_deg(centre_km, satellite_km), 0)
        return np.where((half_arc > 0) & (angle_deg < NO_ARC_DEG), angle_deg - 3 * shortfall_deg, 0)

    def best_of(trials: Floats) -> Floats:
        return np.take_along_axis(trials, at_centre_deg(trials).argmax(axis=-1)[..., None, None], axis=2)

    best = best_of(_SEARCH_GRID[None])
    for round_number, scale in enumerate(_SEARCH_SCALES):
        best = best_of(best + _SEARCH_MOVES * _SEARCH_CELL * scale)
        if round_number == 3:
            finalists = np.argsort(-at_centre_deg(best), axis=1, kind="stable")[:, :_SEARCH_FINALISTS]
            best = np.take_along_axis(best, finalists[..., None], axis=1)
    widest_deg: Floats = np.maximum(at_centre_deg(best).max(axis=(1, 2)), edge_deg)
    return widest_deg + (_SEARCH_MARGIN_DEG if cell_radius_km else 0)
