"""Beams fixed to the satellites (S.1592 §2.2): when each is on, and its term of eq. (19).

Beam b is a segment of "station" b + 1. Station 0 is a terminal at the victim's site, whose links radiate nothing.
"""

import math
from typing import TypeAlias

from core.engine.common.thresholds import EDGE
from core.engine.fast.beams.choice import add_segment
from core.engine.fast.beams.link_epfd import (
    BEAM_CHORD,
    BEAM_PACE,
    RANGE_SLACK,
    SAFE,
    STEADY_TRAFFIC,
    apply_gains,
    find_geometry,
    put_link,
)
from core.engine.fast.common.arc import chord_at_station, chord_in_space, place
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import FOREVER, line_of_sight, steps_within
from core.engine.fast.common.records import Model, Record, Work
from core.engine.fast.common.tracks import Vector, cross, dot, plus, position, scaled, term, vector, velocity
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.types import Ints

Axes: TypeAlias = tuple[Vector, Vector, Vector]

_MARGIN_PACE = 3.0
"""A footprint's angle from the arc changes at most this many times as fast as the satellite's axes turn.

Beyond 70° of latitude the ends of the visible arc can move faster, so each stride's far end is checked too.
"""
_CLEAR_GAP = 0.05
"""A point this far clear by the cheap bound needs no exact angle. It changes the speed, never the answer."""
_LONGITUDE_SLACK = 1.15
"""A footprint's longitude runs faster as it nears the Earth's axis. This allows for its coming 13 % nearer."""
_HOURS_A_RADIAN = 12 / math.pi


@kernel
def _axes(rules: Record, track: Record, step: int) -> Axes:
    """As `satellite_axes`."""
    satellite = position(rules, track, step)
    forward = plus(velocity(rules, track, step), (-satellite[1], satellite[0], 0.0), -track.node_rate)
    forward, down = scaled(forward, 1 / math.sqrt(dot(forward, forward))), scaled(satellite, -1 / track.radius)
    return forward, cross(down, forward), down


@inline
def _on_earth_axes(axes: Axes, own: Vector) -> Vector:
    return plus(plus(scaled(axes[0], own[0]), axes[1], own[1]), axes[2], own[2])


@inline
def _turn(track: Record) -> float:
    """The most that the satellite's axes turn in a step."""
    return float(track.rate + abs(track.node_rate))


@kernel
def switch_beams(model: Model, work: Work) -> None:
    """Adds a segment for each stretch of the block in which a beam is on. A switch is found by bisection."""
    last = work.block[0].steps - 1
    for number in range(work.block[0].tracks):
        track = work.tracks[number]
        pace = _MARGIN_PACE + model.rules[0].in_space * track.radius / abs(GSO_RADIUS_KM - track.radius)
        for beam in range(len(model.spots)):
            step, since, margin = 0, 0, _margin(model, work, track, beam, 0)
            while step < last:
                ahead = min(step + steps_within(abs(margin) / (pace * _turn(track))), last)
                ahead_margin = _margin(model, work, track, beam, ahead)
                while (ahead_margin >= 0) != (margin >= 0) and ahead > step + 1:
                    ahead = (step + ahead) // 2
                    ahead_margin = _margin(model, work, track, beam, ahead)
                if margin >= 0 > ahead_margin:
                    add_segment(work, beam + 1, number, since, ahead)
                step, since, margin = ahead, since if margin >= 0 else ahead, ahead_margin
            if margin >= 0:
                add_segment(work, beam + 1, number, since, last + 1)


@kernel
def _margin(model: Model, work: Work, track: Record, beam: int, step: int) -> float:
    """The beam keeps the avoidance rule by this chord at least; or if negative, breaks it by this much at least."""
    rules, point, axes = model.rules[0], work.point[0], _axes(model.rules[0], track, step)
    margin = abs(axes[2][2]) - rules.sin_belt + EDGE if rules.sin_belt > 0 else FOREVER
    satellite, points = scaled(axes[2], -track.radius), model.footprints[track.shell, beam]
    north, wanted = (axes[0][2], axes[1][2], axes[2][2]), model.avoidance[0, track.shell] - EDGE
    for index in range(len(points) if rules.avoids_arc else 0):
        if margin < 0:
            break
        vertical, own_sight = term(points[index], 0), term(points[index], 1)
        radius, rise = (track.radius, -north[2]) if rules.in_space else (EARTH_RADIUS_KM, dot(north, vertical))
        gap = _gap_in_z(dot(north, own_sight), radius, rise) - wanted
        if gap < min(_CLEAR_GAP, margin):
            up = _on_earth_axes(axes, vertical)
            sight = _on_earth_axes(axes, own_sight)
            place(point, up)
            gap = (
                chord_in_space(point, satellite, sight) if rules.in_space else chord_at_station(point, sight)
            ) - wanted
        margin = min(margin, gap)
    return float(margin)


