"""Finds the satellites that matter in a block, and expands their paths so that no later step needs a sine."""

import math
from typing import TypeAlias

from core.epfd.fast.compiler import inline, kernel
from core.epfd.fast.records import TERMS, Model, Record, Work

Vector: TypeAlias = tuple[float, float, float]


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
def find_tracks(model: Model, work: Work) -> None:
    """Fills `work.tracks` in order of satellite number (S.1592 eq. 7, 8 and 10)."""
    rules, block = model.rules[0], work.block[0]
    centre, time, count = vector(rules.centre), block.first + rules.middle, 0
    for plane in model.planes:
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
                _expand(work.tracks[count], plane, complex(cos_node, sin_node), complex(cos_u, sin_u))
                work.tracks[count].satellite = satellite
                count += 1
    block.tracks = count


@inline
def _expand(track: Record, plane: Record, node: complex, argument: complex) -> None:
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
    track.radius, track.speed, track.acceleration = plane.radius, plane.speed, plane.acceleration
    track.rate, track.node_rate, track.latitude_rate = plane.rate, plane.node_rate, plane.rate * plane.sin_inclination
    track.near_height, track.shell = plane.near_height, plane.shell
