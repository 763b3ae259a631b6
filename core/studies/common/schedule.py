"""S.1503's own step and run length (D4). docs/masks.md says how its gaps are read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.physics.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S
from core.physics.orbits import REPEAT_TOLERANCE_DEG, Orbits, track_repeats
from core.types import Floats

HITS = TRACKS = LEAST_REPEATS = 16
LARGE_RUN_STEPS = 10**8
_COARSE_STEP_DEG = 1.5
_REPEAT_SLIP_LAPS = 0.05
"""A filed height is rounded, so a true repeat can be this far from a whole number of orbits."""
_EARTH_RATE_DEG_S = math.degrees(EARTH_RATE_RAD_S)
_ROUNDED_EARTH_RATE_DEG_S = 0.250684 / 60
"""As D4.6.2 prints it. Dart is a small difference, so the rounding shows."""


@dataclass(frozen=True)
class Schedule:
    step_s: float
    steps: int
    added_precession_deg_s: float = 0.0
    """Dart, which spreads the tracks evenly."""
    hits: float = HITS


@dataclass(frozen=True)
class Geometry:
    orbits: Orbits
    heights_km: Floats
    """The lowest at which each transmits."""
    beamwidth_deg: float
    least_steps: int
    """Nmin."""
    least_s: float = 0.0
    """An inclined GSO satellite takes a day to lead the victim's beam through all its directions."""

    @property
    def half_angle_deg(self) -> Floats:
        """ψ, the half beam as an angle at the Earth's centre (eq. 2)."""
        half_rad = math.radians(self.beamwidth_deg / 2)
        return np.degrees(
            half_rad - np.arcsin(EARTH_RADIUS_KM / (EARTH_RADIUS_KM + self.heights_km) * math.sin(half_rad))
        )

    @property
    def rate_deg_s(self) -> Floats:
        return 0.071 / (1 + self.heights_km / EARTH_RADIUS_KM) ** 1.5

    @property
    def crossings_s(self) -> Floats:
        """The shortest time in which each crosses the beam (eq. 1 and 3)."""
        rate, inclination = self.rate_deg_s, self.orbits.inclination_rad
        return (
            2
            * self.half_angle_deg
            / np.hypot(rate * np.cos(inclination) - _EARTH_RATE_DEG_S, rate * np.sin(inclination))
        )

    def step_s(self, hits: float) -> float:
        return min(max(round(float(self.crossings_s.min()) / hits, 3), 0.001), 3600)


def schedule(geometry: Geometry, step_s: float | None, repeat_s: float | None, reduce_tracks: bool) -> Schedule:
    """With `step_s`, the same run at that step."""
    if repeat_s:
        return _repeating(geometry, step_s, repeat_s)
    orbits, first_step_s = geometry.orbits, step_s or geometry.step_s(HITS)
    if not orbits.inclination_rad.any() and not orbits.eccentricity.any() and np.ptp(orbits.radius_km) == 0:
        lap_s = 360 / max(abs(float(geometry.rate_deg_s[0]) - _EARTH_RATE_DEG_S), 1e-6)  # D4.6
        return Schedule(first_step_s, math.floor(max(math.ceil(geometry.least_s / lap_s), 1) * lap_s / first_step_s))
    full = _drifting(geometry, first_step_s, TRACKS)
    if full.steps <= LARGE_RUN_STEPS or step_s:
        return full
    coarse_steps = max(1, math.floor(HITS * _COARSE_STEP_DEG / geometry.beamwidth_deg))
    hits = HITS / min(coarse_steps, math.sqrt(len(orbits)))  # D4.1
    return replace(_drifting(geometry, geometry.step_s(hits), hits if reduce_tracks else TRACKS), hits=hits)


def _repeating(geometry: Geometry, given_step_s: float | None, repeat_s: float) -> Schedule:
    """D4.6.1. A step that divides the period would sample the same points in every repeat."""
    step_s = given_step_s or geometry.step_s(HITS)
    in_period, rest = divmod(round(1000 * repeat_s), round(1000 * step_s) or 1)
    if in_period and not rest and not given_step_s:
        step_s *= (in_period + 1) / in_period
    repeats = max(LEAST_REPEATS, math.ceil(max(geometry.least_steps * step_s, geometry.least_s) / repeat_s))
    return Schedule(step_s, math.floor(repeats * repeat_s / step_s))


def _drifting(geometry: Geometry, step_s: float, tracks: float) -> Schedule:
    """D4.6.2. The longest run of any orbit, with the Dart of the orbit that sets the step."""
    period_s = geometry.orbits.period_s
    laps = np.ceil(180 / (2 * geometry.half_angle_deg / tracks))
    laps *= math.ceil(
        max(geometry.least_steps, geometry.least_s / step_s) / max(math.floor(np.max(laps * period_s) / step_s), 1)
    )
    fastest = int(np.argmin(geometry.crossings_s))
    precession_deg_s = math.degrees(geometry.orbits.precession_rad_s[fastest])
    shift_deg = (_ROUNDED_EARTH_RATE_DEG_S - precession_deg_s) * period_s[fastest]  # Spass
    even_shift_deg = 360 * math.floor(laps[fastest] * shift_deg / 360) / laps[fastest]  # Sact
    added_deg_s = (even_shift_deg - shift_deg) / period_s[fastest] if geometry.orbits.inclination_rad.any() else 0
    return Schedule(step_s, math.floor(np.max(laps * period_s) / step_s), float(added_deg_s))


def repeat_warnings(shells: Orbits, repeat_s: float, station_keeping_deg: float) -> Iterator[str]:
    """A run of whole repeats sees only the tracks of one. That is all of them only if the orbits do repeat."""
    if repeat_s < shells.period_s.max() * (1 - _REPEAT_SLIP_LAPS):
        yield "run.repeat_period_s: is shorter than one orbit, so no ground track can repeat in it."
        return
    laps = np.round(repeat_s / shells.period_s)
    slip_laps = np.abs(repeat_s / shells.period_s - laps)
    miss_deg = np.abs((np.degrees(shells.node_rate_rad_s * shells.period_s * laps) + 180) % 360 - 180)
    inclined = np.abs(np.sin(shells.inclination_rad)) > 1e-9
    wrong = inclined & ((miss_deg > REPEAT_TOLERANCE_DEG + station_keeping_deg) | (slip_laps > _REPEAT_SLIP_LAPS))
    if wrong.any():
        worst = int(np.argmax(np.where(wrong, miss_deg, -1)))
        true_s = float(track_repeats(shells)[0][worst])
        truth = f"That track repeats after {true_s:.0f} s" if math.isfinite(true_s) else "That track does not repeat"
        yield (
            f"run.repeat_period_s: the orbits do not repeat in {repeat_s:.0f} s. At "
            f"{shells.radius_km[worst] - EARTH_RADIUS_KM:.0f} km "
            f"that is {repeat_s / shells.period_s[worst]:.2f} orbits, and after {laps[worst]:.0f} the track "
            f"misses by {miss_deg[worst]:.2f}°. "
            f"{truth}, so a run of whole repeats can miss the worst passes."
        )
