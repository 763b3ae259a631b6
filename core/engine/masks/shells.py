"""The distinct orbits that S.1503's searches go through, and where on them a satellite is put (D3.1.3.2)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.models.constellation import LEAST_ECCENTRICITY, ConstellationFields
from core.physics.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, MU_KM3_S2
from core.physics.geometry import norm, position_deg, vectors
from core.physics.orbits import Orbits, mean_anomaly_rad
from core.types import Bools, Floats, Ints


@dataclass(frozen=True)
class Shell:
    """Planes of one size, shape and inclination, with one mask and one zone of exclusion."""

    radius_km: float
    eccentricity: float
    inclination_rad: float
    is_southern: bool
    """Whether it is an ellipse with its apogee in the south."""
    least_radius_km: float
    mask: int
    zone: int
    plane: int
    """The first of them, from 0."""

    @property
    def highest_deg(self) -> float:
        """The latitude that it reaches."""
        inclination_deg = math.degrees(self.inclination_rad)
        return round(min(inclination_deg, 180 - inclination_deg), 9)

    def anomaly_rad(self, latitude_deg: Floats) -> Floats:
        """The true one, from perigee to apogee. A circle's is from its southernmost point, so that it heads north."""
        if not self.highest_deg:
            return np.full(len(latitude_deg), math.pi)
        rise = np.clip(np.sin(np.radians(latitude_deg)) / math.sin(self.inclination_rad), -1, 1)
        anomaly: Floats = np.arccos(rise if self.is_southern else -rise)
        return anomaly

    def radii_km(self, latitude_deg: Floats) -> Floats:
        e = self.eccentricity
        radius_km: Floats = self.radius_km * (1 - e * e) / (1 + e * np.cos(self.anomaly_rad(latitude_deg)))
        return radius_km

    def transmits(self, latitude_deg: Floats) -> Bools:
        return self.radii_km(latitude_deg) >= self.least_radius_km - 1e-6

    def velocity_km_s(self, latitude_deg: Floats) -> Floats:
        """Inertial, over longitude 0, for a point mass."""
        latitude, anomaly, e = np.radians(latitude_deg), self.anomaly_rad(latitude_deg), self.eccentricity
        speed = math.sqrt(MU_KM3_S2 / (self.radius_km * (1 - e * e)))
        along, out = speed * (1 + e * np.cos(anomaly)), speed * e * np.sin(anomaly)
        east = np.clip(math.cos(self.inclination_rad) / np.cos(latitude), -1, 1)
        north = along * np.sqrt(1 - east**2) * (-1 if self.is_southern else 1)
        cos, sin = np.cos(latitude), np.sin(latitude)
        return vectors(out * cos - north * sin, along * east, out * sin + north * cos)

    def passing_longitude_deg(self, satellite: Orbits, step_s: float, latitude_deg: float) -> float:
        """At the step of its first orbit that is nearest this latitude, heading as in the search (D3, Fig. 13)."""
        anomaly, e = self.anomaly_rad(np.array([latitude_deg])), satellite.eccentricity
        if self.eccentricity:
            ahead = mean_anomaly_rad(anomaly, e) - (satellite.argument_rad - satellite.perigee_rad)
        else:
            ahead = anomaly - math.pi / 2 - satellite.argument_rad if self.highest_deg else np.zeros(1)
        time_s = (ahead + 1e-12) % math.tau / (satellite.rate_rad_s - satellite.perigee_rate_rad_s * (e > 0))
        return float(position_deg(satellite.positions_km(np.round(time_s / step_s) * step_s))[1][0, 0])

    @classmethod
    def all_of(cls, constellation: ConstellationFields, mask_of_plane: Ints, zone_of_plane: Ints) -> list[Self]:
        """In the order of their first planes."""
        sizes = constellation.plane_sizes()
        first = np.cumsum(sizes) - sizes
        orbits = constellation.orbits(LEAST_ECCENTRICITY)[first]
        columns = (
            orbits.radius_km,
            orbits.eccentricity,
            orbits.inclination_rad,
            (orbits.eccentricity > 0) & (np.sin(orbits.perigee_rad) > 0),
            EARTH_RADIUS_KM + constellation.min_operating_heights_km()[first],
            mask_of_plane,
            zone_of_plane,
        )
        planes: dict[tuple[float, float, float, bool, float, int, int], int] = {}
        for plane, key in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
            planes.setdefault(key, plane)
        return [cls(*key, plane) for key, plane in planes.items()]


def relative_km_s(velocity_km_s: Floats, observer_km: Floats) -> Floats:
    """To an observer who turns with the Earth."""
    return velocity_km_s - EARTH_RATE_RAD_S * vectors(-observer_km[..., 1], observer_km[..., 0], 0.0)


def angular_rate_rad_s(satellite_km: Floats, velocity_km_s: Floats, observer_km: Floats) -> Floats:
    """D3.1.3.4."""
    sight_km = satellite_km - observer_km
    return norm(np.cross(sight_km, relative_km_s(velocity_km_s, observer_km))) / norm(sight_km) ** 2
