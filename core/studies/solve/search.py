"""Closes in on the value at which a noisy margin, which need not be monotonic, begins to comply.

A scan finds the failing side. The gap between the first passing value and the one before it then shrinks, by
interpolation or else by halves, with each trial only as precise as the gap calls for.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias

from core.studies.common.margins import FINER, Aim, Answer

SCAN, MOST_TRIALS = 5, 40
FINEST_DB = 0.05
_ROUGH_SPAN_DB, _SPAN_SHARE, _LOOSE_DB = 6, 8, 2.0
_SLOPE_TOLERANCES = 4
_NOISE_DB = 0.1

Ask: TypeAlias = Callable[[Sequence[float], Aim], list[Answer]]


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    tolerance: float
    is_whole: bool

    def rounded(self, value: float) -> float:
        digits = 0 if self.is_whole else 1 - math.floor(math.log10(self.tolerance))
        value = min(max(round(value, digits), self.low), self.high)
        return round(value) if self.is_whole else value

    def spread(self, count: int) -> list[float]:
        inner = [self.rounded(self.low + (self.high - self.low) * at / (count - 1)) for at in range(1, count - 1)]
        return list(dict.fromkeys([self.low, *inner, self.high]))


@dataclass(frozen=True)
class Tried:
    value: float
    answer: Answer
    is_final: bool
    """Whether more samples would not be spent on it."""
    excess_db: float | None
    """Of its margin over that wanted, less any part of its interval that is one-sided, as at a peak."""
    passes: bool

    @property
    def looks_passing(self) -> bool:
        return self.passes if self.is_final else (self.excess_db or 0) > 0


class Search:
    def __init__(self, span: Range, margin_db: float, precision_db: float, ask: Ask, is_exact: bool = False) -> None:
        """`is_exact` if every answer follows from one, so that the interval's low end is itself what is solved for."""
        self._span, self._margin_db, self._precision_db, self._ask = span, margin_db, precision_db, ask
        self._is_exact, self._count = is_exact, 0
        self._tried: dict[float, Tried] = {}
        self.side: Literal["low", "high"] = "low"

    @property
    def trials(self) -> list[Tried]:
        return sorted(self._tried.values(), key=lambda each: each.value)

    def run(self) -> tuple[Tried | None, Tried | None]:
        """The passing trial nearest the failing side, and the one before it."""
        self._try(self._span.spread(SCAN), None)
        if not any(each.looks_passing for each in self.trials):
            self._try([x for x in self._span.spread(2 * SCAN - 1) if x not in self._tried], None)
        low, high = self.trials[0], self.trials[-1]
        self.side = "low" if _mildness(low) <= _mildness(high) else "high"
        gaps: list[float] = []
        while True:
            good, bad = self._bracket()
            if good is None:
                hopeful = [each for each in self.trials if not each.is_final and each.excess_db is not None]
                if not hopeful:
                    return None, None
                self._try([max(hopeful, key=_mildness).value], self._precision_db)
            elif bad and self._count < MOST_TRIALS and (value := self._between(good, bad, gaps)) is not None:
                gaps.append(abs(good.value - bad.value))
                self._try([value], self._precision_for(good, bad))
            elif open_ends := [each for each in (good, bad) if each and not each.is_final]:
                self._try([open_ends[0].value], self._finest_db())
            else:
                return good, bad

    def _bracket(self) -> tuple[Tried | None, Tried | None]:
        ordered = self.trials[:: 1 if self.side == "low" else -1]
        at = next((at for at, each in enumerate(ordered) if each.looks_passing), None)
        return (None, None) if at is None else (ordered[at], ordered[at - 1] if at else None)

    def _between(self, good: Tried, bad: Tried, gaps: list[float]) -> float | None:
        """None if they are near enough. A value that is merely undecided must be nearer, so the next surely fails."""
        tolerance, gap = self._span.tolerance, abs(good.value - bad.value)
        if gap <= tolerance * (1 + 1e-9) / (
            2 if bad.is_final and (bad.excess_db or 0) >= 0 and bad.excess_db is not None else 1
        ):
            return None
        if good.is_final and bad.is_final and not self._is_exact and is_flat(good, bad):
            return None
        share = 0.5
        is_slow = len(gaps) > 2 and gap > gaps[-3] / 3
        if (
            good.excess_db is not None
            and bad.excess_db is not None
            and bad.excess_db < 0 < good.excess_db
            and not is_slow
        ):
            share, aside = bad.excess_db / (bad.excess_db - good.excess_db), tolerance / 2 / gap
            share = min(max(share + math.copysign(aside, 0.5 - share), min(2 * aside, 0.5)), max(1 - 2 * aside, 0.5))
        for each in (share, 0.5):
            if (value := self._span.rounded(bad.value + each * (good.value - bad.value))) not in self._tried:
                return value
        return None

    def _precision_for(self, good: Tried, bad: Tried) -> float | None:
        if good.excess_db is None or bad.excess_db is None or good.excess_db - bad.excess_db > _ROUGH_SPAN_DB:
            return None
        return max(round((good.excess_db - bad.excess_db) / _SPAN_SHARE, 2), self._finest_db())

    def _finest_db(self) -> float:
        """What half a tolerance changes the margin by, from trials that are not too close together."""
        good, _ = self._bracket()
        known = [each for each in self.trials if each.excess_db is not None]
        reach = _SLOPE_TOLERANCES * self._span.tolerance
        if good is None or len(known) < 2:
            return self._precision_db
        before = next((x for x in known[::-1] if x.value <= good.value - reach), known[0])
        after = next((x for x in known if x.value >= good.value + reach), known[-1])
        slope = abs((after.excess_db or 0) - (before.excess_db or 0)) / max(after.value - before.value, reach)
        return round(min(max(slope * self._span.tolerance / 2, self._precision_db / FINER), self._precision_db), 2)

    def _try(self, values: Sequence[float], finest_db: float | None) -> None:
        is_finest = finest_db is not None and finest_db <= self._finest_db()
        aim = Aim(None if finest_db is None else max(_LOOSE_DB, finest_db), finest_db, self._margin_db)
        for value, answer in zip(values, self._ask(values, aim), strict=True):
            passes = answer.passes_by(self._margin_db) and not answer.is_rough
            high_db = answer.worst_margin_interval_db[1]
            fails = high_db is not None and high_db < self._margin_db - _NOISE_DB * answer.is_rough
            is_open = answer.is_sampled and not self._is_exact and not (passes or fails or is_finest)
            self._tried[value] = Tried(value, answer, not is_open, self._excess_db(answer), passes)
            self._count += 1

    def _excess_db(self, answer: Answer) -> float | None:
        margin_db, (low_db, high_db) = answer.worst_margin_db, answer.worst_margin_interval_db
        if margin_db is None or low_db is None:
            return None if margin_db is None else margin_db - self._margin_db
        both_ways_db = (
            0 if self._is_exact else min(margin_db - low_db, math.inf if high_db is None else high_db - margin_db)
        )
        return low_db + both_ways_db - self._margin_db


def is_flat(good: Tried, bad: Tried) -> bool:
    """Whether their margins are too alike for the finest sampling to find a boundary between them."""
    return good.excess_db is not None and bad.excess_db is not None and 0 <= good.excess_db - bad.excess_db < FINEST_DB


def _mildness(tried: Tried) -> tuple[bool, float]:
    """An end with no margin, as with no signal, is not the failing one unless the other passes."""
    return tried.looks_passing, math.inf if tried.excess_db is None else tried.excess_db


def is_monotonic(trials: Sequence[Tried]) -> bool:
    """Unless margins surely rise between two values and surely fall between two others."""
    spans_db = [
        (low_db, high_db)
        for each in trials
        if (margin_db := each.answer.worst_margin_db) is not None
        for low_db, high_db in [[margin_db if x is None else x for x in each.answer.worst_margin_interval_db]]
    ]
    pairs = list(combinations(spans_db, 2))
    rises, falls = (any(pair[at][0] > pair[1 - at][1] + _NOISE_DB for pair in pairs) for at in (1, 0))
    return not (rises and falls)
