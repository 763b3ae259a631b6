"""Multipath fading on a line-of-sight hop (ITU-R P.530 §2.3). Percentages are of the average worst month."""

import math

import numpy as np

from core.models.routes import Span
from core.physics.units import to_db
from core.types import Floats

MAX_OCCURRENCE_PERCENT = 2000
"""Beyond it, the distribution of §2.3.2 no longer falls with depth."""


def inclination_mrad(span: Span) -> float:
    return abs(span.heights_m[0] - span.heights_m[1]) / span.length_km


def geoclimatic_factor(gradient: float, roughness_m: float | None) -> float:
    """K of edition 17, from dN1: for the detailed method, or without the terrain's roughness for the quick one."""
    if roughness_m is None:
        return math.pow(10, -4.6 - 0.0027 * gradient)
    return math.pow(10, -4.4 - 0.0027 * gradient) * math.pow(10 + roughness_m, -0.46)


def occurrence_17_percent(span: Span, frequency_ghz: float, factor: float, quick: bool) -> float:
    """p0 of edition 17."""
    length, slope, height = (3.1, -1.29, -0.00089) if quick else (3.4, -1.03, -0.00076)
    path = math.pow(span.length_km, length) * math.pow(1 + inclination_mrad(span), slope)
    return factor * path * math.pow(frequency_ghz, 0.8) * math.pow(10, height * min(span.heights_m))


def occurrence_18_percent(span: Span, frequency_ghz: float, factor: float, dn75: float, terrain_m: float) -> float:
    """p0 of edition 18."""
    d, f = span.length_km, frequency_ghz
    clearance_m = sum(span.heights_m) / 2 - d**2 / 102 - terrain_m
    shadow = math.exp(min(-clearance_m / (2.5 * math.sqrt(d)), 100))
    subrefraction = min(math.pow(dn75 / 50, 1.8) * shadow, dn75 * math.pow(d, 1.5) * math.sqrt(f) / 24_730)
    geometry = 0.376 * math.tanh((clearance_m - 147) / 125) + 0.334 * math.pow(inclination_mrad(span), 0.39)
    exponent = min(17.85 * subrefraction - geometry - 0.00027 * min(span.heights_m), 100)
    return factor * math.pow(d, 3.51) * math.pow(f**2 + 13, 0.447) * math.pow(10, exponent)


def average_year_db(span: Span) -> float:
    """ΔG: how much rarer deep fades are over the year than in the worst month."""
    season = math.pow(abs(math.cos(math.radians(2 * span.latitude_deg))), 0.7)
    climate = math.log10(1.1 + season if abs(span.latitude_deg) <= 45 else 1.1 - season)
    path = 1.7 * math.log10(1 + inclination_mrad(span)) - 2.7 * math.log10(span.length_km)
    return min(10.8, 10.5 - 5.6 * climate + path)


def fade_percent(depth_db: Floats, occurrence_percent: float, year_db: float = 0) -> Floats:
    """For how long each depth of 0 dB or more is exceeded (§2.3.2)."""

    def stretch(a: Floats) -> Floats:
        return (1 + 0.3 * 10 ** (-a / 20)) * 10 ** (-0.016 * a)

    def shift(a: Floats) -> Floats:
        return 4.3 * (10 ** (-a / 20) + a / 800)

    knee_db, p0 = np.array(25 + 1.2 * math.log10(occurrence_percent)), occurrence_percent * 10 ** (-year_db / 10)
    knee_shape = -20 / knee_db * np.log10(-np.log1p(-p0 * 10 ** (-knee_db / 10) / 100))
    shape = 2 + stretch(depth_db) * ((knee_shape - 2) / stretch(knee_db) - shift(knee_db) + shift(depth_db))
    shallow = -100 * np.expm1(-(10 ** (-shape * depth_db / 20)))
    return np.where(depth_db >= knee_db, p0 * 10 ** (-depth_db / 10), shallow)


def enhancement_percent(rise_db: Floats, occurrence_percent: float, year_db: float = 0) -> Floats:
    """For how long each enhancement of 0 dB or more is exceeded (§2.3.3)."""
    offset = -1.7 + 0.2 * (to_db(occurrence_percent / 0.01) - year_db)
    at_ten = -4.1 * math.log10(-math.log1p(-(10 ** ((offset - 10) / 3.5)) / 58.21)) - 20.3
    field = 10 ** (-rise_db / 20)
    shape = 8 + (1 + 0.3 * field) * 10 ** (-0.035 * rise_db) * (at_ten + 12 * (field + rise_db / 800))
    small = -58.21 * np.expm1(-(10 ** (-shape * rise_db / 20)))
    return np.where(rise_db > 10, 10 ** ((offset - rise_db) / 3.5), small)
