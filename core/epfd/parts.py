"""Cuts a run into parts that depend on the scenario alone, and runs one."""

import math
from collections.abc import Iterator

import numpy as np

from core.constants import DAY_S
from core.epfd.cost import cpu_s_per_sample
from core.epfd.reference.dual_step import DualStep
from core.epfd.reference.fine_step import FineStep
from core.epfd.samples import NO_SATELLITE, Engine
from core.epfd.simulation import Simulation
from core.epfd.tally import Tally
from core.geometry import coverage_angle_rad
from core.study import Part, Progress

_MOST_PARTS = 2000
_WARM_UP_PASSES = 4


def plan(simulation: Simulation) -> list[Part]:
    """About 32 parts of half a second to five seconds each; more and longer ones for a very long run."""
    samples, sample_s = simulation.timing.samples, cpu_s_per_sample(simulation)
    total_s = samples * sample_s
    part_s = max(min(max(total_s / 32, 0.5), 5), total_s / _MOST_PARTS)
    least = _unbroken_steps(simulation) or 4 * _warm_up_steps(simulation)
    length = least * math.ceil(part_s / sample_s / least)
    bounds = [(first, min(first + length, samples)) for first in range(0, samples, length)]
    return [Part({"first": first, "end": end}, (end - first) * sample_s) for first, end in bounds]


def run(simulation: Simulation, part: Part, progress: Progress) -> Tally:
    tally, part_first, part_end = Tally(), part.spec["first"], part.spec["end"]
    for first, end in _stretches(simulation, part_first, part_end):
        engine = start_engine(simulation)
        serving = np.full(simulation.tracking.diversity, NO_SATELLITE)
        for samples in engine.run(max(0, first - _warm_up_steps(simulation)), first):
            serving = samples.serving[-1]
            progress((first - part_first) / (part_end - part_first))
        for samples in engine.run(first, end):
            tally.add(simulation, samples, serving)
            serving = samples.serving[-1]
            progress((samples.end - part_first) / (part_end - part_first))
    return tally


def start_engine(simulation: Simulation) -> Engine:
    if simulation.scenario.run.method == "fast":
        from core.epfd.fast.engine import Fast  # Numba is slow to import, and the API never needs it

        return Fast(simulation)
    return FineStep(simulation) if simulation.scenario.run.method == "fine_step" else DualStep(simulation)


def _stretches(simulation: Simulation, first: int, end: int) -> Iterator[tuple[int, int]]:
    length = _unbroken_steps(simulation) or end - first
    return ((start, min(start + length, end)) for start in range(first, end, length))


def _unbroken_steps(simulation: Simulation) -> int | None:
    """Where links remember their whole past, a run is cut once a day and nowhere else, whatever the method."""
    remembers = simulation.tracking.holds_links and simulation.tracking.hold_s is None
    return math.ceil(DAY_S / simulation.timing.step_s) if remembers else None


def _warm_up_steps(simulation: Simulation) -> int:
    """Steps simulated before a cut to rebuild the links. That is exact unless links remember their whole past."""
    tracking, shells = simulation.tracking, simulation.shells
    if _unbroken_steps(simulation):
        pass_s = 2 * coverage_angle_rad(shells.radius_km, tracking.min_elevation_deg) / shells.ground_rate_rad_s
        return math.ceil(min(_WARM_UP_PASSES * pass_s.max(), DAY_S) / simulation.timing.step_s)
    return math.ceil((tracking.hold_s or 0) / simulation.timing.step_s) + 1
