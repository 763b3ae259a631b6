"""epfd-is: every satellite that sees the GSO satellite, by its e.i.r.p. mask (S.1503 D3.3, D4.4 and D5.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.engine.masks.levels import levels_db
from core.engine.masks.search import pace_of, rank_of
from core.engine.masks.shells import Shell, angular_rate_rad_s
from core.engine.to_gso.receiver import LIMB_RAD, Aim, Beam, Satellites, landing_deg, spreading_db
from core.models.masks.grid import SILENT_DB, Grid
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import ground_point_km
from core.physics.units import from_db
from core.types import Floats, Ints

_SCANNED_ANGLES, _SCANNED_RADII, _BETWEEN_SCANS_DB = 20_001, 17, 0.1


@dataclass(frozen=True)
class SpaceLinks:
    satellites: Satellites
    grids: Sequence[Grid]
    mask_of_plane: Ints
    beam: Beam
    aim: Aim

    def ceilings(self, shells: Sequence[Shell]) -> tuple[float, float]:
        """The most that one satellite could give at any latitude, and that all could give together."""
        most = max(self._most(shell) for shell in shells)
        return most, most * len(self.satellites.orbits)

    def _most(self, shell: Shell) -> float:
        grid, e = self.grids[shell.mask], shell.eccentricity
        radii_km = shell.radius_km * (1 + e * np.linspace(-1, 1, _SCANNED_RADII if e else 1))
        rows = [slice(*grid.row_starts[row : row + 2]) for row in range(len(grid.b))]
        knots_deg, most_db = np.unique(grid.c), -math.inf
        envelope_db = np.max([np.interp(knots_deg, grid.c[row], grid.pfd_db[row]) for row in rows], axis=0)
        for radius_km in np.maximum(radii_km, shell.least_radius_km):
            central = np.linspace(0, math.acos(EARTH_RADIUS_KM / radius_km) + math.pi / 2 - LIMB_RAD, _SCANNED_ANGLES)
            aside_km, along_km = radius_km * np.sin(central), GSO_RADIUS_KM - radius_km * np.cos(central)
            off_nadir = np.arctan2(aside_km, along_km)
            eirp_db = np.interp(np.degrees(math.pi - central - off_nadir), knots_deg, envelope_db)
            gain_db = self.beam.gain_db(np.degrees(np.abs(off_nadir - self.beam.widest_rad)))
            most_db = max(
                most_db, (eirp_db + gain_db - spreading_db(np.maximum(np.hypot(aside_km, along_km), 1))).max()
            )
        return from_db(most_db + _BETWEEN_SCANS_DB)


class Crossing(NamedTuple):
    """Of two, the lesser is the worse. The GSO satellite is at longitude 0."""

    rank: float
    pace: float
    shell: int
    epfd_db: float
    latitude_deg: float
    longitude_deg: float
    """With `latitude_deg`, of the non-GSO satellite."""
    aim: Aim


def half_angle_deg(beamwidth_deg: float, radius_km: Floats) -> Floats:
    """ψ, for the step and the length of the run (D4.4, eq. 4)."""
    at_satellite = np.arcsin(EARTH_RADIUS_KM / radius_km)
    distance_km = radius_km * np.abs(np.sin(at_satellite - LIMB_RAD)) / math.sin(LIMB_RAD)
    width_km = 2 * distance_km * math.sin(math.radians(beamwidth_deg / 2))
    across_km, inwards_km = width_km * np.cos(at_satellite), width_km * np.sin(at_satellite)
    half: Floats = 2 * np.degrees(np.arctan2(across_km / 2, radius_km - inwards_km / 2))
    return half


def positions(beam: Beam, radius_km: Floats) -> list[tuple[Floats, Floats, Floats, float]]:
    """On the beam's axis in front of the Earth, and just clear of the limb behind it (D3.3.2).

    Each is the angle from the satellite's nadir, the angle at the Earth's centre, the distance, and the gain.
    """
    in_front = math.pi - np.arcsin(GSO_RADIUS_KM / radius_km * math.sin(beam.widest_rad))
    found = []
    for off_nadir, at_satellite in ((beam.widest_rad, in_front), (LIMB_RAD, np.arcsin(EARTH_RADIUS_KM / radius_km))):
        central, gain_db = math.pi - off_nadir - at_satellite, beam.gain_db(np.degrees([off_nadir - beam.widest_rad]))
        found.append((at_satellite, central, radius_km * np.sin(central) / math.sin(off_nadir), float(gain_db[0])))
    return found


def worst_crossing(shells: Sequence[Shell], grids: Sequence[Grid], beam: Beam) -> Crossing | None:
    """None if no satellite can be at either position (D3.3.3)."""
    found = []
    for index, shell in enumerate(shells):
        count = math.ceil(shell.highest_deg)
        latitude_deg = np.linspace(-shell.highest_deg, shell.highest_deg, 2 * count + 1)
        latitude_deg = latitude_deg[shell.transmits(latitude_deg)]
        radius_km = shell.radii_km(latitude_deg)
        for at_satellite, central, distance_km, gain_db in positions(beam, radius_km):
            cos_east = np.cos(central) / np.cos(np.radians(latitude_deg))
            eirp_db = levels_db(grids[shell.mask], latitude_deg, 0 * latitude_deg, np.degrees(at_satellite))
            for at in np.flatnonzero((np.abs(cos_east) <= 1) & (distance_km > 0) & (eirp_db > SILENT_DB)):
                epfd_db, east_deg = (
                    eirp_db[at] + gain_db - spreading_db(distance_km[at]),
                    math.degrees(math.acos(cos_east[at])),
                )
                satellite_km = ground_point_km(latitude_deg[at], 0) * (radius_km[at] / EARTH_RADIUS_KM)
                velocity_km_s = shell.velocity_km_s(latitude_deg[at : at + 1])[0]
                pace = pace_of(angular_rate_rad_s(satellite_km, velocity_km_s, Aim(-east_deg, 0, 0).satellite_km))
                _, east, north = ground_point_km(latitude_deg[at], east_deg)
                place = float(epfd_db), float(latitude_deg[at]), east_deg, aimed(beam, math.atan2(north, east))
                found.append(Crossing(float(rank_of(epfd_db)), float(pace), index, *place))
    return min(found, key=lambda each: each[:3], default=None)


def aimed(beam: Beam, around_rad: float) -> Aim:
    """From longitude 0, as far from the nadir as the beam may point, at this angle from east towards north."""
    latitude_deg, longitude_deg = landing_deg(np.array(beam.widest_rad), np.array(around_rad))
    return Aim(0.0, float(latitude_deg), float(longitude_deg))
