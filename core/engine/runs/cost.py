"""What a sample or a built pass costs, from counts of the work in it."""

import math
from typing import assert_never

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.timing import DENSEST_COUNTED_HITS
from core.engine.runs.prices import (
    BUILT_PASS_WEIGHTS,
    FAST_PRICES_S,
    FIXED_BEAM_PRICES_S,
    REFERENCE_POINT_PRICE_S,
    REFERENCE_PRICES_S,
    BuiltPassWork,
    FastWork,
    FixedBeamWork,
    ReferenceWork,
)
from core.engine.runs.table_cost import TableCost, table_cost
from core.engine.runs.worst_pass import WARM_UP_STEPS
from core.models.antennas.choices import has_separate_lobes
from core.models.ngso import Selection
from core.physics.constants import EARTH_RADIUS_KM, HOUR_S
from core.physics.geometry import norm


def cpu_s_per_sample(simulation: Simulation) -> float:
    method, timing = simulation.settings.method, simulation.timing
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
    work, fixed = fast_work(simulation, step_s), fixed_beam_work(simulation, step_s)
    return float(
        np.dot(FAST_PRICES_S + FIXED_BEAM_PRICES_S, work + fixed)
        + (work.strides + fixed.strides) * tables_cost(simulation).look_up_s
    )


def fast_cpu_s_per_start(simulation: Simulation) -> float:
    """From nothing, as at a step that is longer than any pass."""
    return fast_cpu_s_per_sample(simulation, HOUR_S)


def cpu_s_per_built_pass(simulation: Simulation) -> float:
    return float(np.dot(BUILT_PASS_WEIGHTS, built_pass_work(simulation)))


def built_pass_work(simulation: Simulation) -> BuiltPassWork:
    timing, warms_up = simulation.timing, simulation.tracking.remembers
    steps_s = timing.beam_crossing_s / DENSEST_COUNTED_HITS, 3600, simulation.longest_pass_s / WARM_UP_STEPS
    in_pass_s, start_s, in_warm_up_s = (fast_cpu_s_per_sample(simulation, step_s) for step_s in steps_s)
    return BuiltPassWork(
        calls=1, step_s=in_pass_s, start_s=start_s, warm_ups=warms_up, warm_up_step_s=warms_up * in_warm_up_s
    )


