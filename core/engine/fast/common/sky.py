"""Lays out the orbits and the victim, which every use of the kernels has."""

import numpy as np

from core.engine.common.viewing import Viewing
from core.engine.fast.common.records import PLANE, Records, filled
from core.physics.antennas.pattern import Pattern
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, unit, vectors
from core.physics.units import from_db
from core.types import Floats, Ints

_BLOCK_TURN_RAD = 0.05
"""How far the fastest satellite may move in a block, for the Taylor series of its path to hold."""
_LONGEST_BLOCK_S = 60


def chord(angle_deg: Floats) -> Floats:
    return 2 * np.sin(np.radians(angle_deg) / 2)


def block_steps(viewing: Viewing) -> int:
    fastest_rad_s = np.max(viewing.shells.fastest_rate_rad_s + np.abs(viewing.shells.node_rate_rad_s))
    longest_s = min(_BLOCK_TURN_RAD / fastest_rad_s, _LONGEST_BLOCK_S)
    return min(1 + int(longest_s / viewing.timing.step_s), viewing.most_block_steps)


def victim_rules(viewing: Viewing, steps: int) -> dict[str, object]:
    return {
        "step_s": viewing.timing.step_s,
        "block_steps": steps,
        "middle": (steps - 1) / 2,
        "victim": unit(viewing.victim_km),
        **dish_rules(viewing.victim_pattern),
    }


def dish_rules(pattern: Pattern) -> dict[str, object]:
    return {"victim_peak": from_db(pattern.boresight_gain_dbi), "offset_back_lobes": pattern.offset_back_lobes}


def planes(viewing: Viewing, first: Ints, steps: int, min_elevation_deg: float, spread_rad: float) -> Records:
    """`first` is each plane's first satellite. The stations lie within `spread_rad` of `rules.centre`."""
    orbits, step_s = viewing.orbits[first], viewing.timing.step_s
    near_rad = coverage_angle_rad(orbits.radius_km, min_elevation_deg)
    near_rad += orbits.ground_rate_rad_s * step_s * (steps - 1) / 2 + 1e-6  # the last is for rounding
    round_orbit, turn_rad_s = (
        orbits.eccentricity == 0,
        np.abs(orbits.node_rate_rad_s) + np.abs(orbits.perigee_rate_rad_s),
    )
    on_ellipse_km_s = orbits.perigee_km * orbits.fastest_rate_rad_s + orbits.apogee_km * turn_rad_s
    speed = np.where(round_orbit, orbits.radius_km * orbits.ground_rate_rad_s, on_ellipse_km_s) * step_s
    values = {
        "radius": orbits.radius_km,
        "cos_inclination": np.cos(orbits.inclination_rad),
        "sin_inclination": np.sin(orbits.inclination_rad),
        "node": orbits.node_rad,
        "node_rate": orbits.node_rate_rad_s * step_s,
        "rate": orbits.rate_rad_s * step_s,
        "eccentricity": orbits.eccentricity,
        "perigee": orbits.perigee_rad,
        "perigee_rate": orbits.perigee_rate_rad_s * step_s,
        "speed": speed,
        "acceleration": orbits.radius_km * ((orbits.rate_rad_s + np.abs(orbits.node_rate_rad_s)) * step_s) ** 2,
        "reach_cos": np.where(near_rad + spread_rad < np.pi, np.cos(near_rad + spread_rad), -2),
        "near_height": np.where(
            round_orbit, orbits.radius_km * np.cos(near_rad), EARTH_RADIUS_KM - speed * (steps - 1) / 2
        ),
        "first": first,
        "end": np.append(first[1:], len(viewing.orbits)),
    }
    return filled(PLANE, len(first), values)


def places(position_km: Floats) -> dict[str, object]:
    """The fields of station records that say where they are and what they see of the arc."""
    longitude, half_arc = np.arctan2(position_km[:, 1], position_km[:, 0]), visible_half_arc_rad(position_km)
    # The arc's z part, seen from a station, is extreme on its meridian and at its horizon.
    arc_longitudes = longitude + half_arc * np.array([[0], [1]])
    arc_z = unit(GSO_RADIUS_KM * vectors(np.cos(arc_longitudes), np.sin(arc_longitudes), 0.0) - position_km)[..., 2]
    return {
        "cos_longitude": np.cos(longitude),
        "sin_longitude": np.sin(longitude),
        "from_axis": np.hypot(position_km[:, 0], position_km[:, 1]),
        "half_arc_tan": np.tan(half_arc / 2),
        "arc_low": arc_z.min(axis=0),
        "arc_high": arc_z.max(axis=0),
        "up": unit(position_km),
    }
