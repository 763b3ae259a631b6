"""A measured main lobe, fitted by a polynomial and checked as S.1592 §5.5.1 asks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from core.models.inputs.errors import refusal
from core.physics.antennas.pattern import Pattern, angle_at_depth_deg, piecewise, up_to
from core.types import Floats

CHECK_DEPTHS_DB = (0, 5, 10, 15, 20)
ACCURACY_DB = 0.1
MAX_DEGREE = 10
_NEAR_ENOUGH_DB = 2.5
_ROUNDING_DB = 1e-6


@dataclass(frozen=True)
class MainLobe:
    gain_dbi: Polynomial
    edge_deg: float
    error_db: float
    """The largest error at the measured points on either side of the five levels of §5.5.1."""


def required_depth_db(diameter_m: float) -> float:
    """§5.5.1 gives 20.75 dB for 3 m and 19 dB for 10 m. Other sizes are held to the deeper of the two."""
    return 19.0 if math.isclose(diameter_m, 10) else 20.75


def fit_main_lobe(points: Sequence[tuple[float, float]], diameter_m: float) -> MainLobe:
    """The lowest degree within 0.1 dB at every point of the main lobe, or else at the five levels alone."""
    angles_deg, gains_dbi = _main_lobe_points(points, required_depth_db(diameter_m))
    checked = _points_to_check(gains_dbi[0] - gains_dbi)
    fits: list[tuple[float, MainLobe]] = []
    for degree in range(2, min(MAX_DEGREE, len(angles_deg) - 1) + 1):
        polynomial, _ = Polynomial.fit(angles_deg, gains_dbi, degree, full=True)
        errors_db = np.abs(polynomial(angles_deg) - gains_dbi)
        curve_dbi = polynomial(np.linspace(0, angles_deg[-1], 1000))
        if np.max(curve_dbi - np.minimum.accumulate(curve_dbi)) < ACCURACY_DB:  # it does not swing between points
            lobe = MainLobe(polynomial, float(angles_deg[-1]), float(errors_db[checked].max()))
            fits.append((errors_db.max(), lobe))
    good = [lobe for worst_db, lobe in fits if worst_db < ACCURACY_DB]
    good += [lobe for _, lobe in fits if lobe.error_db < ACCURACY_DB]
    if not good:
        best = f"; the best is {min(lobe.error_db for _, lobe in fits):.2f} dB out" if fits else ""
        raise refusal(
            "points",
            f"No falling polynomial up to degree {MAX_DEGREE} fits this main lobe{best}",
            None,
            f"data that fit within {ACCURACY_DB} dB at 0, -5, -10, -15 and -20 dB (S.1592 §5.5.1)",
        )
    return good[0]


def measured(points: Sequence[tuple[float, float]], diameter_m: float, reference: Pattern) -> Pattern:
    """The fitted main lobe, then any further measured points, then the side lobes of the reference pattern."""
    lobe = fit_main_lobe(points, diameter_m)
    angles_deg, gains_dbi = np.array(points).T
    first_lobe_deg = reference.corners_deg[0]
    fine_deg = np.linspace(0, lobe.edge_deg, 4000)
    pattern = piecewise(
        [
            (up_to(lobe.edge_deg), lambda off_axis_deg: np.asarray(lobe.gain_dbi(off_axis_deg))),
            (up_to(angles_deg[-1]), lambda off_axis_deg: np.interp(off_axis_deg, angles_deg, gains_dbi)),
            (180, lambda off_axis_deg: reference.gain_dbi(np.maximum(off_axis_deg, first_lobe_deg))),
        ],
        beamwidth_deg=2 * angle_at_depth_deg(fine_deg, lobe.gain_dbi(fine_deg), 3),
    )
    corners_deg = (*pattern.corners_deg, *angles_deg.tolist(), *reference.corners_deg)
    offset_back_lobes = reference.offset_back_lobes and angles_deg[-1] < 50
    return Pattern(pattern.gain_dbi, pattern.beamwidth_deg, corners_deg, bool(offset_back_lobes), np.array(points))


def _main_lobe_points(points: Sequence[tuple[float, float]], required_db: float) -> tuple[Floats, Floats]:
    """The points out to the required depth, and on to -20 dB while the gain keeps falling."""
    angles_deg, gains_dbi = np.array(points).T
    depths_db = gains_dbi[0] - gains_dbi + _ROUNDING_DB
    if depths_db.max() < required_db:
        raise refusal(
            "points",
            f"The main lobe is given only to {depths_db.max():.2f} dB below its peak",
            None,
            f"points down to at least -{required_db:g} dB for this diameter (S.1592 §5.5.1)",
        )
    last = int(np.argmax(depths_db >= required_db))
    while depths_db[last] < CHECK_DEPTHS_DB[-1] and last + 1 < len(depths_db) and depths_db[last + 1] > depths_db[last]:
        last += 1
    return angles_deg[: last + 1], gains_dbi[: last + 1]


def _points_to_check(depths_db: Floats) -> list[int]:
    checked = []
    for depth_db in CHECK_DEPTHS_DB:
        if np.min(np.abs(depths_db - depth_db)) > _NEAR_ENOUGH_DB:
            raise refusal(
                "points",
                f"No point lies near the -{depth_db} dB level, so the fit cannot be checked there",
                None,
                f"a point within {_NEAR_ENOUGH_DB} dB of each of -5, -10, -15 and -20 dB",
            )
        beyond = np.flatnonzero(depths_db >= depth_db - _ROUNDING_DB)
        index = int(beyond[0]) if beyond.size else len(depths_db) - 1
        checked += [max(index - 1, 0), index]
    return checked
