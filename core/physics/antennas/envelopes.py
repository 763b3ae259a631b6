"""Earth-station patterns of the sharing studies."""

import math

import numpy as np

from core.physics.antennas.pattern import Pattern, Piece, piecewise, slope
from core.physics.units import to_db
from core.types import Floats

S465_FROM_DEG = 1.0
SA509_SMALLEST_SIZE = 100


def s465_dbi(off_axis_deg: Floats | float, constant_dbi: float = 32, floor_dbi: float = -10) -> Floats:
    """The side lobes of ITU-R S.465, 32 − 25 log θ down to −10 dBi, with both as parameters. Flat within 1°."""
    gain_dbi: Floats = np.maximum(constant_dbi - 25 * np.log10(np.maximum(off_axis_deg, S465_FROM_DEG)), floor_dbi)
    return gain_dbi


def sa509(size: float, efficiency: float, single_entry: bool = True) -> Pattern:
    """ITU-R SA.509-3: a space research station of D/λ = `size`. Side lobes are 3 dB lower for many interferers."""
    peak_dbi, half_deg = to_db(efficiency * (math.pi * size) ** 2), math.sqrt(1200) / size
    raised_db = 3 if single_entry else 0
    pieces: list[Piece] = [
        (
            half_deg * math.sqrt((20 - raised_db) / 3),
            lambda off_axis_deg: peak_dbi - 3 * (off_axis_deg / half_deg) ** 2,
        ),
        (10 ** ((49 - peak_dbi) / 25), peak_dbi - 20 + raised_db),
        (48, slope(29 + raised_db)),
        (80, raised_db - 13),
        (120, raised_db - 8),
        (180, raised_db - 13),
    ]
    return piecewise(pieces, 2 * half_deg)


def sa509_side_lobes_dbi(off_axis_deg: float) -> float:
    """For a single interferer, from 1° outwards, where the size of a large dish makes no difference."""
    return float(sa509(1000, 1).gain_dbi(np.array([off_axis_deg], np.float64))[0])
