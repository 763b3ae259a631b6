"""How one station sees one satellite now, and for how many steps that is certain to stay so.

Every forecast rests on upper bounds of the satellite's speed and acceleration, so no short window is ever missed.
"""

import math
from typing import TypeAlias

import numpy as np

from core.engine.common import draws
from core.engine.common.thresholds import EDGE, TIE
from core.engine.fast.common.arc import chord_at_station, chord_in_space, nearest_arc_direction
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import BY_DRAW, BY_DWELL, BY_ELEVATION, BY_SEPARATION, Record
from core.engine.fast.common.tracks import Vector, dot, plus, position, scaled, vector, velocity
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM

Forecast: TypeAlias = tuple[float, float, float, float]
"""A merit with its slope, bend and drift, as a rival record holds them."""

FOREVER = 1e9
ROUNDING = 1e-9
"""Taken off a bound, so that rounding cannot carry it past the sample at which it ends."""
SIGHT_BEND = 1.16
"""For a point in straight flight, no part of the unit vector to it bends faster than 2/√3 (speed / range)²."""
_CLEAR_GAP = 0.02
"""A satellite this far clear by the cheap bound needs no exact angle. It changes the speed, never the answer."""
_LOOK_AHEAD_RAD = 0.2
_draw = inline(draws.draw)


@inline
def steps_within(time: float) -> int:
    """Steps to the first sample that is not strictly inside a safe time."""
    return int(min(time, FOREVER) * (1 - ROUNDING)) + 1 if time > 0 else 1


@inline
def time_to_zero(margin: float, slope: float, bend: float) -> float:
    """When margin + slope t - bend t² / 2 first reaches zero."""
    if margin <= 0:
        return 0.0
    divisor = math.sqrt(slope * slope + 2 * bend * margin) - slope
    return 2 * margin / divisor if divisor > 0 else FOREVER


@inline
def line_of_sight(up: Vector, satellite: Vector) -> tuple[Vector, float]:
    """The unit vector from a ground point to a satellite, and the range."""
    offset = plus(satellite, up, -EARTH_RADIUS_KM)
    distance = math.sqrt(dot(offset, offset))
    return scaled(offset, 1 / distance), distance


@inline
def time_to_turn(chord: float, rate: float) -> float:
    """The least time in which a line of sight turns by this chord, allowing for the range shrinking meanwhile."""
    return chord / ((1 + chord) * rate)


@inline
def _closest(rules: Record, track: Record, distance: float, step: int) -> float:
    """The least range for the rest of the block."""
    return float(max(track.radius - EARTH_RADIUS_KM, distance - track.speed * (rules.block_steps - step)))


@inline
def elevation_forecast(
    rules: Record, track: Record, up: Vector, sight: Vector, distance: float, step: int
) -> tuple[float, float, float]:
    """The sine of the elevation (the sight's part along `up`), its slope, and a bound on its second derivative."""
    motion, sin_elevation = velocity(rules, track, step), dot(up, sight)
    slope = (dot(up, motion) - sin_elevation * dot(sight, motion)) / distance
    nearness = 1 / _closest(rules, track, distance, step)
    return sin_elevation, slope, SIGHT_BEND * (track.speed * nearness) ** 2 + track.acceleration * nearness


