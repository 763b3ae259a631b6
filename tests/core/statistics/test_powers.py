import math
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.statistics.powers import Powers, every_pair, pairs_by_window


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_windows_agree_with_every_pair_far_into_the_tail(seed):
    random, curves = np.random.default_rng(seed), []
    for _ in range(2):
        levels_db = np.sort(random.uniform(0, random.uniform(1, 60), 300)) + random.uniform(-220, -190)
        shares = np.geomspace(1, 1e-9, 300)
        curves.append(Powers.merged(10 ** (levels_db / 10), shares / shares.sum()))
    quick, plain = Powers.merged(*pairs_by_window(*curves, 100)), Powers.merged(*every_pair(*curves))
    assert quick.power @ quick.shares == pytest.approx(plain.power @ plain.shares, rel=1e-9, abs=0)
    for share in np.geomspace(0.9, 1e-17, 30):
        assert abs(10 * math.log10(quick.reached(share) / plain.reached(share))) < 0.025


def test_many_weak_terms_do_not_drift():
    """Each adds 0.004 dB, which rounding at each fold would lose."""
    strong, weak = (Powers(np.array([power]), np.ones(1)) for power in (1e-16, 1e-19))
    assert reduce(Powers.plus, [weak] * 200, strong).distribution().max_db == round(10 * math.log10(1.2e-16), 2)
