"""The angle between a line of sight and the part of the GSO arc that an earth station can see."""

import numpy as np

from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, dot, norm, unit, vectors
from core.types import Bools, Floats

NO_ARC_DEG = 180.0
"""The separation where no part of the arc is above the horizon."""

_SCAN = np.linspace(-1, 1, 9)


def visible_half_arc_rad(station_km: Floats) -> Floats:
    """How far the visible arc reaches either side of the station's longitude; 0 if none is (S.1503 D6.4.4.4)."""
    horizon_km = EARTH_RADIUS_KM**2 / GSO_RADIUS_KM
    from_axis_km = np.hypot(station_km[..., 0], station_km[..., 1])
    half_arc: Floats = np.arccos(horizon_km / np.maximum(from_axis_km, horizon_km))
    return half_arc


def separation_at_station_deg(station_km: Floats, satellite_km: Floats) -> Floats:
    """Smallest angle at the station between the satellite and the arc (S.1592 §5.2.1.2; |α| of S.1503)."""
    return _smallest_angle_deg(station_km, station_km, satellite_km - station_km)


def separation_in_space_deg(station_km: Floats, satellite_km: Floats) -> Floats:
    """Smallest angle at the satellite between its downlink and a ray from the arc through it (S.1592 §5.2.1.1)."""
    return _smallest_angle_deg(station_km, satellite_km, satellite_km - station_km)


def nearest_arc_point_km(station_km: Floats, satellite_km: Floats) -> Floats:
    """The point of the visible arc that gives α, for rows of stations and satellites (S.1503 D6.4.4.1)."""
    longitude = np.arctan2(station_km[:, 1], station_km[:, 0])
    vertex, sight = _turned(station_km / GSO_RADIUS_KM, longitude), _turned(unit(satellite_km - station_km), longitude)
    longitude += _nearest_longitude_rad(vertex, sight, visible_half_arc_rad(station_km))
    return GSO_RADIUS_KM * vectors(np.cos(longitude), np.sin(longitude), 0.0)


def is_clear(station_km: Floats, satellite_km: Floats, least_deg: Floats | float, in_space: bool) -> Bools:
    """Whether the separation is at least this, for arrays of one shape.

    Most directions differ from every direction to the arc by more than that in declination alone, and need no search.
    """
    vertex_km, sight = satellite_km if in_space else station_km, satellite_km - station_km
    nearest_km, farthest_km = (np.abs(GSO_RADIUS_KM + side * norm(vertex_km)) for side in (-1, 1))
    ends = np.arcsin(np.clip(-vertex_km[..., 2] / np.array([nearest_km, farthest_km]), -1, 1))
    declination = np.arcsin(np.clip(unit(sight)[..., 2], -1, 1))
    angle: Floats = np.degrees(np.maximum(declination - ends.max(axis=0), ends.min(axis=0) - declination))
    near = angle < least_deg
    angle[near] = _smallest_angle_deg(station_km[near], vertex_km[near], sight[near])
    return angle >= least_deg


def _smallest_angle_deg(station_km: Floats, vertex_km: Floats, sight: Floats) -> Floats:
    shape = sight.shape[:-1]
    station_km, vertex_km, sight = (v.reshape(-1, 3) for v in np.broadcast_arrays(station_km, vertex_km, sight))
    longitude = np.arctan2(station_km[:, 1], station_km[:, 0])
    vertex, sight = _turned(vertex_km / GSO_RADIUS_KM, longitude), _turned(unit(sight), longitude)
    half_arc = visible_half_arc_rad(station_km)
    nearest = _nearest_longitude_rad(vertex, sight, half_arc)
    angle = angle_deg(sight, vectors(np.cos(nearest), np.sin(nearest), 0.0) - vertex)
    return np.where(half_arc > 0, angle, NO_ARC_DEG).reshape(shape)


def _turned(vector: Floats, longitude_rad: Floats) -> Floats:
    """The vector in axes turned so that this longitude is 0."""
    x, y, z = vector.T
    cos, sin = np.cos(longitude_rad), np.sin(longitude_rad)
    return vectors(x * cos + y * sin, y * cos - x * sin, z)


def _nearest_longitude_rad(vertex: Floats, sight: Floats, half_arc: Floats) -> Floats:
    """The θ that maximises (a + b cos θ + c sin θ) / √(e + f cos θ + h sin θ), the angle's cosine (S.1503 D6.4.4.4).

    A scan finds the neighbourhood. Newton's method, kept inside it by bisection, finds the point.
    """
    terms = np.stack([-dot(sight, vertex), *sight.T[:2], 1 + dot(vertex, vertex), *(-2 * vertex.T[:2])])
    a, b, c, e, f, h = terms
    scan = _SCAN[:, None] * half_arc
    cos, sin = np.cos(scan), np.sin(scan)
    best = np.argmax((a + b * cos + c * sin) / np.sqrt(e + f * cos + h * sin), axis=0)
    theta, low, high = (_SCAN[np.clip(best + shift, 0, _SCAN.size - 1)] * half_arc for shift in (0, -1, 1))

    nearest, unsettled = np.empty(theta.size), np.arange(theta.size)
    for _ in range(60):
        a, b, c, e, f, h = terms
        cos, sin = np.cos(theta), np.sin(theta)
        top, top_slope = a + b * cos + c * sin, c * cos - b * sin
        bottom, bottom_slope = e + f * cos + h * sin, h * cos - f * sin
        rise = top_slope * bottom - top * bottom_slope / 2
        bend = (a - top) * bottom + top_slope * bottom_slope / 2 - top * (e - bottom) / 2
        low, high = np.where(rise >= 0, theta, low), np.where(rise >= 0, high, theta)
        newton = theta - rise / np.minimum(bend, -1e-100)
        better = np.where((bend < 0) & (low <= newton) & (newton <= high), newton, (low + high) / 2)
        nearest[unsettled] = better
        moving = np.abs(better - theta) > 1e-8
        if not moving.any():
            break
        unsettled, theta, low, high = (values[moving] for values in (unsettled, better, low, high))
        terms = terms[:, moving]
    return nearest
