"""Cuts the steps that are wanted into the blocks that a kernel takes in turn."""

import math

import numpy as np

from core.engine.common.viewing import Viewing
from core.engine.fast.common.records import NO_OUTPUT, PLANNED, Records
from core.types import Floats, Ints


class Planner:
    def __init__(self, viewing: Viewing, block_steps: int) -> None:
        self._gso, self._step_s, self._steps = viewing.gso, viewing.timing.step_s, block_steps
        self._steady = None if viewing.gso.satellite_inclination_deg else viewing.gso.boresight(np.zeros(1))

    def onwards(self, first: int, end: int, output: bool = True) -> Records:
        """These steps, with the links as they stand."""
        firsts = np.arange(first, end, self._steps)
        return self._plan(firsts, end, firsts - first if output else np.full(len(firsts), NO_OUTPUT))

    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Records:
        """So many steps from each of `firsts`. Each tile starts with no links at its step of `links_from`."""
        warm_ups = -((links_from - firsts) // self._steps)
        counts = warm_ups + math.ceil(steps / self._steps)
        tile = np.repeat(np.arange(len(firsts)), counts)
        place = np.arange(len(tile)) - (np.cumsum(counts) - counts)[tile]
        offset = (place - warm_ups[tile]) * self._steps
        wanted = firsts[tile] + offset
        ends = np.minimum(wanted + self._steps, firsts[tile] + steps)
        starts = np.where(offset < 0, NO_OUTPUT, tile * steps + offset)
        plan = self._plan(np.maximum(wanted, links_from[tile]), ends, starts)
        plan["fresh"] = place == 0
        return plan

    def _plan(self, firsts: Ints, ends: Ints | int, starts: Ints) -> Records:
        plan = np.zeros(len(firsts), PLANNED)
        plan["first"], plan["steps"], plan["start"] = firsts, np.minimum(ends - firsts, self._steps), starts
        if self._steady is None:
            plan["boresight"][starts != NO_OUTPUT] = self._boresights(firsts[starts != NO_OUTPUT])
        else:
            plan["boresight"][:, 0] = self._steady
        return plan

    def _boresights(self, firsts: Ints) -> Floats:
        """The parabola through the victim's boresight at each block's middle and just beyond its ends."""
        middles, half = firsts + (self._steps - 1) / 2, self._steps / 2
        before, middle, after = (self._gso.boresight((middles + shift) * self._step_s) for shift in (-half, 0, half))
        return np.stack([middle, (after - before) / (2 * half), (after - 2 * middle + before) / (2 * half**2)], axis=1)