@inline
def _gap_in_z(sight_z: float, radius: float, sin_latitude: float) -> float:
    """No direction from this place to the arc is nearer the sight than this chord."""
    near, far = -radius * sin_latitude / abs(GSO_RADIUS_KM - radius), -radius * sin_latitude / (GSO_RADIUS_KM + radius)
    return max(sight_z - max(near, far), min(near, far) - sight_z)


@kernel
def evaluate_beams(model: Model, work: Work, which: Ints) -> None:
    """As `evaluate_links`, for a link to the beam's centre, but with the beam's own shape and pace."""
    rules, block, scratch, centre = model.rules[0], work.block[0], work.scratch, work.point[0]
    for index in which:
        segment = work.segments[index]
        if segment.station == 0:
            segment.next_value, segment.stride = 0.0, rules.block_steps
            continue
        track, spot = work.tracks[segment.track], model.spots[segment.station - 1]
        axes = _axes(rules, track, segment.next_step)
        up = _on_earth_axes(axes, term(model.footprints[track.shell, segment.station - 1, 0], 0))
        put_link(rules, scratch, 0, track, up, segment.next_step)
        find_geometry(rules, block, scratch, 1)
        sight, distance = line_of_sight(vector(rules.victim), scaled(axes[2], -track.radius))
        chord, stretch = _off_axis(spot, (-dot(axes[0], sight), -dot(axes[1], sight), -dot(axes[2], sight)))
        scratch[BEAM_CHORD], scratch[BEAM_PACE] = (
            chord,
            1 / (stretch * (RANGE_SLACK * track.speed / distance + _turn(track))),
        )
        centre.coupling = spot.power_share
        if rules.has_traffic:
            centre.start_hour = rules.start_hour + _HOURS_A_RADIAN * math.atan2(up[1], up[0])
            steady = _steady_traffic(rules, track, up, centre.start_hour, block.first + segment.next_step)
            scratch[SAFE] = min(scratch[SAFE], steady)
        apply_gains(model, block, centre, scratch, 0, segment)


@inline
def _off_axis(spot: Record, direction: Vector) -> tuple[float, float]:
    """`BeamSet.off_axis_deg` as a chord, and the most by which that can outrun the direction itself."""
    along, across = dot(direction, vector(spot.major)), dot(direction, vector(spot.minor))
    aside = math.sqrt(along**2 + across**2) + 1e-30
    stretch = math.atan2(aside, dot(direction, vector(spot.axis))) / aside
    return 2 * math.sin(stretch * math.sqrt((along / spot.axis_ratio) ** 2 + across**2) / 2), RANGE_SLACK * max(
        stretch, 1.0
    )


@inline
def _steady_traffic(rules: Record, track: Record, up: Vector, start_hour: float, step: int) -> float:
    """Steps until the moving footprint, going east or west, can reach a whole hour or its load can change much."""
    hours, from_axis = start_hour + step * rules.hours_per_step, math.sqrt(up[0] ** 2 + up[1] ** 2) + 1e-30
    whole = math.floor(hours)
    before, after = rules.traffic[whole % 24], rules.traffic[whole % 24 + 1]
    steady_hours = min(hours - whole, whole + 1 - hours)
    if after != before:
        steady_hours = min(
            steady_hours, STEADY_TRAFFIC * (before + (after - before) * (hours - whole)) / abs(after - before)
        )
    return float(steady_hours / (rules.hours_per_step + _LONGITUDE_SLACK * _HOURS_A_RADIAN * _turn(track) / from_axis))
