"""Roughly where satellites are, and how far they can get in a given time. Screens and searches rule out by these."""

import math

import numpy as np
from numpy.typing import NDArray

from core.physics.orbits import Orbits
from core.types import Floats, Ints

ROUGHNESS = 1e-5
"""The most by which a rough position is out, as a share of the apogee's distance."""
_KEPLER_STEPS, _KEPLER_TOLERANCE_RAD = 30, 1e-4


def rough_positions_km(orbits: Orbits, satellites: Ints, times_s: Floats) -> NDArray[np.float32]:
    """`Orbits.each_position_km` in single precision, which is several times quicker. x, y and z are the first axis."""

    def angle(start_rad: Floats, rate_rad_s: Floats) -> NDArray[np.float32]:
        turns = (start_rad / math.tau)[satellites] + (rate_rad_s / math.tau)[satellites] * times_s
        turns -= np.rint(turns)
        return turns.astype(np.float32) * np.float32(math.tau)

    def each(values: Floats) -> NDArray[np.float32]:
        return values.astype(np.float32)[satellites]

    if orbits.eccentricity.any():
        mean = angle(orbits.argument_rad - orbits.perigee_rad, orbits.rate_rad_s - orbits.perigee_rate_rad_s)
        e, perigee = each(orbits.eccentricity), angle(orbits.perigee_rad, orbits.perigee_rate_rad_s)
        eccentric = mean + np.copysign(np.float32(0.85) * e, mean)  # Danby's start, from which Newton converges
        for _ in range(_KEPLER_STEPS):
            eccentric -= (change := (eccentric - e * np.sin(eccentric) - mean) / (1 - e * np.cos(eccentric)))
            if np.abs(change).max(initial=0) < _KEPLER_TOLERANCE_RAD:
                break
        along, across = np.cos(eccentric) - e, np.sin(eccentric) * each(np.sqrt(1 - orbits.eccentricity**2))
        cos, sin = np.cos(perigee), np.sin(perigee)
        x, y = along * cos - across * sin, along * sin + across * cos
    else:
        argument = angle(orbits.argument_rad, orbits.rate_rad_s)
        x, y = np.cos(argument), np.sin(argument)
    node, level = angle(orbits.node_rad, orbits.node_rate_rad_s), y * each(np.cos(orbits.inclination_rad))
    cos, sin = np.cos(node), np.sin(node)
    positions = np.stack([x * cos - level * sin, x * sin + level * cos, y * each(np.sin(orbits.inclination_rad))])
    positions *= each(orbits.radius_km)
    return positions


def reach_km(orbits: Orbits, satellites: Ints, radii_km: Floats, seconds: float) -> Floats:
    """How far over the turning Earth each may be from its rough position, within so long either side of it."""
    error_km = ROUGHNESS * orbits.apogee_km
    on_circles_km = (orbits.ground_rate_rad_s * orbits.radius_km * seconds + error_km)[satellites]
    if not orbits.eccentricity.any():
        return on_circles_km
    axis_km, motion_rad_s = orbits.radius_km, orbits.rate_rad_s - orbits.perigee_rate_rad_s
    rise_km = motion_rad_s * axis_km * orbits.eccentricity / np.sqrt(1 - orbits.eccentricity**2) * seconds + error_km
    lowest_km = np.maximum(radii_km - rise_km[satellites], orbits.perigee_km[satellites])
    highest_km = np.minimum(radii_km + rise_km[satellites], orbits.apogee_km[satellites])
    along_km_s = (motion_rad_s * axis_km)[satellites] * np.sqrt(2 * axis_km[satellites] / lowest_km - 1)  # vis-viva
    turned_km_s = (np.abs(orbits.node_rate_rad_s) + np.abs(orbits.perigee_rate_rad_s))[satellites] * highest_km
    on_ellipses_km = (along_km_s + turned_km_s) * seconds + error_km[satellites]
    return np.where(orbits.eccentricity[satellites] > 0, on_ellipses_km, on_circles_km)
