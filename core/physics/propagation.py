"""Free space, apertures and noise."""

import math

from core.physics.constants import BOLTZMANN_J_K
from core.physics.units import to_db, wavelength_m


def spreading_db(distance_km: float) -> float:
    """10 log(4π d²), with d in metres."""
    return to_db(4 * math.pi * (1000 * distance_km) ** 2)


def isotropic_aperture_dbm2(frequency_ghz: float) -> float:
    """10 log(λ² / 4π)."""
    return to_db(wavelength_m(frequency_ghz) ** 2 / (4 * math.pi))


def free_space_loss_db(distance_km: float, frequency_ghz: float) -> float:
    return spreading_db(distance_km) - isotropic_aperture_dbm2(frequency_ghz)


def free_space_distance_km(loss_db: float, frequency_ghz: float) -> float:
    return math.pow(10, (loss_db - free_space_loss_db(1, frequency_ghz)) / 20)


def noise_dbw_hz(temperature_k: float) -> float:
    """10 log(kT)."""
    return to_db(BOLTZMANN_J_K * temperature_k)
