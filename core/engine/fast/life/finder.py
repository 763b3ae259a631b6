"""Lays a constellation out for the search of passes, and calls it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.engine.common.cones import Cone, Luck, family_sizes
from core.engine.common.viewing import Viewing
from core.engine.fast.common import sky
from core.engine.fast.common.records import PLANE, Records, filled
from core.engine.fast.common.victim import BEAM_DRIFT_RAD_S
from core.engine.fast.life.gates import as_turns, caps_under, gates_to
from core.engine.fast.life.points import CONE, POINT, TARGET, Search, count_points, draw_points
from core.physics.constants import EARTH_RATE_RAD_S
from core.physics.geometry import angle_deg, unit
from core.physics.orbits import geosynchronous
from core.types import Floats, Ints

_FIRST_ROOM = 4096


class Drawn(NamedTuple):
    points: Records
    laps: int
    walked: int
    """How many of those laps came near enough to be followed."""


class Finder:
    """The life is cut into tiles of `tile_steps`, and what is left over at its end is not used."""

    def __init__(self, viewing: Viewing, tile_steps: int, luck: Luck) -> None:
        orbits, step_s, gso = viewing.orbits, viewing.timing.step_s, viewing.gso
        self._viewing, self._tile_steps = viewing, tile_steps
        self._shells = orbits[np.unique(viewing.shell_of_satellite, return_index=True)[1]]
        day = gso.boresight(np.linspace(0, math.tau / EARTH_RATE_RAD_S, 361))
        self._beam = unit(day.mean(axis=0))
        self._sway_rad = 1.01 * math.radians(angle_deg(day, self._beam).max())  # with 1 % for between these times
        keys = np.array([viewing.shell_of_satellite, orbits.node_rad, orbits.perigee_rad])
        first = np.flatnonzero(np.append(True, np.diff(keys).any(axis=0)))
        planes, arguments = sky.planes(viewing, first, 1, 0, 0), orbits.argument_rad % math.tau
        planes["shell"], slip = viewing.shell_of_satellite[first], orbits.node_rate_rad_s / orbits.rate_rad_s
        sizes, families = family_sizes(orbits)
        target = {
            "step_s": step_s,
            "steps": viewing.timing.samples // tile_steps * tile_steps,
            "tile_steps": tile_steps,
            "victim": unit(viewing.victim_km),
            **luck._asdict(),
        }
        self._search = Search(
            target=filled(TARGET, 1, target),
            gso=_gso_plane(viewing),
            planes=planes,
            arguments=arguments,
            cos_argument=np.cos(arguments),
            sin_argument=np.sin(arguments),
            lap_nodes=as_turns(orbits.node_rad - slip * (2 * math.tau + arguments)),
            lap_shifts=as_turns(math.tau * slip[first]),
            rarities=len(orbits) / families / sizes[first],
        )

    def draw(self, cone: Cone, times: float, groups: int, seed: int) -> Drawn:
        """In each group, a point of the cone is drawn `times` × `cone.keep` × its boost times, on average."""
        gates, room = gates_to(self._shells, *self._caps(cone)), _FIRST_ROOM
        search, record = self._aimed(cone), _records([cone])[0]
        while True:
            points = np.zeros(room, POINT)
            found, laps, walked = draw_points(search, record, gates, times, groups, np.uint64(seed), points)
            if found <= room:
                return Drawn(points[:found], laps, walked)
            room = found

    def count(self, cones: Sequence[Cone], tiles: Ints) -> Floats:
        """By tile and cone: its points, each times its boost."""
        counts, shells = np.zeros((len(tiles), len(cones))), self._shells
        turn_rad_s = shells.fastest_rate_rad_s + np.abs(shells.node_rate_rad_s)
        travel_rad = turn_rad_s * self._viewing.timing.step_s * self._tile_steps / 2
        for axis in dict.fromkeys(cone.axis for cone in cones):
            columns = [column for column, cone in enumerate(cones) if cone.axis == axis]
            widest = Cone(axis, max(cones[column].radius_deg for column in columns), 1, 1)
            centres, radius_rad = self._caps(widest)
            caps = np.column_stack([centres, np.cos(np.minimum(radius_rad + travel_rad, np.pi))])
            own, records = (
                np.zeros((len(tiles), len(columns))),
                _records([widest, *(cones[c] for c in columns)]),
            )
            count_points(self._aimed(widest), records, caps, tiles, own)
            counts[:, columns] = own
        return counts

    def _caps(self, cone: Cone) -> tuple[Floats, Floats]:
        axis, sway_rad = (self._beam, self._sway_rad) if cone.axis is None else (np.array(cone.axis), 0)
        return caps_under(self._shells, self._viewing.victim_km, axis, math.radians(cone.radius_deg) + sway_rad)

    def _aimed(self, cone: Cone) -> Search:
        target, moves = (
            self._search.target.copy(),
            cone.axis is None and self._viewing.gso.satellite_inclination_deg > 0,
        )
        target["axis"], target["moves"] = cone.axis or self._beam, moves
        target["drift"] = moves * BEAM_DRIFT_RAD_S * self._viewing.timing.step_s
        return self._search._replace(target=target)


def _records(cones: Sequence[Cone]) -> Records:
    values = {name: [getattr(cone, name) for cone in cones] for name in ("spacing", "keep", "evenness", "least_draw")}
    return filled(CONE, len(cones), {**values, "chord": sky.chord(np.array([cone.radius_deg for cone in cones]))})


def _gso_plane(viewing: Viewing) -> Records:
    gso = viewing.gso
    orbit = geosynchronous(gso.satellite_longitude_deg, gso.satellite_inclination_deg, gso.satellite_phase_deg)
    values = {
        "radius": orbit.radius_km,
        "cos_inclination": np.cos(orbit.inclination_rad),
        "sin_inclination": np.sin(orbit.inclination_rad),
        "node": orbit.node_rad,
        "node_rate": orbit.node_rate_rad_s * viewing.timing.step_s,
        "rate": orbit.rate_rad_s * viewing.timing.step_s,
        "perigee": orbit.argument_rad,
    }
    return filled(PLANE, 1, values)
