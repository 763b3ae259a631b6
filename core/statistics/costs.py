"""The mean over time of something that rises with the level, and how much stronger every level could be."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.statistics.distributions import BINS_PER_DB, Shares
from core.types import Floats

LEAST_GAIN_DB, MOST_GAIN_DB = -500, 100
"""A gain stops at the second, since interference that is rare enough may cost little however strong it is."""
_NUDGE_BINS = 50


@dataclass(frozen=True, eq=False)
class Cost:
    """It is 0 with no signal and below the first bin, and stays as it is above the last."""

    first_bin: int
    last_bin: int
    at: Callable[[Floats], Floats]
    """Of levels in dB."""

    @cached_property
    def _table(self) -> Floats:
        return np.append(0, self.at(np.arange(self.first_bin, self.last_bin + 1) / BINS_PER_DB))

    def _terms(self, curve: Shares, gain_bins: int) -> Floats:
        terms: Floats = curve.shares * self._table.take(curve.bins + (gain_bins + 1 - self.first_bin), mode="clip")
        return terms

    def mean(self, curve: Shares) -> float:
        return float(self._terms(curve, 0).sum())

    def gain_db(self, curve: Shares, allowed: float) -> float:
        """The most that can be added to every level, with the mean still no more than this."""
        gains = range(LEAST_GAIN_DB * BINS_PER_DB, MOST_GAIN_DB * BINS_PER_DB + 1)
        count = bisect_right(gains, allowed * (1 + 1e-12), key=lambda gain: self._terms(curve, gain).sum())
        return gains[max(count - 1, 0)] / BINS_PER_DB

    def telling_percent(self, curve: Shares, gain_db: float) -> float:
        """With this gain, the percentage of time whose levels give half of what a little more would cost."""
        gain = round(gain_db * BINS_PER_DB)
        added = np.cumsum((self._terms(curve, gain + _NUDGE_BINS) - self._terms(curve, gain))[::-1])
        above = np.cumsum(curve.shares[::-1]) - curve.shares[::-1] / 2
        return 100 * float(above[np.argmax(added >= added[-1] / 2)] if added[-1] > 0 else above[-1] / 2)
