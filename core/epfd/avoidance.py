"""The arc avoidance angle to apply at a cell's centre so that more of the cell is protected (S.1592 §5.2.1.2)."""

from itertools import product

import numpy as np

from core.arc import NO_ARC_DEG, separation_at_station_deg, visible_half_arc_rad
from core.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from core.geometry import destination_deg, dish_axes, dot, ground_point_km, slant_range_km, unit, vectors
from core.orbits import Orbits
from core.types import Bools, Floats

_SEARCH_GRID = np.array(list(product(np.arange(-6, 6) * np.pi / 6, np.linspace(0, 1, 5), np.arange(8) * np.pi / 4)))
_SEARCH_CELL = np.array([np.pi / 6, 1 / 4, np.pi / 4])
_SEARCH_MOVES = np.array(list(product((0, -1, 1), repeat=3)))
_SEARCH_STARTS = 3
_SEARCH_SCALES = np.repeat(0.5 ** np.arange(1, 7), 2)
_SEARCH_MARGIN_DEG = 0.01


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


def whole_cell_angle_deg(latitude_deg: Floats, shells: Orbits, cell_radius_km: float, edge_deg: float) -> Floats:
    """The least angle at the centre, by station and shell, that keeps `edge_deg` at every point of the cell."""
    latitudes_deg, station = np.unique(np.abs(latitude_deg).round(6), return_inverse=True)
    radii_km, shell = np.unique(shells.radius_km, return_inverse=True)
    cases = np.array(list(product(latitudes_deg, radii_km)))
    batches = np.array_split(cases, len(cases) // 200 + 1)
    angles_deg = np.concatenate([_widest_deg(batch, cell_radius_km, edge_deg) for batch in batches])
    return angles_deg.reshape(len(latitudes_deg), len(radii_km))[station[:, None], shell]


def _widest_deg(cases: Floats, cell_radius_km: float, edge_deg: float) -> Floats:
    """Of the satellites that the rim sees `edge_deg` from the arc, finds the one that the centre sees farthest.

    A trial is a bearing to the rim, a place along the arc (its eastern half, by symmetry), and an angle round that.
    """
    latitude_deg, radius_km = cases.T[:, :, None, None]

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
        angle_deg = separation_at_station_deg(ground_point_km(latitude_deg, 0.0), satellite_km)
        return np.where((half_arc > 0) & (angle_deg < NO_ARC_DEG), angle_deg, edge_deg)

    coarse_deg = at_centre_deg(_SEARCH_GRID[None, None])[:, 0]
    best = _SEARCH_GRID[np.argsort(-coarse_deg, axis=-1, kind="stable")[:, :_SEARCH_STARTS], None]
    for scale in _SEARCH_SCALES:
        trials = best + _SEARCH_MOVES * _SEARCH_CELL * scale
        best = np.take_along_axis(trials, at_centre_deg(trials).argmax(axis=-1)[..., None, None], axis=2)
    widest_deg: Floats = np.maximum(at_centre_deg(best).max(axis=(1, 2)), edge_deg)
    return widest_deg + (_SEARCH_MARGIN_DEG if cell_radius_km else 0)
