"""Propagation mode (1) over an inland path (zone A2), as Radio Regulations Appendix 7 has it from 790 MHz to 60 GHz."""

import math
from dataclasses import dataclass

MAX_DISTANCE_KM = 375.0


def gas_db_km(frequency_ghz: float, vapour_g_m3: float) -> float:
    """Dry air and water vapour."""
    f = frequency_ghz
    dry = (0.00719 + 6.09 / (f**2 + 0.227) + 4.81 / ((f - 57) ** 2 + 1.5)) * f**2 / 1000 if f <= 56.77 else 10
    return dry + (0.05 + 0.0021 * vapour_g_m3 + 3.6 / ((f - 22.2) ** 2 + 8.5)) * f**2 * vapour_g_m3 / 10_000


@dataclass(frozen=True)
class InlandPath:
    """From a receiving earth station. Losses are those not exceeded for `percent` of the year."""

    frequency_ghz: float
    latitude_deg: float
    percent: float
    horizon_elevation_deg: float = 0
    horizon_distance_km: float = 0.5
    coast_distance_km: float = math.inf
    corrected: bool = True
    """Whether to add the correction that coordination with the fixed service allows."""

    @property
    def _reduced_latitude_deg(self) -> float:
        return max(abs(self.latitude_deg) - 1.8, 0)

    @property
    def anomalous_percent(self) -> float:
        """βe."""
        return math.pow(10, 1.67 - 0.015 * self._reduced_latitude_deg) if self._reduced_latitude_deg <= 70 else 4.17

    @property
    def min_distance_km(self) -> float:
        f, beta = self.frequency_ghz, self.anomalous_percent
        if f < 40:
            return 100 + (beta - f) / 2
        return ((54 - f) * (80 + beta / 2) + 10 * (f - 40)) / 14 if f < 54 else 10

    @property
    def shielding_db(self) -> float:
        """Ah."""
        f, theta = self.frequency_ghz, self.horizon_elevation_deg
        if theta < 0:
            loss_db = 3 * (math.sqrt(f + 1) - 0.0001 * f - 1.0487) * max(theta, -0.5)
        else:
            far = 15 * (1 - math.exp((0.5 - self.horizon_distance_km) / 5)) * (1 - math.exp(-theta * math.cbrt(f)))
            loss_db = 20 * math.log10(1 + 4.5 * theta * math.sqrt(f)) + theta * math.cbrt(f) + far
        return min(max(loss_db, -10), 30 + theta)

    def correction_db(self, distance_km: float) -> float:
        most_db = 25 if self.frequency_ghz <= 4.2 else 0.8659 * 25 * (1.7781 - math.log10(self.frequency_ghz))
        along = (distance_km - self.min_distance_km) / (MAX_DISTANCE_KM - self.min_distance_km)
        return self.corrected * most_db * _tau(distance_km) * along

    def ducting_db(self, distance_km: float) -> float:
        f, d, tau, latitude_deg = self.frequency_ghz, distance_km, _tau(distance_km), self._reduced_latitude_deg
        mu1 = min(1, (10 ** (-d / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2)
        mu2 = min(1, (2.48e-4 * d**2) ** max(-3.4, -0.6 - 8.5e-9 * d**3.1 * tau))
        mu4 = mu1 ** (-0.935 + 0.0176 * latitude_deg if latitude_deg <= 70 else 0.3)
        beta = self.anomalous_percent * mu1 * mu2 * mu4
        b = math.log10(beta)
        gamma = 1.076 * (2.0058 - b) ** -1.012 * math.exp(-(9.51 - 4.8 * b + 0.198 * b**2) * 1e-6 * d**1.13)
        coupling_db = 122.43 + 16.5 * math.log10(f) + self.shielding_db - 6 / (1 + self.coast_distance_km)
        time_db = (1.2 + 0.0037 * d) * math.log10(self.percent / beta) + 12 * math.pow(self.percent / beta, gamma)
        return coupling_db + (0.05 * math.cbrt(f) + gas_db_km(f, 7.5)) * d + time_db + self.correction_db(d)

    def troposcatter_db(self, distance_km: float) -> float:
        f, d, latitude_deg = self.frequency_ghz, distance_km, self.latitude_deg
        refractivity = 330 + 62.6 * math.exp(-(((latitude_deg - 2) / 32.7) ** 2))
        fixed_db = 187.36 + 10 * self.horizon_elevation_deg + 25 * math.log10(f) - 2.5 * math.log10(f / 2) ** 2
        climate_db = 0.15 * refractivity + 10.1 * math.pow(math.log10(50 / self.percent), 0.7)
        db_km = 5.73e-4 * (112 - 15 * math.cos(math.radians(2 * latitude_deg))) + gas_db_km(f, 3)
        return fixed_db - climate_db + 20 * math.log10(d) + db_km * d + self.correction_db(d)

    def loss_db(self, distance_km: float) -> float:
        return min(self.ducting_db(distance_km), self.troposcatter_db(distance_km))

    def trial_distances_km(self) -> list[float]:
        """From the least distance in steps of 1 km, and then the greatest."""
        steps = math.ceil(MAX_DISTANCE_KM - self.min_distance_km)
        return [*(self.min_distance_km + step for step in range(steps)), MAX_DISTANCE_KM]


def _tau(distance_km: float) -> float:
    return 1 - math.exp(-4.12e-4 * math.pow(distance_km, 2.41))
