"""Draws, and counts, the points at which a satellite is inside a cone of the victim's sky.

A cone's points are the pairs of a satellite and a multiple of its `spacing` at which that satellite is inside it and
above the horizon. Drawing and counting use one test, so a tile's count is exactly its chance of being drawn.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.engine.common import draws
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import line_of_sight, steps_within, time_to_turn
from core.engine.fast.common.records import Record, Records, record
from core.engine.fast.common.tracks import Vector, chord_between, dot, on_ellipse, vector
from core.types import Floats, Ints

TARGET = record("drift step_s hold_s", "moves steps tile_steps seed station", victim=(3,), axis=(3,))
"""What the cones are centred on: `axis`, or if it `moves` the GSO satellite, by `drift` a step at most.
The life has `steps` steps. `seed`, `station` and `hold_s` are those of the draws that `least_draw` speaks of.
"""
CONE = record("chord keep least_draw evenness", "spacing")
"""As `Cone`. With `least_draw`, a point's satellite must have drawn that for `target.station`."""
GATE = np.dtype([("early", float), ("late", float), ("low", np.uint64), ("width", np.uint64)], align=True)
"""A satellite can be in the cone only from `early` to `late` in mean argument of latitude, and only on a lap whose
node starts within `width` above `low`. Nodes are in 2⁻⁶⁴ of a turn, so that they wrap round by themselves.
"""
POINT = record("chord", "step group lap count")
"""The nearest of `count` points in one tile, from the `lap`-th lap that got through a gate."""

_GOLDEN, _HALF, _LOW_HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32), np.uint64(2**32 - 1)
_draw, _period_start = inline(draws.draw), inline(draws.period_start)


class Search(NamedTuple):
    target: Records
    gso: Records
    """One plane, whose `perigee` holds its satellite's argument."""
    planes: Records
    arguments: Floats
    """By satellite, from 0 to 2π."""
    cos_argument: Floats
    sin_argument: Floats
    lap_nodes: NDArray[np.uint64]
    """By satellite, the node as lap 0 starts. That lap ends before the life begins."""
    lap_shifts: NDArray[np.uint64]
    rarities: Floats
    """With `lap_shifts`, by plane."""


@entry
def draw_points(
    search: Search,
    cone: Record,
    gates: Records,
    times: float,
    groups: int,
    seed: np.uint64,
    points: Records,
) -> tuple[int, int, int]:
    """For each group, draws laps at random: each lap of each satellite so many `times` on average, before its boost.

    `gates` has two for each shell. Returns the number of points, which may be more than `points` can hold; of laps
    drawn; and of those that got through a gate. With the same seed, more `times` give the same laps and further ones.
    """
    found, drawn, passed = 0, 0, 0
    for number in range(len(search.planes)):
        plane, shift = search.planes[number], search.lap_shifts[number]
        first, second = gates[plane.shell, 0], gates[plane.shell, 1]
        size = np.uint64(plane.end - plane.first)
        laps = np.uint64(search.target[0].steps * plane.rate / math.tau + 5)
        nodes, low, width, other_low, other_width = (
            search.lap_nodes[plane.first :],
            first.low,
            first.width,
            second.low,
            second.width,
        )
        for group in range(groups if width else 0):
            random = _mixed(seed + np.uint64(number * groups + group) * _GOLDEN)
            count = int(times * _boost(cone, search.rarities[number]) * size * laps + _share(random))
            drawn += count
            for _ in range(count):
                random += _GOLDEN
                bits = _mixed(random)
                member, lap = (bits & _LOW_HALF) * size >> _HALF, (bits >> _HALF) * laps >> _HALF
                node = nodes[member] + lap * shift
                if (node - low < width) | (node - other_low < other_width):
                    passed += 1
                    for gate in (first, second):
                        if node - gate.low < gate.width:
                            satellite = plane.first + _whole(member)
                            found, random = _walk(
                                search,
                                cone,
                                plane,
                                satellite,
                                _whole(lap),
                                gate,
                                (group, passed),
                                random,
                                points,
                                found,
                            )
    return found, drawn, passed


@kernel
def _walk(
    search: Search,
    cone: Record,
    plane: Record,
    satellite: int,
    lap: int,
    gate: Record,
    labels: tuple[int, int],
    random: np.uint64,
    points: Records,
    found: int,
) -> tuple[int, np.uint64]:
    """Keeps the points of one lap's time at a gate."""
    target, start, tile = search.target[0], math.tau * (lap - 2) - search.arguments[satellite], -1
    step = max(math.ceil((start + gate.early) / plane.rate), 0)
    end = min(math.ceil((start + gate.late) / plane.rate), target.steps)
    while True:
        step, chord = _next_point(search, cone, plane, satellite, step, end)
        if step >= end:
            return found, random
        random += _GOLDEN
        if _share(random) < cone.keep:
            is_new, tile = step // target.tile_steps != tile, step // target.tile_steps
            found += is_new
            point = points[min(found, len(points)) - 1]
            if is_new or chord < point.chord:
                point.chord, point.step = chord, step
            point.group, point.lap, point.count = labels[0], labels[1], 1 if is_new else point.count + 1
        step += 1


