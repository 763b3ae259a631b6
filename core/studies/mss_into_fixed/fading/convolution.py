"""What follows from a hop's distribution of I/N and its fading, taken as independent."""

import numpy as np

from core.statistics.distributions import BINS_PER_DB, Distribution
from core.studies.mss_into_fixed.fading.fades import FadeCurve
from core.types import Floats

_NOMINAL_SAMPLES = 10**8


def _noise_rises(i_n: Distribution) -> tuple[Floats, Floats]:
    """Each 10 log(1 + I/N) that occurs, and its share of the time."""
    ratios = np.append(0, 10 ** ((i_n.bins - 0.5) / BINS_PER_DB / 10))
    return 10 * np.log10(1 + ratios), np.append(i_n.samples - i_n.counts.sum(), i_n.counts) / i_n.samples


def convolved(i_n: Distribution, fades: FadeCurve, c_n_db: float) -> Distribution:
    """(N+I)/C on one hop with no fade drawn, as the sum of two levels in dB (M.1319 §2.2, Note 4)."""
    rises_db, shares = _noise_rises(i_n)
    bins = np.round((rises_db - c_n_db) * BINS_PER_DB).astype(np.int64)
    masses = np.convolve(np.bincount(bins - bins.min(), shares), -np.diff(fades.percents) / 100)
    above = np.round(_NOMINAL_SAMPLES * np.cumsum(masses[::-1])[::-1]).astype(np.int64)
    return Distribution.from_counts_above(_NOMINAL_SAMPLES, int(bins.min()) + fades.first_bin, np.append(above, 0))


def fdp_at_margin_percent(i_n: Distribution, fades: FadeCurve, margin_db: float) -> float | None:
    """The growth in outage time for this fade margin (F.1108). None if there is no outage without interference."""
    rises_db, shares = _noise_rises(i_n)
    outages = fades.percent_exceeded(margin_db - rises_db)
    return max(100 * float((shares * outages).sum() / outages[0] - 1), 0) if outages[0] > 0 else None
