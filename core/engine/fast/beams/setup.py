"""Lays a simulation out in the records that kernels work on."""

import math
from collections.abc import Sequence
from typing import assert_never

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.beams import ceilings, link_epfd
from core.engine.fast.common import records, sky
from core.engine.fast.common.gain_table import gain_table
from core.engine.fast.common.records import Dishes, Model, Records, Work, filled
from core.models.ngso import Selection
from core.models.victim import Victim
from core.physics.constants import EARTH_RADIUS_KM, HOUR_S
from core.physics.geometry import angle_deg, coverage_angle_rad, norm, unit, vectors
from core.types import Floats, Ints

_MOST_BEAM_BITS = 2**28
_MOST_NEARBY_COLUMNS = 2**21
_STATIONS_A_CLUSTER = 12


def build_model(simulation: Simulation) -> Model:
    rules, argument = _rules(simulation), simulation.orbits.argument_rad
    avoidance = np.broadcast_to(sky.chord(simulation.avoidance_deg), simulation.avoidance_deg.shape)
    spots, footprints = _fixed_beams(simulation)
    return Model(
        rules=rules,
        planes=_planes(simulation, int(rules[0]["block_steps"]), rules[0]["centre"]),
        cos_argument=np.cos(argument),
        sin_argument=np.sin(argument),
        avoidance=np.array(avoidance, order="C"),
        satellite_gain=gain_table(simulation.satellite_pattern),
        victim_gain=gain_table(simulation.victim_pattern, simulation.victim_pattern.boresight_gain_dbi),
        spots=spots,
        footprints=footprints,
    )


def build_dishes(model: Model, victims: Sequence[Victim]) -> Dishes:
    """With no room yet for their output."""
    patterns = [victim.pattern for victim in victims]
    tables = [gain_table(pattern, pattern.boresight_gain_dbi) for pattern in patterns]
    rules = np.repeat(model.rules, len(victims))
    pieces = np.zeros((len(tables), max((len(table.pieces) for table in tables), default=0)), records.PIECE)
    cells = np.zeros((len(tables), len(model.victim_gain.cells)), np.int64)
    for row, (pattern, table) in enumerate(zip(patterns, tables, strict=True)):
        pieces[row, : len(table.pieces)], cells[row] = table
        for name, value in sky.dish_rules(pattern).items():
            rules[name][row] = value
    return Dishes(rules, pieces, cells, np.zeros((len(victims), 0)), np.zeros((len(victims), 0), records.PEAK))


def _fixed_beams(simulation: Simulation) -> tuple[Records, Floats]:
    if not simulation.footprints:
        return np.zeros(0, records.SPOT), np.zeros((0, 0, 0, 2, 3))
    beams, verticals = simulation.footprints.beams, simulation.footprints.verticals
    satellite_km = vectors(0.0, 0.0, -simulation.shells.radius_km)[:, None, None]
    sights = unit(satellite_km - EARTH_RADIUS_KM * verticals)
    return filled(records.SPOT, len(beams), vars(beams)), np.stack([verticals, sights], axis=-2)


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
        point=np.zeros(1, records.STATION),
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
        "up": ups[seeds],
    }
    return filled(records.CLUSTER, len(seeds), values), cluster


def _beam_count_digits(simulation: Simulation) -> int:
    """Binary digits needed to count a satellite's beams at each step, if they are counted so."""
    tracking = simulation.tracking
    return 0 if tracking.holds_links else (tracking.max_beams_per_satellite or 0).bit_length()


def _block_steps(simulation: Simulation) -> int:
    steps, digits = sky.block_steps(simulation), _beam_count_digits(simulation)
    return min(steps, _MOST_BEAM_BITS // (digits * len(simulation.orbits))) if digits else steps


def _merit(selection: Selection) -> int:
    """Each needs its own branch in `assess`; and unless its links are held, a ceiling in `find_ceilings`."""
    match selection:
        case "highest_elevation" | "highest_elevation_hold":
            return records.BY_ELEVATION
        case "longest_dwell":
            return records.BY_DWELL
        case "largest_arc_separation":
            return records.BY_SEPARATION
        case "random":
            return records.BY_DRAW
        case _:
            assert_never(selection)


def _rules(simulation: Simulation) -> Records:
    tracking, step_s, block_steps = simulation.tracking, simulation.timing.step_s, _block_steps(simulation)
    avoidance, shares = tracking.arc_avoidance, simulation.system.traffic.power_shares
    ups = unit(simulation.stations.position_km)
    values = {
        **sky.victim_rules(simulation, block_steps),
        "sin_min_elevation": math.sin(math.radians(tracking.min_elevation_deg)),
        "sin_belt": math.sin(math.radians(avoidance.latitude_deg)),
        "hold_s": tracking.hold_s or 0,
        "ceiling_w": simulation.power.ceiling_w,
        "per_km2_w": simulation.power.per_km2_w,
        "start_hour": simulation.settings.start_utc_hour,
        "hours_per_step": step_s / HOUR_S,
        "merit": _merit(tracking.selection),
        "holds_links": tracking.holds_links,
        "diversity": tracking.diversity,
        "cap": tracking.max_beams_per_satellite or 0,
        "avoids_arc": avoidance.angle_deg > 0,
        "in_space": avoidance.measured_at == "satellite",
        "has_traffic": min(shares) < 1,
        "seed": simulation.settings.seed,
        "centre": unit(ups.mean(axis=0)) if norm(ups.mean(axis=0)) > 1e-6 else ups[0],
        "traffic": [*shares, shares[0]],
    }
    return filled(records.RULES, 1, values)


def _planes(simulation: Simulation, block_steps: int, centre: Floats) -> Records:
    first = np.flatnonzero(
        np.append(True, (np.diff(simulation.shell_of_satellite) != 0) | (np.diff(simulation.orbits.node_rad) != 0))
    )
    spread_rad = np.radians(angle_deg(simulation.stations.position_km, centre).max())
    planes = sky.planes(simulation, first, block_steps, simulation.tracking.min_elevation_deg, spread_rad)
    if simulation.footprints:  # every satellite that the victim sees counts
        planes["reach_cos"] = sky.planes(simulation, first, block_steps, 0, spread_rad)["reach_cos"]
    planes["shell"] = simulation.shell_of_satellite[first]
    return planes


def _stations(simulation: Simulation, cluster: Ints) -> Records:
    stations = simulation.stations
    values = {
        **sky.places(stations.position_km),
        "coupling": stations.coupling,
        "start_hour": simulation.start_hours,
        "number": np.arange(len(stations)),
        "polarization": stations.polarization,
        "last_merit": 1.0,
        "cluster": cluster,
    }
    return filled(records.STATION, len(stations), values)
