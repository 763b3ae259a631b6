"""The GSO satellite's beam (S.1503 D3.2.2 and D6.5.2), and the satellites that it hears."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from core.physics.antennas.pattern import Pattern
from core.physics.antennas.satellite import s672
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, ground_point_km, norm, position_deg, unit, vectors, wrapped_deg
from core.physics.orbits import Orbits
from core.types import Floats, Ints

LIMB_RAD = math.asin(EARTH_RADIUS_KM / GSO_RADIUS_KM)
"""The Earth's edge, from the GSO satellite's nadir."""


class Aim(NamedTuple):
    """Where the GSO satellite is, and the point of the ground at which its beam is aimed."""

    satellite_longitude_deg: float
    latitude_deg: float
    longitude_deg: float

    @property
    def satellite_km(self) -> Floats:
        return ground_point_km(0, self.satellite_longitude_deg) * (GSO_RADIUS_KM / EARTH_RADIUS_KM)

    @property
    def boresight(self) -> Floats:
        return unit(ground_point_km(self.latitude_deg, self.longitude_deg) - self.satellite_km)

    def shifted(self, east_deg: float) -> "Aim":
        satellite_deg, own_deg = wrapped_deg(np.array([self.satellite_longitude_deg, self.longitude_deg]) + east_deg)
        return Aim(float(satellite_deg), self.latitude_deg, float(own_deg))


@dataclass(frozen=True)
class Beam:
    beamwidth_deg: float
    peak_gain_dbi: float
    sidelobe_db: int
    min_elevation_deg: float
    """εGSO: of the satellite, at the edge of its beam."""
    reference_bandwidth_khz: float

    @cached_property
    def pattern(self) -> Pattern:
        return s672(self.peak_gain_dbi, self.beamwidth_deg, self.sidelobe_db)

    @property
    def widest_rad(self) -> float:
        """φBS: how far from the nadir its axis may point."""
        edge = math.asin(math.sin(LIMB_RAD) * math.cos(math.radians(self.min_elevation_deg)))
        return edge - math.radians(self.beamwidth_deg / 2)

    def gain_db(self, off_axis_deg: Floats) -> Floats:
        """Below its peak."""
        return self.pattern.gain_dbi(off_axis_deg) - self.peak_gain_dbi

    def gain_towards_db(self, aim: Aim, source_km: Floats) -> Floats:
        return self.gain_db(angle_deg(source_km - aim.satellite_km, aim.boresight))

    def coupling_db(self, aim: Aim, source_km: Floats) -> Floats:
        """Added to a source's e.i.r.p. towards the satellite, it gives the epfd."""
        return self.gain_towards_db(aim, source_km) - spreading_db(norm(source_km - aim.satellite_km))


@dataclass(frozen=True)
class Satellites:
    orbits: Orbits
    plane_sizes: Ints
    least_radii_km: Floats
    """By satellite: below this it is off."""

    def on(self, orbits: Orbits) -> Self:
        return replace(self, orbits=orbits)


def spreading_db(distance_km: Floats) -> Floats:
    """In dB(m²)."""
    spreading: Floats = 10 * np.log10(4 * math.pi * distance_km**2) + 60
    return spreading


def central_rad(off_nadir_rad: Floats) -> Floats:
    """χ: the angle at the Earth's centre between the GSO satellite and where its axis lands."""
    central: Floats = np.arcsin(np.sin(off_nadir_rad) / math.sin(LIMB_RAD)) - off_nadir_rad
    return central


def landing_deg(off_nadir_rad: Floats, around_rad: Floats) -> tuple[Floats, Floats]:
    """The latitude and longitude, for a satellite at longitude 0. `around_rad` runs from east to north."""
    central = central_rad(off_nadir_rad)
    aside = np.sin(central)
    return position_deg(vectors(np.cos(central), aside * np.cos(around_rad), aside * np.sin(around_rad)))
