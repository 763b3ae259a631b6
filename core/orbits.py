"""Circular orbits about a spherical Earth (S.1592 §3)."""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from core.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S, GSO_RADIUS_KM, J2, MU_KM3_S2
from core.geometry import vectors
from core.types import Bools, Floats, Ints

MAX_REPEAT_DAYS = 40
REPEAT_TOLERANCE_DEG = 0.1


def angular_rate_rad_s(radius_km: Floats) -> Floats:
    """ω = v / r (S.1592 eq. 2 and 7)."""
    return np.sqrt(MU_KM3_S2 / radius_km**3)


def j2_precession_rad_s(radius_km: Floats, inclination_rad: Floats) -> Floats:
    """Drift of the ascending node (S.1592 eq. 9)."""
    return -1.5 * J2 * np.cos(inclination_rad) * EARTH_RADIUS_KM**2 * np.sqrt(radius_km * MU_KM3_S2) / radius_km**4


@dataclass(frozen=True)
class Orbits:
    """One entry a satellite. Angles are those at t = 0, when the inertial x axis passes through longitude 0."""

    radius_km: Floats
    inclination_rad: Floats
    node_rad: Floats
    argument_rad: Floats
    rate_rad_s: Floats
    precession_rad_s: Floats

    def __len__(self) -> int:
        return len(self.radius_km)

    def __getitem__(self, which: Ints | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def period_s(self) -> Floats:
        """S.1592 eq. (6)."""
        return 2 * np.pi / self.rate_rad_s

    @property
    def node_rate_rad_s(self) -> Floats:
        """How fast the node moves over the turning Earth."""
        return self.precession_rad_s - EARTH_RATE_RAD_S

    @property
    def ground_rate_rad_s(self) -> Floats:
        """The greatest angular rate over the turning Earth: S.1592 eq. (32) with precession added."""
        turn = self.node_rate_rad_s
        return np.hypot(self.rate_rad_s + turn * np.cos(self.inclination_rad), turn * np.sin(self.inclination_rad))

    def positions_km(self, times_s: Floats) -> Floats:
        """Earth-fixed positions, by time and satellite (S.1592 eq. 10)."""
        return self.radius_km[:, None] * self._direction(times_s, 0.0)

    def headings(self, times_s: Floats) -> Floats:
        """Unit inertial velocities on Earth-fixed axes: S.1592 eq. (11), which is eq. (10) a quarter orbit on."""
        return self._direction(times_s, np.pi / 2)

    def _direction(self, times_s: Floats, lead_rad: float) -> Floats:
        argument = self.argument_rad + lead_rad + self.rate_rad_s * times_s[:, None]  # eq. (7)
        node = self.node_rad + self.node_rate_rad_s * times_s[:, None]  # eq. (8), less the Earth's turn
        cos_e, sin_e, cos_node, sin_node = np.cos(argument), np.sin(argument), np.cos(node), np.sin(node)
        cos_i, sin_i = np.cos(self.inclination_rad), np.sin(self.inclination_rad)
        return vectors(
            cos_node * cos_e - sin_node * cos_i * sin_e,
            sin_node * cos_e + cos_node * cos_i * sin_e,
            sin_i * sin_e,
        )

    def shells(self) -> tuple[Self, Ints]:
        """One satellite for each distinct altitude and inclination, and which of them each satellite matches."""
        shapes = self.radius_km + 1j * self.inclination_rad
        _, first, shell = np.unique(shapes, return_index=True, return_inverse=True)
        return self[first], shell


def geosynchronous(longitude_deg: float, inclination_deg: float, phase_deg: float) -> Orbits:
    """A GSO satellite whose figure of eight is centred on this longitude; `phase_deg` is its argument at t = 0."""
    angles = np.radians([inclination_deg, longitude_deg - phase_deg, phase_deg])
    return Orbits(*(np.array([value]) for value in (GSO_RADIUS_KM, *angles, EARTH_RATE_RAD_S, 0.0)))


def track_repeats(orbits: Orbits) -> tuple[Floats, Floats]:
    """After how long each ground track repeats (infinite if it does not), and by what angle its node then misses.

    A track repeats if a whole number of orbits brings its node back to within REPEAT_TOLERANCE_DEG.
    """
    period_s, turn = orbits.period_s[:, None], orbits.node_rate_rad_s[:, None]
    laps = np.maximum(
        np.round(np.arange(MAX_REPEAT_DAYS + 1) * math.tau / np.maximum(np.abs(turn) * period_s, 1e-9)), 1
    )
    misses_rad = (turn * period_s * laps + math.pi) % math.tau - math.pi
    times_s = np.where(np.abs(misses_rad) <= math.radians(REPEAT_TOLERANCE_DEG), period_s * laps, np.inf)
    first = np.arange(len(orbits)), np.argmin(times_s, axis=1)
    # An equatorial track closes after one lap of the turning Earth.
    equatorial = np.abs(np.sin(orbits.inclination_rad)) < 1e-9
    repeat_s = np.where(equatorial, math.tau / np.maximum(orbits.ground_rate_rad_s, 1e-12), times_s[first])
    return np.where(repeat_s <= MAX_REPEAT_DAYS * DAY_S, repeat_s, np.inf), np.where(equatorial, 0, misses_rad[first])


def ground_track_repeat_s(orbits: Orbits) -> float | None:
    """The longest repeat period among the orbits whose ground tracks repeat (S.1592 §5.6), if any do."""
    repeat_s, _ = track_repeats(orbits)
    return max(repeat_s[np.isfinite(repeat_s)].tolist(), default=None)
