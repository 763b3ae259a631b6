"""The highest level that satellites ever give a receiver, by branch and bound over every instant of a span.

Time is cut into cells. A satellite stays within a known distance of where it is in the middle of a cell, which bounds
what it can give there. A cell whose bounds add up to no more than the bar is done with, and the others are cut again.
"""

import math
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from core.engine.sharing.motion import reach_km, rough_positions_km
from core.physics.orbits import Orbits
from core.physics.units import from_db
from core.types import Bools, Floats, Ints, Progress

PRECISION_DB = 0.1
"""How near to the level found the search tries to bring its ceiling."""
_CELL_RAD, _LONGEST_CELL_S, _SHORTEST_CELL_S = 1.0, 86_400.0, 0.002
_CUTS = np.array([-3, -1, 1, 3]) / 8
_BATCH, _SCATTERED, _PROBES = 2**15, 2**13, 8
_PRECISE_EFFORT, _DECISIVE_EFFORT, _GRACE = 6, 30, 3_000_000
"""Work is counted in looks at one satellite: so many for each in the first cells, and the grace besides."""


@dataclass(frozen=True)
class Looks:
    """One entry for each cell and satellite that may be in view during it. Vectors have x, y and z first."""

    satellites: Ints
    times_s: Floats
    half_s: float
    positions_km: Floats
    reach_km: Floats
    """From there, during the cell."""
    directions: Floats
    """Unit vectors from the receiver."""
    slack_deg: Floats
    """The most by which a direction changes during the cell."""

    def off_axis_deg(self, axis: Floats) -> Floats:
        cosines = sum(self.directions[index] * axis[..., index] for index in range(3))
        angles_deg: Floats = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
        return angles_deg


class Receiver(Protocol):
    @property
    def place_km(self) -> Floats: ...

    @property
    def most(self) -> int | None:
        """How many satellites add up, the strongest first; None for all."""

    def bounds(self, looks: Looks) -> Floats:
        """The most that each can give during its cell."""

    def levels(self, times_s: Floats) -> Floats:
        """What all satellites really give."""


@dataclass(frozen=True)
class Peak:
    level: float = 0.0
    time_s: float = 0.0
    """When `level` occurs."""
    ceiling: float = 0.0
    """No instant that was searched is above this."""

    def merged(self, other: Self) -> Self:
        return replace(other if other.level > self.level else self, ceiling=max(self.ceiling, other.ceiling))


@dataclass(frozen=True)
class _Cells:
    middles_s: Floats
    length_s: float
    rests: Floats | None = None
    """By cell, a bound on what the satellites that are not listed give. None if all must be looked at."""
    cells: Ints | None = None
    satellites: Ints | None = None


def first_cell_s(orbits: Orbits) -> float:
    rate_rad_s = float(np.maximum(orbits.ground_rate_rad_s, orbits.rate_rad_s * orbits.eccentricity).max())
    return _CELL_RAD / max(rate_rad_s, _CELL_RAD / _LONGEST_CELL_S)


