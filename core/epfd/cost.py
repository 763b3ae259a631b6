"""What a sample or a built pass costs, from counts of the work in it.

The prices are CPU seconds on the machine named in docs/performance.md, fitted by `python -m benchmarks calibrate`
and scaled to midway between that machine's quickest and slowest pace.
They are fixed, so a plan never depends on the machine; a service scales estimates by the pace of its own workers.
"""

import math

import numpy as np

from core.constants import EARTH_RADIUS_KM
from core.epfd.simulation import Simulation
from core.epfd.timing import DENSEST_COUNTED_HITS
from core.epfd.worst_pass import WARM_UP_STEPS
from core.geometry import norm

FAST_PRICES_S = (
    *(3.9e-8, 3.4e-10, 2e-7, 1e-9, 1.8e-7, 2.1e-7, 2.2e-8, 3.4e-8),
    *(7e-7, 6e-9, 2.1e-7, 4.5e-8, 1.1e-7, 3.2e-8, 6.2e-8, 5.3e-8),
)
REFERENCE_PRICES_S = (4.2e-6, 1.4e-8, 3.8e-7, 4.3e-7, 4.5e-6, 1.7e-5, 5.3e-7, 6.2e-4)
FIXED_BEAM_PRICES_S = (1.2e-7, 8e-9)
REFERENCE_POINT_PRICE_S = 2e-7
BUILT_PASS_WEIGHTS = (9.4e-5, 42, 0.96, 1e-5, 870)


def cpu_s_per_sample(simulation: Simulation) -> float:
    method, timing = simulation.scenario.run.method, simulation.timing
    if method == "fast":
        return fast_cpu_s_per_sample(simulation, timing.step_s)
    share = _dual_share(simulation) if method == "dual_step" and timing.coarse_steps > 1 else 1
    points = simulation.census.visible * simulation.ground_points if simulation.footprints else 0
    return share * (float(np.dot(REFERENCE_PRICES_S, reference_work(simulation))) + points * REFERENCE_POINT_PRICE_S)


def _dual_share(simulation: Simulation) -> float:
    """Of the cost of `fine_step`. With many links, one is nearly always near the edge of the exclusion zone."""
    near_edge = (simulation.tracking.arc_avoidance.angle_deg > 0) * min(1, simulation.census.heard_links / 20)
    return 0.33 + 1.4 / simulation.timing.coarse_steps + 0.3 * near_edge


def fast_cpu_s_per_sample(simulation: Simulation, step_s: float) -> float:
    return float(
        np.dot(FAST_PRICES_S + FIXED_BEAM_PRICES_S, fast_work(simulation, step_s) + fixed_beam_work(simulation, step_s))
    )


def cpu_s_per_built_pass(simulation: Simulation) -> float:
    return float(np.dot(BUILT_PASS_WEIGHTS, built_pass_work(simulation)))


def built_pass_work(simulation: Simulation) -> tuple[float, ...]:
    """The call itself; a step of the pass; a start from nothing; and likewise a warm-up, if links need one."""
    timing, warms_up = simulation.timing, simulation.tracking.remembers
    steps_s = timing.beam_crossing_s / DENSEST_COUNTED_HITS, 3600, simulation.longest_pass_s / WARM_UP_STEPS
    in_pass_s, start_s, in_warm_up_s = (fast_cpu_s_per_sample(simulation, step_s) for step_s in steps_s)
    return 1, in_pass_s, start_s, warms_up, warms_up * in_warm_up_s


