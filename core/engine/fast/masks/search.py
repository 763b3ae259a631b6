"""S.1503's search for the worst downlink geometry, less the directions that cannot be the worst.

The rings of each latitude are cut into patches. From its middle, a patch gets a bound on its epfd and its angular
rate. It is dropped if no dish could do worse there than it has already, and is otherwise cut again.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.engine.fast.masks.surveys import alpha_and_delta_deg, most_db
from core.engine.masks.levels import nearest
from core.engine.masks.rules import main_beam_edge_db
from core.engine.masks.search import EDGE_DEG, HIGHEST_STATION_DEG, SIDES, Dish, Search, View, pace_of, rank_of
from core.engine.masks.shells import relative_km_s
from core.models.masks.grid import SILENT_DB
from core.physics.antennas.earth_station import BACK_LOBES_FROM_DEG, bo1443_back_lobes_dbi
from core.physics.antennas.pattern import Pattern
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, GSO_RADIUS_KM
from core.physics.geometry import elevation_deg, ground_point_km, norm, position_deg, unit, vectors
from core.types import Bools, Floats, Ints, Progress

_AT_ONCE, _MOST_ROWS, _SEED_ROWS, _SEED_RINGS = 2**14, 64, 24, 24
_FIRST_SECTORS, _LEAF_STEPS = 4, 2
_GOLDEN = (math.sqrt(5) - 1) / 2
_ARC_TURN, _ARC_DECLINATION_DEG, _FAR_DEG = 1.25, 10, 60
"""The arc lies within 8.7° of the celestial equator. Its nearest point moves by the sight's turn over the cosine of
the sight's declination, and its longitude by at most 1.18 times that. Far from it, its ends may be nearest.
"""
_ARC_TILT_DEG = 2
"""Seen from the ground, the arc is a circle whose pole is within 0.7° of the celestial one."""
_FINE_DEG = 0.01
_ROUNDING_DB = 1e-9


class Patches(NamedTuple):
    row: Ints
    first_ring: Ints
    last_ring: Ints
    start: Floats
    end: Floats
    """With `start`, in shares of the way round."""

    def only(self, which: Ints | Bools | slice) -> "Patches":
        return Patches._make(column[which] for column in self)

    @property
    def steps_across(self) -> Floats:
        return (self.end - self.start) * math.tau * self.last_ring

    def halved(self, stretch: float) -> "Patches":
        """Across each one's longer side. A step round a ring is `stretch` times a step outwards."""
        row, first, last, start, end = self
        outwards = (last > first) & (last - first + 1 >= self.steps_across * stretch)
        ring, share = (first + last) // 2, (start + end) / 2
        one = row, first, np.where(outwards, ring, last), start, np.where(outwards, end, share)
        other = row, np.where(outwards, ring + 1, first), last, np.where(outwards, start, share), end
        return Patches._make(np.concatenate(pair) for pair in zip(one, other, strict=True))


class Reach(NamedTuple):
    """By patch: what may be found in it."""

    least_alpha_deg: Floats
    most_alpha_deg: Floats
    south_deg: Floats
    north_deg: Floats
    gso_elevation_deg: Floats
    pfd_db: Floats
    pace: Floats


