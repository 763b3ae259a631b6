"""Bounds on where a satellite must be, over the Earth and on its orbit, to be inside a cone of the victim's sky."""

import math

import numpy as np
from numpy.typing import NDArray

from core.engine.fast.common.records import Records
from core.engine.fast.life.points import GATE
from core.physics.geometry import coverage_angle_rad, dot, unit
from core.physics.orbits import Orbits
from core.types import Floats

_ROUNDING_RAD = 1e-6


def as_turns(angle_rad: Floats) -> NDArray[np.uint64]:
    """In 2⁻⁶⁴ of a turn."""
    return (angle_rad / math.tau % 1 * 2.0**62).astype(np.uint64) << np.uint64(2)


def caps_under(shells: Orbits, victim_km: Floats, axis: Floats, radius_rad: float) -> tuple[Floats, Floats]:
    """By shell, a unit vector and an angle from it that hold every satellite seen inside the cone.

    Such a satellite lies between two distances from the victim, and between two azimuths.
    """
    up = unit(victim_km)
    elevation_rad = math.asin(min(float(dot(up, axis)), 1))
    highest_rad, lowest_rad = min(elevation_rad + radius_rad, math.pi / 2), max(elevation_rad - radius_rad, 0)
    near_rad = coverage_angle_rad(shells.perigee_km, math.degrees(highest_rad))
    far_rad = coverage_angle_rad(shells.apogee_km, math.degrees(lowest_rad))
    if elevation_rad + radius_rad >= math.pi / 2:
        return np.tile(up, (len(shells), 1)), far_rad + _ROUNDING_RAD
    aside_rad = math.asin(min(math.sin(radius_rad) / math.cos(elevation_rad), 1))
    middle_rad, corners_rad = (near_rad + far_rad) / 2, np.array([near_rad, far_rad])
    apart = (
        np.sin((corners_rad - middle_rad) / 2) ** 2
        + np.sin(corners_rad) * np.sin(middle_rad) * math.sin(aside_rad / 2) ** 2
    )
    centres = np.cos(middle_rad)[:, None] * up + np.sin(middle_rad)[:, None] * unit(axis - dot(up, axis) * up)
    return centres, 2 * np.arcsin(np.sqrt(apart.max(axis=0))) + _ROUNDING_RAD


def gates_to(shells: Orbits, centres: Floats, radius_rad: Floats) -> Records:
    """By shell, the gates of the rising and the falling track through each cap's latitudes; one where they meet."""
    latitude_rad, longitude_rad = np.arcsin(np.clip(centres[:, 2], -1, 1)), np.arctan2(centres[:, 1], centres[:, 0])
    sin_inclination, e = np.maximum(np.sin(shells.inclination_rad), 1e-12), shells.eccentricity
    south, north = (np.sin(np.clip(latitude_rad + side * radius_rad, -np.pi / 2, np.pi / 2)) for side in (-1, 1))
    lag_rad = e + 2 * np.arcsin(e / (1 + np.sqrt(1 - e**2)))  # no true argument is further from the mean one
    low, high = (np.arcsin(np.clip(side / sin_inclination, -1, 1)) for side in (south, north))
    over_top, under_foot = high + lag_rad >= np.pi / 2, low - lag_rad <= -np.pi / 2
    entered = np.array([np.where(under_foot, -np.pi - high, low), np.pi - high])
    left = np.array([np.where(over_top, np.pi - low, high), np.pi - low])
    whole = over_top & under_foot
    early, late = np.where(whole, -np.pi, entered - lag_rad), np.where(whole, np.pi, left + lag_rad)

    # Longitude is the lap's node, the node's drift since, and the right ascension from the node.
    drift_rad = np.array([early, late]) * shells.node_rate_rad_s / shells.rate_rad_s
    ascension_rad = _ascension_rad(np.array([entered, left]), shells.inclination_rad)
    aside_rad = np.arcsin(np.minimum(np.sin(np.minimum(radius_rad, np.pi / 2)) / np.cos(latitude_rad), 1))
    width_rad = 2 * aside_rad + np.ptp(drift_rad, axis=0) + np.ptp(ascension_rad, axis=0)
    anywhere = whole | (np.abs(latitude_rad) + radius_rad >= np.pi / 2) | (width_rad >= math.tau - _ROUNDING_RAD)
    reached = (south <= sin_inclination) & (north >= -sin_inclination)

    gates = np.zeros((2, len(shells)), GATE)
    gates["early"], gates["late"] = early, late
    gates["low"] = as_turns(longitude_rad - aside_rad - drift_rad.max(axis=0) - ascension_rad.max(axis=0))
    gates["width"] = np.where(anywhere, ~np.uint64(0), as_turns(width_rad))
    gates["width"][~np.array([reached, reached & ~over_top & ~under_foot])] = 0
    return gates.T.copy()


def _ascension_rad(argument_rad: Floats, inclination_rad: Floats) -> Floats:
    """From the node, without jumps: it never falls on a prograde orbit, and never rises on a retrograde one."""
    cos_inclination = np.cos(inclination_rad)
    ahead = np.arctan2(np.abs(cos_inclination) * np.sin(argument_rad), np.cos(argument_rad)) - argument_rad
    unwrapped: Floats = argument_rad + (ahead + np.pi) % math.tau - np.pi
    return np.where(cos_inclination < 0, -unwrapped, unwrapped)