def fast_work(simulation: Simulation, step_s: float) -> tuple[float, ...]:
    """How often, in one step, the fast method does each thing that has a price."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    blocks, turn_rad = _blocks(simulation, step_s), sky.sweep_rad_s * step_s
    passes = sky.in_view * step_s / simulation.longest_pass_s
    changes = min(1, blocks + passes / max(1, np.sqrt(sky.in_view))) * min(1, sky.in_view)
    fills = sky.links * min(1, step_s / simulation.longest_pass_s + step_s / (tracking.hold_s or np.inf))
    free = not tracking.holds_links
    crowding = sky.crowding if tracking.max_beams_per_satellite else 0
    rivals = min(sky.in_view, 2 + tracking.diversity * (1 + crowding))
    return (
        1,
        blocks * len(simulation.orbits),
        blocks * (sky.planes + sky.in_reach),
        blocks * stations * (sky.in_view + 4),
        free * changes * stations * rivals,
        (not free) * fills,
        (not free) * fills * sky.in_view,
        (not free) * blocks * stations,
        (not free) * _waiting(simulation) * min(1, 3 * turn_rad) * min(3, sky.in_view),
        (not free) * _waiting(simulation) * min(1, fills),
        (tracking.arc_avoidance.angle_deg > 0) * stations * min(1, sky.in_view) * min(1, 10 * turn_rad),
        sky.heard_links * _strides(simulation, step_s),
        min(1, sky.in_view) * min(1, 200 * turn_rad),
        sky.heard_links * _lobe_strides(simulation, turn_rad),
        sky.heard_links * simulation.victim_pattern.offset_back_lobes,
        blocks * sky.links * sky.in_view * crowding,
    )


def fixed_beam_work(simulation: Simulation, step_s: float) -> tuple[float, float]:
    """Likewise: terms of eq. (19) worked out, and points of footprints checked against the arc."""
    if not simulation.footprints:
        return 0, 0
    visible, avoidance = simulation.census.visible, simulation.tracking.arc_avoidance
    checks = (avoidance.angle_deg > 0) * (3 if avoidance.measured_at == "satellite" else 1)
    return (
        visible * len(simulation.footprints.beams) * _strides(simulation, step_s),
        visible * simulation.ground_points * checks * min(1, 3 * _blocks(simulation, step_s)),
    )


def _blocks(simulation: Simulation, step_s: float) -> float:
    return 1 / (1 + int(min(0.05 / float(simulation.shells.rate_rad_s.max()), 60) / step_s))


def _strides(simulation: Simulation, step_s: float) -> float:
    """The share of steps at which one beam's epfd is worked out."""
    if simulation.victim_pattern.offset_back_lobes:
        return 1
    beam_rad = math.radians(simulation.satellite_pattern.beamwidth_deg)
    detail = min(4, 0.1 / beam_rad) + 8 * (simulation.scenario.ngso.antenna.pattern == "S.1528-1.4")
    return min(1, 2 * _blocks(simulation, step_s) + simulation.census.sweep_rad_s * step_s * (40 + 10 * detail))


def _lobe_strides(simulation: Simulation, turn_rad: float) -> float:
    """Further strides, for a pattern with separate side lobes: the further off a station, the faster they go by."""
    if simulation.scenario.ngso.antenna.pattern != "S.1528-1.4":
        return 0
    apart_km = float(norm(simulation.stations.position_km - simulation.victim_km).mean())
    apart_rad = min(1, apart_km / (float(simulation.shells.radius_km.min()) - EARTH_RADIUS_KM))
    return min(1, 50 * turn_rad * apart_rad / math.radians(simulation.satellite_pattern.beamwidth_deg))


def reference_work(simulation: Simulation) -> tuple[float, ...]:
    """Likewise for `fine_step`."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    arcs = (tracking.arc_avoidance.angle_deg > 0) + 2 * (tracking.selection == "largest_arc_separation")
    searches = len(simulation.orbits) / max(120 / simulation.timing.step_s, 64)
    changes = min(1, stations * sky.in_view * simulation.timing.step_s / simulation.longest_pass_s)
    refills = tracking.holds_links * changes * (1 + _waiting(simulation)) * (1 + tracking.diversity)
    pairs = stations * (1 + sky.in_reach)
    batches = _blocks(simulation, simulation.timing.step_s)
    return 1, pairs, stations * sky.in_view * arcs, sky.links, tracking.holds_links, refills, searches, batches


def _waiting(simulation: Simulation) -> float:
    """Stations with a link that they cannot fill."""
    stations, diversity = len(simulation.stations), simulation.tracking.diversity
    return min(stations, max(0.0, stations * diversity - simulation.census.links))
