"""How long a simulation is, and how it is cut into parts and chunks. The cuts depend on the scenario alone."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self, TypeVar

import numpy as np

from core.engine.sharing.timeline import Timeline
from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.studies.common.interface import Estimate, Part, S
from core.studies.common.sharing.facts import Sampling
from core.types import Bools, Document, Floats, Ints, Progress

T = TypeVar("T")

MAX_SAMPLES = 10**10
MAX_CPU_HOURS = 24
_USUAL_DOUBLINGS = 3
_BATCHES = 128
_SHORT_PART_S, _LONG_PART_S, _PARTS_WANTED = 4.0, 60.0, 32


@dataclass(frozen=True)
class Clock:
    """The length of a run. Its `Timeline` says when in the life each sample is taken."""

    step_s: float
    samples: int
    sample_cpu_s: float

    @property
    def duration_s(self) -> float:
        return self.step_s * self.samples

    @property
    def cpu_s(self) -> float:
        return self.sample_cpu_s * self.samples

    def sampling(self, timeline: Timeline) -> Sampling:
        stretches = timeline.stretch_count(self.steps(timeline.step_s))
        return Sampling(
            step_s=self.step_s,
            duration_s=self.duration_s,
            samples=self.samples,
            life_s=timeline.life_s,
            stretches=stretches,
            stretch_s=self.duration_s if stretches == 1 else timeline.stretch_s,
        )

    def steps(self, step_s: float) -> int:
        """How many steps of a slower clock the run enters."""
        return int((self.samples - 1) * (self.step_s / step_s) + 1e-6) + 1

    def doubled(self, label: Document, done: int, doublings: int) -> list[Part]:
        """The parts that double a run of `done` samples, unless it has been doubled so often already."""
        return replace(self, samples=2 * done).parts(label, done) if done < self.samples << doublings else []

    def parts(self, label: Document, first: int = 0) -> list[Part]:
        """From sample `first` on. One part ends half way, so that the first half can be set beside the whole."""
        part_s = min(max(_SHORT_PART_S, self.cpu_s / _PARTS_WANTED), _LONG_PART_S)
        cuts = [first]
        for end in (self.samples // 2, self.samples):
            if (length := end - (start := cuts[-1])) > 0:
                count = min(math.ceil(length * self.sample_cpu_s / part_s), length)
                cuts += [start + length * (index + 1) // count for index in range(count)]
        return [Part({**label, "first": a, "end": b}, (b - a) * self.sample_cpu_s) for a, b in pairwise(cuts)]


def checked_clock(path: str, step_s: float, duration_s: float, sample_cpu_s: float) -> Clock:
    """Refuses a run that is empty or past the size limits. `path` names its duration."""
    clock = Clock(step_s, round(duration_s / step_s), sample_cpu_s)
    if clock.samples < 2:
        raise refusal(path, "The run is too short to hold two samples", duration_s, f"at least {2 * step_s:.4g}")
    most = min(MAX_SAMPLES, MAX_CPU_HOURS * HOUR_S / sample_cpu_s)
    if clock.samples > most:
        message = (
            f"The run is too large: {clock.samples:.3g} samples of {step_s:.4g} s, about {clock.cpu_s / HOUR_S:.3g} "
            f"CPU hours. The limits are {MAX_SAMPLES:.0e} samples and {MAX_CPU_HOURS} CPU hours"
        )
        raise refusal(path, message, duration_s, f"up to {0.99 * most * step_s:.3g} at this step")
    return clock


def step_doubts(path: str, step_s: float, longest_s: float) -> list[str]:
    """Why this step cannot support a verdict, if it cannot."""
    return [f"{path}.step_s: Too long to follow a satellite through a beam; use up to {longest_s:g} s."] * (
        step_s > longest_s
    )


def doublings_of(duration_s: float, max_duration_s: float | None, cpu_s: float) -> int:
    """How often a run may double: up to `max_duration_s`, or else three times within a CPU hour."""
    doublings = 0
    while (
        duration_s * 2 ** (doublings + 1) <= max_duration_s
        if max_duration_s
        else doublings < _USUAL_DOUBLINGS and cpu_s * 2 ** (doublings + 1) <= HOUR_S
    ):
        doublings += 1
    return doublings


@dataclass(frozen=True)
class Batches:
    """A part's samples in batches, whose spread shows how far the run can be trusted."""

    part: range
    size: int

    @classmethod
    def of(cls, spec: Document, first_round: int, alike: float) -> Self:
        """`alike` samples in a row depend on each other. A batch holds a whole number of such groups."""
        return cls(range(spec["first"], spec["end"]), math.ceil(alike * math.ceil(first_round / _BATCHES / alike)))

    def __len__(self) -> int:
        return (self.part.stop - 1) // self.size - self.part.start // self.size + 1

    def holding(self, samples: range) -> Ints:
        """By sample, counted from the part's first batch."""
        return np.arange(samples.start, samples.stop) // self.size - self.part.start // self.size

    def sums(self, samples: range, values: Floats | Bools) -> Floats:
        """By batch, of a value at each of these samples."""
        first, last = (sample // self.size for sample in (samples.start, samples.stop - 1))
        starts, sums = np.maximum(np.arange(first, last + 1) * self.size - samples.start, 0), np.zeros(len(self))
        sums[first - self.part.start // self.size :][: len(starts)] = np.add.reduceat(values, starts, dtype=np.float64)
        return sums

    def sizes(self) -> Ints:
        edges = (self.part.start // self.size + np.arange(len(self) + 1)) * self.size
        return np.diff(np.clip(edges, self.part.start, self.part.stop)).astype(np.int64)


def once_a_scenario(build: Callable[[S], T]) -> Callable[[S], T]:
    """Keeps what was built for the latest scenario, so that each part of a job does not set up all its routes."""
    latest: list[tuple[S, T]] = []

    def built(scenario: S) -> T:
        for known, value in latest[:]:
            if known is scenario:
                return value
        latest[:] = [(scenario, value := build(scenario))]
        return value

    return built


def chunks(spec: Document, size: int, progress: Progress) -> Iterator[range]:
    """A part's samples, so many at a time."""
    first, end, size = spec["first"], spec["end"], max(size, 1)
    for start in range(first, end, size):
        progress((start - first) / (end - first))
        yield range(start, min(start + size, end))


def estimate_of(
    kind: str, runs: Sequence[tuple[Clock, int]], parts: Sequence[Part], combining_s: float, warnings: list[str]
) -> Estimate:
    """Each run comes with how often it may double. With none, the step and duration are 0."""
    clocks, further_s = [clock for clock, _ in runs], sum(clock.cpu_s * (2**times - 1) for clock, times in runs)
    cpu_s = combining_s + sum(part.cost_s for part in parts)
    duration_s = max((clock.duration_s for clock in clocks), default=0)
    return Estimate(
        kind=kind,
        step_s=min((clock.step_s for clock in clocks), default=0),
        duration_s=duration_s,
        max_duration_s=max((clock.duration_s * 2**times for clock, times in runs), default=0),
        samples=sum(clock.samples for clock in clocks),
        cpu_s=cpu_s,
        max_cpu_s=cpu_s + further_s,
        further_parts_s=further_s,
        longest_part_s=max(part.cost_s for part in parts),
        warnings=warnings,
    )
