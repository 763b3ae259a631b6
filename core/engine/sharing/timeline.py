"""When in a system's life each step of a run is taken."""

import math
from dataclasses import dataclass

import numpy as np

from core.physics.constants import DAY_S
from core.types import Floats, Ints

_STREAM = 0x11FE
"""Keeps these draws apart from any others that come from the same seed."""


def uniform_draws(key: tuple[int, ...], steps: range) -> Floats:
    """The draws of these steps, whatever was drawn before: so the series does not depend on where a run is cut."""
    return np.random.Generator(np.random.PCG64(key).advance(steps.start)).random(len(steps))


@dataclass(frozen=True)
class Timeline:
    """Steps come in stretches. Each stretch starts at an independent draw, even over the life.

    The draws follow no grid, so they cannot keep step with a ground track or the day.
    """

    step_s: float
    stretch: int
    """Steps in a stretch."""
    life_s: float
    seed: int = 0
    unbroken: bool = False
    """For a run that has time for everything: each stretch follows the last, and the life starts again at its end."""
    keeps_the_hour: bool = False
    """Only the date is drawn, and the time of day runs on from stretch to stretch."""

    @property
    def stretch_s(self) -> float:
        return self.stretch * self.step_s

    def stretches(self, steps: range) -> range:
        """Those that hold these steps."""
        return range(steps.start // self.stretch, (steps.stop - 1) // self.stretch + 1)

    def starts_s(self, stretches: range) -> Floats:
        elapsed_s = np.arange(stretches.start, stretches.stop, dtype=np.float64) * self.stretch_s
        if self.unbroken:
            return elapsed_s % self.life_s
        draws = uniform_draws((self.seed, _STREAM), stretches)
        if not self.keeps_the_hour:
            return draws * max(self.life_s - self.stretch_s + self.step_s, 0)
        hours_s = elapsed_s % min(DAY_S, self.life_s)
        return hours_s + DAY_S * np.floor(draws * np.ceil((self.life_s - hours_s) / DAY_S))

    def times_s(self, steps: range, chosen: Ints | None = None) -> Floats:
        """Of each of these steps, or of those `chosen`, which are counted from the first of them."""
        stretches = self.stretches(steps)
        which, within = np.divmod(steps.start + (np.arange(len(steps)) if chosen is None else chosen), self.stretch)
        times_s: Floats = self.starts_s(stretches)[which - stretches.start] + within * self.step_s
        return times_s

    def stretch_count(self, steps: int) -> int:
        return 1 if self.unbroken else math.ceil(steps / self.stretch)
