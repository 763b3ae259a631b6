"""The series of windows that a least tracking time brings (S.1503 D5.1.3), and their histograms."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.physics.orbits import Orbits
from core.statistics.distributions import BINS_PER_DB, Distribution
from core.types import Floats, Ints

_FLOOR_DB, _BINS_PER_DB = -300, 10
SERIES_BINS = 3300
"""Of 0.1 dB from `_FLOOR_DB` up. The first stands for no signal, and is not counted."""


@dataclass(frozen=True)
class Windows:
    steps: int
    """Nsw."""
    slide_steps: int
    """Nmsl: each series starts this much later than the one before."""

    @classmethod
    def of(cls, orbits: Orbits, duration_s: float, step_s: float) -> Self:
        slide_s = max(1, float(orbits.period_s.min()) / (100 * len(orbits)))
        return cls(max(1, math.floor(duration_s / step_s + 1e-9)), math.ceil(slide_s / step_s - 1e-9))

    @property
    def series(self) -> int:
        """Ntw."""
        return math.ceil(self.steps / self.slide_steps)


def series_bins(epfd: Floats) -> Ints:
    bins = np.floor((10 * np.log10(np.maximum(epfd, 1e-100)) - _FLOOR_DB) * _BINS_PER_DB)
    clipped: Ints = np.clip(bins, epfd > 0, SERIES_BINS - 1).astype(np.int64)
    return clipped


def envelope(counts: Ints, samples: int) -> Distribution:
    """At each level, the series that is above it for longest. Each sample is put at the top of its 0.1 dB."""
    at_or_above = np.cumsum(counts[:, ::-1], axis=1).max(axis=0)[::-1]
    above = np.append(np.repeat(at_or_above, BINS_PER_DB // _BINS_PER_DB), 0)
    return Distribution.from_counts_above(samples, _FLOOR_DB * BINS_PER_DB, above)
