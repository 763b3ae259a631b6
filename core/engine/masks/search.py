"""S.1503's worst-case geometry for the downlink (D3.1): the directions that are tried, and how each is scored.

The satellite is over longitude 0. A direction from it is β off the nadir and γ round it, from east to north.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.engine.masks.levels import is_even
from core.engine.masks.rules import Rules, main_beam_edge_db
from core.engine.masks.shells import Shell, angular_rate_rad_s
from core.models.masks.grid import SILENT_DB
from core.models.masks.mask import PfdMask
from core.physics.antennas.earth_station import BACK_LOBES_FROM_DEG, bo1443_back_lobes_dbi
from core.physics.antennas.pattern import Pattern
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import azimuth_deg, dish_axes, dot, elevation_deg, position_deg, unit, vectors
from core.physics.units import to_db
from core.types import Bools, Floats, Ints, Progress

STEP_DEG = 0.1
HIGHEST_STATION_DEG = 81.2
EDGE_DEG = 0.002
"""A root lies within this of the exclusion angle or the minimum elevation, and is taken to meet it."""
SIDES = (0, 1, -1)
"""The roots are where α is these times α0."""
_HALVINGS = 19
"""They bring half a turn to under 1e-5 rad (D3)."""
_LEAST_POINTS = 16
_PLACES_A_RING, _RINGS_A_LATITUDE = 2**20, 2**20


@dataclass(frozen=True)
class Dish:
    pattern: Pattern
    reference_bandwidth_khz: float
    min_gso_elevation_deg: float
    latitudes_deg: tuple[float, ...]
    limits_db: tuple[float, ...]
    """For all the time, at those latitudes north or south; it never rises towards the poles."""

    def limit_db(self, latitude_deg: Floats) -> Floats:
        limit_db: Floats = np.interp(np.abs(latitude_deg), self.latitudes_deg, self.limits_db)
        return limit_db


class Found(NamedTuple):
    """Of two, the lesser is the worse geometry."""

    rank: int
    """The margin of one satellite's epfd, in bins of 0.1 dB."""
    pace: int
    """The logarithm of the satellite's angular rate, in billionths, so that mirror images tie."""
    order: int
    epfd_db: float
    satellite_latitude_deg: float
    latitude_deg: float
    longitude_deg: float
    gso_longitude_deg: float
    alpha_deg: float


class View(NamedTuple):
    """By direction."""

    satellite_km: Floats
    ground_km: Floats
    latitude_deg: Floats
    alpha_deg: Floats
    delta_deg: Floats

    @property
    def arc_km(self) -> Floats:
        delta = np.radians(self.delta_deg)
        return GSO_RADIUS_KM * vectors(np.cos(delta), np.sin(delta), 0.0)


def rank_of(excess_db: Floats) -> Floats:
    """Levels are rounded down, as in the run (D1.4)."""
    rank: Floats = -np.floor(10 * excess_db + 1e-6)
    return rank


def pace_of(rate_rad_s: Floats) -> Floats:
    pace: Floats = np.round(1e9 * np.log(np.maximum(rate_rad_s, 1e-30)))
    return pace


