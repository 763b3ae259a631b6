"""Brings traffic back into a busy-hour distribution (S.1592 Annex 2 §2.4), and joins it to the direct one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.limits.verdicts import Evidence
from core.statistics.confidence import Band
from core.statistics.distributions import BINS_PER_DB, Distribution
from core.types import Floats

_MOMENTS_AN_HOUR = 3600
_ROUNDED_AWAY_DB = 0.05
"""On average, by S.1503's bins. A band is kept unrounded."""


class TrafficSpread:
    """The share of the day that the traffic spends at each depth below its peak, in 0.01 dB."""

    def __init__(self, hourly: Sequence[float]) -> None:
        hours = (np.arange(24 * _MOMENTS_AN_HOUR) + 0.5) / _MOMENTS_AN_HOUR
        shares = np.interp(hours, np.arange(24), hourly, period=24) / (max(hourly) or 1)  # eq. (31)
        depths = np.round(-10 * BINS_PER_DB * np.log10(np.maximum(shares[shares > 0], 1e-10))).astype(np.int64)
        self._moments, self._day = np.bincount(depths, minlength=1), len(hours)

    def spread(self, busy: Evidence) -> Evidence:
        """Both ends of the band are convolved like the distribution, which can only widen it."""
        if busy.band is None or self._moments[0] == self._day:
            return busy
        levels_db = (
            np.arange(
                round(busy.band.levels_db[0] * BINS_PER_DB) - len(self._moments),
                round(busy.band.levels_db[-1] * BINS_PER_DB) + 1,
            )
            / BINS_PER_DB
        )
        padded = (np.pad(side, (0, len(self._moments) - 1)) for side in busy.band.at(levels_db))
        low, high = (np.correlate(side, self._moments / self._day) for side in padded)
        return replace(busy, distribution=self.convolve(busy.distribution), band=Band(levels_db, low, high))

    def convolve(self, busy: Distribution) -> Distribution:
        """The hour of the day is taken as independent of the geometry. Counts above a level round up."""
        if not busy.counts.size:
            return busy
        moments = np.convolve(busy.counts.astype(np.float64), self._moments[::-1])
        above = np.ceil(np.append(np.cumsum(moments[::-1])[::-1], 0) / self._day).astype(np.int64)
        return Distribution.from_counts_above(busy.samples, busy.first_bin - len(self._moments), above)


def joined(upper: Evidence, direct: Evidence, level_db: float) -> Evidence:
    """The direct simulation, or from this level up `upper` wherever that is higher."""
    if not upper.distribution.counts.size:
        return direct
    worst_db = max(db for db in (upper.distribution.max_db, direct.worst_pass_db) if db is not None)
    from_bin, samples = round(level_db * BINS_PER_DB) - 1, direct.distribution.samples
    top = max(from_bin, round(worst_db * BINS_PER_DB))
    bins = np.arange(min([from_bin, *direct.distribution.bins[:1]]) - 2, top + 2)

    def higher(ours: Floats, theirs: Floats) -> Floats:
        return np.maximum.accumulate(np.maximum(np.where(bins >= from_bin, ours, 0), theirs)[::-1])[::-1]

    scaled = np.ceil(upper.distribution.count_above(bins) * (samples / upper.distribution.samples))
    above = higher(np.minimum(scaled, samples), direct.distribution.count_above(bins).astype(np.float64))
    levels_db, nothing = bins / BINS_PER_DB, (np.zeros(len(bins)), np.zeros(len(bins)))
    ours = upper.band.at(levels_db + _ROUNDED_AWAY_DB) if upper.band else nothing
    low, high = (
        higher(*pair) for pair in zip(ours, direct.band.at(levels_db) if direct.band else nothing, strict=True)
    )
    distribution = Distribution.from_counts_above(samples, int(bins[0]), above.astype(np.int64))
    return replace(
        direct, distribution=distribution, band=Band(levels_db, low, high * (bins < top)), worst_pass_db=worst_db
    )
