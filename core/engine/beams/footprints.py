"""Where the beams fixed to a satellite meet the ground (S.1592 §2.2), and which points of them avoidance protects."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.models.inputs.errors import refusal
from core.models.ngso import Tracking
from core.models.spot_beams import BeamSet, ground_verticals, limb_deg
from core.types import Floats

_FEWEST_POINTS, _MOST_POINTS = 24, 96
MAX_PROTECTED_POINTS = 5 * 10**6


@dataclass(frozen=True)
class Footprints:
    beams: BeamSet
    verticals: Floats
    """On the satellite's axes, by shell, beam and protected point. A beam's first point is its centre."""

    @classmethod
    def of(cls, beams: BeamSet, beamwidth_deg: float, radii_km: Floats, tracking: Tracking) -> Self:
        _check_elevations(beams, float(radii_km.max()), tracking.min_elevation_deg)
        directions, avoidance = beams.axis[:, None], tracking.arc_avoidance
        if avoidance.depends_on_cell:
            # Close enough together that the exclusion zone cannot slip between two of them.
            wanted = math.ceil(math.pi * beamwidth_deg * beams.axis_ratio.max() / avoidance.angle_deg / 4)
            points = max(_FEWEST_POINTS, min(4 * wanted, _MOST_POINTS))
            directions = np.concatenate([directions, beams.contour(beamwidth_deg, points)], axis=1)
        if (count := len(radii_km) * directions[..., 0].size) > MAX_PROTECTED_POINTS:
            message = "Protected points of all beams, times distinct pairs of altitude and inclination, is too large"
            raise refusal("ngso.beams.spots", message, count, f"up to {MAX_PROTECTED_POINTS}")
        return cls(beams, np.array([ground_verticals(directions, radius_km) for radius_km in radii_km]))


def _check_elevations(beams: BeamSet, radius_km: float, min_elevation_deg: float) -> None:
    """On a circular orbit a beam's centre always sees its satellite at the same elevation."""
    sine = math.sin(math.radians(limb_deg(radius_km))) * math.cos(math.radians(min_elevation_deg))
    widest_deg, off_nadir_deg = math.degrees(math.asin(sine)), np.degrees(np.arccos(beams.axis[:, 2]))
    if off_nadir_deg.max() > widest_deg + 1e-6:
        message = (
            f"Beam {off_nadir_deg.argmax()}, counted from 0, points past the Earth "
            "or at a place that sees the satellite below tracking.min_elevation_deg"
        )
        allowed = f"beams up to {widest_deg:.4g}° off the nadir"
        raise refusal("ngso.beams.spots", message, round(off_nadir_deg.max(), 3), allowed)
