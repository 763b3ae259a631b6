"""How far a distribution from one run can be trusted.

Neighbouring samples are far from independent, so whole blocks of time are resampled. docs/trust.md has the method.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from core.statistics.distributions import BINS_PER_DB, Distribution, Shares
from core.types import Floats

Interval: TypeAlias = tuple[float | None, float | None]
"""Levels in dB; None is no signal."""

CONFIDENCE = 0.95
RESAMPLES = 1000
_STRIDE_BINS = 5


@dataclass(frozen=True)
class Band:
    """At each level, 0.05 dB apart, an interval for the percentage of time above it."""

    levels_db: Floats
    low_percent: Floats
    high_percent: Floats

    @classmethod
    def resampled(
        cls, blocks: Sequence[Distribution], ceiling_db: float, pass_samples: Callable[[Floats], Floats]
    ) -> Self:
        """No level is thought to exceed `ceiling_db`. A pass that reaches it spends `pass_samples(depth_db)` near it.

        Blocks get exponential weights (the Bayesian bootstrap). The upper end also gets one imagined block, as bad
        as the worst seen and holding at least that pass, since a rare event may not have happened yet. For a count
        of like events this is the exact Poisson interval.
        """
        top = round(ceiling_db * BINS_PER_DB)
        bottom = min((block.first_bin for block in blocks if block.counts.size), default=top) - 1
        bins = np.arange(bottom // _STRIDE_BINS * _STRIDE_BINS, top + _STRIDE_BINS, _STRIDE_BINS)
        above = np.array([block.count_above(bins) for block in blocks], np.float64)
        sizes = np.array([block.samples for block in blocks], np.float64)
        unseen = np.ceil(pass_samples(np.maximum(top - bins, 0) / BINS_PER_DB)) * (bins < top)
        imagined = np.minimum(np.maximum(above.max(axis=0), unseen), sizes.max())

        # Whole-number weights keep every sum exact, so the result is the same on any number of threads.
        weights = np.ceil(1024 * np.random.default_rng(0).exponential(size=(len(blocks) + 1, RESAMPLES)))
        extra, weights = weights[0], weights[1:]
        counts, totals = above.T @ weights, sizes @ weights
        tail = round(RESAMPLES * (1 - CONFIDENCE) / 2)
        low = np.partition(counts / totals, tail - 1, axis=1)[:, tail - 1]
        high = np.partition((counts + np.outer(imagined, extra)) / (totals + sizes.max() * extra), -tail, axis=1)[
            :, -tail
        ]
        return cls(bins / BINS_PER_DB, 100 * low, 100 * high)

    def at(self, levels_db: Floats) -> tuple[Floats, Floats]:
        return np.interp(levels_db, self.levels_db, self.low_percent), np.interp(
            levels_db, self.levels_db, self.high_percent
        )

    def sides(self) -> tuple[Shares, Shares]:
        """The weakest and the strongest distribution within it."""
        bins = np.round(self.levels_db * BINS_PER_DB).astype(np.int64)
        low, high = (-np.diff(side, append=0) / 100 for side in (self.low_percent, self.high_percent))
        tops = np.append(bins[1:], bins[-1] + 1)
        return Shares(bins[low > 0] + 1, low[low > 0]), Shares(tops[high > 0], high[high > 0])

    def interval_db(self, percent_exceeded: float) -> Interval:
        """For the level exceeded for this percentage of the time, rounded outwards."""
        surely_above = np.flatnonzero(self.low_percent > percent_exceeded)
        perhaps_above = np.flatnonzero(self.high_percent > percent_exceeded)
        low_db = float(self.levels_db[surely_above[-1]]) if surely_above.size else None
        return low_db, float(self.levels_db[perhaps_above[-1] + 1]) if perhaps_above.size else None
