"""What a victim sees: its beam, the GSO arc and the worst passes, worked out again from a scenario and its result."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.models.constellation import LEAST_ECCENTRICITY, AnyConstellation
from core.models.gso import GsoFields
from core.models.inputs.validation import validate
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import DAY_S, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, dish_axes, unit, vectors
from core.physics.orbits import Orbits, over_life
from core.types import Document, Floats

_SAME_DEG = 0.01
_NEARNESS = np.linspace(-1, 1, 601) ** 3
"""Shares of half a track, closest together at its peak."""


@dataclass(frozen=True)
class Pass:
    rank: int | None
    """From 1, among the run's worst events; None for the worst built pass."""
    track: Floats
    """Lines of sight, from rising to setting."""
    peak: Floats
    boresight: Floats
    """At the peak."""


@dataclass(frozen=True)
class Sky:
    """Directions are unit vectors, fixed to the Earth."""

    gso: GsoFields
    passes: list[Pass]

    @property
    def station_km(self) -> Floats:
        return self.gso.earth_station.position_km

    def arc(self) -> Floats:
        """The part above the horizon."""
        reach_rad = float(visible_half_arc_rad(self.station_km))
        longitudes = math.radians(self.gso.earth_station.longitude_deg) + np.linspace(-reach_rad, reach_rad, 721)
        return unit(GSO_RADIUS_KM * vectors(np.cos(longitudes), np.sin(longitudes), 0.0) - self.station_km)

    def beam(self) -> Floats:
        """The boresight through a day."""
        return self.gso.boresight(np.linspace(0, math.tau / EARTH_RATE_RAD_S, 97))

    def on_the_dome(self, sights: Floats) -> tuple[Floats, Floats]:
        """Azimuth in radians, clockwise from north, and degrees from the zenith."""
        longitude = math.radians(self.gso.earth_station.longitude_deg)
        up, east = unit(self.station_km), np.array([-math.sin(longitude), math.cos(longitude), 0])
        return np.arctan2(sights @ east, sights @ np.cross(up, east)), angle_deg(sights, up)

    def round_the_beam(self, sights: Floats, boresight: Floats) -> tuple[Floats, Floats]:
        """Degrees to the right of the boresight and above it. Their hypotenuse is the off-axis angle."""
        right, above = dish_axes(self.station_km, boresight)
        turn, off_axis_deg = np.arctan2(sights @ above, sights @ right), angle_deg(sights, boresight)
        return off_axis_deg * np.cos(turn), off_axis_deg * np.sin(turn)


def sky_of(scenario: Document, result: Document, first_round_s: Callable[[], float]) -> Sky:
    """`first_round_s` is asked only where station keeping makes it matter."""
    gso = validate(GsoFields, scenario["gso"])
    constellation = validate(AnyConstellation, scenario["ngso"]["constellation"])
    orbits = constellation.orbits(LEAST_ECCENTRICITY)
    added_rad_s = math.radians(result["applied"].get("added_precession_deg_per_day", 0)) / DAY_S
    orbits = replace(orbits, precession_rad_s=orbits.precession_rad_s + added_rad_s)
    as_given, run, half_deg = orbits, result["run"], constellation.station_keeping_deg
    if run["method"] == "lifetime" or "start_s" in scenario["run"]:
        orbits, half_deg = over_life(orbits, half_deg, scenario["run"]["life_s"]), 0
    round_s = first_round_s() if half_deg and run["ended"] != "fixed" else run["duration_s"]
    found = [
        _pass(gso, orbits, rank, event, [half_deg * _slide(event["time_s"], round_s, run["duration_s"])])
        for rank, event in enumerate(result["worst_events"], start=1)
    ]
    if (worst := result["worst_pass"]) and worst["source"] == "built":
        found.append(_pass(gso, as_given, None, worst, [worst["node_shift_deg"], 0]))  # only one shell was shifted
    return Sky(gso, [one for each in found for one in each])


def _slide(time_s: float, first_round_s: float, duration_s: float) -> float:
    """From -1 to 1 through each round of a run. Every round but the first is as long as all those before it."""
    start_s, end_s = 0.0, first_round_s
    while time_s >= end_s:
        start_s, end_s = end_s, 2 * end_s
    return 2 * (time_s - start_s) / (min(end_s, duration_s) - start_s) - 1


def _pass(gso: GsoFields, orbits: Orbits, rank: int | None, event: Document, shifts_deg: list[float]) -> Iterator[Pass]:
    """With the first shift of the node that gives the result's own off-axis angle. No other place is ever drawn."""
    orbit, station_km = orbits[np.array([event["satellite"]])], gso.earth_station.position_km
    times_s, middle = event["time_s"] + _NEARNESS * orbit.period_s[0] / 2, len(_NEARNESS) // 2
    boresight = gso.boresight(times_s[[middle]])[0]
    for shift_deg in shifts_deg:
        shifted = replace(orbit, node_rad=orbit.node_rad + math.radians(shift_deg))
        sights = unit(shifted.positions_km(times_s)[:, 0] - station_km)
        if abs(angle_deg(sights[middle], boresight) - event["off_axis_deg"]) < _SAME_DEG:
            settings = np.cumsum(sights @ station_km < 0)
            track = sights[(settings == settings[middle]) & (sights @ station_km >= 0)]
            yield Pass(rank, track, sights[middle], boresight)
            return
