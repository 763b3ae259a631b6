"""Where a satellite is in a pfd mask, as one earth station sees it (S.1503 D6.4.4 and D6.4.5). Angles are degrees."""

import math
from typing import TypeAlias

from core.engine.fast.common.arc import nearest_arc_direction
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import line_of_sight
from core.engine.fast.common.records import Record
from core.engine.fast.common.tracks import Vector, chord_between, dot, plus, position, scaled, vector
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.types import Floats

Coordinates: TypeAlias = tuple[float, float, float, float]

LATITUDE, ALPHA, B, C = range(4)
"""`B` and `C` are α and ΔL, or else the azimuth and the elevation of the station from the satellite."""
TOLERANCE_DEG = 0.0005
_LONGEST_STRIDE_RAD = math.radians(3)
_SHORTEST_STRIDE = 6


@kernel
def coordinates(victim: Record, by_alpha: bool, satellite: Vector) -> Coordinates:
    up, (x, y, z) = vector(victim.up), satellite
    sight, _ = line_of_sight(up, satellite)
    to_arc, from_axis = nearest_arc_direction(victim, sight), math.sqrt(x * x + y * y)
    alpha = math.degrees(2 * math.asin(min(chord_between(sight, to_arc) / 2, 1.0)))
    latitude, alpha = math.degrees(math.atan2(z, from_axis)), alpha if _is_south_of_arc(up, sight) else -alpha
    if by_alpha:
        rise = EARTH_RADIUS_KM * dot(up, to_arc)
        arc = plus(
            scaled(up, EARTH_RADIUS_KM), to_arc, math.sqrt(GSO_RADIUS_KM**2 - EARTH_RADIUS_KM**2 + rise**2) - rise
        )
        return latitude, alpha, alpha, math.degrees(math.atan2(x * arc[1] - y * arc[0], x * arc[0] + y * arc[1]))
    radius, from_axis = math.sqrt(dot(satellite, satellite)), max(from_axis, 1e-30)
    east = (sight[0] * y - sight[1] * x) / from_axis
    north = ((sight[0] * x + sight[1] * y) * z / from_axis - sight[2] * from_axis) / radius
    azimuth = math.atan2(east, dot(sight, satellite) / radius)
    return latitude, alpha, math.degrees(azimuth), math.degrees(math.asin(max(-1.0, min(north, 1.0))))


@inline
def _is_south_of_arc(up: Vector, sight: Vector) -> bool:
    """The sign of α (D6.4.4.1), from whether the line of sight meets the equator's plane inside the GSO."""
    if up[2] == 0:
        return sight[2] < 0
    crossing = plus(scaled(up, sight[2]), sight, -up[2])
    inside = up[2] * sight[2] < 0 and EARTH_RADIUS_KM**2 * dot(crossing, crossing) < (GSO_RADIUS_KM * sight[2]) ** 2
    return inside == (up[2] > 0)


@kernel
def follow(rules: Record, victim: Record, by_alpha: bool, track: Record, first: int, end: int, path: Floats) -> int:
    """Fills `path`, by coordinate and step, from `first` up to the step that it returns, which is `end` at most.

    A parabola through three exact points stands for the rest if it meets a fourth.
    """
    satellite = position(rules, track, first)
    start, distance = coordinates(victim, by_alpha, satellite), line_of_sight(vector(victim.up), satellite)[1]
    span = min(int(_LONGEST_STRIDE_RAD * distance / track.speed), end - 1 - first)
    while span >= _SHORTEST_STRIDE:
        half, quarter = span // 2, span // 4
        check = coordinates(victim, by_alpha, position(rules, track, first + quarter))
        middle = coordinates(victim, by_alpha, position(rules, track, first + half))
        last = coordinates(victim, by_alpha, position(rules, track, first + span))
        error = 0.0
        for axis in range(4):
            slope = (middle[axis] - start[axis]) / half
            bend = ((last[axis] - start[axis]) / span - slope) / (span - half)
            row = path[axis, first : first + span + 1]
            for gone in range(len(row)):
                row[gone] = start[axis] + gone * (slope + (gone - half) * bend)
            error = max(error, abs(row[quarter] - check[axis]))
        if error <= TOLERANCE_DEG:
            return first + span + 1
        span = half
    for step in range(first, first + span + 1):
        exact = start if step == first else coordinates(victim, by_alpha, position(rules, track, step))
        for axis in range(4):
            path[axis, step] = exact[axis]
    return first + span + 1
