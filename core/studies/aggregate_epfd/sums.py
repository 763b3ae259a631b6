"""The sum of independent terms as evidence, with its band and its truncated peak."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple, Self

import numpy as np

from core.limits.limit import Limit
from core.limits.verdicts import Evidence, JudgedLimit, judge
from core.physics.units import from_db
from core.statistics.confidence import Band
from core.statistics.distributions import BINS_PER_DB, Distribution, Excursions
from core.statistics.powers import WHOLE, Powers


class Spread(NamedTuple):
    """A distribution between the two sides of its 95 % band. For an exact one, all three are the same object."""

    low: Powers
    middle: Powers
    high: Powers

    @classmethod
    def of(cls, evidence: Evidence) -> Self:
        low, middle, high = map(Powers.of, evidence.curves())
        top_db = evidence.worst_pass_db
        return cls(low, middle, high if top_db is None else high.ending_at(max(from_db(top_db), middle.top)))

    @property
    def is_exact(self) -> bool:
        return self.low is self.middle is self.high

    def times(self, gain: float) -> Self:
        return type(self)(*([self.middle.times(gain)] * 3 if self.is_exact else [side.times(gain) for side in self]))


@dataclass(frozen=True)
class Support:
    """What the weakest of the runs behind a sum can support."""

    reference_bandwidth_khz: float
    distinct_samples: float = math.inf
    coarse_step: str | None = None

    def evidence(self, distribution: Distribution, band: Band | None, top_db: float | None) -> Evidence:
        beyond = "the systems' strongest passes, with peaks that may coincide, could reach"
        bandwidth_khz, distinct = self.reference_bandwidth_khz, self.distinct_samples
        return Evidence(distribution, band, Excursions(), top_db, bandwidth_khz, distinct, self.coarse_step, beyond)

    def of_spread(self, spread: Spread) -> Evidence:
        middle, (low, high) = spread.middle.distribution(), (x.distribution(upwards=True) for x in spread[::2])
        if middle.max_db is None:
            return self.evidence(middle, None, None)
        heard = [each for each in (low, middle, high) if each.counts.size]
        bins = np.arange(min(x.bins[0] for x in heard) - 1, max(x.bins[-1] for x in heard) + 1)
        lower, upper = (side.count_above(bins) / (WHOLE / 100) for side in (low, high))
        band = Band(bins / BINS_PER_DB, np.minimum(lower, upper), upper)
        return self.evidence(middle, band, max(middle.max_db, high.max_db or -math.inf))


def truncated_peak(total: Powers, terms: Sequence[Powers], share: float) -> float:
    """The highest sum that lasts for this share of the time; but at least any term's peak on the others' medians."""
    if not share:
        return sum(term.top for term in terms)
    medians = [term.reached(0.5) for term in terms]
    return max(total.reached(share), *(x.top + (sum(medians) - own) for x, own in zip(terms, medians, strict=True)))


class Sum:
    """Each side of its band is the sum of that side of every term's, as if all their errors lay the same way."""

    def __init__(self, terms: Sequence[Spread], truncation: float, support: Support) -> None:
        self.terms, self.truncation, self.support = terms, truncation, support
        sides = list(zip(*terms, strict=True))
        is_exact = all(term.is_exact for term in terms)
        totals = [reduce(Powers.plus, side) for side in (sides[1:2] if is_exact else sides)] * (3 if is_exact else 1)
        self._sides = list(zip(totals, sides, strict=True))

    def _ending(self, share: float) -> Evidence:
        spread = Spread(*(total.ending_at(truncated_peak(total, side, share)) for total, side in self._sides))
        return self.support.of_spread(spread)

    @cached_property
    def full(self) -> Evidence:
        return self._ending(0)

    @cached_property
    def truncated(self) -> Evidence:
        return self._ending(self.truncation)

    def judged(self, limits: Sequence[Limit]) -> list[JudgedLimit]:
        """What the epfd costs a link is never truncated."""
        return [judge(limit, self.full if limit.allowance else self.truncated) for limit in limits]