def fast_work(simulation: Simulation, step_s: float) -> FastWork:
    """How often, in one step, the fast method does each thing that has a price."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    blocks, turn_rad = _blocks(simulation, step_s), sky.sweep_rad_s * step_s
    passes = sky.in_view * step_s / simulation.longest_pass_s
    changes = min(1, blocks + passes / max(1, np.sqrt(sky.in_view))) * min(1, sky.in_view)
    fills = sky.links * min(1, step_s / simulation.longest_pass_s + step_s / (tracking.hold_s or np.inf))
    free = not tracking.holds_links
    crowding = sky.crowding if tracking.max_beams_per_satellite else 0
    rivals = min(sky.in_view, 2 + tracking.diversity * (1 + crowding))
    return FastWork(
        steps=1,
        satellites_screened=blocks * len(simulation.orbits),
        tracks_expanded=blocks * (sky.planes + sky.in_reach),
        ceilings=blocks * stations * (sky.in_view + 4),
        rivals_assessed=free * changes * stations * rivals,
        links_filled=(not free) * fills,
        candidates_ranked=(not free) * fills * sky.in_view,
        links_carried=(not free) * blocks * stations,
        waits_checked=(not free) * _waiting(simulation) * min(1, 3 * turn_rad) * min(3, sky.in_view),
        waiting_woken=(not free) * _waiting(simulation) * min(1, fills),
        arc_angles=(tracking.arc_avoidance.angle_deg > 0) * stations * min(1, sky.in_view) * min(1, 10 * turn_rad),
        strides=sky.heard_links * _strides(simulation, step_s),
        link_statistics=min(1, sky.in_view) * min(1, 200 * turn_rad),
        lobe_strides=sky.heard_links * _lobe_strides(simulation, turn_rad),
        back_lobe_gains=sky.heard_links * simulation.victim_pattern.offset_back_lobes,
        beams_counted=blocks * sky.links * sky.in_view * crowding,
    )


def fixed_beam_work(simulation: Simulation, step_s: float) -> FixedBeamWork:
    if not simulation.footprints:
        return FixedBeamWork(0, 0)
    visible, avoidance = simulation.census.visible, simulation.tracking.arc_avoidance
    checks = (avoidance.angle_deg > 0) * (3 if avoidance.measured_at == "satellite" else 1)
    return FixedBeamWork(
        strides=visible * len(simulation.footprints.beams) * _strides(simulation, step_s),
        points_checked=visible * simulation.ground_points * checks * min(1, 3 * _blocks(simulation, step_s)),
    )


def block_steps(simulation: Simulation, step_s: float | None = None) -> int:
    """About as the kernels choose it."""
    return 1 + int(min(0.05 / float(simulation.shells.rate_rad_s.max()), 60) / (step_s or simulation.timing.step_s))


def _blocks(simulation: Simulation, step_s: float) -> float:
    return 1 / block_steps(simulation, step_s)


def _strides(simulation: Simulation, step_s: float) -> float:
    """The share of steps at which one beam's epfd is worked out."""
    if simulation.victim_pattern.offset_back_lobes:
        return 1
    beam_rad = math.radians(simulation.satellite_pattern.beamwidth_deg)
    detail = min(4, 0.1 / beam_rad) + 8 * has_separate_lobes(simulation.system.antenna)
    a_radian = 40 + 10 * detail + tables_cost(simulation).strides_a_radian
    return min(1, 2 * _blocks(simulation, step_s) + simulation.census.sweep_rad_s * step_s * a_radian)


def tables_cost(simulation: Simulation) -> TableCost:
    both = table_cost(simulation.satellite_pattern), table_cost(simulation.victim_pattern)
    return TableCost(*map(sum, zip(*both, strict=True)))


def _lobe_strides(simulation: Simulation, turn_rad: float) -> float:
    """Further strides, for a pattern with separate side lobes: the further off a station, the faster they go by."""
    if not has_separate_lobes(simulation.system.antenna):
        return 0
    apart_km = float(norm(simulation.stations.position_km - simulation.victim_km).mean())
    apart_rad = min(1, apart_km / (float(simulation.shells.radius_km.min()) - EARTH_RADIUS_KM))
    return min(1, 50 * turn_rad * apart_rad / math.radians(simulation.satellite_pattern.beamwidth_deg))


def reference_work(simulation: Simulation) -> ReferenceWork:
    """Likewise for `fine_step`."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    arcs = (tracking.arc_avoidance.angle_deg > 0) + 2 * _ranks_by_arc(tracking.selection)
    searches = len(simulation.orbits) / max(120 / simulation.timing.step_s, 64)
    changes = min(1, stations * sky.in_view * simulation.timing.step_s / simulation.longest_pass_s)
    refills = tracking.holds_links * changes * (1 + _waiting(simulation)) * (1 + tracking.diversity)
    pairs = stations * (1 + sky.in_reach)
    batches = _blocks(simulation, simulation.timing.step_s)
    return ReferenceWork(
        steps=1,
        pairs=pairs,
        arc_angles=stations * sky.in_view * arcs,
        links=sky.links,
        held_steps=tracking.holds_links,
        refills=refills,
        satellites_screened=searches,
        batches=batches,
    )


def _waiting(simulation: Simulation) -> float:
    """Stations with a link that they cannot fill."""
    stations, diversity = len(simulation.stations), simulation.tracking.diversity
    return min(stations, max(0.0, stations * diversity - simulation.census.links))


def _ranks_by_arc(selection: Selection) -> bool:
    match selection:
        case "largest_arc_separation":
            return True
        case "highest_elevation" | "highest_elevation_hold" | "longest_dwell" | "random":
            return False
        case _:
            assert_never(selection)
