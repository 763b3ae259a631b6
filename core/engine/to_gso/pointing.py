"""Where an earth station can point at a shell's satellites, and how near the GSO satellite that is (S.1503 D3.2.3)."""

import math
from collections.abc import Sequence

import numpy as np

from core.engine.masks.rules import Rules
from core.engine.masks.shells import Shell
from core.physics.arc import is_clear
from core.physics.geometry import (
    angle_deg,
    azimuth_deg,
    compass,
    coverage_angle_rad,
    dot,
    elevation_deg,
    ground_point_km,
    position_deg,
    slant_range_km,
    unit,
    vectors,
)
from core.types import Bools, Floats

_EDGE_DEG = 1e-6
_SCAN, _NARROWINGS = np.linspace(-1, 1, 9), 8
_AZIMUTHS, _ELEVATIONS = 721, 181


def edges_deg(shell: Shell) -> Floats:
    """The latitudes between which its satellites transmit, south first."""
    latitudes_deg = np.linspace(-shell.highest_deg, shell.highest_deg, 18_001 if shell.eccentricity else 2)
    sending_deg = latitudes_deg[shell.transmits(latitudes_deg)]
    return sending_deg[[0, -1]] if sending_deg.size else latitudes_deg[[0, -1]]


def reach_deg(shells: Sequence[Shell], rules: Rules) -> tuple[float, float]:
    """The latitudes between which a station can be served (D3.2.3.6)."""
    ends_deg = []
    for shell in shells:
        radii_km = shell.radius_km * (1 + shell.eccentricity * np.array([1, -1] if shell.is_southern else [-1, 1]))
        ends_deg.append(
            np.array([-1, 1]) * (shell.highest_deg + np.degrees(coverage_angle_rad(radii_km, rules.lowest_deg)))
        )
    return float(np.min(ends_deg)), float(np.max(ends_deg))


def least_off_axis_deg(shell: Shell, rules: Rules, station_km: Floats, gso_km: Floats) -> Floats:
    """From the GSO satellite, by the candidates of D3.2.3.3; infinite where none is allowed."""
    latitude_deg, to_gso = position_deg(station_km)[0], unit(gso_km - station_km)
    exclusion_deg, least_deg = rules.exclusion_deg(shell.zone, latitude_deg), np.full(len(station_km), np.inf)
    exclusion = np.radians(exclusion_deg)[:, None]
    for edge in _nearest_on_edges(shell, station_km, to_gso):
        aside = edge - dot(edge, to_gso)[:, None] * to_gso
        beside = np.cos(exclusion) * to_gso + np.sin(exclusion) * unit(aside + vectors(0, 0, 1e-12))
        for sight, is_in_band in ((edge, True), (beside, _is_in_band(shell, station_km, beside))):
            apart_deg = angle_deg(sight, to_gso)
            allowed = (
                is_in_band & (apart_deg >= exclusion_deg - _EDGE_DEG) & (_short_deg(rules, station_km, sight) <= 0)
            )
            least_deg = np.where(allowed, np.minimum(least_deg, apart_deg), least_deg)
    short_deg = _short_deg(rules, station_km, to_gso)
    is_low = _is_in_band(shell, station_km, to_gso) & (short_deg > 0)
    return np.where(is_low, np.minimum(least_deg, np.maximum(exclusion_deg, short_deg)), least_deg)


def least_possible_deg(shell: Shell, rules: Rules, station_km: Floats, gso_km: Floats) -> Floats:
    """No link to this shell is nearer the GSO satellite."""
    to_gso, exclusion_deg = unit(gso_km - station_km), rules.exclusion_deg(shell.zone, position_deg(station_km)[0])
    least_deg: Floats = np.maximum(exclusion_deg, rules.lowest_deg - elevation_deg(station_km, gso_km))
    if shell.eccentricity:
        return least_deg
    edge_deg = np.min([angle_deg(edge, to_gso) for edge in _nearest_on_edges(shell, station_km, to_gso)], axis=0)
    return np.where(_is_in_band(shell, station_km, to_gso), least_deg, np.maximum(least_deg, edge_deg - 0.01))


