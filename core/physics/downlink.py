"""A GSO downlink in rain and steady interference. Ratios I/N are linear, and N is the noise of a clear sky."""

from dataclasses import dataclass

import numpy as np

from core.physics.rain import LEAST_PERCENT, MOST_PERCENT, RainPath
from core.physics.units import from_db
from core.types import Floats

RAIN_TEMPERATURE_K = 275
"""The mean radiating temperature of P.618 §3."""
S2131_LOWEST_DB = -8.9
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_ON_THE_THRESHOLD = 1e-12
"""A ratio that equals a threshold meets it, however it was rounded."""


def s2131_efficiency(ratio_db: Floats) -> Floats:
    """bit/s/Hz at this C/(N+I) (S.2131 eq. 3)."""
    x = ratio_db
    return np.select(
        [x < S2131_LOWEST_DB, x < -2.5, x < 0, x < 25.02],
        [0, 0.376643 + 0.030337 * x, 0.5933 + 0.1415 * x + 0.0096 * x**2, 0.5933 + 0.1388 * x + 0.003 * x**2],
        5.944,
    )


@dataclass(frozen=True)
class Downlink:
    clear_sky_c_n_db: float
    threshold_db: float
    rain: RainPath | None
    interference_fades: bool
    sky_noise: float
    """What the deepest fade adds to the noise, as a share of it."""
    outage_stops_throughput: bool
    modes: tuple[tuple[float, float], ...] = ()
    """Each mode's least C/(N+I) in dB and its efficiency, both rising. With none, S.2131's curve is used."""

    def ratio_db(self, fade_db: Floats, i_n: Floats) -> Floats:
        """C/(N+I)."""
        passed = 10 ** (-fade_db / 10)
        noise = 1 + self.sky_noise * (1 - passed) + i_n * (passed if self.interference_fades else 1)
        ratio_db: Floats = self.clear_sky_c_n_db - fade_db - 10 * np.log10(noise)
        return ratio_db

    def fade_margin_db(self, ratio_db: float, i_n: Floats) -> Floats:
        """The fade that brings C/(N+I) down to this: `ratio_db` solved for it. Negative if a clear sky is below it."""
        carrier = from_db(self.clear_sky_c_n_db - ratio_db) + self.sky_noise
        faded, steady = (i_n, 0 * i_n) if self.interference_fades else (0 * i_n, i_n)
        margin_db: Floats = 10 * np.log10(np.maximum((carrier - faded) / (1 + self.sky_noise + steady), 1e-30))
        return margin_db

    def percent_below(self, ratio_db: float, i_n: Floats) -> Floats:
        """The time for which C/(N+I) is below this."""
        margin_db = self.fade_margin_db(ratio_db, i_n)
        return np.where(margin_db < -_ON_THE_THRESHOLD, 100.0, self.rain.percent_deeper(margin_db) if self.rain else 0)

    def unavailability_percent(self, i_n: Floats) -> Floats:
        return self.percent_below(self.threshold_db, i_n)

    def mean_efficiency(self, i_n: Floats) -> Floats:
        """Over the year, in bit/s/Hz."""
        floor_db = self.threshold_db if self.outage_stops_throughput else -np.inf
        if not self.modes:
            return self._mean_of_s2131(max(floor_db, S2131_LOWEST_DB), i_n)
        mean, before = np.zeros(len(i_n)), 0.0
        for least_db, efficiency in self.modes:
            mean += (efficiency - before) * (1 - self.percent_below(max(least_db, floor_db), i_n) / 100)
            before = efficiency
        return mean

    def _mean_of_s2131(self, floor_db: float, i_n: Floats) -> Floats:
        """The dry time; the fades that leave the link above its floor, by quadrature in log p; and the fade held."""
        lost = self.percent_below(floor_db, i_n)
        dry: Floats = (lost < 100) * s2131_efficiency(self.ratio_db(np.zeros(1), i_n))
        if self.rain is None:
            return dry
        span = np.log(MOST_PERCENT / np.clip(lost, LEAST_PERCENT, MOST_PERCENT))
        percents = MOST_PERCENT * np.exp(-np.outer(span, (_NODES + 1) / 2))
        wet = s2131_efficiency(self.ratio_db(self.rain.fade_db(percents), i_n[:, None])) * percents
        held = (lost == 0) * s2131_efficiency(self.ratio_db(self.rain.fade_db(np.array([LEAST_PERCENT])), i_n))
        mean: Floats = ((100 - MOST_PERCENT) * dry + span / 2 * (wet * _WEIGHTS).sum(1) + LEAST_PERCENT * held) / 100
        return mean
