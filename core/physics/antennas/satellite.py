"""Reference patterns of satellite antennas with circular beams. `beamwidth_deg` is the full 3 dB width, 2ψb."""

import math
from dataclasses import replace

import numpy as np

from core.physics.antennas.pattern import Gain, Pattern, Piece, piecewise, slope, up_to
from core.types import Floats

S672_MAIN_LOBE_EDGES = {-10: 1.83, -20: 2.58, -25: 2.88, -30: 3.16}
"""That for -10 dB is given by RR No. 22.5D.3."""


def s672(peak_dbi: float, beamwidth_deg: float, near_sidelobe_db: int) -> Pattern:
    """ITU-R S.672-4 Annex 1, with the parabola continued to the boresight."""
    half_deg, plateau_dbi = beamwidth_deg / 2, peak_dbi + near_sidelobe_db
    pieces: list[Piece] = [
        (up_to(S672_MAIN_LOBE_EDGES[near_sidelobe_db] * half_deg), _main_lobe(peak_dbi, half_deg, 2)),
        (up_to(6.32 * half_deg), plateau_dbi),
        *_slope_to_floor(half_deg, plateau_dbi + 20, 0),
    ]
    return piecewise(pieces, beamwidth_deg)


def s1528_1_2(peak_dbi: float, beamwidth_deg: float, near_sidelobe_db: int) -> Pattern:
    """ITU-R S.1528 recommends 1.2, with axis ratio 1. Beyond 90° the back lobe comes before any other piece."""
    half_deg, plateau_dbi = beamwidth_deg / 2, peak_dbi + near_sidelobe_db
    front: list[Piece] = [
        (up_to(2.58 * half_deg), _main_lobe(peak_dbi, half_deg, 1.5)),
        (6.32 * half_deg, plateau_dbi),
        *_slope_to_floor(6.32 * half_deg, plateau_dbi, 0),
    ]
    back: Piece = (180, max(0, 15 + near_sidelobe_db + peak_dbi / 4))
    return piecewise([*((min(end_deg, up_to(90)), gain) for end_deg, gain in front), back], beamwidth_deg)


def s1528_1_3(peak_dbi: float, beamwidth_deg: float, near_sidelobe_db: float, far_sidelobe_dbi: float) -> Pattern:
    """ITU-R S.1528 recommends 1.3, with the parabola continued to the boresight."""
    edge_deg = beamwidth_deg / 2 * math.sqrt(-near_sidelobe_db / 3)
    pieces: list[Piece] = [
        (up_to(edge_deg), _main_lobe(peak_dbi, beamwidth_deg / 2, 2)),
        *_slope_to_floor(edge_deg, peak_dbi + near_sidelobe_db, far_sidelobe_dbi),
    ]
    return piecewise(pieces, beamwidth_deg)


def s1528_1_4(
    peak_dbi: float, beamwidth_deg: float, sidelobe_ratio_db: float, lobes: int, floor_dbi: float, back_lobe_dbi: float
) -> Pattern:
    """ITU-R S.1528 recommends 1.4 (circular Taylor), with the aperture that gives this beamwidth.

    The 2001 text is misprinted; this is the form of its 2025 draft revision. See docs/method.md.
    """
    from scipy.optimize import brentq  # SciPy is slow to import
    from scipy.special import j0, j1, jn_zeros

    bessel_zeros = jn_zeros(1, lobes) / np.pi
    a = math.acosh(10 ** (sidelobe_ratio_db / 20)) / math.pi
    spacing = np.hypot(a, np.arange(1, lobes + 1) - 0.5)
    nulls = bessel_zeros[-1] * spacing[:-1] / spacing[-1]

    def field(v: Floats) -> Floats:
        v = np.maximum(v, 1e-12)
        bessel, product = 2 * j1(np.pi * v) / (np.pi * v), np.ones_like(v)
        for null, zero in zip(nulls, bessel_zeros[:-1], strict=True):
            at_zero = np.abs(v - zero) < 1e-8  # 0/0 there: take the limit
            bessel = np.where(at_zero, -j0(np.pi * zero), bessel / np.where(at_zero, 1, 1 - (v / zero) ** 2))
            product *= 1 - (v / null) ** 2
        return np.abs(bessel * product)

    half_power = brentq(lambda v: field(np.array([v]))[0] - 10 ** (-3 / 20), 0, nulls[0])
    aperture = half_power / math.sin(math.radians(beamwidth_deg / 2))  # in wavelengths

    def front(off_axis_deg: Floats) -> Floats:
        relative = field(aperture * np.sin(np.radians(off_axis_deg)))
        gain_dbi: Floats = np.maximum(peak_dbi + 20 * np.log10(np.maximum(relative, 1e-30)), floor_dbi)
        return gain_dbi

    every_null = np.concatenate([nulls, jn_zeros(1, lobes + math.ceil(aperture))[lobes - 1 :] / np.pi])
    nulls_deg = np.degrees(np.arcsin(every_null[every_null < aperture] / aperture))
    pattern = piecewise([(up_to(90), front), (180, back_lobe_dbi)], beamwidth_deg)
    return replace(pattern, corners_deg=(*nulls_deg.tolist(), *pattern.corners_deg))


def _main_lobe(peak_dbi: float, half_deg: float, exponent: float) -> Gain:
    return lambda off_axis_deg: peak_dbi - 3 * (off_axis_deg / half_deg) ** exponent


def _slope_to_floor(from_deg: float, from_dbi: float, floor_dbi: float) -> list[Piece]:
    """25 dB a decade through (from_deg, from_dbi), until it meets the floor."""
    at_one_degree_dbi = from_dbi + 25 * math.log10(from_deg)
    return [(10 ** ((at_one_degree_dbi - floor_dbi) / 25), slope(at_one_degree_dbi)), (180, floor_dbi)]
