"""Lays a simulation out in the records that kernels work on."""

import math
from collections.abc import Mapping

import numpy as np

from core.arc import visible_half_arc_rad
from core.constants import GSO_RADIUS_KM, HOUR_S
from core.epfd.fast import ceilings, link_epfd, records
from core.epfd.fast.gain_table import gain_table
from core.epfd.fast.records import Model, Records, Work
from core.epfd.simulation import Simulation
from core.epfd.thresholds import NO_SATELLITE
from core.geometry import angle_deg, coverage_angle_rad, norm, unit, vectors
from core.types import Floats, Ints
from core.units import from_db

_BLOCK_TURN_RAD = 0.05
"""How far the fastest satellite may move in a block, for the Taylor series of its path to hold."""
_LONGEST_BLOCK_S = 60
_MOST_BLOCK_STEPS = 2048
_MOST_BEAM_BITS = 2**28
_MOST_NEARBY_COLUMNS = 2**21
_STATIONS_A_CLUSTER = 12
_MERITS = {
    "highest_elevation": records.BY_ELEVATION,
    "highest_elevation_hold": records.BY_ELEVATION,
    "longest_dwell": records.BY_DWELL,
    "largest_arc_separation": records.BY_SEPARATION,
    "random": records.BY_DRAW,
}


def build_model(simulation: Simulation) -> Model:
    rules, argument = _rules(simulation), simulation.orbits.argument_rad
    avoidance = np.broadcast_to(_chord(np.radians(simulation.avoidance_deg)), simulation.avoidance_deg.shape)
    return Model(
        rules=rules,
        planes=_planes(simulation, int(rules[0]["block_steps"]), rules[0]["centre"]),
        cos_argument=np.cos(argument),
        sin_argument=np.sin(argument),
        avoidance=np.array(avoidance, order="C"),
        satellite_gain=gain_table(simulation.satellite_pattern),
        victim_gain=gain_table(simulation.victim_pattern, simulation.victim_pattern.boresight_gain_dbi),
    )


def build_work(simulation: Simulation, block_steps: int) -> Work:
    tracking, satellites, stations = simulation.tracking, len(simulation.orbits), len(simulation.stations)
    links = np.zeros((stations, tracking.diversity), records.LINK)
    links["satellite"] = NO_SATELLITE
    clusters, cluster_of_station = _clusters(simulation)
    digits, polarizations = _beam_count_digits(simulation), len(simulation.stations.isolation_db)
    words = block_steps // 64 + 1 if digits else 1
    return Work(
        block=np.zeros(1, records.BLOCK),
        stations=_stations(simulation, cluster_of_station),
        links=links,
        tracks=np.zeros(satellites, records.TRACK),
        clusters=clusters,
        nearby=np.zeros((ceilings.ROWS, len(clusters) * satellites + 1)),
        nearby_track=np.zeros(len(clusters) * satellites, np.int64),
        ceilings=np.zeros(satellites),
        intake=np.zeros(satellites + 1, np.int64),
        race=np.zeros(1, records.RACE),
        rivals=np.zeros(satellites, records.RIVAL),
        chosen=np.zeros(tracking.diversity, np.int64),
        segments=np.zeros(8 * links.size, records.SEGMENT),
        unfinished=np.zeros(8 * links.size, np.int64),
        scratch=np.zeros(link_epfd.SCRATCH),
        bends=np.zeros(block_steps),
        beams=np.zeros((polarizations, satellites), np.int64),
        freed=np.zeros(links.size, np.int64),
        counters=np.zeros((polarizations, satellites, words, digits), np.uint64),
        full=np.zeros((polarizations, satellites, words), np.uint64),
    )


