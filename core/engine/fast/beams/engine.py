"""The `fast` method, as the rest of the study sees it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Peaks, Samples, Terms
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.beams.blocks import simulate
from core.engine.fast.beams.setup import build_dishes, build_model, build_work
from core.engine.fast.common.plans import Planner
from core.engine.fast.common.records import NO_OUTPUT, PEAK, SEGMENT, Output, Records
from core.models.victim import Victim
from core.types import Ints

_STEPS_AT_ONCE = 2**16
_PAIR_BLOCKS_AT_ONCE = 10**8
"""Stations × satellites × blocks: keeps one call short, so that progress and cancelling stay prompt."""

_model_of = lru_cache(maxsize=4)(build_model)


class Fast:
    def __init__(self, simulation: Simulation, others: Sequence[Victim] = ()) -> None:
        """`others` differ from the simulation's victim only in their dish. Their samples come with its own."""
        self.simulation = simulation
        self.model = _model_of(simulation)
        self._planes, self._others = self.model.planes, build_dishes(self.model, others)
        self.block_steps = int(self.model.rules[0]["block_steps"])
        self.work = build_work(simulation, self.block_steps)
        self.planner = Planner(simulation, self.block_steps)

    def run(self, first: int, end: int) -> Iterator[Samples]:
        pairs = self.work.links.size * len(self.simulation.orbits)
        length = self.block_steps * max(1, min(_STEPS_AT_ONCE // self.block_steps, _PAIR_BLOCKS_AT_ONCE // pairs))
        for start in range(first, end, length):
            yield self.samples(start, min(start + length, end))

    def restart(self, shell: int, node_shift_rad: float) -> None:
        """Drops every link, and puts the nodes of one shell this far from where the scenario has them."""
        planes = self._planes.copy()
        planes["node"] += node_shift_rad * (planes["shell"] == shell)
        self.model = self.model._replace(planes=planes)
        self.work.links["satellite"] = NO_SATELLITE

    def warm_up(self, first: int, end: int) -> None:
        """Follows the held links through these steps, and works out no epfd."""
        plan, nothing = self.planner.onwards(first, end, output=False), np.zeros((0, 1), np.int64)
        output = Output(np.zeros(0), nothing, nothing, np.zeros(len(plan), PEAK))
        simulate(self.model, self.work, plan, output, self._others)

    def samples(self, first: int, end: int) -> Samples:
        return self._follow(self.planner.onwards(first, end), end - first)

    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Samples:
        return self._follow(self.planner.tiles(firsts, steps, links_from), len(firsts) * steps)

    def terms(self, step: int, links_from: int) -> Terms:
        """With no links at step `links_from`."""
        self.tiles(np.array([step]), 1, np.array([links_from]))
        segments = self.work.segments[: self.work.block[0]["segments"]]
        segments = segments[segments["value"] > 0]
        beams = segments["station"] - bool(len(self.model.spots))
        return Terms(self.work.tracks["satellite"][segments["track"]], beams, segments["value"])

    def _follow(self, plan: Records, steps: int) -> Samples:
        links_before, shape = self.work.links.copy(), (steps, self.simulation.tracking.diversity)
        while True:
            peaks = np.zeros(len(plan), PEAK)
            output = Output(np.zeros(steps), np.full(shape, NO_SATELLITE), np.zeros(shape, np.int64), peaks)
            count = len(self._others.rules)
            self._others = self._others._replace(epfd=np.zeros((count, steps)), peaks=np.tile(peaks, (count, 1)))
            room = self._simulate(plan, output)
            if not room:
                break
            segments, unfinished = np.zeros(2 * room, SEGMENT), np.zeros(2 * room, np.int64)
            self.work = self.work._replace(links=links_before.copy(), segments=segments, unfinished=unfinished)
        wanted = plan["start"] != NO_OUTPUT
        own = Samples(
            end=int(plan[-1]["first"] + plan[-1]["steps"]),
            epfd=output.epfd,
            weights=None,
            serving=output.serving,
            separation_deg=output.separation_deg,
            peaks=as_peaks(peaks[wanted]),
        )
        others = zip(self._others.epfd, self._others.peaks, strict=True)
        return replace(own, others=[replace(own, epfd=epfd, peaks=as_peaks(found[wanted])) for epfd, found in others])

    def _simulate(self, plan: Records, output: Output) -> int:
        return simulate(self.model, self.work, plan, output, self._others)


def as_peaks(peaks: Records) -> Peaks:
    off_axis_deg = np.degrees(2 * np.arcsin(np.minimum(peaks["off_axis_chord"] / 2, 1)))
    return Peaks(peaks["step"], peaks["epfd"], peaks["satellite"], off_axis_deg)