class Search(ABC):
    """Of one shell, for several dishes at once. A row is one of the satellite's latitudes."""

    def __init__(
        self, shell: Shell, mask: PfdMask, rules: Rules, dishes: Sequence[Dish], step_deg: float = STEP_DEG
    ) -> None:
        self.shell, self.rules, self.dishes = shell, rules, dishes
        self.grid, self.by_alpha = mask.grid(), mask.type == "alpha_deltaLongitude"
        self.offsets_db = [to_db(dish.reference_bandwidth_khz / mask.reference_bandwidth_khz) for dish in dishes]
        self.halves = 1 if rules.is_even and is_even(self.grid, in_c=self.by_alpha) else 2
        count = math.ceil(shell.highest_deg / step_deg - 1e-9)
        signed = np.append(0, np.outer(np.arange(1, count + 1), [1, -1]))
        latitudes_deg = shell.highest_deg * signed / max(count, 1)
        self.latitudes_deg = latitudes_deg[shell.transmits(latitudes_deg)]
        self.rings = np.ceil(np.degrees(self.widest_rad(self.latitudes_deg)) / step_deg - 1e-9).astype(np.int64)
        self.spacing_rad = self.widest_rad(self.latitudes_deg) / np.maximum(self.rings, 1)
        self.worst: list[Found | None] = [None] * len(dishes)

    @abstractmethod
    def locate(self, ground_km: Floats, satellite_km: Floats) -> tuple[Floats, Floats]:
        """Signed α, and ΔL."""

    @abstractmethod
    def pfd_db(self, latitude_deg: Floats, b: Floats, c: Floats) -> Floats: ...

    @abstractmethod
    def try_rings(self, progress: Progress) -> None:
        """Offers every point and root of every ring that could be the worst."""

    def run(self, progress: Progress) -> list[Found | None]:
        """For each dish; None where no direction is accepted."""
        rows, zeros = np.arange(len(self.latitudes_deg)), np.zeros(len(self.latitudes_deg))
        self.offer(self.latitudes_deg, zeros, zeros, _order(rows, 0, 0))
        self._try_contour(rows)
        self._try_extreme_latitudes()
        self.try_rings(progress)
        return self.worst

    def widest_rad(self, latitude_deg: Floats) -> Floats:
        """βmax (D3.1.3.3)."""
        sine = EARTH_RADIUS_KM / self.shell.radii_km(latitude_deg) * math.cos(math.radians(self.rules.lowest_deg))
        widest: Floats = np.arcsin(sine)
        return widest

    @staticmethod
    def steps_round(rings: Ints) -> Ints:
        steps: Ints = np.maximum(np.ceil(math.tau * rings), _LEAST_POINTS).astype(np.int64)
        return steps

    def offer_points(self, rows: Ints, rings: Ints, places: Ints) -> None:
        around = -math.pi / 2 + self.halves * math.pi * places / self.steps_round(rings)
        self.offer(self.latitudes_deg[rows], rings * self.spacing_rad[rows], around, _order(rows, rings, places))

    def offer_roots(self, rows: Ints, rings: Ints, roots: Ints) -> None:
        """A root is numbered by its half of the ring, east first, and then by `SIDES`."""
        latitude_deg, off_nadir = self.latitudes_deg[rows], rings * self.spacing_rad[rows]
        order = _order(rows, rings, _PLACES_A_RING - 6 + roots)
        self._offer_roots(lambda at, around: (latitude_deg[at], off_nadir[at], around), *_half(roots), roots, order)

    def view(self, latitude_deg: Floats, off_nadir: Floats, around: Floats) -> View:
        satellite_km, ground_km = self._ends_km(latitude_deg, off_nadir, around)
        return View(satellite_km, ground_km, position_deg(ground_km)[0], *self.locate(ground_km, satellite_km))

    def mask_place(self, view: View, off_nadir: Floats, around: Floats) -> tuple[Floats, Floats]:
        """Its b and c (D3.1.3.1)."""
        if self.by_alpha:
            return view.alpha_deg, view.delta_deg
        azimuth = np.arctan2(np.sin(off_nadir) * np.cos(around), np.cos(off_nadir))
        return np.degrees(azimuth), np.degrees(np.arcsin(np.sin(off_nadir) * np.sin(around)))

    def offer(self, latitude_deg: Floats, off_nadir: Floats, around: Floats, order: Ints) -> None:
        """Keeps for each dish the worst of these directions and those before (D3.1.2)."""
        view = self.view(latitude_deg, off_nadir, around)
        pfd_db, apart_deg = self.pfd_db(latitude_deg, *self.mask_place(view, off_nadir, around)), np.abs(view.alpha_deg)
        usable = (pfd_db > SILENT_DB) & (np.abs(view.latitude_deg) <= HIGHEST_STATION_DEG)
        usable &= self.rules.serves(view.latitude_deg)
        for index, (dish, worst) in enumerate(zip(self.dishes, self.worst, strict=True)):
            gain_db = _gain_db(dish.pattern, view, apart_deg)
            epfd_db = pfd_db + self.offsets_db[index] + gain_db
            rank = rank_of(epfd_db - dish.limit_db(view.latitude_deg))
            at = np.flatnonzero(usable & (rank <= (worst.rank if worst else math.inf)))
            if not at.size or not (at := at[self._accepts(dish, View._make(x[at] for x in view), gain_db[at])]).size:
                continue
            at = at[rank[at] == rank[at].min()]
            velocity_km_s = self.shell.velocity_km_s(latitude_deg[at])
            pace = pace_of(angular_rate_rad_s(view.satellite_km[at], velocity_km_s, view.ground_km[at]))
            one = at[np.lexsort((order[at], pace))[0]]
            place = *position_deg(view.ground_km[one]), view.delta_deg[one], view.alpha_deg[one]
            keys = int(rank[one]), int(pace.min()), int(order[one])
            found = Found(*keys, float(epfd_db[one]), float(latitude_deg[one]), *map(float, place))
            self.worst[index] = min(found, worst or found)

    def _accepts(self, dish: Dish, view: View, gain_db: Floats) -> Bools:
        exclusion_deg = self.rules.exclusion_deg(self.shell.zone, view.latitude_deg)
        edge_db = main_beam_edge_db(dish.pattern, exclusion_deg)
        operating = np.abs(view.alpha_deg) >= exclusion_deg - EDGE_DEG
        operating &= self._clearance_deg(view.satellite_km, view.ground_km) >= -EDGE_DEG
        operating &= elevation_deg(view.ground_km, view.arc_km) >= dish.min_gso_elevation_deg
        accepted: Bools = operating | (gain_db > edge_db + 1e-9)
        return accepted

    def _clearance_deg(self, satellite_km: Floats, ground_km: Floats) -> Floats:
        """Above the minimum elevation."""
        least_deg: Floats | float = self.rules.lowest_deg
        if self.rules.highest_deg > self.rules.lowest_deg:
            least_deg = self.rules.min_elevation_deg(position_deg(ground_km)[0], azimuth_deg(ground_km, satellite_km))
        return elevation_deg(ground_km, satellite_km) - least_deg

    def central_rad(self, latitude_deg: Floats, off_nadir: Floats) -> Floats:
        """The angle at the Earth's centre between the satellite and where the ray lands."""
        sine = self.shell.radii_km(latitude_deg) / EARTH_RADIUS_KM * np.sin(off_nadir)
        central: Floats = np.arcsin(np.minimum(sine, 1)) - off_nadir
        return central

    def _ends_km(self, latitude_deg: Floats, off_nadir: Floats, around: Floats) -> tuple[Floats, Floats]:
        cos, sin = np.cos(np.radians(latitude_deg)), np.sin(np.radians(latitude_deg))
        central = self.central_rad(latitude_deg, off_nadir)
        up, aside = np.cos(central), np.sin(central)
        east, north = aside * np.cos(around), aside * np.sin(around)
        ground_km = EARTH_RADIUS_KM * vectors(up * cos - north * sin, east, up * sin + north * cos)
        return self.shell.radii_km(latitude_deg)[:, None] * vectors(cos, 0.0, sin), ground_km

    def _on_contour(self, latitude_deg: Floats, around: Floats) -> tuple[Floats, Floats, Floats]:
        """The direction in which the satellite is seen at the minimum elevation."""
        low, high = np.zeros(len(around)), self.widest_rad(latitude_deg)
        if self.rules.highest_deg == self.rules.lowest_deg:
            return latitude_deg, high, around
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_clear = self._clearance_deg(*self._ends_km(latitude_deg, middle, around)) >= 0
            low, high = np.where(is_clear, middle, low), np.where(is_clear, high, middle)
        return latitude_deg, low, around

    def _try_contour(self, rows: Ints) -> None:
        rows, roots = np.repeat(rows, 3 * self.halves), np.tile(np.arange(3 * self.halves), len(rows))
        latitude_deg, order = self.latitudes_deg[rows], _order(rows, _RINGS_A_LATITUDE - 1, roots)
        self._offer_roots(lambda at, around: self._on_contour(latitude_deg[at], around), *_half(roots), roots, order)

    def _try_extreme_latitudes(self) -> None:
        """Every root, due north and due south, in each hemisphere."""
        roots = np.arange(12 if self.shell.highest_deg else 0)
        around, ends_deg = (
            np.where(roots % 6 < 3, 1, -1) * math.pi / 2,
            np.where(roots < 6, 1, -1) * self.shell.highest_deg,
        )
        order = _order(np.full(len(roots), len(self.latitudes_deg)), 0, roots)
        self._offer_roots(lambda at, a: self._on_contour(a, around[at]), 0 * ends_deg, ends_deg, roots, order)

    def _offer_roots(
        self,
        direction: Callable[[Ints, Floats], tuple[Floats, Floats, Floats]],
        low: Floats,
        high: Floats,
        roots: Ints,
        order: Ints,
    ) -> None:
        """Bisects between `low` and `high`, where the two ends bracket the root."""

        def is_above(at: Ints, value: Floats) -> Bools:
            view = self.view(*direction(at, value))
            wanted_deg = np.array(SIDES)[roots[at] % 3] * self.rules.exclusion_deg(self.shell.zone, view.latitude_deg)
            above: Bools = view.alpha_deg > wanted_deg
            return above

        at = np.arange(len(roots))
        starts_above = is_above(at, low)
        at = at[starts_above != is_above(at, high)]
        low, high, starts_above = low[at], high[at], starts_above[at]
        for _ in range(_HALVINGS if at.size else 0):
            middle = (low + high) / 2
            as_at_start = is_above(at, middle) == starts_above
            low, high = np.where(as_at_start, middle, low), np.where(as_at_start, high, middle)
        latitude_deg, off_nadir, around = direction(at, (low + high) / 2)
        sends = self.shell.transmits(latitude_deg)
        self.offer(latitude_deg[sends], off_nadir[sends], around[sends], order[at][sends])


def _order(rows: Ints, rings: Ints | int, places: Ints | int) -> Ints:
    """That in which the Recommendation tries them."""
    return np.asarray((rows * _RINGS_A_LATITUDE + rings) * _PLACES_A_RING + places, np.int64)


def _half(roots: Ints) -> tuple[Floats, Floats]:
    return (roots // 3 - 0.5) * math.pi, (roots // 3 + 0.5) * math.pi


def _gain_db(pattern: Pattern, view: View, apart_deg: Floats) -> Floats:
    """Below its peak, of a dish aimed at the point of the arc that gives α."""
    gain_dbi = pattern.gain_dbi(apart_deg)
    if pattern.offset_back_lobes and (behind := apart_deg >= BACK_LOBES_FROM_DEG).any():
        ground_km = view.ground_km[behind]
        right, above = dish_axes(ground_km, unit(view.arc_km[behind] - ground_km))
        sight_km = view.satellite_km[behind] - ground_km
        around_deg = np.degrees(np.arctan2(dot(sight_km, above), dot(sight_km, right))) % 360
        gain_dbi[behind] = bo1443_back_lobes_dbi(apart_deg[behind], around_deg)
    return gain_dbi - pattern.boresight_gain_dbi
