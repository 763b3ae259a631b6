"""How long a simulation is, and how it is cut into parts and chunks. The cuts depend on the scenario alone."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from core.models.inputs.errors import refusal
from core.physics.constants import DAY_S, HOUR_S
from core.physics.orbits import Orbits, track_repeats
from core.studies.common.interface import Estimate, Part, S
from core.studies.common.sharing.facts import Sampling
from core.types import Document, Progress

T = TypeVar("T")

MAX_SAMPLES = 10**10
MAX_CPU_HOURS = 24
_UNREPEATED_S = 10 * DAY_S
_SHORT_PART_S, _LONG_PART_S, _PARTS_WANTED = 4.0, 60.0, 32


@dataclass(frozen=True)
class Clock:
    """Samples are at t = i · step, i = 0 … samples − 1."""

    step_s: float
    samples: int
    sample_cpu_s: float

    @property
    def duration_s(self) -> float:
        return self.step_s * self.samples

    @property
    def cpu_s(self) -> float:
        return self.sample_cpu_s * self.samples

    def sampling(self) -> Sampling:
        return Sampling(step_s=self.step_s, duration_s=self.duration_s, samples=self.samples)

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


def cycle_s(shells: Orbits) -> float:
    """The least time that shows a place all that these orbits do: their ground tracks' repeat, or else 10 days."""
    moving = shells[shells.ground_rate_rad_s > 1e-9]
    if not len(moving):
        return 0
    return min(float(track_repeats(moving)[0].max()), _UNREPEATED_S)


def cycle_doubts(path: str, duration_s: float, shells: Orbits) -> list[str]:
    needed_s = cycle_s(shells)
    return [f"{path}.duration_s: Too short to cover the ground tracks; use {needed_s:.0f} s or more."] * (
        duration_s < 0.99 * needed_s
    )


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
    kind: str, clocks: Sequence[Clock], parts: Sequence[Part], combining_s: float, warnings: list[str]
) -> Estimate:
    """For a job that never asks for further parts. With no simulation, its step and duration are 0."""
    cpu_s = combining_s + sum(part.cost_s for part in parts)
    duration_s = max((clock.duration_s for clock in clocks), default=0)
    return Estimate(
        kind=kind,
        step_s=min((clock.step_s for clock in clocks), default=0),
        duration_s=duration_s,
        max_duration_s=duration_s,
        samples=sum(clock.samples for clock in clocks),
        cpu_s=cpu_s,
        max_cpu_s=cpu_s,
        further_parts_s=0,
        longest_part_s=max(part.cost_s for part in parts),
        warnings=warnings,
    )