class PeakSearch:
    """The ceiling comes within PRECISION_DB of the level found, or, where that takes too long, under `limit` if it can.

    Whatever the effort, the ceiling is a true bound. `known` is a peak to beat.
    """

    def __init__(self, orbits: Orbits, receiver: Receiver, limit: float, known: Peak) -> None:
        self.orbits, self.receiver, self.limit, self.peak = orbits, receiver, limit, known
        self.first_looks = self.looks = 0

    def over(self, start_s: float, end_s: float, progress: Progress) -> Peak:
        count, size = math.ceil((end_s - start_s) / first_cell_s(self.orbits)), max(_BATCH // len(self.orbits), 1)
        length_s = (end_s - start_s) / count
        scattered = np.arange(max(_SCATTERED // len(self.orbits), _PROBES)) * math.sqrt(0.5) % 1
        self._probe(start_s + scattered * (end_s - start_s))
        for first in range(0, count, size):
            waiting = [_Cells(start_s + (np.arange(first, min(first + size, count)) + 0.5) * length_s, length_s)]
            self.first_looks += len(waiting[0].middles_s) * len(self.orbits)
            while waiting:
                progress(first / count)
                waiting += self._narrowed(waiting.pop())
        return replace(self.peak, ceiling=max(self.peak.ceiling, self.peak.level))

    def _probe(self, times_s: Floats) -> None:
        levels = self.receiver.levels(times_s)
        self.peak = self.peak.merged(Peak(float(levels.max()), float(times_s[levels.argmax()])))

    def _bar(self) -> float:
        level, effort = self.peak.level, (self.looks - _GRACE) / self.first_looks
        if level > self.limit:
            return level * from_db(PRECISION_DB) if effort < _PRECISE_EFFORT else math.inf
        if effort < _PRECISE_EFFORT:
            return min(level * from_db(PRECISION_DB), self.limit)
        return self.limit if self.looks - 2 * _GRACE < _DECISIVE_EFFORT * self.first_looks else math.inf

    def _narrowed(self, given: _Cells) -> list[_Cells]:
        """The quarters of the cells that may be over the bar."""
        count, (cells, satellites, bounds) = len(given.middles_s), self._bounds(given)
        rests = np.zeros(count) if given.rests is None else given.rests
        listed = self._sums(cells, bounds, count)
        totals = listed + rests
        if (over := np.flatnonzero(totals > self._bar())).size:
            highest = np.argpartition(totals[over], max(over.size - _PROBES, 0))[-_PROBES:]
            self._probe(given.middles_s[over[highest]])
        bar = self._bar() if given.length_s > _SHORTEST_CELL_S else math.inf
        self.peak = self.peak.merged(Peak(ceiling=float(totals[totals <= bar].max(initial=0))))
        # Weak satellites are not looked at again, and their bounds stand, until those alone keep a cell open.
        kept, weak = listed > bar, bounds <= bar / (4 * len(self.orbits))
        rests = rests + np.bincount(cells[weak], bounds[weak], count)
        followed = kept[cells] & ~weak
        renumbered = (np.cumsum(kept) - 1)[cells[followed]]
        return [
            *self._afresh(given.middles_s[(totals > bar) & ~kept], given.length_s),
            *_quarters(given.middles_s[kept], given.length_s, rests[kept], renumbered, satellites[followed]),
        ]

    def _afresh(self, middles_s: Floats, length_s: float) -> list[_Cells]:
        middles_s, size = (middles_s[:, None] + _CUTS * length_s).ravel(), max(_BATCH // len(self.orbits), 1)
        return [_Cells(middles_s[first : first + size], length_s / 4) for first in range(0, len(middles_s), size)]

    def _bounds(self, given: _Cells) -> tuple[Ints, Ints, Floats]:
        """The cell, satellite and bound of each look that may be in view."""
        orbits, place_km, half_s = self.orbits, self.receiver.place_km, given.length_s / 2
        cells, satellites = given.cells, given.satellites
        if cells is None or satellites is None:
            cells, satellites = np.indices((len(given.middles_s), len(orbits))).reshape(2, -1)
        self.looks += len(cells) + _BATCH // 8  # a batch has a cost of its own, however small it is
        positions_km = rough_positions_km(orbits, satellites, given.middles_s[cells])
        moves_km, ground_km = reach_km(orbits, satellites, _lengths(positions_km), half_s), math.hypot(*place_km)
        heights_km = sum(positions_km[index] * float(place_km[index] / ground_km) for index in range(3))
        seen = np.flatnonzero(heights_km + moves_km >= ground_km)
        cells, satellites, moves_km = cells[seen], satellites[seen], moves_km[seen]
        near_km = positions_km.take(seen, axis=1).astype(np.float64)
        sights_km = near_km - place_km[:, None]
        ranges_km = _lengths(sights_km)
        slack_deg = np.where(moves_km < ranges_km, np.degrees(np.arcsin(np.minimum(moves_km / ranges_km, 1))), 180)
        looks = Looks(satellites, given.middles_s[cells], half_s, near_km, moves_km, sights_km / ranges_km, slack_deg)
        return cells, satellites, self.receiver.bounds(looks)

    def _sums(self, cells: Ints, bounds: Floats, count: int) -> Floats:
        if (most := self.receiver.most) is not None:
            crowded: Bools = (np.bincount(cells, bounds > 0, count) > most)[cells] & (bounds > 0)
            order = np.flatnonzero(crowded)[np.lexsort((-bounds[crowded], cells[crowded]))]
            bounds = bounds.copy()
            bounds[order[most:][cells[order[most:]] == cells[order[:-most]]]] = 0
        return np.bincount(cells, bounds, count).astype(np.float64, copy=False)


def _lengths(vectors: np.ndarray) -> Floats:
    lengths: Floats = np.sqrt(vectors[0] ** 2 + vectors[1] ** 2 + vectors[2] ** 2)
    return lengths


def _quarters(middles_s: Floats, length_s: float, rests: Floats, cells: Ints, satellites: Ints) -> list[_Cells]:
    if not (count := len(middles_s)):
        return []
    if len(cells) > _BATCH // 2:
        return [_Cells(middles_s + cut * length_s, length_s / 4, rests, cells, satellites) for cut in _CUTS]
    every_s, places = (middles_s + _CUTS[:, None] * length_s).ravel(), (cells + count * np.arange(4)[:, None]).ravel()
    return [_Cells(every_s, length_s / 4, np.tile(rests, 4), places, np.tile(satellites, 4))]
