"""Cuts a round of a run into parts that depend on the scenario alone, and runs one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.constants import DAY_S
from core.epfd.cost import cpu_s_per_sample
from core.epfd.reference.dual_step import DualStep
from core.epfd.reference.fine_step import FineStep
from core.epfd.samples import NO_SATELLITE, Engine
from core.epfd.simulation import Simulation
from core.epfd.tally import Tally
from core.study import Progress

_MOST_PARTS = 2000
_WARM_UP_PASSES = 4
_SHORTEST_BLOCK_S = 600


@dataclass(frozen=True)
class Stretch:
    """Steps `first` up to `end` of a round, which is the whole run unless that is extended."""

    round_first: int
    round_end: int
    first: int
    end: int

    @staticmethod
    def whole(first: int, end: int) -> "Stretch":
        return Stretch(first, end, first, end)


def block_count(duration_s: float) -> int:
    """How many blocks of time a run is resampled in."""
    return max(8, min(64, int(duration_s / _SHORTEST_BLOCK_S)))


def cut(simulation: Simulation, first: int, end: int) -> list[Stretch]:
    """About 32 parts of half a second to five seconds each; more and longer ones for a very long round."""
    sample_s = cpu_s_per_sample(simulation)
    total_s = (end - first) * sample_s
    part_s = max(min(max(total_s / 32, 0.5), 5), total_s / _MOST_PARTS)
    least = _unbroken_steps(simulation) or 4 * _warm_up_steps(simulation)
    length = least * math.ceil(part_s / sample_s / least)
    return [Stretch(first, end, start, min(start + length, end)) for start in range(first, end, length)]


def run(simulation: Simulation, stretch: Stretch, progress: Progress) -> Tally:
    simulation, tally = simulation.kept_on_station(stretch.round_first, stretch.round_end), Tally()
    length = _unbroken_steps(simulation) or stretch.end - stretch.first
    for first in range(stretch.first, stretch.end, length):
        engine = start_engine(simulation)
        serving = np.full(simulation.tracking.diversity, NO_SATELLITE)
        for samples in engine.run(max(0, first - _warm_up_steps(simulation)), first):
            serving = samples.serving[-1]
            progress((first - stretch.first) / (stretch.end - stretch.first))
        for block, start, end in _blocks(simulation, stretch, first, min(first + length, stretch.end)):
            for samples in engine.run(start, end):
                tally.add(simulation, block, samples, serving)
                serving = samples.serving[-1]
                progress((samples.end - stretch.first) / (stretch.end - stretch.first))
    return tally


def start_engine(simulation: Simulation) -> Engine:
    if simulation.scenario.run.method == "fast":
        from core.epfd.fast.engine import Fast  # Numba is slow to import, and the API never needs it

        return Fast(simulation)
    return FineStep(simulation) if simulation.scenario.run.method == "fine_step" else DualStep(simulation)


def _blocks(simulation: Simulation, stretch: Stretch, first: int, end: int) -> Iterator[tuple[int, int, int]]:
    """The middle step of each of the round's blocks that these steps touch, and the steps that fall in it."""
    steps = stretch.round_end - stretch.round_first
    count = block_count(steps * simulation.timing.step_s)
    for low, high in pairwise(stretch.round_first + steps * index // count for index in range(count + 1)):
        if max(low, first) < min(high, end):
            yield (low + high) // 2, max(low, first), min(high, end)


def _unbroken_steps(simulation: Simulation) -> int | None:
    """Where links remember their whole past, a round is cut once a day and nowhere else, whatever the method."""
    return math.ceil(DAY_S / simulation.timing.step_s) if simulation.tracking.remembers else None


def _warm_up_steps(simulation: Simulation) -> int:
    """Steps simulated before a cut to rebuild the links. That is exact unless links remember their whole past."""
    if simulation.tracking.remembers:
        return math.ceil(min(_WARM_UP_PASSES * simulation.longest_pass_s, DAY_S) / simulation.timing.step_s)
    return math.ceil((simulation.tracking.hold_s or 0) / simulation.timing.step_s) + 1
