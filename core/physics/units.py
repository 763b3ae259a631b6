"""Conversions between units."""

import math

from core.physics.constants import LIGHT_SPEED_M_S


def to_db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def from_db(level_db: float) -> float:
    return math.pow(10, level_db / 10)


def wavelength_m(frequency_ghz: float) -> float:
    return LIGHT_SPEED_M_S / (frequency_ghz * 1e9)
