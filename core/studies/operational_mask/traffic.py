"""Brings traffic back into a busy-hour distribution (S.1592 Annex 2 §2.4), and joins it to the direct one."""

from collections.abc import Sequence

import numpy as np

from core.statistics.distributions import BINS_PER_DB, Distribution

_MOMENTS_AN_HOUR = 3600


class TrafficSpread:
    """The share of the day that the traffic spends at each depth below its peak, in 0.01 dB."""

    def __init__(self, hourly: Sequence[float]) -> None:
        hours = (np.arange(24 * _MOMENTS_AN_HOUR) + 0.5) / _MOMENTS_AN_HOUR
        shares = np.interp(hours, np.arange(24), hourly, period=24) / (max(hourly) or 1)  # eq. (31)
        depths = np.round(-10 * BINS_PER_DB * np.log10(np.maximum(shares[shares > 0], 1e-10))).astype(np.int64)
        self._moments, self._day = np.bincount(depths, minlength=1), len(hours)

    def convolve(self, busy: Distribution) -> Distribution:
        """The hour of the day is taken as independent of the geometry. Counts above a level round up."""
        if not busy.counts.size:
            return busy
        moments = np.convolve(busy.counts.astype(np.float64), self._moments[::-1])  # whole numbers, so sums are exact
        above = np.ceil(np.append(np.cumsum(moments[::-1])[::-1], 0) / self._day).astype(np.int64)
        return Distribution.from_counts_above(busy.samples, busy.first_bin - len(self._moments), above)


def splice(upper: Distribution, lower: Distribution, level_db: float) -> Distribution:
    """`upper` from this level up, and `lower` below it."""
    top = max([round(level_db * BINS_PER_DB), *upper.bins[-1:]])
    bins = np.arange(min([top, *lower.bins[:1], round(level_db * BINS_PER_DB)]) - 2, top + 1)
    above = np.where(bins >= round(level_db * BINS_PER_DB) - 1, upper.count_above(bins), lower.count_above(bins))
    return Distribution.from_counts_above(lower.samples, int(bins[0]), np.maximum.accumulate(above[::-1])[::-1])
