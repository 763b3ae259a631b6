"""An upper bound on each nearby satellite's merit over a whole block, so that most need never be looked at again.

The loops here have no branches and read plain rows of numbers, so that the compiler does several satellites at once.
"""

import math

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import ROUNDING, SIGHT_BEND
from core.engine.fast.common.records import BY_SEPARATION, Record, Work
from core.engine.fast.common.tracks import Vector, dot, plus, scaled, term, vector
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.types import Floats

OUT_OF_REACH = -1e300
_PATH_ERROR_KM = 1e-6
"""Far more than the error of a path's series."""
_RADIUS, _SLACK, _SPEED, _ACCELERATION = range(9, 13)
ROWS = 13
"""Of `work.nearby`: the first three terms of each path, then the four above."""


@kernel
def list_nearby(rules: Record, work: Work) -> None:
    """For each cluster of stations, the tracks that one of them may see, as columns of `work.nearby`."""
    column = 0
    for cluster in work.clusters:
        cluster.first = column
        for index in range(work.block[0].tracks):
            track = work.tracks[index]
            cos_near = track.near_height / track.radius
            reach = cos_near * cluster.cos_spread - math.sqrt(1 - cos_near**2) * cluster.sin_spread
            if dot(vector(cluster.up), term(track.path, 0)) >= reach * track.radius or cos_near < -cluster.cos_spread:
                for row in range(9):
                    work.nearby[row, column] = track.path[row // 3, row % 3]
                turn = (track.rate + abs(track.node_rate)) * rules.middle
                work.nearby[_RADIUS, column], work.nearby[_SLACK, column] = track.radius, track.radius * turn**3 / 6
                work.nearby[_SPEED, column], work.nearby[_ACCELERATION, column] = track.speed, track.acceleration
                work.nearby_track[column] = index
                column += 1
        cluster.end = column


@inline
def find_ceilings(rules: Record, work: Work, station: Record) -> None:
    """Fills `work.ceilings`, one for each nearby track of the station's cluster."""
    cluster = work.clusters[station.cluster]
    nearby, ceilings = work.nearby, work.ceilings[: cluster.end - cluster.first]
    _elevation_ceilings(nearby, cluster.first, ceilings, vector(station.up), rules.middle, rules.sin_min_elevation)
    if rules.merit == BY_SEPARATION:
        _separation_ceilings(nearby, cluster.first, ceilings, station, rules.middle)


@inline
def _column(nearby: Floats, row: int, column: int) -> Vector:
    return nearby[row, column], nearby[row + 1, column], nearby[row + 2, column]


@kernel
def _elevation_ceilings(
    nearby: Floats, first: int, ceilings: Floats, up: Vector, half: float, sin_least: float
) -> None:
    """Height along the station's vertical is a parabola in time, within a slack; elevation rises with it."""
    for index in range(len(ceilings)):
        column = max(first, 0) + index
        level, slope = dot(up, _column(nearby, 0, column)), dot(up, _column(nearby, 3, column))
        bend, radius = dot(up, _column(nearby, 6, column)), nearby[_RADIUS, column]
        time = max(-half, min(half, slope / max(-2 * bend, 1e-30)))
        height = min(level + time * (slope + time * bend) + nearby[_SLACK, column] + _PATH_ERROR_KM, radius)
        sine = (height - EARTH_RADIUS_KM) / math.sqrt(radius**2 + EARTH_RADIUS_KM * (EARTH_RADIUS_KM - 2 * height))
        ceilings[index] = sine if sine >= sin_least - ROUNDING else OUT_OF_REACH


@kernel
def _separation_ceilings(nearby: Floats, first: int, ceilings: Floats, station: Record, half: float) -> None:
    """The angle from any one point of the arc bounds the least angle. Take the point under the line of sight."""
    up, cos, sin = vector(station.up), station.cos_longitude, station.sin_longitude
    from_axis, end = station.from_axis, station.half_arc_tan
    end_x, end_y = GSO_RADIUS_KM * (1 - end**2) / (1 + end**2) - from_axis, GSO_RADIUS_KM * 2 * end / (1 + end**2)
    for index in range(len(ceilings)):
        column = max(first, 0) + index
        offset, motion = plus(_column(nearby, 0, column), up, -EARTH_RADIUS_KM), _column(nearby, 3, column)
        distance, speed = math.sqrt(dot(offset, offset)), nearby[_SPEED, column]
        out, aside = offset[0] * cos + offset[1] * sin, offset[1] * cos - offset[0] * sin
        flat = out**2 + aside**2 + 1e-30
        along = (math.sqrt(flat * GSO_RADIUS_KM**2 - (from_axis * aside) ** 2) - from_axis * out) / flat
        hidden = (along * out < end_x) | (flat < 1e-6)
        x, y = end_x if hidden else along * out, math.copysign(end_y, aside) if hidden else along * aside
        point = (x * cos - y * sin, y * cos + x * sin, -EARTH_RADIUS_KM * up[2])
        point, sight = scaled(point, 1 / math.sqrt(dot(point, point))), scaled(offset, 1 / distance)
        cosine = dot(point, sight)
        slope = abs(dot(point, motion) - cosine * dot(sight, motion)) / distance
        nearness = 1 / max(nearby[_RADIUS, column] - EARTH_RADIUS_KM, distance - speed * half)
        bend = SIGHT_BEND * (speed * nearness) ** 2 + nearby[_ACCELERATION, column] * nearness
        ceiling = half * (slope + half * bend / 2) - cosine + ROUNDING if end > 0 else 1.0
        ceilings[index] = ceiling if ceilings[index] > OUT_OF_REACH else OUT_OF_REACH
