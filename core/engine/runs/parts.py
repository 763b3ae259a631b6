"""Cuts a round of a run into parts that depend on the scenario alone, and runs one."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias, assert_never

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Engine, Samples
from core.engine.common.stretches import Stretch, blocks, cut_round
from core.engine.common.tally import Tally
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.reference.dual_step import DualStep
from core.engine.reference.fine_step import FineStep
from core.engine.runs.cost import cpu_s_per_sample
from core.physics.constants import DAY_S
from core.types import Ints, Progress

Starter: TypeAlias = Callable[[Simulation], Engine]

_WARM_UP_PASSES = 4


def cut(simulation: Simulation, first: int, end: int) -> list[Stretch]:
    least = _unbroken_steps(simulation) or 4 * _warm_up_steps(simulation)
    return cut_round(first, end, cpu_s_per_sample(simulation), least)


def start_engine(simulation: Simulation) -> Engine:
    match simulation.settings.method:
        case "fast":
            from core.engine.fast.beams.engine import Fast  # Numba is slow to import, and the API never needs it

            return Fast(simulation)
        case "fine_step":
            return FineStep(simulation)
        case "dual_step":
            return DualStep(simulation)
        case unknown:
            assert_never(unknown)


def run(simulation: Simulation, stretch: Stretch, progress: Progress, start: Starter = start_engine) -> Tally:
    tally = Tally()
    for block, samples, serving_before in batches(simulation, stretch, progress, start):
        tally.add(simulation, block, samples, serving_before)
        if samples.weights is None:
            tally.witnesses.add(np.arange(samples.end - len(samples.epfd), samples.end), samples.epfd, None)
        else:
            steps = samples.end - np.cumsum(samples.weights[::-1])[::-1]
            tally.witnesses.add(steps, samples.epfd, samples.weights.astype(np.float64))
    return tally


def links_from(simulation: Simulation, step: int) -> int:
    """Where a run that is cut at this step starts with no links."""
    return max(simulation.timing.first, step - _warm_up_steps(simulation))


def batches(
    simulation: Simulation, stretch: Stretch, progress: Progress, start: Starter
) -> Iterator[tuple[int, Samples, Ints]]:
    """The stretch's samples, each batch with its block and with the first station's satellites just before it."""
    simulation = simulation.kept_on_station(stretch.round_first, stretch.round_end)
    length = _unbroken_steps(simulation) or stretch.end - stretch.first
    for first in range(stretch.first, stretch.end, length):
        engine = start(simulation)
        serving = np.full(simulation.tracking.diversity, NO_SATELLITE)
        for samples in engine.run(links_from(simulation, first), first):
            serving = samples.serving[-1]
            progress(stretch.share(first))
        for block, low, high in blocks(simulation, stretch, first, min(first + length, stretch.end)):
            for samples in engine.run(low, high):
                yield block, samples, serving
                serving = samples.serving[-1]
                progress(stretch.share(samples.end))


def _unbroken_steps(simulation: Simulation) -> int | None:
    """Where links remember their whole past, a round is cut once a day and nowhere else, whatever the method."""
    return math.ceil(DAY_S / simulation.timing.step_s) if simulation.tracking.remembers else None


def _warm_up_steps(simulation: Simulation) -> int:
    """Steps simulated before a cut to rebuild the links. That is exact unless links remember their whole past."""
    if simulation.tracking.remembers:
        return math.ceil(min(_WARM_UP_PASSES * simulation.longest_pass_s, DAY_S) / simulation.timing.step_s)
    return math.ceil((simulation.tracking.hold_s or 0) / simulation.timing.step_s) + 1
