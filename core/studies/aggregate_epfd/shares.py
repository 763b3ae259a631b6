"""Each system's part in an excess. No source gives a rule for sharing one out: these figures inform a meeting."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from core.limits.limit import Limit
from core.limits.verdicts import judge
from core.physics.units import from_db
from core.statistics.distributions import BINS_PER_DB
from core.statistics.powers import SILENCE, Powers
from core.studies.aggregate_epfd.rounds import Found
from core.studies.aggregate_epfd.sums import truncated_peak

_MOST_CUT_DB = 100
_SAMPLED_PER_DB, _SPARE_DB = 10, 0.05
"""Sampled curves are added in coarser bins here, and a back-off then keeps half of one to spare."""
_ROWS_AT_ONCE = 200


class _Place(NamedTuple):
    """Of a system in the sum."""

    term: int
    part: Powers
    """Its term, with the time scaled by the system's share of that term's power."""
    backed_off: Callable[[float], Powers]
    """The strong side of its term, with the system lowered by so many dB."""


class Shares:
    def __init__(self, found: Found) -> None:
        self._found, self._terms = found, found.total.terms
        self._is_exact = all(term.is_exact for term in self._terms)
        self._per_db = BINS_PER_DB if self._is_exact else _SAMPLED_PER_DB

    @cached_property
    def _places(self) -> list[_Place]:
        found, together, places = self._found, self._found.together, {}
        jointly = list(found.heard) if together else []
        apart = [index for index in found.spreads if index not in jointly]
        for term, index in enumerate(apart, start=bool(jointly)):
            _, middle, high = found.spreads[index]
            places[index] = _Place(term, middle, partial(_lowered, self._coarse(high)))
        for at, index in enumerate(jointly):
            assert together
            places[index] = _Place(0, together.part_in_the_sum(at), partial(self._jointly_lowered, at))
        return [places[index] for index in found.spreads]

    def _jointly_lowered(self, at: int, cut_db: float) -> Powers:
        assert self._found.together
        return self._found.together.backed_off(at, cut_db).times(from_db(min(self._found.precision_db, 1)))

    def _coarse(self, curve: Powers) -> Powers:
        return curve.coarser(self._per_db).ending_at(curve.top)

    def _without_each(self, curves: Sequence[Powers]) -> list[Powers]:
        add, coarse = partial(Powers.plus, per_db=self._per_db), [each.coarser(self._per_db) for each in curves]
        before, after = (list(accumulate(way[:-1], add, initial=SILENCE)) for way in (coarse, coarse[::-1]))
        return [add(*pair) for pair in zip(before, after[::-1], strict=True)]

    def of_excess(self, level_db: float) -> list[float]:
        """The mean of each system's power over the sum, while the sum is above this level."""
        rests = self._without_each([term.middle for term in self._terms])
        pairs = [(place.part.coarser(self._per_db), rests[place.term]) for place in self._places]
        highest = max(part.top + rest.top for part, rest in pairs)
        least = min(from_db(level_db) * (1 + 1e-9), highest * (1 - 1e-9))  # coarse bins can hide a slight excess
        amounts = [_amount_above(part, rest, least) for part, rest in pairs]
        return [round(amount / sum(amounts), 6) for amount in amounts]

    def sole_back_offs_db(self, limits: Sequence[Limit]) -> list[float | None]:
        """For each system, the least cut at which the strong side of the band passes."""
        highs = [term.high for term in self._terms]
        rests, cuts = self._without_each(highs), range(_MOST_CUT_DB * self._per_db + 1)

        def complies(place: _Place, cut: int) -> bool:
            own = place.backed_off(cut / self._per_db)
            terms = [own if term == place.term else high for term, high in enumerate(highs)]
            return self._passes(rests[place.term].plus(own, self._per_db), terms, limits)

        return [
            bisect_left(cuts, True, key=partial(complies, place)) / self._per_db if complies(place, cuts[-1]) else None
            for place in self._places
        ]

    def _passes(self, total: Powers, terms: Sequence[Powers], limits: Sequence[Limit]) -> bool:
        peak = truncated_peak(total, terms, self._found.total.truncation)
        spare = 1 if self._is_exact else from_db(_SPARE_DB)
        for limit in limits:
            distribution = (total if limit.allowance else total.ending_at(peak)).times(spare).distribution(upwards=True)
            evidence = self._found.total.support.evidence(distribution, None, distribution.max_db)
            if (judge(limit, evidence).worst_margin_db or 0) < 0:
                return False
        return True


def _lowered(curve: Powers, cut_db: float) -> Powers:
    return curve.times(from_db(-cut_db))


def _amount_above(part: Powers, rest: Powers, least: float) -> float:
    others, shares, amount = np.append(0, rest.power), np.append(rest.silent, rest.shares), 0.0
    for first in range(0, len(part.power), _ROWS_AT_ONCE):
        own, own_shares = (column[first : first + _ROWS_AT_ONCE, None] for column in (part.power, part.shares))
        total = own + others
        amount += float((own / total * (total > least) * own_shares * shares).sum())
    return amount
