"""The `fast` method, as the rest of the study sees it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from core.epfd.fast.blocks import simulate
from core.epfd.fast.records import PEAK, SEGMENT, Output
from core.epfd.fast.setup import build_model, build_work
from core.epfd.samples import Peaks, Samples
from core.epfd.simulation import Simulation
from core.epfd.thresholds import NO_SATELLITE
from core.types import Floats, Ints

_STEPS_AT_ONCE = 2**16
_PAIR_BLOCKS_AT_ONCE = 10**8
"""Stations × satellites × blocks: keeps one call short, so that progress and cancelling stay prompt."""

_model_of = lru_cache(maxsize=2)(build_model)


class Fast:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.model = _model_of(simulation)
        self._planes = self.model.planes
        self._steady_boresight = (
            None if simulation.gso.satellite_inclination_deg else simulation.gso.boresight(np.zeros(1))
        )
        self.block_steps = int(self.model.rules[0]["block_steps"])
        self.work = build_work(simulation, self.block_steps)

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

    def samples(self, first: int, end: int) -> Samples:
        boresights = self._boresights(np.arange(first, end, self.block_steps))
        links_before, shape = self.work.links.copy(), (end - first, self.simulation.tracking.diversity)
        while True:
            peaks = np.zeros(len(boresights), PEAK)
            output = Output(np.zeros(end - first), np.full(shape, NO_SATELLITE), np.zeros(shape, np.int64), peaks)
            room = simulate(self.model, self.work, first, boresights, output)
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

    def _boresights(self, block_starts: Ints) -> Floats:
        """By block, the parabola through the victim's boresight at its middle and just beyond its ends."""
        if self._steady_boresight is not None:
            boresights = np.zeros((len(block_starts), 3, 3))
            boresights[:, 0] = self._steady_boresight
            return boresights
        half = self.block_steps / 2
        middles, step_s = block_starts + (self.block_steps - 1) / 2, self.simulation.timing.step_s
        before, middle, after = (
            self.simulation.gso.boresight((middles + shift) * step_s) for shift in (-half, 0, half)
        )
        return np.stack([middle, (after - before) / (2 * half), (after - 2 * middle + before) / (2 * half**2)], axis=1)
