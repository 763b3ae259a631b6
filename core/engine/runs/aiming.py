"""Finds when, and with what shift of its shell's nodes, a satellite crosses a chosen point of the victim's sky."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.engine.beams.simulation import Simulation
from core.engine.common.timing import MAX_DURATION_S
from core.physics.constants import YEAR_S
from core.physics.geometry import dot, slant_range_km, unit
from core.physics.orbits import track_repeats
from core.types import Complexes, Floats, Ints

AIM = np.dtype(
    [("offset_rad", complex), ("descending", bool), ("satellite", np.int64), ("lap", np.int64), ("history", float)]
)
"""A pass to build. The offset from the victim's beam has its real part eastwards and its imaginary part northwards.

`history`, from 0 to 1, sets how long held links warm up. Every satellite of a regular shell has the same neighbours,
so with one length all its passes would find the same links standing.
"""

Aims: TypeAlias = NDArray[Any]

_MOST_TRACKS = 200_000
_GOLDEN_SHARE = (5**0.5 - 1) / 2
"""Any run of its multiples spreads evenly between whole numbers."""


@dataclass(frozen=True)
class Crossings:
    time_s: Floats
    node_shift_rad: Floats


class Aimer:
    """A track that drifts comes to lie anywhere in time. One that repeats can only be shifted within its reach."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.repeat_s, miss_rad = track_repeats(simulation.shells)
        keeping_rad = np.radians(simulation.system.constellation.station_keeping_deg)
        reach_rad = keeping_rad or np.abs(miss_rad) * MAX_DURATION_S / self.repeat_s
        # In the equatorial plane a shift of the node is only a shift in time.
        free = np.isinf(self.repeat_s) | (np.abs(np.sin(simulation.shells.inclination_rad)) < 1e-9)
        self.reach_rad: Floats = np.where(free, np.pi, np.minimum(reach_rad, np.pi))

    def choose(self, satellites: Ints, offsets_rad: Complexes, random: np.random.Generator) -> Aims:
        """For each offset, one of these satellites on one of its laps; if its track repeats, one that can get there."""
        orbits, shell_of = self.simulation.orbits, self.simulation.shell_of_satellite
        aims = np.zeros(len(offsets_rad), AIM)
        aims["offset_rad"], aims["descending"] = offsets_rad, random.random(len(aims)) < 0.5
        aims["satellite"] = random.choice(satellites, len(aims))
        aims["lap"] = 8 + random.random(len(aims)) * YEAR_S // orbits.period_s[aims["satellite"]]
        aims["history"] = np.arange(len(aims)) * _GOLDEN_SHARE % 1
        shells = shell_of[aims["satellite"]]
        for shell in np.unique(shells[self.reach_rad[shells] < np.pi]):
            aims[shells == shell] = self._on_near_tracks(aims[shells == shell], shell, random)
        return aims

    def crossings(self, aims: Aims) -> Crossings:
        time_s, shift_rad = self._unbounded(aims)
        reach_rad = self.reach_rad[self.simulation.shell_of_satellite[aims["satellite"]]]
        return Crossings(time_s, np.clip(shift_rad, -reach_rad, reach_rad))

    def _on_near_tracks(self, aims: Aims, shell: int, random: np.random.Generator) -> Aims:
        """Moves each aim to a satellite and lap whose track is within reach of it, or else to the nearest."""
        orbits, members = self.simulation.orbits, np.flatnonzero(self.simulation.shell_of_satellite == shell)
        laps = round(self.repeat_s[shell] / orbits.period_s[members[0]])
        count = len(members) * laps
        member, lap = np.divmod(random.choice(count, min(count, _MOST_TRACKS), replace=False), laps)
        satellite, lap = members[member], lap + 8

        def node_rad(satellite: Ints, lap: Ints) -> Floats:
            """The longitude at which this lap crosses the equator northwards."""
            its = orbits[satellite]
            return _wrapped(its.node_rad + its.node_rate_rad_s * (2 * np.pi * lap - its.argument_rad) / its.rate_rad_s)

        order = np.argsort(node_rad(satellite, lap), kind="stable")
        nodes = (node_rad(satellite, lap)[order] + 2 * np.pi * np.array([[-1], [0], [1]])).ravel()
        aims["lap"] = 8
        wanted = node_rad(aims["satellite"], aims["lap"]) + self._unbounded(aims)[1]
        wanted = _wrapped(wanted + self.reach_rad[shell] * random.uniform(-1, 1, len(aims)))
        after = np.searchsorted(nodes, wanted)
        nearest = order[np.where(nodes[after] - wanted < wanted - nodes[after - 1], after, after - 1) % len(order)]
        aims["satellite"], aims["lap"] = satellite[nearest], lap[nearest]
        return aims

    def _unbounded(self, aims: Aims) -> tuple[Floats, Floats]:
        """S.1592 eq. (10) solved for E and Ω. A point beyond the orbit's latitudes is passed as closely as can be."""
        orbits = self.simulation.orbits[aims["satellite"]]
        time_s = aims["lap"] * orbits.period_s
        sin_inclination = np.maximum(np.sin(orbits.inclination_rad), 1e-9)
        for _ in range(4 if self.simulation.gso.satellite_inclination_deg else 1):  # the beam moves with the time
            x, y, z = self._points_km(aims, time_s, orbits.radius_km).T
            argument = np.arcsin(np.clip(z / (orbits.radius_km * sin_inclination), -1, 1))
            argument = np.where(aims["descending"], np.pi - argument, argument)
            time_s = (argument - orbits.argument_rad + 2 * np.pi * aims["lap"]) / orbits.rate_rad_s
        node = np.arctan2(y, x) - np.arctan2(np.cos(orbits.inclination_rad) * np.sin(argument), np.cos(argument))
        return time_s, _wrapped(node - orbits.node_rad - orbits.node_rate_rad_s * time_s)

    def _points_km(self, aims: Aims, time_s: Floats, radius_km: Floats) -> Floats:
        victim_km, boresight = self.simulation.victim_km, self.simulation.gso.boresight(time_s)
        east = unit(np.cross([0.0, 0.0, 1.0], boresight))
        size, bearing = np.abs(aims["offset_rad"])[:, None], np.angle(aims["offset_rad"])[:, None]
        sight = np.cos(size) * boresight + np.sin(size) * (
            np.cos(bearing) * east + np.sin(bearing) * np.cross(boresight, east)
        )
        range_km = slant_range_km(radius_km, np.maximum(dot(sight, unit(victim_km)), 0))
        point_km: Floats = radius_km[:, None] * unit(victim_km + range_km[:, None] * sight)
        return point_km


def _wrapped(angle_rad: Floats) -> Floats:
    return (angle_rad + np.pi) % (2 * np.pi) - np.pi
