"""Finds the satellites that matter in a block, and expands their paths so that no later step needs a sine."""

import math
from typing import TypeAlias

import numpy as np

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import TERMS, Record, Sky, Tracked

Vector: TypeAlias = tuple[float, float, float]

_NODES = np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)
_TERMS_FROM_NODES = np.linalg.inv(np.vander(_NODES, increasing=True))


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inline
def plus(a: Vector, b: Vector, factor: float) -> Vector:
    """a + factor b."""
    return a[0] + b[0] * factor, a[1] + b[1] * factor, a[2] + b[2] * factor


@inline
def chord_between(a: Vector, b: Vector) -> float:
    gap = plus(a, b, -1.0)
    return math.sqrt(dot(gap, gap))


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def vector(array: Record) -> Vector:
    return array[0], array[1], array[2]


@inline
def term(path: Record, power: int) -> Vector:
    return path[power, 0], path[power, 1], path[power, 2]


@inline
def position(rules: Record, track: Record, step: int) -> Vector:
    value = term(track.path, TERMS - 1)
    for power in range(TERMS - 2, -1, -1):
        value = plus(term(track.path, power), value, step - rules.middle)
    return value


@inline
def velocity(rules: Record, track: Record, step: int) -> Vector:
    """Over the turning Earth, in km a step."""
    value = scaled(term(track.path, TERMS - 1), TERMS - 1.0)
    for power in range(TERMS - 2, 0, -1):
        value = plus(scaled(term(track.path, power), float(power)), value, step - rules.middle)
    return value


@inline
def is_near(station: Record, track: Record) -> bool:
    """False if the satellite stays below the station's minimum elevation for the whole block."""
    return bool(dot(vector(station.up), term(track.path, 0)) >= track.near_height)


@kernel
def find_tracks(model: Sky, work: Tracked) -> None:
    """Fills `work.tracks` in order of satellite number (S.1592 eq. 7, 8 and 10)."""
    rules, block = model.rules[0], work.block[0]
    centre, time, count = vector(rules.centre), block.first + rules.middle, 0
    for plane in model.planes:
        if plane.eccentricity > 0:
            count = _find_on_ellipse(model, work, plane, count)
            continue
        node = plane.node + plane.node_rate * time
        cos_node, sin_node = math.cos(node), math.sin(node)
        towards_node = centre[0] * cos_node + centre[1] * sin_node
        across_node = centre[1] * cos_node - centre[0] * sin_node
        quarter_on = across_node * plane.cos_inclination + centre[2] * plane.sin_inclination
        if math.sqrt(towards_node**2 + quarter_on**2) < plane.reach_cos:
            continue
        cos_gone, sin_gone = math.cos(plane.rate * time), math.sin(plane.rate * time)
        for satellite in range(plane.first, plane.end):
            cos_u = model.cos_argument[satellite] * cos_gone - model.sin_argument[satellite] * sin_gone
            sin_u = model.sin_argument[satellite] * cos_gone + model.cos_argument[satellite] * sin_gone
            if towards_node * cos_u + quarter_on * sin_u >= plane.reach_cos:
                expand(work.tracks[count], plane, complex(cos_node, sin_node), complex(cos_u, sin_u))
                work.tracks[count].satellite = satellite
                count += 1
    block.tracks = count


@inline
def expand(track: Record, plane: Record, node: complex, argument: complex) -> None:
    """Eq. (10) is three circular motions: x + iy = r e^(iΩ) (a e^(iE) + b e^(-iE)) and z = r sin I Im e^(iE)."""
    forward = plane.radius * (1 + plane.cos_inclination) / 2 * node * argument
    backward = plane.radius * (1 - plane.cos_inclination) / 2 * node * argument.conjugate()
    upward = plane.radius * plane.sin_inclination * argument
    for power in range(TERMS):
        track.path[power, 0] = forward.real + backward.real
        track.path[power, 1] = forward.imag + backward.imag
        track.path[power, 2] = upward.imag
        share = 1 / (power + 1)
        forward *= complex(0, (plane.node_rate + plane.rate) * share)
        backward *= complex(0, (plane.node_rate - plane.rate) * share)
        upward *= complex(0, plane.rate * share)
    _describe(track, plane)


@kernel
def _find_on_ellipse(model: Sky, work: Tracked, plane: Record, count: int) -> int:
    """The path is the polynomial through six exact positions. Returns the number of tracks so far."""
    rules = model.rules[0]
    time, half = work.block[0].first + rules.middle, max(rules.middle, 1e-3)
    for satellite in range(plane.first, plane.end):
        argument = math.atan2(model.sin_argument[satellite], model.cos_argument[satellite])
        if dot(vector(rules.centre), on_ellipse(plane, argument, time)) >= plane.near_height:
            track = work.tracks[count]
            for node in range(TERMS):
                point = on_ellipse(plane, argument, time + half * _NODES[node])
                for power in range(TERMS):
                    for axis in range(3):
                        share = _TERMS_FROM_NODES[power, node] / half**power * point[axis]
                        track.path[power, axis] = share + (track.path[power, axis] if node else 0.0)
            _describe(track, plane)
            track.satellite = satellite
            count += 1
    return count


@kernel
def on_ellipse(plane: Record, argument: float, time: float) -> Vector:
    """As `Orbits.each_position_km` (S.1503 eq. 16-18, 26 and 27)."""
    e, perigee, node = (
        plane.eccentricity,
        plane.perigee + plane.perigee_rate * time,
        plane.node + plane.node_rate * time,
    )
    mean, eccentric, change = (argument + plane.rate * time - perigee) % math.tau, math.pi, 1.0
    while abs(change) > 1e-8:
        change = (eccentric - e * math.sin(eccentric) - mean) / (1 - e * math.cos(eccentric))
        eccentric -= change
    flat = plane.radius * complex(math.cos(eccentric) - e, math.sqrt(1 - e * e) * math.sin(eccentric))
    flat *= complex(math.cos(perigee), math.sin(perigee))
    turned = complex(flat.real, flat.imag * plane.cos_inclination) * complex(math.cos(node), math.sin(node))
    return turned.real, turned.imag, flat.imag * plane.sin_inclination


@inline
def _describe(track: Record, plane: Record) -> None:
    track.radius, track.speed, track.acceleration = plane.radius, plane.speed, plane.acceleration
    track.rate, track.node_rate, track.latitude_rate = plane.rate, plane.node_rate, plane.rate * plane.sin_inclination
    track.near_height, track.shell = plane.near_height, plane.shell
