"""Distributions of power, and that of the sum of independent ones.

Each entry keeps the mean power of what fell into it, and is never moved to a grid, so a sum does not drift however many
terms it has. There is no transform: the time above a level is exact to about 1e-15 of itself, however rare.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from core.statistics.distributions import BINS_PER_DB, Distribution, Shares
from core.types import Floats, Ints

WHOLE = 10**12
"""The count that stands for all the time, in a `Distribution`."""
_MOST_PAIRS = 60_000
_FAINTEST, _ALL_THE_TIME = 1e-100, 1 - 1e-11
_ON_THE_EDGE = 1e-6


@dataclass(frozen=True)
class Powers:
    power: Floats
    """Linear, above 0, and rising."""
    shares: Floats
    """Of the time. For the rest of it there is no signal."""

    @classmethod
    def of(cls, curve: Shares) -> Self:
        return cls(10 ** (curve.bins / (10 * BINS_PER_DB)), curve.shares / max(curve.shares.sum(), 1))

    @classmethod
    def merged(cls, power: Floats, shares: Floats, per_db: int = BINS_PER_DB) -> Self:
        """In any order. Entries that round to the same level become one."""
        power, shares = power[shares > _FAINTEST], shares[shares > _FAINTEST]
        if not power.size:
            return cls(power, shares)
        bins = _bins(power, per_db)
        totals, moments = _gathered(bins - bins.min(), power, shares, 0)
        return cls(moments[totals > 0] / totals[totals > 0], totals[totals > 0])

    @cached_property
    def silent(self) -> float:
        heard = float(self.shares.sum())
        return 1 - heard if heard < _ALL_THE_TIME else 0

    @property
    def top(self) -> float:
        return float(self.power[-1]) if self.power.size else 0

    def reached(self, share: float) -> float:
        """The highest power that is reached for at least this share of the time; 0 if only silence is."""
        enough = np.flatnonzero(np.cumsum(self.shares[::-1])[::-1] >= share * (1 - 1e-9))
        return float(self.power[enough[-1]]) if enough.size else 0

    def times(self, gain: float) -> Self:
        return type(self)(self.power * gain, self.shares)

    def coarser(self, per_db: int) -> Self:
        return self.merged(self.power, self.shares, per_db)

    def ending_at(self, top: float) -> Self:
        """With all that is higher brought down to this power, and the least of shares there in any case."""
        if not top:
            return self
        return type(self)(np.append(np.minimum(self.power, top), top), np.append(self.shares, 2 * _FAINTEST))

    def plus(self, other: Self, per_db: int = BINS_PER_DB) -> Self:
        """The sum with an independent power."""
        is_small = self.power.size * other.power.size <= _MOST_PAIRS
        power, shares = every_pair(self, other) if is_small else pairs_by_window(self, other, per_db)
        return self.merged(
            np.concatenate([power, self.power, other.power]),
            np.concatenate([shares, self.shares * other.silent, other.shares * self.silent]),
            per_db,
        )

    def distribution(self, upwards: bool = False) -> Distribution:
        """In the nearest bins, or in those that do not understate it. The highest level always keeps a count."""
        if not self.power.size:
            return Distribution(WHOLE)
        places = 10 * BINS_PER_DB * np.log10(self.power)
        bins = (np.ceil(places - _ON_THE_EDGE) if upwards else np.round(places)).astype(np.int64)
        reaching = np.cumsum(np.bincount(bins - bins.min(), self.shares)[::-1])[::-1]
        counts = np.clip(np.round(WHOLE * reaching), 1, WHOLE).astype(np.int64)
        if not self.silent:
            counts[counts == counts[0]] = WHOLE
        return Distribution.from_counts_above(WHOLE, int(bins.min()) - 1, np.append(counts, 0))


SILENCE = Powers(np.zeros(0), np.zeros(0))


def every_pair(one: Powers, other: Powers) -> tuple[Floats, Floats]:
    """The powers and shares of the time for which both are heard."""
    return np.add.outer(one.power, other.power).ravel(), np.outer(one.shares, other.shares).ravel()


def pairs_by_window(one: Powers, other: Powers, per_db: int) -> tuple[Floats, Floats]:
    """Like `every_pair`, but gathered into bins.

    The weaker of a pair lifts the stronger by 3 dB at most. All the levels that lift it by the same number of bins lie
    side by side, so each such window is one difference of running sums.
    """
    bins = [_bins(each.power, per_db) for each in (one, other)]
    first = min(each[0] for each in bins)
    count = int(max(each[-1] for each in bins) - first) + 1
    tables = [_gathered(own - first, x.power, x.shares, count) for own, x in zip(bins, (one, other), strict=True)]
    lifts = _bins(1 + 10 ** (-np.arange(count) / (10 * per_db)), per_db)
    edges = [0, *(1 + np.flatnonzero(np.diff(lifts))).tolist(), count]
    shares, moments = np.zeros((2, count + lifts[0]))
    for strong, weak in ((0, 1), (1, 0)):
        own_shares, own_moments = tables[strong]
        from_top = [np.pad(np.append(np.cumsum(x[::-1])[::-1], 0), (count, 0), "edge") for x in tables[weak]]
        (low, high), (weak_low, weak_high) = ((bins[at][[0, -1]] - first).tolist() for at in (strong, weak))
        for near, far in pairwise(edges):
            near = max(near, strong)  # equal bins are paired once
            start, end = max(low, weak_low + near), min(high + 1, weak_high + far)
            if start < end and near < far:
                lower, upper = (slice(count + 1 + start - gap, count + 1 + end - gap) for gap in (far, near))
                share, moment = (sums[lower] - sums[upper] for sums in from_top)
                own, lifted = slice(start, end), slice(start + lifts[near], end + lifts[near])
                shares[lifted] += own_shares[own] * share
                moments[lifted] += own_moments[own] * share + own_shares[own] * moment
    heard = np.flatnonzero(shares > _FAINTEST)
    least, most = (10 ** ((first + heard + side) / (10 * per_db)) for side in (-1.01, 1.01))
    return np.clip(moments[heard] / shares[heard], least, most), shares[heard]


def _bins(power: Floats, per_db: int) -> Ints:
    bins: Ints = np.round(10 * per_db * np.log10(power)).astype(np.int64)
    return bins


def _gathered(places: Ints, power: Floats, shares: Floats, count: int) -> tuple[Floats, Floats]:
    """By place: the share of the time, and that times the mean power."""
    totals, moments = (np.bincount(places, x, count).astype(np.float64, copy=False) for x in (shares, shares * power))
    return totals, moments
