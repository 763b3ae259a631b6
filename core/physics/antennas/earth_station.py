"""Reference patterns of GSO earth stations. Each takes `size`, the diameter in wavelengths (D/λ)."""

import math
from dataclasses import replace

import numpy as np

from core.physics.antennas.pattern import Pattern, Piece, piecewise, slope, up_to
from core.types import Floats

BACK_LOBES_FROM_DEG = 50.0


def s1428(size: float) -> Pattern:
    """ITU-R S.1428-1: an FSS earth station, for D/λ ≥ 20."""
    peak_dbi = 20 * math.log10(size) + (8.4 if size > 100 else 7.7)
    tail: list[Piece] = [(33.1, slope(29)), (up_to(80), -9), (180, -5)] if size <= 25 else _s1428_tail(size)
    return _dish(size, peak_dbi, _s1428_first_lobe(size), tail)


def bo1443(size: float) -> Pattern:
    """ITU-R BO.1443-3: a BSS dish, for D/λ ≥ 11. Up to 25.5, `bo1443_back_lobes_dbi` takes over beyond 50°."""
    peak_dbi = 20 * math.log10(size) + 8.1
    if size > 25.5:
        return _dish(size, peak_dbi, _s1428_first_lobe(size), _s1428_tail(size))
    near = _dish(size, peak_dbi, _s1428_first_lobe(size), [(36.3, slope(29)), (180, -10)])
    return replace(near, offset_back_lobes=True)


def bo1443_back_lobes_dbi(off_axis_deg: Floats, around_deg: Floats) -> Floats:
    """BO.1443-3 beyond 50°, with θ = `around_deg` from 0 (right) through 90 (up) to 360.

    The slopes M1 to M6 are written as two lines in log φ that meet at a knee.
    """
    knee_deg = np.where((around_deg >= 56.25) & (around_deg < 123.75), 90, 120)
    knee_dbi = -8 + 8 * np.maximum(np.sin(np.radians(around_deg)), 0)
    rising = -10 + (knee_dbi + 10) * np.log(off_axis_deg / 50) / np.log(knee_deg / 50)
    falling = knee_dbi - (knee_dbi + 17) * np.log(off_axis_deg / knee_deg) / np.log(180 / knee_deg)
    gain_dbi: Floats = np.where(off_axis_deg < knee_deg, rising, falling)
    return gain_dbi


def bo1443_back_lobes_reach(gain_dbi: Floats) -> tuple[Floats, Floats]:
    """The least φ, and the least sin φ sin θ, at which `bo1443_back_lobes_dbi` can be above this gain.

    No direction is above its knee, which is at most 0 dBi and lies between 90° and 120°. A bound of inf means nowhere.
    """
    within_dbi = np.clip(gain_dbi, -10, 0)
    nearest_deg, furthest_deg = 50 * (90 / 50) ** (1 + within_dbi / 10), 120 * (180 / 120) ** (-within_dbi / 17)
    height = (1 + within_dbi / 8) * np.sin(np.radians([nearest_deg, furthest_deg])).min(axis=0)
    return np.where(gain_dbi < 0, nearest_deg, np.inf), np.where(gain_dbi > -8, height, -np.inf)


def rr_22_5c_12(size: float) -> Pattern:
    """Radio Regulations No. 22.5C.12: the reference earth station of Table 22-1E."""
    first_lobe = (15.85 * size**-0.6 if size >= 100 else 100 / size, 2 + 15 * math.log10(size))
    near: list[Piece] = [(up_to(20), slope(29)), (up_to(26.3), -3.5)] if size >= 42 else []
    return _dish(size, 20 * math.log10(size) + 7.7, first_lobe, [*near, (48, slope(32)), (180, -10)])


def _dish(size: float, peak_dbi: float, first_lobe: tuple[float, float], tail: list[Piece]) -> Pattern:
    """A parabolic main lobe down to the first side lobe's level, that level to its edge φr, then the tail."""
    main_lobe_edge_deg = 20 / size * math.sqrt(peak_dbi - first_lobe[1])
    main_lobe: Piece = (main_lobe_edge_deg, lambda off_axis_deg: peak_dbi - 0.0025 * (size * off_axis_deg) ** 2)
    return piecewise([main_lobe, first_lobe, *tail], beamwidth_deg=2 * math.sqrt(1200) / size)


def _s1428_first_lobe(size: float) -> tuple[float, float]:
    if size > 100:
        return 15.85 * size**-0.6, 15 * math.log10(size) - 1
    return 95 / size, 29 - 25 * math.log10(95 / size)


def _s1428_tail(size: float) -> list[Piece]:
    if size > 100:
        return [(10, slope(29)), (34.1, slope(34, 30)), (80, -12), (120, -7), (180, -12)]
    return [(33.1, slope(29)), (up_to(80), -9), (up_to(120), -4), (180, -9)]
