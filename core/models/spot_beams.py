"""Beams fixed to a satellite, circular or elliptical (S.1592 §2.2; M.1319 §2.2 step 2).

A direction is given on the satellite's own axes: forward along its inertial velocity, to the right, and down to the
nadir. An elliptical beam is the antenna's circular pattern, stretched along one axis.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, PhaseDeg, Whole
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import dot, unit, vectors
from core.types import Floats

MAX_BEAMS = 2000
_NADIR = np.array([0.0, 0.0, 1.0])


class BeamShape(Model):
    axis_ratio: float = Field(1.0, ge=1, le=100)
    """The beam's length over its width. The antenna's pattern holds across the width."""
    major_axis_deg: PhaseDeg = 90.0
    """Where the length lies, clockwise from the direction of flight: 90 is across the track."""


class SpotBeam(BeamShape):
    off_nadir_deg: float = Field(ge=0, lt=90)
    """The angle between the beam's axis and the nadir."""
    azimuth_deg: PhaseDeg = 0.0
    """Which way it leans from the nadir, clockwise from the direction of flight as seen from above."""
    power_offset_db: float = Field(0.0, ge=-100, le=30)
    """Added to this beam's power, for instance for polarization isolation."""


class BeamLattice(BeamShape):
    """The points of a hexagonal lattice of directions that lie nearest the nadir: 7, 19, 37, 61, 91, 127, 163 …"""

    count: Whole = Field(ge=1, le=MAX_BEAMS)
    """How many beams each satellite has. 7, 19, 37, 61, 91, 127 and 163 fill whole rings."""
    spacing_deg: float = Field(gt=0, le=80)
    """Between the axes of neighbouring beams, seen from the satellite."""

    @model_validator(mode="after")
    def _points_down(self) -> Self:
        if (widest_deg := abs(self._points_deg()[-1])) >= 90:
            allowed = f"under {90 * self.spacing_deg / widest_deg:.4g} for this count"
            raise refusal("spacing_deg", "The outer beams point above the horizontal", self.spacing_deg, allowed)
        return self

    def beams(self) -> list[SpotBeam]:
        """From the nadir outwards, and clockwise from the direction of flight."""
        shape = {name: getattr(self, name) for name in BeamShape.model_fields}
        return [
            SpotBeam(off_nadir_deg=abs(point), azimuth_deg=math.degrees(math.atan2(point.imag, point.real)), **shape)
            for point in self._points_deg()
        ]

    def _points_deg(self) -> list[complex]:
        reach = math.isqrt(self.count) + 1
        i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
        points = self.spacing_deg * (i + j / 2 + 1j * j * math.sqrt(3) / 2)
        order = np.lexsort((np.angle(points) % math.tau, i * i + i * j + j * j))
        return [complex(point) for point in points[order[: self.count]]]


SpotBeams = Annotated[list[SpotBeam], Field(min_length=1, max_length=MAX_BEAMS)] | BeamLattice


@dataclass(frozen=True)
class BeamSet:
    """One entry a beam. `axis`, `major` and `minor` are unit vectors on the satellite's axes."""

    axis: Floats
    major: Floats
    minor: Floats
    axis_ratio: Floats
    power_share: Floats

    @classmethod
    def of(cls, given: list[SpotBeam] | BeamLattice) -> Self:
        """Each beam is laid out at the nadir and then tilted to its place, without turning about its own axis."""
        beams = given if isinstance(given, list) else given.beams()
        tilt, azimuth, turn = np.radians([(b.off_nadir_deg, b.azimuth_deg, b.major_axis_deg) for b in beams]).T
        axis = vectors(np.sin(tilt) * np.cos(azimuth), np.sin(tilt) * np.sin(azimuth), np.cos(tilt))
        level = vectors(np.cos(turn), np.sin(turn), 0.0)
        major = level - (dot(level, axis) / (1 + np.cos(tilt)))[:, None] * (axis + _NADIR)
        ratios, offsets_db = np.array([(beam.axis_ratio, beam.power_offset_db) for beam in beams]).T
        return cls(axis, major, np.cross(axis, major), ratios, 10 ** (offsets_db / 10))

    def __len__(self) -> int:
        return len(self.axis)

    def off_axis_deg(self, directions: Floats) -> Floats:
        """The angle at which to read the antenna's pattern, for each unit direction and (on a new last axis) beam."""
        along, across = directions @ self.major.T, directions @ self.minor.T
        aside = np.hypot(along, across)
        squeeze = np.divide(np.hypot(along / self.axis_ratio, across), aside, out=np.ones_like(aside), where=aside > 0)
        angle_deg: Floats = np.degrees(np.arctan2(aside, directions @ self.axis.T)) * squeeze
        return angle_deg

    def contour(self, beamwidth_deg: float, points: int) -> Floats:
        """Unit directions round each beam's -3 dB contour, by beam and point."""
        around = np.arange(points)[:, None] * math.tau / points
        lengthwise = np.cos(around) * (self.axis_ratio[:, None] * self.major)[:, None]
        offset_rad = math.radians(beamwidth_deg / 2) * (lengthwise + np.sin(around) * self.minor[:, None])
        angle_rad = np.minimum(np.linalg.norm(offset_rad, axis=-1, keepdims=True), math.pi / 2)
        directions: Floats = np.cos(angle_rad) * self.axis[:, None] + np.sin(angle_rad) * unit(offset_rad)
        return directions


def satellite_axes(position_km: Floats, heading: Floats) -> Floats:
    """Rows of Earth-fixed unit vectors: forward, right and down. `heading` is as `Orbits.headings` gives it."""
    down = -unit(position_km)
    return np.stack([heading, np.cross(down, heading), down], axis=-2)


def limb_deg(radius_km: float) -> float:
    """The angle from the nadir at which a satellite sees the Earth's edge."""
    return math.degrees(math.asin(EARTH_RADIUS_KM / radius_km))


def ground_verticals(directions: Floats, radius_km: float) -> Floats:
    """The vertical, on the satellite's axes, where each direction meets the Earth; or at the limb if it misses."""
    aside = np.hypot(directions[..., 0], directions[..., 1])
    off_nadir = np.minimum(np.arctan2(aside, directions[..., 2]), math.radians(limb_deg(radius_km)))
    geocentric = np.arcsin(np.minimum(radius_km / EARTH_RADIUS_KM * np.sin(off_nadir), 1)) - off_nadir
    outwards = np.sin(geocentric) / np.maximum(aside, 1e-300)
    return vectors(directions[..., 0] * outwards, directions[..., 1] * outwards, -np.cos(geocentric))
