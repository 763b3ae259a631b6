import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.statistics.distributions import Distribution, exact

LEVELS = st.lists(st.one_of(st.none(), st.floats(-260, -120)), min_size=1, max_size=200)


def of(levels_db, weights=None):
    distribution = Distribution()
    distribution.add(np.array([0 if db is None else 10 ** (db / 10) for db in levels_db], float), weights)
    return distribution


@given(LEVELS, st.sampled_from([90, 50, 10, 1, 0.5, 0]))
def test_the_level_exceeded_is_the_k_plus_first_largest_rounded_up(levels_db, percent):
    ranked = sorted(levels_db, key=lambda db: -math.inf if db is None else db, reverse=True)
    expected = ranked[math.floor(len(ranked) * exact(percent) / 100)]
    found = of(levels_db).level_exceeded_db(exact(percent))
    assert found is None if expected is None else -1e-9 <= found - expected <= 0.01 + 1e-9


def test_a_rank_is_not_lost_to_binary_rounding():
    distribution = of([-150.005] + [-200.005] * 999)
    assert 1000 * (100 - 99.9) / 100 < 1
    assert distribution.level_exceeded_db(Fraction(100) - exact(99.9)) == -200


@given(LEVELS, LEVELS)
def test_parts_add_up_to_the_whole(first, second):
    merged = Distribution.from_document(of(first).document())
    merged.merge(of(second))
    assert merged.document() == of(first + second).document()


@given(st.lists(st.integers(-20_000, -19_000), min_size=1, max_size=50))
def test_the_cdf_counts_samples_above_each_tenth_of_a_db(hundredths):
    levels_db = np.array(hundredths) / 100 - 0.005
    grid_db, percents = of([*levels_db, None]).cdf()
    assert np.diff(grid_db) == pytest.approx(0.1)
    assert percents == pytest.approx([100 * (levels_db > db).sum() / (len(levels_db) + 1) for db in grid_db])
    assert (percents[0], percents[-1]) == (pytest.approx(100 * len(levels_db) / (len(levels_db) + 1)), 0)


def test_a_weight_counts_as_that_many_samples():
    assert of([-170, None, -180], np.array([3, 2, 1])).document() == of([-170] * 3 + [None] * 2 + [-180]).document()


@pytest.mark.parametrize("power", [np.nan, np.inf, -1e-20])
def test_an_impossible_level_stops_the_run(power):
    with pytest.raises(ArithmeticError):
        Distribution().add(np.array([1e-18, power]))
