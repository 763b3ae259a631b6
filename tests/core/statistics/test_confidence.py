"""Confidence intervals and counts of passes, on series whose truth is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2, norm

from core.statistics.confidence import Band
from core.statistics.distributions import Excursions
from core.studies.common.interface import share_done
from tests.core.statistics.test_distributions import of


def percents_at(band, level_db):
    index = np.searchsorted(band.levels_db, level_db)
    return band.low_percent[index], band.high_percent[index]


@pytest.mark.parametrize("events", [0, 1, 3, 10])
def test_rare_like_events_get_the_exact_poisson_interval(events):
    """Garwood's interval, for events of 20 samples each in 400 blocks."""
    quiet, hit = of([-200.005], np.array([10_000])), of([-200.005, -160.005], np.array([9980, 20]))
    band = Band.resampled([hit] * events + [quiet] * (400 - events), -160, lambda depth_db: 20 + 0 * depth_db)
    low, high = (percent / 100 * 400 * 10_000 / 20 for percent in percents_at(band, -170))
    assert low == pytest.approx(chi2.ppf(0.025, 2 * events) / 2 if events else 0, rel=0.15, abs=0.02)
    assert high == pytest.approx(chi2.ppf(0.975, 2 * events + 2) / 2, rel=0.1)


@pytest.mark.parametrize("percent", [50, 10, 1, 0.1])
def test_the_interval_covers_the_true_level_of_a_strongly_correlated_series(percent):
    """Each normal level stands for 50 samples, so an interval that took samples as independent would cover 22 %."""
    random, true_db, covered = np.random.default_rng(1), -180 + 2 * norm.isf(percent / 100), 0
    for _ in range(100):
        blocks = [of(random.normal(-180, 2, 100), np.full(100, 50)) for _ in range(32)]
        low_db, high_db = Band.resampled(blocks, -170, lambda depth_db: 50 + 0 * depth_db).interval_db(percent)
        covered += low_db <= true_db <= high_db
        assert high_db - low_db < 0.4 / (percent / 100) ** 0.4
    assert covered >= 90


@given(st.lists(st.sampled_from([None, -180, -175, -170, -160]), min_size=1, max_size=40), st.data())
def test_passes_are_counted_as_a_plain_loop_counts_them_wherever_the_run_is_cut(levels_db, data):
    peaks = np.array([0 if db is None else 10 ** ((db - 0.005) / 10) for db in levels_db], float)
    passes = Excursions()
    for piece in np.split(peaks, sorted(data.draw(st.sets(st.integers(0, len(peaks)), max_size=4)))):
        part = Excursions()
        if piece.size:
            part.add(piece)
        passes.merge(Excursions.from_document(part.document()))
    for level_db in (-180, -175, -170, -160, -150):
        above = [db is not None and db >= level_db for db in levels_db]
        assert passes.reaching(level_db) == sum(
            now and not before for before, now in zip([False, *above], above, strict=False)
        )


def test_progress_leaves_the_last_of_the_bar_for_further_parts():
    assert [share_done(done_s, 10, 10, 0) for done_s in (0, 5, 10)] == [0, 0.5, 0.999]
    assert [share_done(done_s, 110, 10, 100) for done_s in (5, 10, 60)] == pytest.approx([0.35, 0.7, 0.85])
