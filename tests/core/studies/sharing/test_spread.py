"""Intervals from batches, against exact ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.statistics.distributions import Distribution
from core.studies.common.sharing.runs import Batches
from core.studies.common.sharing.spread import LevelCounter, LevelSpread, Spread, gamma_interval


@pytest.mark.parametrize("events", [0, 5, 30, 1000])
def test_a_count_of_like_events_gets_poissons_interval(events):
    (low,), (high,) = gamma_interval(np.array([events * 1.0]), np.array([events * 1.0]), 1, 0.95)
    exact = stats.chi2.ppf(0.025, 2 * events) / 2 if events else 0, stats.chi2.ppf(0.975, 2 * events + 2) / 2
    assert (low, high) == pytest.approx(exact, rel=0.01)


def test_steady_batches_get_students_interval():
    totals = np.random.default_rng(0).normal(1000, 1, 8)
    found = Spread.of(totals[:, None], np.ones(8)).percent_interval(0, 0.95)
    assert found == pytest.approx(
        [100 * x for x in stats.t.interval(0.95, 7, totals.mean(), stats.sem(totals))], abs=0.1
    )


@settings(max_examples=25)
@given(st.integers(1, 499), st.integers(1, 40))
def test_levels_counted_in_parts_are_those_of_the_whole(cut, alike):
    levels, merged, whole = np.random.default_rng(cut).lognormal(np.linspace(0, 3, 500)), LevelSpread(), Distribution()
    whole.add(levels)
    sizes, above = [], []
    for first, end in ((0, cut), (cut, 500)):
        batches = Batches.of({"first": first, "end": end}, 500, alike)
        counter = LevelCounter(len(batches))
        for start in range(first, end, 70):
            some = range(start, min(start + 70, end))
            counter.add(batches.holding(some), levels[some])
        merged.merge(LevelSpread.from_document(counter.spread().document()))
        sizes += batches.sizes().tolist()
        above += batches.sums(range(first, end), levels[first:end] > 10).tolist()
    assert merged.spread.sums[0].tolist() == whole.count_above(merged.bins).tolist()
    at_10_db = merged.at(np.array([1000]))
    assert at_10_db.sums[1:, 0].tolist() == [np.dot(above, above), np.dot(above, sizes)]
    assert (at_10_db.batches, at_10_db.size) == (len(sizes), 500)
