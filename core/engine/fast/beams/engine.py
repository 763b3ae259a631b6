"""The `fast` method, as the rest of the study sees it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Peaks, Samples
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.beams.blocks import simulate
from core.engine.fast.beams.setup import build_model, build_work
from core.engine.fast.common.records import PEAK, SEGMENT, Output
from core.engine.fast.common.sky import Boresights
from core.types import Floats

_STEPS_AT_ONCE = 2**16
_PAIR_BLOCKS_AT_ONCE = 10**8
"""Stations × satellites × blocks: keeps one call short, so that progress and cancelling stay prompt."""

_model_of = lru_cache(maxsize=2)(build_model)


class Fast:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.model = _model_of(simulation)
        self._planes = self.model.planes
        self.block_steps = int(self.model.rules[0]["block_steps"])
        self.work = build_work(simulation, self.block_steps)
        self._beam = Boresights(simulation, self.block_steps)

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
        boresights, nothing = self._beam.by_block(first, end), np.zeros((0, 1), np.int64)
        output = Output(np.zeros(end - first), nothing, nothing, np.zeros(len(boresights), PEAK))
        simulate(self.model, self.work, first, boresights, output)

    def samples(self, first: int, end: int) -> Samples:
        boresights = self._beam.by_block(first, end)
        links_before, shape = self.work.links.copy(), (end - first, self.simulation.tracking.diversity)
        while True:
            peaks = np.zeros(len(boresights), PEAK)
            output = Output(np.zeros(end - first), np.full(shape, NO_SATELLITE), np.zeros(shape, np.int64), peaks)
            room = self._simulate(first, boresights, output)
            if not room:
                break
            segments, unfinished = np.zeros(2 * room, SEGMENT), np.zeros(2 * room, np.int64)
            self.work = self.work._replace(links=links_before.copy(), segments=segments, unfinished=unfinished)
        off_axis_deg = np.degrees(2 * np.arcsin(np.minimum(peaks["off_axis_chord"] / 2, 1)))
        return Samples(
            end=end,
            epfd=output.epfd,
            weights=None,
            serving=output.serving,
            separation_deg=output.separation_deg,
            peaks=Peaks(peaks["step"], peaks["epfd"], peaks["satellite"], off_axis_deg),
        )

    def _simulate(self, first: int, boresights: Floats, output: Output) -> int:
        return simulate(self.model, self.work, first, boresights, output)