@kernel
def eligibility(rules: Record, station: Record, track: Record, least_chord: float, step: int) -> tuple[bool, int]:
    """Whether the station may use the satellite (S.1592 §5.2.1), and the first step at which that may differ."""
    up, satellite = vector(station.up), position(rules, track, step)
    sight, distance = line_of_sight(up, satellite)
    sin_elevation, slope, bend = elevation_forecast(rules, track, up, sight, distance, step)
    margin = sin_elevation - rules.sin_min_elevation + EDGE
    if margin < 0:
        return False, step + steps_within(time_to_zero(-margin, -slope, bend))
    safe = time_to_zero(margin, slope, bend)
    if rules.sin_belt > 0:
        margin = abs(satellite[2]) / track.radius - rules.sin_belt + EDGE
        time = abs(margin) / (track.latitude_rate + 1 / FOREVER)
        if margin < 0:
            return False, step + steps_within(time)
        safe = min(safe, time)
    if rules.avoids_arc and station.half_arc_tan > 0:
        rate = track.speed / distance
        if rules.in_space:
            rate += track.speed / (GSO_RADIUS_KM - track.radius)
        # The gap in z is a lower bound on either chord, and far from the arc it is all that is needed.
        margin = max(sight[2] - station.arc_high, station.arc_low - sight[2]) - least_chord
        if margin < _CLEAR_GAP:
            chord = chord_in_space(station, satellite, sight) if rules.in_space else chord_at_station(station, sight)
            margin = chord - least_chord + EDGE
        time = time_to_turn(abs(margin), rate)
        if margin < 0:
            return False, step + steps_within(time)
        safe = min(safe, time)
    return True, step + steps_within(safe)


@inline
def assess(rules: Record, station: Record, track: Record, rival: Record, block_first: int, step: int) -> None:
    """Brings the rival's merit up to this step (S.1592 §5.2.2), with a forecast where links are not held."""
    if rival.seen == step:
        return
    rival.seen = step
    up, satellite = vector(station.up), position(rules, track, step)
    if rules.merit == BY_ELEVATION:
        sight, distance = line_of_sight(up, satellite)
        rival.merit, rival.slope, rival.bend = elevation_forecast(rules, track, up, sight, distance, step)
    elif rules.merit == BY_DWELL:
        # Eq. (11) leaves out the motion of the node, which over the Earth includes the Earth's turn.
        inertial = plus(velocity(rules, track, step), (satellite[1], -satellite[0], 0.0), track.node_rate)
        rival.merit = dot(up, inertial) / (track.rate * track.radius)
    elif rules.merit == BY_DRAW:
        keys = np.uint64(block_first + step), np.uint64(station.number), np.uint64(track.satellite)
        rival.merit = _draw(np.uint64(rules.seed), keys[0], keys[1], keys[2])
    elif station.half_arc_tan > 0:  # BY_SEPARATION
        # The merit is -cos α. Holding the nearest point still gives a forecast from above.
        sight, distance = line_of_sight(up, satellite)
        away = scaled(nearest_arc_direction(station, sight), -1.0)
        rival.merit, rival.slope, rival.bend = elevation_forecast(rules, track, away, sight, distance, step)
        rival.drift = track.speed / _closest(rules, track, distance, step)
    else:  # with no arc in sight all tie, for good
        rival.merit, rival.slope, rival.bend, rival.drift = -1.0 - track.satellite, 0.0, 0.0, 0.0


@inline
def steps_above(
    rules: Record, block: Record, station: Record, track: Record, leader: Record, forecast: Forecast, most: int
) -> int:
    """For how many steps, up to `most`, the leader is sure to stay above a forecast; 0 if it is not now.

    The leader has just been assessed.
    """
    merit, slope, bend, drift = forecast
    margin = leader.merit - merit - TIE
    if margin <= 0 or most == 0:
        return 0
    if rules.merit != BY_SEPARATION:
        slope, bend = leader.slope - slope, leader.bend + bend
        return (
            most if margin + most * (slope - most * bend / 2) > 0 else steps_within(time_to_zero(margin, slope, bend))
        )
    safe, step = margin / (leader.drift + drift + 1 / FOREVER), leader.seen
    if safe < most - 1:
        # The angle from the arc has ridges, so a tangent is no bound from below. A chord to a later step is.
        if leader.ahead <= step:
            leader.ahead = min(step + 1 + int(_LOOK_AHEAD_RAD / leader.drift), block.steps - 1)
            sight, _ = line_of_sight(vector(station.up), position(rules, track, leader.ahead))
            leader.ahead_merit = -dot(sight, nearest_arc_direction(station, sight))
        span = leader.ahead - step
        least_slope = (leader.ahead_merit - leader.merit) / span - leader.bend * span / 2
        safe = max(safe, min(time_to_zero(margin, least_slope - slope, bend), span))
    return min(steps_within(safe), most)