def _clusters(simulation: Simulation) -> tuple[Records, Ints]:
    """Groups stations round seeds, each farthest from those before, until groups are small beside a footprint."""
    ups = unit(simulation.stations.position_km)
    footprint_rad = coverage_angle_rad(simulation.shells.radius_km, simulation.tracking.min_elevation_deg).min()
    most = min(len(ups) // _STATIONS_A_CLUSTER, _MOST_NEARBY_COLUMNS // len(simulation.orbits), 100)
    seeds, cluster, apart_rad = [0], np.zeros(len(ups), np.int64), np.radians(angle_deg(ups, ups[0]))
    while len(seeds) < most and apart_rad.max() > footprint_rad / 2:
        seeds.append(int(apart_rad.argmax()))
        to_seed_rad = np.radians(angle_deg(ups, ups[seeds[-1]]))
        cluster, apart_rad = (
            np.where(to_seed_rad < apart_rad, len(seeds) - 1, cluster),
            np.minimum(to_seed_rad, apart_rad),
        )
    spread_rad = np.array([apart_rad[cluster == index].max() for index in range(len(seeds))])
    values = {
        "cos_spread": np.cos(spread_rad),
        "sin_spread": np.sin(spread_rad),
        "first": 0,
        "end": 0,
        "up": ups[seeds],
    }
    return _filled(records.CLUSTER, len(seeds), values), cluster


def _chord(angle_rad: Floats) -> Floats:
    return 2 * np.sin(angle_rad / 2)


def _beam_count_digits(simulation: Simulation) -> int:
    """Binary digits needed to count a satellite's beams at each step, if they are counted so."""
    tracking = simulation.tracking
    return 0 if tracking.holds_links else (tracking.max_beams_per_satellite or 0).bit_length()


def _block_steps(simulation: Simulation) -> int:
    fastest_rad_s = np.max(simulation.shells.rate_rad_s + np.abs(simulation.shells.node_rate_rad_s))
    steps = 1 + int(min(_BLOCK_TURN_RAD / fastest_rad_s, _LONGEST_BLOCK_S) / simulation.timing.step_s)
    if digits := _beam_count_digits(simulation):
        steps = min(steps, _MOST_BEAM_BITS // (digits * len(simulation.orbits)))
    return min(steps, _MOST_BLOCK_STEPS)


def _rules(simulation: Simulation) -> Records:
    tracking, step_s, block_steps = simulation.tracking, simulation.timing.step_s, _block_steps(simulation)
    avoidance, shares = tracking.arc_avoidance, simulation.scenario.ngso.traffic.power_shares
    ups = unit(simulation.stations.position_km)
    values = {
        "step_s": step_s,
        "middle": (block_steps - 1) / 2,
        "sin_min_elevation": math.sin(math.radians(tracking.min_elevation_deg)),
        "sin_belt": math.sin(math.radians(avoidance.latitude_deg)),
        "hold_s": tracking.hold_s or 0,
        "ceiling_w": simulation.power.ceiling_w,
        "per_km2_w": simulation.power.per_km2_w,
        "victim_peak": from_db(simulation.victim_pattern.boresight_gain_dbi),
        "hours_per_step": step_s / HOUR_S,
        "block_steps": block_steps,
        "merit": _MERITS[tracking.selection],
        "holds_links": tracking.holds_links,
        "diversity": tracking.diversity,
        "cap": tracking.max_beams_per_satellite or 0,
        "avoids_arc": avoidance.angle_deg > 0,
        "in_space": avoidance.measured_at == "satellite",
        "has_traffic": min(shares) < 1,
        "offset_back_lobes": simulation.victim_pattern.offset_back_lobes,
        "seed": simulation.scenario.run.seed,
        "victim": unit(simulation.victim_km),
        "centre": unit(ups.mean(axis=0)) if norm(ups.mean(axis=0)) > 1e-6 else ups[0],
        "traffic": [*shares, shares[0]],
    }
    return _filled(records.RULES, 1, values)


def _planes(simulation: Simulation, block_steps: int, centre: Floats) -> Records:
    every, step_s = simulation.orbits, simulation.timing.step_s
    first = np.flatnonzero(
        np.append(True, (np.diff(simulation.shell_of_satellite) != 0) | (np.diff(every.node_rad) != 0))
    )
    orbits = every[first]
    near_rad = coverage_angle_rad(orbits.radius_km, simulation.tracking.min_elevation_deg)
    near_rad += orbits.ground_rate_rad_s * step_s * (block_steps - 1) / 2 + 1e-6
    reach_rad = near_rad + np.radians(angle_deg(simulation.stations.position_km, centre).max())
    values = {
        "radius": orbits.radius_km,
        "cos_inclination": np.cos(orbits.inclination_rad),
        "sin_inclination": np.sin(orbits.inclination_rad),
        "node": orbits.node_rad,
        "node_rate": orbits.node_rate_rad_s * step_s,
        "rate": orbits.rate_rad_s * step_s,
        "speed": orbits.radius_km * orbits.ground_rate_rad_s * step_s,
        "acceleration": orbits.radius_km * ((orbits.rate_rad_s + np.abs(orbits.node_rate_rad_s)) * step_s) ** 2,
        "reach_cos": np.where(reach_rad < np.pi, np.cos(reach_rad), -2),
        "near_height": orbits.radius_km * np.cos(near_rad),
        "first": first,
        "end": np.append(first[1:], len(every)),
        "shell": simulation.shell_of_satellite[first],
    }
    return _filled(records.PLANE, len(first), values)


def _stations(simulation: Simulation, cluster: Ints) -> Records:
    stations = simulation.stations
    position_km, longitude = stations.position_km, np.radians(stations.longitude_deg)
    half_arc = visible_half_arc_rad(position_km)
    # The arc's z part, seen from a station, is extreme on its meridian and at its horizon.
    arc_longitudes = longitude + half_arc * np.array([[0], [1]])
    arc_z = unit(GSO_RADIUS_KM * vectors(np.cos(arc_longitudes), np.sin(arc_longitudes), 0.0) - position_km)[..., 2]
    values = {
        "cos_longitude": np.cos(longitude),
        "sin_longitude": np.sin(longitude),
        "from_axis": np.hypot(position_km[:, 0], position_km[:, 1]),
        "half_arc_tan": np.tan(half_arc / 2),
        "arc_low": arc_z.min(axis=0),
        "arc_high": arc_z.max(axis=0),
        "coupling": stations.coupling,
        "start_hour": simulation.start_hours,
        "number": np.arange(len(stations)),
        "polarization": stations.polarization,
        "last_merit": 1.0,
        "cluster": cluster,
        "due": 0,
        "up": unit(position_km),
    }
    return _filled(records.STATION, len(stations), values)


def _filled(dtype: np.dtype[np.void], length: int, values: Mapping[str, object]) -> Records:
    array = np.zeros(length, dtype)
    for name in dtype.names or ():
        array[name] = values[name]
    return array
