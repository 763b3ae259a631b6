"""Orbits about a spherical Earth (S.1592 §3; S.1503 D6.3 for ellipses and its own drift rates)."""

import math
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from core.physics.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S, GSO_RADIUS_KM, J2, MU_KM3_S2
from core.physics.geometry import vectors
from core.types import Bools, Floats, Ints

MAX_REPEAT_DAYS = 40
REPEAT_TOLERANCE_DEG = 0.1
_SMALL_SHARE = 0.1


def angular_rate_rad_s(radius_km: Floats) -> Floats:
    """ω = v / r (S.1592 eq. 2 and 7)."""
    return np.sqrt(MU_KM3_S2 / radius_km**3)


def j2_precession_rad_s(radius_km: Floats, inclination_rad: Floats) -> Floats:
    """Drift of the ascending node (S.1592 eq. 9)."""
    return -1.5 * J2 * np.cos(inclination_rad) * EARTH_RADIUS_KM**2 * np.sqrt(radius_km * MU_KM3_S2) / radius_km**4


def s1503_rates_rad_s(
    radius_km: Floats, inclination_rad: Floats, eccentricity: Floats
) -> tuple[Floats, Floats, Floats]:
    """Mean motion, and the drift of the node and of the perigee, with J2 (S.1503 eq. 20-22 and 25)."""
    flatness, sin2 = 1 - eccentricity**2, np.sin(inclination_rad) ** 2
    k = 1.5 * J2 * (EARTH_RADIUS_KM / (radius_km * flatness)) ** 2
    mean_motion = angular_rate_rad_s(radius_km) * (1 + k * (1 - 1.5 * sin2) * np.sqrt(flatness))
    return mean_motion, -k * mean_motion * np.cos(inclination_rad), k * mean_motion * (2 - 2.5 * sin2)


def mean_anomaly_rad(true_anomaly_rad: Floats, eccentricity: Floats) -> Floats:
    """Kepler's equation (S.1503 eq. 16-18)."""
    eccentric = np.arctan2(
        np.sqrt(1 - eccentricity**2) * np.sin(true_anomaly_rad), eccentricity + np.cos(true_anomaly_rad)
    )
    mean: Floats = eccentric - eccentricity * np.sin(eccentric)
    return mean


def eccentric_anomaly_rad(mean_rad: Floats, eccentricity: Floats) -> Floats:
    """Kepler's equation solved by Newton's method, which from π converges for every ellipse."""
    mean_rad = mean_rad % math.tau
    eccentric = np.full_like(mean_rad, math.pi)
    for _ in range(50):
        change = (eccentric - eccentricity * np.sin(eccentric) - mean_rad) / (1 - eccentricity * np.cos(eccentric))
        eccentric -= change
        if np.abs(change).max(initial=0) < 1e-8:
            break
    return eccentric