class PrunedSearch(Search):
    def locate(self, ground_km: Floats, satellite_km: Floats) -> tuple[Floats, Floats]:
        return alpha_and_delta_deg(ground_km, satellite_km)

    def pfd_db(self, latitude_deg: Floats, b: Floats, c: Floats) -> Floats:
        places = vectors(latitude_deg, b, c)
        return most_db(self.grid, places, places)

    def try_rings(self, progress: Progress) -> None:
        """Latitudes are taken far apart and few at first, so that a bad geometry is soon there to compare with."""
        rows = np.flatnonzero(self.rings)
        self._seed(rows[:: len(rows) // _SEED_ROWS + 1])
        rows, done = rows[np.argsort(np.arange(len(rows)) * _GOLDEN % 1)], 0
        while (some := np.repeat(rows[done : done + min(done + 1, _MOST_ROWS)], _FIRST_SECTORS)).size:
            start = np.arange(len(some)) % _FIRST_SECTORS / _FIRST_SECTORS
            waiting = [Patches(some, np.ones_like(some), self.rings[some], start, start + 1 / _FIRST_SECTORS)]
            roots: list[Ints] = []
            while waiting:
                if len((patches := waiting.pop()).row) > _AT_ONCE:
                    waiting.append(patches.only(slice(_AT_ONCE, None)))
                waiting += self._narrow(patches.only(slice(_AT_ONCE)), roots)
                progress(done / len(rows))
            if roots:
                self.offer_roots(*np.unique(np.concatenate(roots, axis=1), axis=1))
            done += len(some) // _FIRST_SECTORS

    def _seed(self, rows: Ints) -> None:
        rows, outwards, around = (
            x.ravel() for x in np.meshgrid(rows, np.arange(_SEED_RINGS), np.arange(2 * _SEED_RINGS))
        )
        rings = -(-(outwards + 1) * self.rings[rows] // _SEED_RINGS)
        self.offer_points(rows, rings, around * self.steps_round(rings) // (2 * _SEED_RINGS))
        self.offer_roots(*(each[around < 3 * self.halves] for each in (rows, rings, around)))

    def _narrow(self, patches: Patches, roots: list[Ints]) -> list[Patches]:
        """Offers the points of the small patches that are left, adds their roots, and returns the rest halved."""
        reach = self._reach(patches)
        kept = self._may_be_worst(patches, reach)
        is_small = (patches.first_ring == patches.last_ring) & (patches.steps_across <= _LEAF_STEPS)
        if (small := kept & is_small).any():
            row, ring, _, start, end = patches.only(small)
            steps = self.steps_round(ring)
            first = np.ceil(start * steps).astype(np.int64)
            counts = np.floor(end * steps).astype(np.int64) + 1 - first
            at = np.repeat(np.arange(len(row)), counts)
            self.offer_points(row[at], ring[at], first[at] + np.arange(len(at)) - (np.cumsum(counts) - counts)[at])
            angles_deg = self.rules.zones[self.shell.zone][1]
            for root, side in enumerate(SIDES):
                low_deg, high_deg = sorted((side * angles_deg.min(), side * angles_deg.max()))
                near = (reach.least_alpha_deg[small] <= high_deg + EDGE_DEG) & (
                    reach.most_alpha_deg[small] >= low_deg - EDGE_DEG
                )
                roots.append(np.array([row, ring, root + 3 * (start * self.halves >= 1)])[:, near])
        return [patches.only(kept & ~is_small).halved(self.halves / 2)] if (kept & ~is_small).any() else []

    def _reach(self, patches: Patches) -> Reach:
        latitude_deg, spacing = self.latitudes_deg[patches.row], self.spacing_rad[patches.row]
        inner, outer, turn = patches.first_ring * spacing, patches.last_ring * spacing, self.halves * math.pi
        off_nadir, around = (inner + outer) / 2, -math.pi / 2 + turn * (patches.start + patches.end) / 2
        view, aside = self.view(latitude_deg, off_nadir, around), turn * (patches.end - patches.start) / 2
        near, middle, far = (self.central_rad(latitude_deg, each) for each in (inner, off_nadir, outer))
        swing = np.hypot((outer - inner) / 2, np.sin(outer) * aside) + 1e-9  # of the line of sight
        move = np.hypot(np.maximum(far - middle, middle - near), np.sin(far) * aside) + 1e-9  # of the station
        south_deg, north_deg = (np.clip(view.latitude_deg + way * np.degrees(move), -90, 90) for way in (-1, 1))
        alpha_deg, delta_deg, gso_elevation_deg = _arc_slack_deg(view, swing, move, south_deg, north_deg)
        b, c = self.mask_place(view, off_nadir, around)
        b_deg, c_deg = alpha_deg, delta_deg
        if not self.by_alpha:
            b_deg, c_deg = np.degrees(swing) / _cosine(np.abs(c) + np.degrees(swing)), np.degrees(swing)
        pfd_db = most_db(
            self.grid, vectors(latitude_deg, b - b_deg, c - c_deg), vectors(latitude_deg, b + b_deg, c + c_deg)
        )
        sight_km = view.satellite_km - view.ground_km
        motion = relative_km_s(self.shell.velocity_km_s(latitude_deg), view.ground_km)
        across = (
            norm(np.cross(unit(sight_km), motion)) - norm(motion) * swing - EARTH_RATE_RAD_S * EARTH_RADIUS_KM * move
        )
        return Reach(
            least_alpha_deg=view.alpha_deg - alpha_deg,
            most_alpha_deg=view.alpha_deg + alpha_deg,
            south_deg=south_deg,
            north_deg=north_deg,
            gso_elevation_deg=gso_elevation_deg,
            pfd_db=pfd_db,
            pace=pace_of(across / (norm(sight_km) + EARTH_RADIUS_KM * move)),
        )

    def _may_be_worst(self, patches: Patches, reach: Reach) -> Bools:
        south_deg, north_deg = (
            np.maximum(reach.south_deg, -HIGHEST_STATION_DEG),
            np.minimum(reach.north_deg, HIGHEST_STATION_DEG),
        )
        kept, open_ = (
            np.zeros(len(south_deg), bool),
            (reach.pfd_db > SILENT_DB) & self.rules.serves(south_deg, north_deg),
        )
        least_deg = np.maximum(np.maximum(reach.least_alpha_deg, -reach.most_alpha_deg), 0)
        most_deg = np.minimum(np.maximum(reach.most_alpha_deg, -reach.least_alpha_deg), 180)
        poleward_deg, angles_deg = np.maximum(north_deg, -south_deg), self.rules.zones[self.shell.zone][1]
        tables = nearest(self.grid.latitudes, self.latitudes_deg[patches.row])
        for index, (dish, worst) in enumerate(zip(self.dishes, self.worst, strict=True)):
            at = np.flatnonzero(open_ & ~kept)
            gain_db = _most_gain_db(dish.pattern, least_deg[at], most_deg[at])
            epfd_db = np.minimum(reach.pfd_db[at] + gain_db, self._most_by_table_db[index, tables[at]])
            rank = rank_of(epfd_db + self.offsets_db[index] - dish.limit_db(poleward_deg[at]) + _ROUNDING_DB)
            operates = (most_deg[at] >= angles_deg.min() - EDGE_DEG) & (
                reach.gso_elevation_deg[at] >= dish.min_gso_elevation_deg
            )
            kept[at] = operates | (gain_db > self._least_edges_db[index])
            if worst:
                kept[at] &= (rank < worst.rank) | ((rank == worst.rank) & (reach.pace[at] <= worst.pace))
        return kept

    @cached_property
    def _least_edges_db(self) -> list[float]:
        """For each dish, the least gain that may count as its main beam."""
        angles_deg = self.rules.zones[self.shell.zone][1]
        span_deg = angles_deg.min(), angles_deg.max()
        return [
            main_beam_edge_db(x.pattern, np.clip([0, *_corners_deg(x.pattern), 180], *span_deg)).min()
            for x in self.dishes
        ]

    @cached_property
    def _most_by_table_db(self) -> Floats:
        """By dish and table, the most pfd and gain together at any one α.

        A mask that rises just as the gain falls is as bad at every α, and no bound on the two apart would show it.
        """
        grid, most_db = self.grid, np.full((len(self.dishes), len(self.grid.latitudes)), np.inf)
        if not self.by_alpha:
            return most_db
        apart_deg = np.concatenate([np.arange(0, 180, _FINE_DEG), *(_corners_deg(x.pattern) for x in self.dishes)])
        alpha_deg = np.unique(np.concatenate([apart_deg, -apart_deg, grid.b]))
        gains_db = [_gain_db(x.pattern, np.abs(alpha_deg)) + _between_samples_db(x) for x in self.dishes]
        rows_db = np.maximum.reduceat(grid.pfd_db, grid.row_starts[:-1])
        for table in np.unique(nearest(grid.latitudes, self.latitudes_deg)):
            rows = slice(grid.table_starts[table], grid.table_starts[table + 1])
            pfd_db = np.interp(alpha_deg, grid.b[rows], rows_db[rows])
            most_db[:, table] = [(pfd_db + gain_db).max() for gain_db in gains_db]
        return most_db


def _between_samples_db(dish: Dish) -> float:
    """How far a parabolic main lobe can rise above its samples."""
    return 3.1 * (_FINE_DEG / dish.pattern.beamwidth_deg) ** 2


def _cosine(angle_deg: Floats) -> Floats:
    cosine: Floats = np.cos(np.radians(np.minimum(angle_deg, 90)))
    return cosine


def _arc_slack_deg(
    view: View, swing: Floats, move: Floats, south_deg: Floats, north_deg: Floats
) -> tuple[Floats, Floats, Floats]:
    """How far α and ΔL may be from those in the view, and how high the arc's nearest point may stand.

    Where an end of the visible arc may be nearest, it moves too. With α near 90°, ΔL can leap from one end to the
    other; but both are on the horizon, so the elevation does not.
    """
    turn_deg = np.degrees(swing + move * EARTH_RADIUS_KM / (GSO_RADIUS_KM - EARTH_RADIUS_KM))
    apart_deg = np.abs(view.alpha_deg) + turn_deg
    delta_deg = _ARC_TURN * turn_deg / _cosine(apart_deg + _ARC_DECLINATION_DEG)
    poleward_deg, inward_deg = np.maximum(north_deg, -south_deg), np.maximum(np.maximum(south_deg, -north_deg), 0)
    widest, narrowest = (visible_half_arc_rad(ground_point_km(each, 0)) for each in (inward_deg, poleward_deg))
    ends_deg = np.degrees(np.minimum(widest - narrowest + move / _cosine(poleward_deg), math.pi))
    height_deg = elevation_deg(view.ground_km, view.arc_km)
    is_low = height_deg <= _ARC_TURN * (delta_deg + np.degrees(move))
    ends_deg *= is_low | (apart_deg > _FAR_DEG)
    declination_deg = np.abs(position_deg(view.satellite_km - view.ground_km)[0])
    slide_deg = np.minimum(delta_deg, _ARC_TURN * turn_deg / _cosine(declination_deg + turn_deg + _ARC_TILT_DEG))
    most_deg = height_deg + _ARC_TURN * (slide_deg + ends_deg + np.degrees(move))
    return turn_deg + _ARC_TURN * ends_deg, delta_deg + ends_deg, most_deg


def _gain_db(pattern: Pattern, apart_deg: Floats) -> Floats:
    """Below the peak; for offset back lobes, the most on any side of the boresight."""
    gain_dbi = pattern.gain_dbi(apart_deg)
    if pattern.offset_back_lobes and (behind := apart_deg >= BACK_LOBES_FROM_DEG).any():
        gain_dbi[behind] = np.maximum(
            *(bo1443_back_lobes_dbi(apart_deg[behind], np.array(x)) for x in (90, 56.2499999))
        )
    return gain_dbi - pattern.boresight_gain_dbi


def _most_gain_db(pattern: Pattern, least_deg: Floats, most_deg: Floats) -> Floats:
    """Between its corners, a reference pattern only falls or only rises."""
    gain_db = np.maximum(_gain_db(pattern, least_deg), _gain_db(pattern, most_deg))
    corners_deg = _corners_deg(pattern)
    for corner_deg, corner_db in zip(corners_deg, _gain_db(pattern, corners_deg), strict=True):
        np.maximum(gain_db, corner_db, out=gain_db, where=(least_deg <= corner_deg) & (corner_deg <= most_deg))
    return gain_db


def _corners_deg(pattern: Pattern) -> Floats:
    """Both sides of each."""
    behind_deg = (BACK_LOBES_FROM_DEG, 90, 120) * pattern.offset_back_lobes
    return np.outer([*pattern.corners_deg, *behind_deg], [1 - 1e-12, 1 + 1e-12]).ravel()
