"""The angle from the visible GSO arc, as core/physics/arc.py defines it, without trigonometry."""

import math
from typing import TypeAlias

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import Record
from core.engine.fast.common.tracks import Vector, chord_between, dot, plus, scaled
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM

Quartic: TypeAlias = tuple[float, float, float, float, float]

NO_ARC_CHORD = 2.0
_BRACKETS = 12


@inline
def place(station: Record, up: Vector) -> None:
    """Sets the fields that the functions here read, for the ground point with this vertical."""
    from_axis = math.sqrt(up[0] ** 2 + up[1] ** 2) + 1e-30
    cos_half_arc = min(EARTH_RADIUS_KM / GSO_RADIUS_KM / from_axis, 1.0)
    station.cos_longitude, station.sin_longitude, station.up[2] = up[0] / from_axis, up[1] / from_axis, up[2]
    station.from_axis = EARTH_RADIUS_KM * from_axis
    station.half_arc_tan = math.sqrt((1 - cos_half_arc) / (1 + cos_half_arc))


@inline
def chord_at_station(station: Record, sight: Vector) -> float:
    if station.half_arc_tan <= 0:
        return NO_ARC_CHORD
    return chord_between(sight, nearest_arc_direction(station, sight))


@kernel
def nearest_arc_direction(station: Record, sight: Vector) -> Vector:
    """From the ground the nearest point is on the sight's side of the meridian, and the only minimum there."""
    vertex = (station.from_axis / GSO_RADIUS_KM, 0.0, station.up[2] * (EARTH_RADIUS_KM / GSO_RADIUS_KM))
    out, aside, z = _turned(station, sight)
    fall, t = _falling_quartic(vertex, (out, abs(aside), z)), station.half_arc_tan
    if _value(fall, t) < 0:
        # Start from the point of the arc that lies under the line of sight.
        flat = out * out + aside * aside + 1e-30
        along = math.sqrt(flat - (vertex[0] * aside) ** 2) - vertex[0] * out
        t = _root(fall, 0.0, t, min(abs(aside) * along / (flat * (1 + vertex[0]) + along * out + 1e-30), t))
    x, y, z = _towards(vertex, math.copysign(t, aside))
    return (
        x * station.cos_longitude - y * station.sin_longitude,
        y * station.cos_longitude + x * station.sin_longitude,
        z,
    )


@inline
def chord_in_space(station: Record, satellite: Vector, sight: Vector) -> float:
    vertex = scaled(_turned(station, satellite), 1 / GSO_RADIUS_KM)
    return _least_chord(vertex, _turned(station, sight), station.half_arc_tan)


@inline
def _turned(station: Record, a: Vector) -> Vector:
    cos, sin = station.cos_longitude, station.sin_longitude
    return a[0] * cos + a[1] * sin, a[1] * cos - a[0] * sin, a[2]


@kernel
def _least_chord(vertex: Vector, sight: Vector, end: float) -> float:
    """Arc points go by t = tan(θ / 2), from -end to end. The angle falls where a quartic in t is positive."""
    fall = _falling_quartic(vertex, sight)
    low, at_low = -end, _value(fall, -end)
    least = _chord_to(vertex, sight, low) if at_low <= 0 else NO_ARC_CHORD
    for bracket in range(1, _BRACKETS + 1):
        high = end * (2 * bracket / _BRACKETS - 1)
        at_high = _value(fall, high)
        if at_low >= 0 > at_high:
            guess = low + (high - low) * at_low / (at_low - at_high)
            least = min(least, _chord_to(vertex, sight, _root(fall, low, high, guess)))
        low, at_low = high, at_high
    return min(least, _chord_to(vertex, sight, end)) if at_low >= 0 else least


@inline
def _falling_quartic(vertex: Vector, sight: Vector) -> Quartic:
    """The numerator of d/dθ of (a + b cos θ + c sin θ) / √(e + f cos θ + h sin θ) (S.1503 D6.4.4.4)."""
    a, b, c = -dot(sight, vertex), sight[0], sight[1]
    e, f, h = 1 + dot(vertex, vertex), -2 * vertex[0], -2 * vertex[1]
    sin, cos, sin_cos = a * f / 2 - b * e, c * e - a * h / 2, (c * h - b * f) / 2
    sin_sin, cos_cos = c * f / 2 - b * h, c * f - b * h / 2
    return cos + cos_cos, 2 * (sin + sin_cos), 4 * sin_sin - 2 * cos_cos, 2 * (sin - sin_cos), cos_cos - cos


@inline
def _value(q: Quartic, t: float) -> float:
    return q[0] + t * (q[1] + t * (q[2] + t * (q[3] + t * q[4])))


@inline
def _root(q: Quartic, low: float, high: float, t: float) -> float:
    """Newton's method, kept inside the bracket by bisection."""
    for _ in range(60):
        value, slope = _value(q, t), q[1] + t * (2 * q[2] + t * (3 * q[3] + t * 4 * q[4]))
        low, high = (t, high) if value >= 0 else (low, t)
        better = t - value / slope
        if not (slope < 0 and low <= better <= high):
            better = (low + high) / 2
        elif abs(better - t) < 1e-4:  # it is now out by the square of that, and the angle by the square again
            return better
        t = better
    return t


@inline
def _towards(vertex: Vector, t: float) -> Vector:
    offset = plus((1 - t * t, 2 * t, 0.0), vertex, -(1 + t * t))
    return scaled(offset, 1 / math.sqrt(dot(offset, offset)))


@inline
def _chord_to(vertex: Vector, sight: Vector, t: float) -> float:
    return chord_between(sight, _towards(vertex, t))
