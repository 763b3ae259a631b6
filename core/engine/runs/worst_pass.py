"""Builds the passes that a run could miss, simulates their few seconds, and keeps the strongest.

docs/trust.md has the method. Built passes always use the fast engine, and the peak of the traffic curve.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.timing import DENSEST_COUNTED_HITS
from core.engine.runs.aiming import Aimer, Aims
from core.physics.geometry import norm
from core.types import Complexes, Document, Ints, Progress

MOST_GROUPS = 16
WARM_UP_STEPS = 1000
_WARM_UP_PASSES = 2
"""Both on average: a warm-up has from half to one and a half times as many."""
_ON_AXIS, _AT_EDGE = 0.4, 0.2
"""Shares of the first passes; the rest are scattered round the beam."""
_WIDEST_OFFSET_RAD = math.radians(60)
_MOST_HALF_STEPS = 500
_ROUNDS, _LEADERS, _VARIANTS = 7, 6, 6
REFINING_PASSES = _ROUNDS * _LEADERS * _VARIANTS


@dataclass(frozen=True)
class BuiltPass:
    epfd: float
    satellite: int
    off_axis_deg: float
    time_s: float
    """When the constellation has this phase."""
    node_shift_deg: float
    """Of the shell that was aimed."""


@dataclass(frozen=True)
class Search:
    worst: BuiltPass
    passes: int
    ceiling: float
    """The most that any history of held links could give at these passes; 0 if it was not asked for."""

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(**{**document, "worst": BuiltPass(**document["worst"])})


def group_count(simulation: Simulation) -> int:
    """Each shell is searched by itself, unless there are very many."""
    return min(len(simulation.shells), MOST_GROUPS)


def search(simulation: Simulation, group: int, passes: int, with_ceiling: bool, progress: Progress) -> Search:
    builder, random = _Builder(simulation, with_ceiling), np.random.default_rng([simulation.settings.seed, group])
    shells = np.array_split(np.arange(len(simulation.shells)), group_count(simulation))[group]
    satellites = np.flatnonzero(np.isin(simulation.shell_of_satellite, shells))
    total, built = passes + REFINING_PASSES, list[BuiltPass]()

    def build(aims: Aims) -> None:
        for one in builder.build(aims):
            built.append(one)
            progress(len(built) / total)

    aims = builder.aimer.choose(satellites, _first_offsets_rad(simulation, shells, passes, random), random)
    build(aims)
    for round_number in range(_ROUNDS):
        variants = np.repeat(aims[np.argsort([-one.epfd for one in built], kind="stable")[:_LEADERS]], _VARIANTS)
        scatter_rad = (np.abs(variants["offset_rad"]) / 2 + builder.beamwidth_rad) * 0.5**round_number
        variants["offset_rad"] += scatter_rad * (
            random.normal(size=len(variants)) + 1j * random.normal(size=len(variants))
        )
        build(variants)
        aims = np.concatenate([aims, variants])
    return Search(max(built, key=lambda one: one.epfd), len(built), builder.ceiling)


def _first_offsets_rad(simulation: Simulation, shells: Ints, count: int, random: np.random.Generator) -> Complexes:
    """On the axis; just outside the exclusion zone, north and south; and scattered at every scale."""
    nearest_rad = min(math.radians(simulation.victim_pattern.beamwidth_deg) / 5, 0.01)
    sizes = np.exp(random.uniform(math.log(nearest_rad), math.log(_WIDEST_OFFSET_RAD), count))
    offsets: Complexes = sizes * np.exp(2j * np.pi * random.random(count))
    on_axis, at_edge = int(count * _ON_AXIS), int(count * _AT_EDGE)
    offsets[:on_axis] = 0
    own_station = np.argmin(norm(simulation.stations.position_km - simulation.victim_km))
    edge_rad = np.radians(simulation.avoidance_deg[own_station, shells].min())
    beyond = (1 + 0.2 * random.random(at_edge) ** 2) * random.choice([-1j, 1j], at_edge)
    if edge_rad > 0:
        offsets[on_axis : on_axis + at_edge] = edge_rad * beyond
    return offsets


class _Builder:
    def __init__(self, simulation: Simulation, with_ceiling: bool) -> None:
        from core.engine.fast.beams.engine import Fast  # Numba is slow to import, and the API never needs it
        from core.engine.fast.beams.histories import Histories

        self.simulation, self.aimer = simulation, Aimer(simulation)
        self.histories, self.ceiling = Histories(simulation) if with_ceiling else None, 0.0
        self.beamwidth_rad = math.radians(simulation.victim_pattern.beamwidth_deg)
        self.engine = Fast(simulation.at_peak_traffic(simulation.timing.beam_crossing_s / DENSEST_COUNTED_HITS))
        warm_up_step_s = _WARM_UP_PASSES * simulation.longest_pass_s / WARM_UP_STEPS
        self.coarse = Fast(simulation.at_peak_traffic(warm_up_step_s)) if simulation.tracking.remembers else None

    def build(self, aims: Aims) -> Iterator[BuiltPass]:
        crossings, step_s = self.aimer.crossings(aims), self.engine.simulation.timing.step_s
        beamwidths = np.maximum(1.5, np.abs(aims["offset_rad"]) / 4 / self.beamwidth_rad)
        halves = np.minimum(DENSEST_COUNTED_HITS * beamwidths, _MOST_HALF_STEPS).astype(np.int64).tolist()
        shells = self.simulation.shell_of_satellite[aims["satellite"]]
        histories = (WARM_UP_STEPS * (0.5 + aims["history"])).astype(np.int64).tolist()
        for shell, time_s, shift_rad, half, history in zip(
            shells, crossings.time_s, crossings.node_shift_rad, halves, histories, strict=True
        ):
            first = round(time_s / step_s) - half
            self.engine.restart(shell, shift_rad)
            if self.coarse:
                end = math.floor(first * step_s / self.coarse.simulation.timing.step_s) + 1
                self.coarse.restart(shell, shift_rad)
                self.coarse.warm_up(end - history, end)
                self.engine.work.links[:] = self.coarse.work.links
            peaks = self.engine.samples(first, first + 2 * half + 1).peaks
            if self.histories:
                self.ceiling = max(
                    self.ceiling, float(self.histories.ceilings(np.array([first + half]), self.engine).epfd[0])
                )
            top = int(np.argmax(peaks.epfd))
            yield BuiltPass(
                float(peaks.epfd[top]),
                int(peaks.satellite[top]),
                float(peaks.off_axis_deg[top]),
                int(peaks.step[top]) * step_s,
                math.degrees(shift_rad),
            )
