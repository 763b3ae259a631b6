"""The draws of start times."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.sharing.timeline import Timeline

LIFE_S, DAY_S = 315_576_000, 86_400


@pytest.mark.parametrize("keeps_the_hour", [False, True])
def test_starts_are_even_over_the_life_and_over_any_period(keeps_the_hour):
    """Each harmonic of n even phases has a mean of about 1/√n, and is over four times that once in nine million."""
    count = 8640
    starts_s = Timeline(10, 3, LIFE_S, keeps_the_hour=keeps_the_hour).starts_s(range(count))
    assert 0 <= starts_s.min() < starts_s.max() < LIFE_S
    for period_s in (LIFE_S, LIFE_S / count, DAY_S, 86_164.09, 2 * 86_164.09, 6143.7, 365.25 * DAY_S):
        harmonics = np.exp(1j * math.tau * np.outer(np.arange(1, 21), starts_s / period_s)).mean(axis=1)
        assert np.abs(harmonics).max() < 4 / math.sqrt(count), period_s


@settings(max_examples=25)
@given(st.integers(1, 50), st.integers(0, 999), st.booleans(), st.booleans())
def test_times_do_not_depend_on_where_a_run_is_cut(stretch, cut, unbroken, keeps_the_hour):
    timeline = Timeline(200, stretch, LIFE_S, 5, unbroken, keeps_the_hour)
    whole = timeline.times_s(range(1000))
    assert timeline.times_s(range(cut, 1000)).tolist() == whole[cut:].tolist()
    assert np.diff(whole)[np.arange(1, 1000) % stretch > 0] == pytest.approx(200)
    if unbroken or keeps_the_hour:
        assert whole % DAY_S == pytest.approx(200 * np.arange(1000) % DAY_S)
