"""Which satellites are in view when, and how often they must be looked at. Orbits are circles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from core.engine.sharing.motion import ROUGHNESS, rough_positions_km
from core.engine.sharing.timeline import Timeline
from core.physics.constants import DAY_S, EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, coverage_angle_rad, dot, norm, slant_range_km
from core.physics.orbits import Orbits, geosynchronous
from core.types import Floats, Ints

HITS = 5
"""Samples in a crossing of a 3 dB beam, as in S.1592 eq. (34)."""
LONGEST_STEP_S = 600.0
_SCREEN_RAD = 0.06
_LOOKS, _PLACES = 2000, 10
SCREEN_CPU_S = 4e-8
"""Of one look at one satellite."""
_SCREEN_SHARE, _FEWEST_IN_A_LIFE = 0.25, 1000


def gso_orbits(longitudes_deg: Sequence[float]) -> list[Orbits]:
    return [geosynchronous(longitude_deg, 0, 0) for longitude_deg in longitudes_deg]


def joined(groups: Sequence[Orbits]) -> Orbits:
    return Orbits(*(np.concatenate([getattr(group, field.name) for group in groups]) for field in fields(Orbits)))


def sky_rate_rad_s(orbits: Orbits, elevation_deg: float) -> float:
    """A bound on how fast any of the satellites crosses the sky at or below this elevation."""
    range_km = slant_range_km(orbits.radius_km, math.sin(math.radians(min(max(elevation_deg, 0), 90))))
    return float((orbits.ground_rate_rad_s * orbits.radius_km / range_km).max())


def crossing_step_s(beamwidth_deg: float, rate_rad_s: float) -> float:
    """The step that puts HITS samples in a beam, rounded down to two digits."""
    step_s = min(max(math.radians(beamwidth_deg) / (HITS * max(rate_rad_s, 1e-12)), 0.001), LONGEST_STEP_S)
    unit_s = math.pow(10, math.floor(math.log10(step_s)) - 1)
    return round(math.floor(step_s / unit_s + 1e-9) * unit_s, 6)


def mean_in_view(orbits: Orbits, places_km: Sequence[Floats]) -> float:
    """Roughly how many satellites pass the screen at these places, from scattered looks. It serves to price a run."""
    looks = np.arange(_LOOKS)
    each, times_s = orbits[looks * len(orbits) // _LOOKS], 30 * DAY_S * (looks * math.sqrt(0.5) % 1)
    some_km = np.array(places_km[:: math.ceil(len(places_km) / _PLACES)])
    cosines = dot(each.each_position_km(times_s), some_km[:, None]) / (each.radius_km * EARTH_RADIUS_KM)
    return len(orbits) * float(np.mean(cosines >= np.cos(coverage_angle_rad(each.radius_km, 0) + _SCREEN_RAD / 2)))


def stretch_steps(orbits: Orbits, step_s: float, step_cpu_s: float, life_s: float) -> int:
    """Short stretches tell most, but each needs its own screen. So that gets a set share of a step's other cost."""
    longest_s = min(_SCREEN_RAD / max(orbits.ground_rate_rad_s.max(), 1e-9), life_s / _FEWEST_IN_A_LIFE)
    return max(min(math.ceil(SCREEN_CPU_S * len(orbits) / (_SCREEN_SHARE * step_cpu_s)), int(longest_s / step_s)), 1)


@dataclass(frozen=True)
class Passes:
    """One entry for each sample and satellite that may be in view, in order of stretch and satellite."""

    samples: Ints
    """Counted from the first of those asked for."""
    times_s: Floats
    orbits: Orbits
    positions_km: Floats

    @classmethod
    def over(cls, places_km: Floats, orbits: Orbits, samples: range, timeline: Timeline) -> Self:
        """A look at the middle of each stretch rules out most satellites, but none that any place sees."""
        stretches, half_s = timeline.stretches(samples), (timeline.stretch_s - timeline.step_s) / 2
        centre_km, starts_s = places_km[len(places_km) // 2], timeline.starts_s(stretches)
        slack_rad = np.radians(angle_deg(places_km, centre_km).max()) + orbits.ground_rate_rad_s * half_s
        reach_rad = np.minimum(coverage_angle_rad(orbits.radius_km, 0) + slack_rad, math.pi)
        middles_km = rough_positions_km(orbits, np.arange(len(orbits)), (starts_s + half_s)[:, None])
        least_km2 = (np.cos(reach_rad) - 2 * ROUGHNESS) * orbits.radius_km * EARTH_RADIUS_KM
        which, satellites = np.nonzero(sum(middles_km[axis] * float(centre_km[axis]) for axis in range(3)) >= least_km2)
        firsts = (stretches.start + which) * timeline.stretch - samples.start
        begins, ends = np.maximum(firsts, 0), np.minimum(firsts + timeline.stretch, len(samples))
        entries = np.repeat(np.arange(len(which)), ends - begins)
        found = np.arange(len(entries)) + (ends - np.cumsum(ends - begins))[entries]
        times_s = starts_s[which[entries]] + (found - firsts[entries]) * timeline.step_s
        each = orbits[satellites[entries]]
        return cls(found, times_s, each, each.each_position_km(times_s))

    @classmethod
    def at(cls, orbits: Orbits, times_s: Floats) -> Self:
        """Every satellite at each of these times, with no screen."""
        samples, satellites = np.indices((len(times_s), len(orbits))).reshape(2, -1)
        each = orbits[satellites]
        return cls(samples, times_s[samples], each, each.each_position_km(times_s[samples]))

    def headings(self) -> Floats:
        """As `Orbits.headings`: the direction of the position a quarter of an orbit on."""
        ahead = replace(self.orbits, argument_rad=self.orbits.argument_rad + math.pi / 2)
        return ahead.each_position_km(self.times_s) / self.orbits.radius_km[:, None]

    def seen_from(self, place_km: Floats) -> tuple[Ints, Floats, Floats]:
        """The entries above this place's horizon, the unit vector to each, and its range in km."""
        seen = np.flatnonzero(dot(self.positions_km, place_km) >= place_km @ place_km)
        sights_km = self.positions_km[seen] - place_km
        ranges_km = norm(sights_km)
        return seen, sights_km / ranges_km[:, None], ranges_km
