"""Rain on a slant path: ITU-R P.838-3 and P.618-13 §2.2.1.1. Percentages are of an average year."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.types import Floats

LEAST_PERCENT, MOST_PERCENT = 0.001, 5.0
"""The range of P.618's step 10."""
P838_RANGE_GHZ, P618_HIGHEST_GHZ = (1, 1000), 55
_EFFECTIVE_RADIUS_KM = 8500
_TABULATED = 2000


class _Fit(NamedTuple):
    heights: tuple[float, ...]
    centres: tuple[float, ...]
    widths: tuple[float, ...]
    slope: float
    constant: float

    def at(self, frequency_ghz: float) -> float:
        """P.838 eq. (2) and (3)."""
        x = math.log10(frequency_ghz)
        bells = zip(self.heights, self.centres, self.widths, strict=True)
        return sum(a * math.exp(-(((x - b) / c) ** 2)) for a, b, c in bells) + self.slope * x + self.constant


_LOG_K_H = _Fit(
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    -0.18961,
    0.71147,
)
_LOG_K_V = _Fit(
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    -0.16398,
    0.63297,
)
_ALPHA_H = _Fit(
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    0.67849,
    -1.95537,
)
_ALPHA_V = _Fit(
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    -0.053739,
    0.83433,
)


def coefficients(frequency_ghz: float, elevation_deg: float, tilt_deg: float) -> tuple[float, float]:
    """k and α, by which rain of R mm/h takes k R^α dB/km (P.838 eq. 4 and 5)."""
    k_h, k_v = (10 ** fit.at(frequency_ghz) for fit in (_LOG_K_H, _LOG_K_V))
    h, v = k_h * _ALPHA_H.at(frequency_ghz), k_v * _ALPHA_V.at(frequency_ghz)
    lean = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    k = (k_h + k_v + (k_h - k_v) * lean) / 2
    return k, (h + v + (h - v) * lean) / (2 * k)


@dataclass(frozen=True)
class RainPath:
    frequency_ghz: float
    latitude_deg: float
    elevation_deg: float
    tilt_deg: float
    rate_mm_h: float
    """Exceeded for 0.01 %. Above 0."""
    depth_km: float
    """The rain's height above the station. Above 0."""

    def attenuation_db(self, percent: Floats) -> Floats:
        """Exceeded for this percentage of the time (step 10)."""
        sine = math.sin(math.radians(self.elevation_deg))
        is_low = self._tropical_deg > 0 and self.elevation_deg < 25
        beta = np.where(percent < 1, 0.005 * self._tropical_deg + is_low * (1.8 - 4.25 * sine), 0)
        power = 0.655 + 0.033 * np.log(percent) - 0.045 * math.log(self._reference_db) - beta * (1 - percent) * sine
        attenuation_db: Floats = self._reference_db * (percent / 0.01) ** -power
        return attenuation_db

    def fade_db(self, percent: Floats) -> Floats:
        """Like `attenuation_db`, but held beyond its range, and where the formula turns over in very deep fades."""
        return np.interp(-np.log(percent), *self._table)

    def percent_deeper(self, fade_db: Floats) -> Floats:
        """Than each fade of 0 dB or more. It is dry for 95 % of the time, and no fade passes that of 0.001 %."""
        rarities, fades_db = self._table
        return np.where(fade_db < fades_db[-1], np.exp(-np.interp(fade_db, fades_db, rarities)), 0)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        percents = np.geomspace(MOST_PERCENT, LEAST_PERCENT, _TABULATED)
        return -np.log(percents), np.maximum.accumulate(self.attenuation_db(percents))

    @property
    def _tropical_deg(self) -> float:
        """χ."""
        return max(36 - abs(self.latitude_deg), 0)

    @cached_property
    def _reference_db(self) -> float:
        """Exceeded for 0.01 % (steps 2 to 9)."""
        depth_km, frequency_ghz, elevation = self.depth_km, self.frequency_ghz, math.radians(self.elevation_deg)
        sine, cosine = math.sin(elevation), math.cos(elevation)
        curved_sine = (math.sqrt(sine**2 + 2 * depth_km / _EFFECTIVE_RADIUS_KM) + sine) / 2
        ground_km = depth_km / (sine if self.elevation_deg >= 5 else curved_sine) * cosine
        k, alpha = coefficients(frequency_ghz, self.elevation_deg, self.tilt_deg)
        db_km: float = k * self.rate_mm_h**alpha
        cell_km = ground_km / (
            1 + 0.78 * math.sqrt(ground_km * db_km / frequency_ghz) - 0.38 * (1 - math.exp(-2 * ground_km))
        )
        path_km = cell_km / cosine if math.atan2(depth_km, cell_km) > elevation else depth_km / sine
        steepness = 31 * (1 - math.exp(-self.elevation_deg / (1 + self._tropical_deg)))
        vertical = 1 + math.sqrt(sine) * (steepness * math.sqrt(path_km * db_km) / frequency_ghz**2 - 0.45)
        return db_km * path_km / vertical
