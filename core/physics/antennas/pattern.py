"""What the studies need to know of any antenna."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from core.types import Floats

Gain: TypeAlias = Callable[[Floats], Floats]
Piece: TypeAlias = tuple[float, Gain | float]
"""The off-axis angle at which a piece of a pattern ends, and its gain in dBi."""


@dataclass(frozen=True)
class Pattern:
    gain_dbi: Gain
    """Gain against off-axis angle in degrees, 0 to 180."""
    beamwidth_deg: float
    """Full width between the -3 dB points."""
    corners_deg: tuple[float, ...]
    """Every angle at which the gain jumps, bends sharply or has a null."""
    offset_back_lobes: bool = False
    """True for a small BO.1443 dish, whose gain beyond 50° also depends on the angle round the boresight."""
    table: Floats | None = field(default=None, compare=False)
    """The user's rows of angle and gain, if it has any. Their detail has a price."""

    @property
    def boresight_gain_dbi(self) -> float:
        return float(self.gain_dbi(np.zeros(1))[0])


def piecewise(pieces: Sequence[Piece], beamwidth_deg: float) -> Pattern:
    """The pattern in which an angle takes the first piece that ends beyond it, or else the last."""
    ends_deg = np.maximum.accumulate([end_deg for end_deg, _ in pieces[:-1]])

    def gain_dbi(off_axis_deg: Floats) -> Floats:
        which = np.searchsorted(ends_deg, off_axis_deg, side="right")
        gain = np.empty_like(off_axis_deg, dtype=np.float64)
        for index, (_, rule) in enumerate(pieces):
            inside = which == index
            gain[inside] = rule(off_axis_deg[inside]) if callable(rule) else rule
        return gain

    return Pattern(gain_dbi, beamwidth_deg, tuple(float(end) for end in ends_deg if end < 180))


def up_to(angle_deg: float) -> float:
    """The end of a piece that includes this angle itself."""
    return float(np.nextafter(angle_deg, np.inf))


def slope(at_one_degree_dbi: float, db_per_decade: float = 25) -> Gain:
    """A side-lobe line such as 29 - 25 log φ."""
    return lambda off_axis_deg: at_one_degree_dbi - db_per_decade * np.log10(off_axis_deg)


def tabulated(points: Sequence[tuple[float, float]]) -> Pattern:
    """Linear in dB between points of rising angle; the last gain holds to 180°."""
    angles_deg, gains_dbi = np.array(points).T
    return Pattern(
        lambda off_axis_deg: np.interp(off_axis_deg, angles_deg, gains_dbi),
        2 * angle_at_depth_deg(angles_deg, gains_dbi, 3),
        tuple(angles_deg.tolist()),
        table=np.array(points),
    )


def angle_at_depth_deg(angles_deg: Floats, gains_dbi: Floats, depth_db: float) -> float:
    """Where the gain first falls this far below its first value; 180 if it never does."""
    level_dbi = gains_dbi[0] - depth_db
    below = np.flatnonzero(gains_dbi <= level_dbi)
    if not below.size:
        return 180.0
    around = [below[0], below[0] - 1]
    return float(np.interp(level_dbi, gains_dbi[around], angles_deg[around]))
