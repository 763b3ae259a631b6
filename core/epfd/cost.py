"""What a sample or a built pass costs, from counts of the work in it.

The prices are CPU seconds on the machine named in docs/performance.md, fitted by `python -m benchmarks calibrate`.
They are fixed, so a plan never depends on the machine; a service scales estimates by the pace of its own workers.
"""

import numpy as np

from core.epfd.simulation import Simulation
from core.epfd.timing import DENSEST_COUNTED_HITS
from core.epfd.worst_pass import WARM_UP_STEPS

FAST_PRICES_S = (2e-8, 3e-9, 3e-8, 3e-9, 1e-7, 1e-7, 1e-7, 1e-7, 1e-7, 3e-8, 1e-7)
REFERENCE_PRICES_S = (5e-6, 1e-7, 1e-8, 4e-7, 3e-7, 1e-6, 1e-6)
_CALL_S = 2e-4
_BUILT_PASS_STEPS = 150


def cpu_s_per_sample(simulation: Simulation) -> float:
    method, timing = simulation.scenario.run.method, simulation.timing
    if method == "fast":
        return fast_cpu_s_per_sample(simulation, timing.step_s)
    share = 0.4 + 0.6 / timing.coarse_steps if method == "dual_step" else 1
    return share * float(np.dot(REFERENCE_PRICES_S, reference_work(simulation)))


def fast_cpu_s_per_sample(simulation: Simulation, step_s: float) -> float:
    return float(np.dot(FAST_PRICES_S, fast_work(simulation, step_s)))


def cpu_s_per_built_pass(simulation: Simulation) -> float:
    step_s = simulation.timing.beam_crossing_s / DENSEST_COUNTED_HITS
    cost_s = (
        _CALL_S
        + _BUILT_PASS_STEPS * fast_cpu_s_per_sample(simulation, step_s)
        + fast_cpu_s_per_sample(simulation, 3600)
    )
    if simulation.tracking.remembers:
        cost_s += _CALL_S + WARM_UP_STEPS * fast_cpu_s_per_sample(simulation, simulation.longest_pass_s / WARM_UP_STEPS)
    return cost_s


def fast_work(simulation: Simulation, step_s: float) -> tuple[float, ...]:
    """How often, in one step, the fast method does each thing that has a price."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    blocks = 1 / (1 + int(min(0.05 / float(simulation.shells.rate_rad_s.max()), 60) / step_s))
    turn_rad = sky.sweep_rad_s * step_s
    passes = sky.in_view * step_s / simulation.longest_pass_s
    changes = min(1, blocks + passes / max(1, np.sqrt(sky.in_view))) * min(1, sky.in_view)
    fills = sky.links * min(1, step_s / simulation.longest_pass_s + step_s / (tracking.hold_s or np.inf))
    free, by_arc = not tracking.holds_links, tracking.selection == "largest_arc_separation"
    crowding = sky.crowding if tracking.max_beams_per_satellite else 0
    rivals = min(sky.in_view, 2 + tracking.diversity * (1 + crowding))
    beam_rad = np.radians(simulation.satellite_pattern.beamwidth_deg)
    detail = min(4, 0.1 / beam_rad) + 8 * (simulation.scenario.ngso.antenna.pattern == "S.1528-1.4")
    strides = 1 if simulation.victim_pattern.offset_back_lobes else min(1, 2 * blocks + turn_rad * (40 + 10 * detail))
    return (
        1,
        blocks * len(simulation.orbits),
        blocks * (sky.planes + sky.in_reach),
        blocks * stations * (sky.in_view + 4),
        free * changes * stations * rivals,
        free * changes * stations * rivals * by_arc,
        free * changes * stations * rivals * crowding,
        (not free) * (fills * (2 + sky.in_view / 10) + blocks * stations),
        (tracking.arc_avoidance.angle_deg > 0) * stations * min(1, sky.in_view) * min(1, 10 * turn_rad),
        sky.heard_links * strides,
        min(1, sky.in_view) * min(1, 200 * turn_rad),
    )


def reference_work(simulation: Simulation) -> tuple[float, ...]:
    """Likewise for `fine_step`."""
    tracking, sky, stations = simulation.tracking, simulation.census, len(simulation.stations)
    arcs = (tracking.arc_avoidance.angle_deg > 0) + (tracking.selection == "largest_arc_separation")
    near = 1 + sky.in_reach
    searches = len(simulation.orbits) / max(120 / simulation.timing.step_s, 64)
    return 1, near, stations * near, stations * sky.in_view * arcs, sky.links, tracking.holds_links, searches