def allowed_pointings(shells: Sequence[Shell], rules: Rules, latitude_deg: float) -> Floats:
    """Those of D3.2.3.3's scan that could hold a satellite, by east, north and up."""
    azimuth, elevation = np.meshgrid(
        np.arange(_AZIMUTHS) * math.tau / _AZIMUTHS - math.pi, np.arange(_ELEVATIONS + 1) * math.pi / 2 / _ELEVATIONS
    )
    local = vectors(np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth), np.sin(elevation))
    here_km, local = ground_point_km(latitude_deg, 0), local.reshape(-1, 3)
    least_deg = np.interp(
        np.degrees(azimuth.ravel()) % 360, *rules.horizons[rules.horizon_of(np.array([latitude_deg]))[0]]
    )
    local = local[np.degrees(elevation.ravel()) >= least_deg]
    sight, allowed = local @ np.array([*compass(here_km), unit(here_km)]), np.zeros(len(local), bool)
    station_km = np.tile(here_km, (len(local), 1))
    for shell in shells:
        at = np.flatnonzero(~allowed & _is_in_band(shell, station_km, sight))
        exclusion_deg = float(rules.exclusion_deg(shell.zone, np.array(latitude_deg)))
        allowed[at] = is_clear(station_km[at], station_km[at] + sight[at], exclusion_deg, in_space=False)
    pointings: Floats = local[allowed]
    return pointings


def _short_deg(rules: Rules, station_km: Floats, sight: Floats) -> Floats:
    """Of the minimum elevation."""
    least_deg = rules.min_elevation_deg(position_deg(station_km)[0], azimuth_deg(station_km, station_km + sight))
    return least_deg - elevation_deg(station_km, station_km + sight) - _EDGE_DEG


def _is_in_band(shell: Shell, station_km: Floats, sight: Floats) -> Bools:
    """Whether the ray meets the radius of each edge between the two edges' latitudes."""
    (south_deg, north_deg), inside = edges_deg(shell), np.ones(len(sight), bool)
    for radius_km in np.unique(shell.radii_km(np.array([south_deg, north_deg]))):
        range_km = slant_range_km(radius_km, dot(unit(station_km), sight))
        latitude_deg = position_deg(station_km + range_km[:, None] * sight)[0]
        inside &= (south_deg - _EDGE_DEG <= latitude_deg) & (latitude_deg <= north_deg + _EDGE_DEG)
    return inside


def _nearest_on_edges(shell: Shell, station_km: Floats, to_gso: Floats) -> list[Floats]:
    """For each edge, the direction of its point that is seen nearest the GSO satellite, above the horizon or not."""
    found, rows = [], np.arange(len(station_km))
    for edge_deg, radius_km in zip(edges_deg(shell), shell.radii_km(edges_deg(shell)), strict=True):
        ring_km, z_km = radius_km * math.cos(math.radians(edge_deg)), radius_km * math.sin(math.radians(edge_deg))
        vertex_km = station_km - [0, 0, z_km]
        along, square = dot(vertex_km, to_gso)[:, None], ring_km**2 + dot(vertex_km, vertex_km)[:, None]
        longitude, offsets = np.arctan2(station_km[:, 1], station_km[:, 0]), np.linspace(-1, 1, 49) * math.pi
        for _ in range(_NARROWINGS):
            tried = longitude[:, None] + offsets
            x_km, y_km = ring_km * np.cos(tried), ring_km * np.sin(tried)
            range_km = np.sqrt(square - 2 * (x_km * vertex_km[:, :1] + y_km * vertex_km[:, 1:2]))
            cosine = (x_km * to_gso[:, :1] + y_km * to_gso[:, 1:2] - along) / range_km
            longitude, offsets = tried[rows, cosine.argmax(axis=1)], _SCAN * (offsets[1] - offsets[0])
        found.append(unit(ring_km * vectors(np.cos(longitude), np.sin(longitude), 0.0) - vertex_km))
    return found