@entry
def count_points(search: Search, cones: Records, caps: Floats, tiles: Ints, counts: Floats) -> None:
    """Fills `counts`, by tile and cone. The first cone is no part of it: it holds all the others, at every step.

    Each shell's row of `caps` has a unit vector, and the cosine of the angle from it beyond which a satellite at a
    tile's middle stays out of those cones for the whole tile.
    """
    steps = search.target[0].tile_steps
    for index in range(len(tiles)):
        first = tiles[index] * steps
        middle = first + (steps - 1) / 2
        for number in range(len(search.planes)):
            plane = search.planes[number]
            cap, node = caps[plane.shell], plane.node + plane.node_rate * middle
            cos_node, sin_node = math.cos(node), math.sin(node)
            towards = cap[0] * cos_node + cap[1] * sin_node
            quarter_on = (cap[1] * cos_node - cap[0] * sin_node) * plane.cos_inclination + cap[
                2
            ] * plane.sin_inclination
            if math.sqrt(towards**2 + quarter_on**2) < cap[3]:
                continue
            cos_gone, sin_gone = math.cos(plane.rate * middle), math.sin(plane.rate * middle)
            along, across = towards * cos_gone + quarter_on * sin_gone, quarter_on * cos_gone - towards * sin_gone
            for satellite in range(plane.first, plane.end):
                nearness = along * search.cos_argument[satellite] + across * search.sin_argument[satellite]
                if nearness >= cap[3] or plane.eccentricity > 0:
                    _count(search, cones, plane, satellite, search.rarities[number], first, counts[index])


@kernel
def _count(
    search: Search, cones: Records, plane: Record, satellite: int, rarity: float, first: int, counts: Floats
) -> None:
    end = first + search.target[0].tile_steps
    entry_step, _ = _next_point(search, cones[0], plane, satellite, first, end)
    for number in range(1, len(cones)):
        step, _ = _next_point(search, cones[number], plane, satellite, entry_step, end)
        while step < end:
            counts[number - 1] += _boost(cones[number], rarity)
            step, _ = _next_point(search, cones[number], plane, satellite, step + 1, end)


@kernel
def _next_point(search: Search, cone: Record, plane: Record, satellite: int, step: int, end: int) -> tuple[int, float]:
    """The first from this step on, and its chord from the axis. The step is `end` or more if there is none."""
    target = search.target[0]
    up, axis = vector(target.victim), vector(target.axis)
    step += -step % cone.spacing
    while step < end:
        sight, distance = line_of_sight(up, _position(plane, search.arguments[satellite], step))
        if target.moves:
            axis, _ = line_of_sight(up, _position(search.gso[0], search.gso[0].perigee, step))
        chord = chord_between(sight, axis)
        gap = max(chord - cone.chord, -dot(up, sight))
        if gap <= 0 and (cone.least_draw == 0 or _drawn(target, satellite, step) >= cone.least_draw):
            return step, chord
        step += steps_within(time_to_turn(max(gap, 0.0), plane.speed / distance + target.drift))
        step += -step % cone.spacing
    return step, 2.0


@inline
def _boost(cone: Record, rarity: float) -> float:
    """How many times as often the points of such a plane are drawn."""
    return float(max(cone.evenness * rarity, 1.0))


@inline
def _drawn(target: Record, satellite: int, step: int) -> float:
    start = np.uint64(_period_start(step, target.step_s, target.hold_s))
    return float(_draw(np.uint64(target.seed), start, np.uint64(target.station), np.uint64(satellite)))


@inline
def _position(plane: Record, argument: float, step: int) -> Vector:
    """S.1592 eq. (10), or its like on an ellipse."""
    if plane.eccentricity > 0:
        return on_ellipse(plane, argument, float(step))
    node, argument = plane.node + plane.node_rate * step, argument + plane.rate * step
    along, across = plane.radius * math.cos(argument), plane.radius * math.sin(argument)
    cos_node, sin_node, level = math.cos(node), math.sin(node), across * plane.cos_inclination
    return along * cos_node - level * sin_node, along * sin_node + level * cos_node, across * plane.sin_inclination


@inline
def _whole(number: np.uint64) -> int:
    return int(np.int64(number))


@inline
def _mixed(state: np.uint64) -> np.uint64:
    """SplitMix64's output for this state."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inline
def _share(state: np.uint64) -> float:
    return float((_mixed(state) >> np.uint64(11)) / 2.0**53)