@dataclass(frozen=True)
class Orbits:
    """One entry a satellite. Angles are those at t = 0, when the inertial x axis passes through longitude 0."""

    radius_km: Floats
    """The semi-major axis."""
    inclination_rad: Floats
    node_rad: Floats
    argument_rad: Floats
    """The argument of latitude. On an ellipse it is the mean one: mean anomaly plus argument of perigee."""
    rate_rad_s: Floats
    """Of `argument_rad`."""
    precession_rad_s: Floats
    eccentricity: Floats
    perigee_rad: Floats
    perigee_rate_rad_s: Floats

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
    def perigee_km(self) -> Floats:
        """From the Earth's centre, as is `apogee_km`."""
        return self.radius_km * (1 - self.eccentricity)

    @property
    def apogee_km(self) -> Floats:
        return self.radius_km * (1 + self.eccentricity)

    @property
    def fastest_rate_rad_s(self) -> Floats:
        """Of the true argument of latitude, at perigee."""
        swing = np.sqrt(1 + self.eccentricity) / (1 - self.eccentricity) ** 1.5
        return self.rate_rad_s + (self.rate_rad_s - self.perigee_rate_rad_s) * (swing - 1)

    @property
    def ground_rate_rad_s(self) -> Floats:
        """A circle's greatest angular rate over the turning Earth: S.1592 eq. (32) with precession added."""
        turn = self.node_rate_rad_s
        return np.hypot(self.rate_rad_s + turn * np.cos(self.inclination_rad), turn * np.sin(self.inclination_rad))

    def positions_km(self, times_s: Floats) -> Floats:
        """Earth-fixed positions, by time and satellite."""
        return self.each_position_km(times_s[:, None])

    def each_position_km(self, times_s: Floats) -> Floats:
        """The last axis of `times_s` goes with the satellites (S.1592 eq. 10; S.1503 eq. 26-27 for ellipses)."""
        argument, radius_km = self.argument_rad + self.rate_rad_s * times_s, self.radius_km  # eq. (7)
        if (e := self.eccentricity).any():
            perigee = self.perigee_rad + self.perigee_rate_rad_s * times_s
            eccentric = eccentric_anomaly_rad(argument - perigee, e)
            argument = perigee + np.arctan2(np.sqrt(1 - e**2) * np.sin(eccentric), np.cos(eccentric) - e)
            radius_km = radius_km * (1 - e * np.cos(eccentric))
        return radius_km[..., None] * self._direction(times_s, argument)

    def headings(self, times_s: Floats) -> Floats:
        """Unit inertial velocities of circles on Earth-fixed axes: S.1592 eq. (11), or eq. (10) a quarter orbit on."""
        return self._direction(times_s[:, None], self.argument_rad + np.pi / 2 + self.rate_rad_s * times_s[:, None])

    def _direction(self, times_s: Floats, argument: Floats) -> Floats:
        node = self.node_rad + self.node_rate_rad_s * times_s  # eq. (8), less the Earth's turn
        cos_e, sin_e, cos_node, sin_node = np.cos(argument), np.sin(argument), np.cos(node), np.sin(node)
        cos_i, sin_i = np.cos(self.inclination_rad), np.sin(self.inclination_rad)
        return vectors(
            cos_node * cos_e - sin_node * cos_i * sin_e,
            sin_node * cos_e + cos_node * cos_i * sin_e,
            sin_i * sin_e,
        )

    def shells(self) -> tuple[Self, Ints]:
        """One satellite for each distinct size, inclination and shape, and which of them each satellite matches."""
        _, circle = np.unique(self.radius_km + 1j * self.inclination_rad, return_inverse=True)
        _, first, shell = np.unique(circle + self.eccentricity, return_index=True, return_inverse=True)
        return self[first], shell


def geosynchronous(longitude_deg: float, inclination_deg: float, phase_deg: float) -> Orbits:
    """A GSO satellite whose figure of eight is centred on this longitude; `phase_deg` is its argument at t = 0."""
    angles = np.radians([inclination_deg, longitude_deg - phase_deg, phase_deg])
    return Orbits(*np.array([GSO_RADIUS_KM, *angles, EARTH_RATE_RAD_S, 0, 0, 0, 0])[:, None])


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
    """The repeat period of a constellation's ground tracks (S.1592 §5.6), if it has one. Takes every satellite.

    Among many unrelated orbits some repeat by chance. So it is the longest repeat among the large shells, if those
    make up the constellation; and otherwise the time in which nearly every satellite has repeated its track.
    """
    shells, shell_of_satellite = orbits.shells()
    repeat_s, sizes = track_repeats(shells)[0], np.bincount(shell_of_satellite)
    large = sizes >= max(2, _SMALL_SHARE * len(orbits))
    if sizes[large].sum() >= (1 - _SMALL_SHARE) * len(orbits):
        return max(repeat_s[large & np.isfinite(repeat_s)].tolist(), default=None)
    nearly_all_s = float(np.sort(repeat_s[shell_of_satellite])[-1 - int(_SMALL_SHARE * len(orbits))])
    return nearly_all_s if math.isfinite(nearly_all_s) else None


def over_life(orbits: Orbits, station_keeping_deg: float, life_s: float) -> Orbits:
    """With station keeping, every node slides across its range once in the life, and a track that repeats is held.

    Left to itself, the small miss of such a track would add up to a whole turn, and hide that it stays in one place.
    """
    if not station_keeping_deg:
        return orbits
    half_rad, (shells, shell) = math.radians(station_keeping_deg), orbits.shells()
    repeat_s, miss_rad = track_repeats(shells)
    slide_rad_s = 2 * half_rad / life_s - (miss_rad / repeat_s)[shell]
    return replace(orbits, node_rad=orbits.node_rad - half_rad, precession_rad_s=orbits.precession_rad_s + slide_rad_s)
