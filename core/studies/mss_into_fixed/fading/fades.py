"""The distribution of a hop's fades, and a series drawn from it (M.1319 §2.2, step 1b)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.statistics.distributions import BINS_PER_DB
from core.types import Floats

_QUANTILES, _EXACT_TAIL = 2**16, 2**8


@dataclass(frozen=True)
class FadeCurve:
    """The percentage of time for which each depth, 0.01 dB apart, is exceeded. A negative depth is an enhancement."""

    first_bin: int
    percents: Floats
    """It falls from 100 to 0."""

    @classmethod
    def closed(cls, first_bin: int, percents: Floats) -> Self:
        """Whatever lies beyond either end is put at that end."""
        return cls(first_bin - 1, np.minimum.accumulate(np.concatenate([[100], percents[:-1], [0]])))

    @property
    def depths_db(self) -> Floats:
        return (self.first_bin + np.arange(len(self.percents))) / BINS_PER_DB

    def percent_exceeded(self, depth_db: Floats) -> Floats:
        return np.interp(depth_db, self.depths_db, self.percents)

    @cached_property
    def _rising(self) -> tuple[Floats, Floats]:
        return self.percents[::-1] / 100, 10 ** (self.depths_db[::-1] / 10)

    @cached_property
    def _quantiles(self) -> Floats:
        return np.interp((np.arange(_QUANTILES) + 0.5) / _QUANTILES, *self._rising)

    def losses(self, draws: Floats) -> Floats:
        """The fade, as a power ratio, that is exceeded for each share of the time. A table serves all but the tails."""
        places = (draws * _QUANTILES).astype(np.int64)
        losses: Floats = self._quantiles[places]
        tails = np.flatnonzero((places < _EXACT_TAIL) | (places >= _QUANTILES - _EXACT_TAIL))
        losses[tails] = np.interp(draws[tails], *self._rising)
        return losses
