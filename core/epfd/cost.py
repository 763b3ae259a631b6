"""A rough price of a run, for sizing its parts and refusing one that would take weeks.

The constants are CPU seconds on one core of a current server. They are fixed, so a plan never depends on the machine.
"""

import numpy as np

from core.epfd.simulation import Simulation
from core.geometry import angle_deg, coverage_angle_rad
from core.types import Floats


def cpu_s_per_sample(simulation: Simulation) -> float:
    orbits, tracking, stations = simulation.orbits, simulation.tracking, simulation.stations
    reach_rad = coverage_angle_rad(orbits.radius_km, tracking.min_elevation_deg)
    spread_rad = np.radians(angle_deg(stations.position_km, stations.position_km[0]).max())
    in_view = 1 + _satellites_within(reach_rad)
    in_reach = 1 + _satellites_within(reach_rad + spread_rad + 0.05)
    links = len(stations) * min(tracking.diversity, in_view)
    if simulation.scenario.run.method != "fast":
        return 5e-6 + 1e-7 * in_reach + len(stations) * (1e-8 * in_reach + 4e-7 * in_view) + 3e-7 * links

    step_s = simulation.timing.step_s
    blocks = min(1, step_s / 45)
    turn = step_s * float(np.max(orbits.ground_rate_rad_s / np.maximum(reach_rad, 0.02)))  # of a pass, in a step
    choices = min(1, blocks + turn * np.sqrt(in_view) + step_s / (tracking.hold_s or np.inf))
    per_rival_s = 2e-7 if tracking.selection == "largest_arc_separation" else 5e-8
    selection_s = links * choices * in_view * per_rival_s
    search_s = blocks * (3e-9 * len(orbits) + in_reach * (5e-8 + 2e-9 * len(stations)))
    return float(5e-8 + search_s + selection_s + links * (5e-10 + 6e-8 * min(1, 20 * turn)))


def _satellites_within(angle_rad: Floats) -> float:
    """How many satellites, each with its own angle, are that near a point if they are spread evenly."""
    return float(np.sum(1 - np.cos(np.minimum(angle_rad, np.pi))) / 2)
