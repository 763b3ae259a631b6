"""Where the satellites are, and which of them each station may use (S.1592 §3 and §5.2.1)."""

from dataclasses import dataclass

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.thresholds import EDGE
from core.physics.arc import is_clear
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, unit
from core.types import Bools, Floats, Ints


@dataclass(frozen=True)
class Sky:
    """Some steps of a run, and the satellites that may serve a station during them."""

    steps: Ints
    times_s: Floats
    satellites: Ints
    """Their numbers, rising."""
    position_km: Floats
    """By time and satellite."""
    sin_elevation: Floats
    """By time, station and satellite."""


def within_reach(simulation: Simulation, first: int, end: int) -> Ints:
    """Leaves out the satellites that stay below every station's minimum elevation from step `first` to `end`."""
    orbits, step_s = simulation.orbits, simulation.timing.step_s
    middle = unit(orbits.positions_km(np.array([(first + end) / 2 * step_s]))[0])
    cos_nearest = np.max([middle @ up for up in unit(simulation.stations.position_km)], axis=0)
    lowest_deg = 0 if simulation.footprints else simulation.tracking.min_elevation_deg
    reach_rad = coverage_angle_rad(orbits.radius_km, lowest_deg)
    travel_rad = orbits.ground_rate_rad_s * (end - first) / 2 * step_s
    near = np.arccos(np.clip(cos_nearest, -1, 1)) <= reach_rad + travel_rad + 1e-6
    near[0] = True  # so that no array is empty
    return np.flatnonzero(near)


def observe(simulation: Simulation, steps: Ints, satellites: Ints) -> Sky:
    orbits, times_s = simulation.orbits[satellites], steps.astype(np.float64) * simulation.timing.step_s
    position_km = orbits.positions_km(times_s)
    along_up_km = unit(simulation.stations.position_km) @ position_km.swapaxes(1, 2)
    range_km = np.sqrt(orbits.radius_km**2 + EARTH_RADIUS_KM**2 - 2 * EARTH_RADIUS_KM * along_up_km)
    return Sky(steps, times_s, satellites, position_km, (along_up_km - EARTH_RADIUS_KM) / range_km)


def outside_belt(simulation: Simulation, sky: Sky) -> Bools:
    """By time and satellite (§5.2.1.1)."""
    belt_rad = np.radians(simulation.tracking.arc_avoidance.latitude_deg)
    outside: Bools = np.abs(unit(sky.position_km)[..., 2]) >= np.sin(belt_rad) - EDGE
    return outside


def eligible(simulation: Simulation, sky: Sky) -> Bools:
    """By time, station and satellite: high enough, outside the latitude belt, and far enough from the arc."""
    avoidance = simulation.tracking.arc_avoidance
    high = sky.sin_elevation >= np.sin(np.radians(simulation.tracking.min_elevation_deg)) - EDGE
    allowed: Bools = high & outside_belt(simulation, sky)[:, None, :]
    if avoidance.angle_deg > 0:
        time, station, satellite = np.nonzero(allowed)
        least_deg = simulation.avoidance_deg[station, simulation.shell_of_satellite[sky.satellites[satellite]]]
        ends_km = simulation.stations.position_km[station], sky.position_km[time, satellite]
        in_space = avoidance.measured_at == "satellite"
        allowed[time, station, satellite] = is_clear(*ends_km, least_deg - np.degrees(EDGE), in_space)
    return allowed
