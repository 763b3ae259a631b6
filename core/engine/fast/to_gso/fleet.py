"""Where every satellite is at one instant. Time is in seconds."""

import math
from typing import NamedTuple

import numpy as np

from core.engine.fast.common.compiler import kernel
from core.engine.fast.common.records import PLANE, Records, filled
from core.engine.fast.common.tracks import dot, on_ellipse
from core.engine.to_gso.receiver import Satellites
from core.types import Floats


class Fleet(NamedTuple):
    planes: Records
    """Here `near_height` is the radius below which a satellite is off."""
    arguments: Floats
    """By satellite: the argument of latitude at t = 0, with its cosine and sine."""
    positions: Floats
    """A satellite that is off is put at the Earth's centre."""


def fleet_of(satellites: Satellites) -> Fleet:
    ends = np.cumsum(satellites.plane_sizes)
    first, argument = ends - satellites.plane_sizes, satellites.orbits.argument_rad
    orbits = satellites.orbits[first]
    values = {
        "radius": orbits.radius_km,
        "cos_inclination": np.cos(orbits.inclination_rad),
        "sin_inclination": np.sin(orbits.inclination_rad),
        "node": orbits.node_rad,
        "node_rate": orbits.node_rate_rad_s,
        "rate": orbits.rate_rad_s,
        "eccentricity": orbits.eccentricity,
        "perigee": orbits.perigee_rad,
        "perigee_rate": orbits.perigee_rate_rad_s,
        "near_height": satellites.least_radii_km[first] - 1e-6,
        "first": first,
        "end": ends,
    }
    arguments = np.column_stack([argument, np.cos(argument), np.sin(argument)])
    return Fleet(filled(PLANE, len(first), values), arguments, np.zeros((len(argument), 3)))


@kernel
def place_all(fleet: Fleet, time: float) -> None:
    """S.1592 eq. (10), with two sines and cosines for each circular plane."""
    arguments, positions = fleet.arguments, fleet.positions
    for plane in fleet.planes:
        if plane.eccentricity > 0:
            for at in range(plane.first, plane.end):
                point = on_ellipse(plane, arguments[at, 0], time)
                is_on = dot(point, point) >= plane.near_height**2
                positions[at, 0], positions[at, 1], positions[at, 2] = point if is_on else (0.0, 0.0, 0.0)
            continue
        node, radius = plane.node + plane.node_rate * time, plane.radius * (plane.radius >= plane.near_height)
        cos_node, sin_node = math.cos(node), math.sin(node)
        cos_gone, sin_gone = radius * math.cos(plane.rate * time), radius * math.sin(plane.rate * time)
        cos_inclination, sin_inclination = plane.cos_inclination, plane.sin_inclination
        for each in range(np.uint64(plane.first), np.uint64(plane.end)):
            along = arguments[each, 1] * cos_gone - arguments[each, 2] * sin_gone
            across = arguments[each, 2] * cos_gone + arguments[each, 1] * sin_gone
            positions[each, 0] = along * cos_node - across * cos_inclination * sin_node
            positions[each, 1] = along * sin_node + across * cos_inclination * cos_node
            positions[each, 2] = across * sin_inclination
