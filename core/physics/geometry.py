"""Vectors on and around a spherical Earth. The last axis of a vector array is x, y, z, fixed to the Earth."""

import numpy as np
from numpy.typing import ArrayLike

from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("...i,...i->...", a, b)
    return product


def norm(vector: Floats) -> Floats:
    return np.sqrt(dot(vector, vector))


def unit(vector: Floats) -> Floats:
    return vector / norm(vector)[..., None]


def vectors(x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Floats:
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1)


def angle_deg(a: Floats, b: Floats) -> Floats:
    """Angle between vectors, exact near 0° too, where an arccosine is not."""
    a, b = unit(a), unit(b)
    angle: Floats = np.degrees(2 * np.arctan2(norm(a - b), norm(a + b)))
    return angle


def ground_point_km(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> Floats:
    latitude, longitude = np.radians(latitude_deg), np.radians(longitude_deg)
    ring = np.cos(latitude)
    return EARTH_RADIUS_KM * vectors(ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude))


def position_deg(point_km: Floats) -> tuple[Floats, Floats]:
    """The latitude and longitude beneath a point."""
    x, y, z = np.moveaxis(point_km, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def compass(point_km: Floats) -> tuple[Floats, Floats]:
    """Unit vectors to the east and the north."""
    longitude = np.arctan2(point_km[..., 1], point_km[..., 0])
    east = vectors(-np.sin(longitude), np.cos(longitude), 0.0)
    return east, np.cross(unit(point_km), east)


def azimuth_deg(ground_km: Floats, target_km: Floats) -> Floats:
    """Clockwise from north, 0 to 360."""
    east, north = compass(ground_km)
    azimuth: Floats = np.degrees(np.arctan2(dot(target_km - ground_km, east), dot(target_km - ground_km, north))) % 360
    return azimuth


def wrapped_deg(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180


def elevation_deg(ground_km: Floats, target_km: Floats) -> Floats:
    return 90 - angle_deg(ground_km, target_km - ground_km)


def destination_deg(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, bearing_rad: ArrayLike, distance_km: ArrayLike
) -> tuple[Floats, Floats]:
    """Latitude and longitude reached along a great circle; the bearing is clockwise from north."""
    up = ground_point_km(latitude_deg, longitude_deg) / EARTH_RADIUS_KM
    longitude = np.radians(longitude_deg)
    east = vectors(-np.sin(longitude), np.cos(longitude), 0.0)
    bearing, arc = np.asarray(bearing_rad)[..., None], np.asarray(distance_km)[..., None] / EARTH_RADIUS_KM
    heading = np.cos(bearing) * np.cross(up, east) + np.sin(bearing) * east
    x, y, z = np.moveaxis(np.cos(arc) * up + np.sin(arc) * heading, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def coverage_angle_rad(radius_km: Floats, elevation_deg: float) -> Floats:
    """Geocentric angle between a station and a satellite that it sees at this elevation (S.1592 eq. 33).

    Eq. (33) is printed without the "- elevation" term; see docs/method.md.
    """
    elevation = np.radians(elevation_deg)
    angle: Floats = np.arccos(EARTH_RADIUS_KM / radius_km * np.cos(elevation)) - elevation
    return angle


def slant_range_km(radius_km: Floats, sin_elevation: Floats | float) -> Floats:
    """Distance from the ground to a sphere of this radius, along a ray at this elevation."""
    rise_km = EARTH_RADIUS_KM * sin_elevation
    return np.sqrt(radius_km**2 - EARTH_RADIUS_KM**2 + rise_km**2) - rise_km


def dish_axes(ground_km: Floats, boresight: Floats) -> tuple[Floats, Floats]:
    """Unit vectors to the right of a dish's boresight and above it, as BO.1443 measures its angle θ.

    A dish that points straight up is taken to have tilted there from facing north.
    """
    right = np.cross(boresight, unit(ground_km))
    east = np.cross([0.0, 0.0, 1.0], ground_km)
    right = unit(np.where(norm(right)[..., None] < 1e-9, east, right))
    return right, np.cross(right, boresight)
