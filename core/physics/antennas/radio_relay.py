"""Antennas of the fixed service, from 1 to 70 GHz. Each pattern takes `size`, the diameter in wavelengths (D/λ)."""

import math

from core.physics.antennas.pattern import Pattern, Piece, piecewise, slope
from core.physics.units import to_db

SMALLEST_SIZE = 2.1
"""Below it, the first side lobe of F.699 would reach past 48°."""


def f699(size: float, peak_dbi: float) -> Pattern:
    """ITU-R F.699: the envelope of the side lobes' peaks."""
    if size > 100:
        return _dish(size, peak_dbi, 15.85 * size**-0.6, 32, -10)
    return _dish(size, peak_dbi, 100 / size, 52 - to_db(size), 10 - to_db(size))


def f1245(size: float, peak_dbi: float) -> Pattern:
    """ITU-R F.1245: the mean of the side lobes."""
    if size > 100:
        return _dish(size, peak_dbi, 12.02 * size**-0.6, 29, -13)
    return _dish(size, peak_dbi, 0, 39 - to_db(size) / 2, -3 - to_db(size) / 2)


def first_lobe_dbi(size: float) -> float:
    return 2 + 15 * math.log10(size)


def _dish(size: float, peak_dbi: float, plateau_end_deg: float, slope_dbi: float, far_dbi: float) -> Pattern:
    edge_deg = 20 / size * math.sqrt(peak_dbi - first_lobe_dbi(size))
    pieces: list[Piece] = [
        (edge_deg, lambda off_axis_deg: peak_dbi - 0.0025 * (size * off_axis_deg) ** 2),
        (plateau_end_deg, first_lobe_dbi(size)),
        (48, slope(slope_dbi)),
        (180, far_dbi),
    ]
    return piecewise(pieces, beamwidth_deg=2 * math.sqrt(1200) / size)
