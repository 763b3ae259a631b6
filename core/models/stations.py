"""The non-GSO earth stations that share the victim's frequency (S.1592 §5.1)."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Strict, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Whole
from core.models.inputs.position import Position
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import destination_deg, ground_point_km
from core.types import Floats, Ints

MAX_STATIONS = 20_000
MAX_RINGS = 200
_CLUSTER_SHIFTS = {
    1: (1, 0),
    3: (1, 1),
    4: (2, 0),
    7: (2, 1),
    9: (3, 0),
    12: (2, 2),
    13: (3, 1),
    16: (4, 0),
    19: (3, 2),
}
"""For a cluster of i² + ij + j² cells, the steps (i, j) from a cell to the next of its colour."""
_MAX_REACH_KM = math.pi / 2 * EARTH_RADIUS_KM

IsolationDb = Annotated[float, Field(ge=0, le=60)]


@dataclass(frozen=True)
class Stations:
    """One entry a station, in the order in which they choose satellites."""

    latitude_deg: Floats
    longitude_deg: Floats
    polarization: Ints
    """0 or 1: an index into `isolation_db`."""
    isolation_db: tuple[float, ...]

    def __len__(self) -> int:
        return len(self.latitude_deg)

    @property
    def position_km(self) -> Floats:
        return ground_point_km(self.latitude_deg, self.longitude_deg)

    @property
    def coupling(self) -> Floats:
        """1 / Lp of eq. (12), for each station's beams."""
        coupling: Floats = 10 ** (-np.array(self.isolation_db)[self.polarization] / 10)
        return coupling


class StationList(Model):
    """Stations at known places, all on the victim's frequency and on one polarization."""

    layout: Literal["list"]
    """Stations at places that you list."""
    stations: list[Position] = Field(min_length=1, max_length=MAX_STATIONS)
    """They take their satellites in this order. Link statistics are the first one's."""
    cell_radius_km: float | None = Field(None, ge=0, le=2000)
    """Needed only for `cell_edge` and `whole_cell` arc avoidance."""
    polarization_isolation_db: IsolationDb = 0.0
    """Lp towards the victim, which divides the epfd (S.1592 §5.1)."""
    file_warnings: FileWarnings = None

    def place(self) -> Stations:
        latitude_deg, longitude_deg = np.array([(s.latitude_deg, s.longitude_deg) for s in self.stations]).T
        polarization = np.zeros(len(self.stations), np.int64)
        return Stations(latitude_deg, longitude_deg, polarization, (self.polarization_isolation_db,))


class HexagonalCells(Model):
    """Rings of cells round a centre cell, which uses the victim's frequency and the first polarization."""

    layout: Literal["hexagonal"]
    """One station at the centre of each co-frequency cell of a honeycomb (S.1592 §5.1)."""
    cell_radius_km: float = Field(ge=0.1, le=2000)
    """From a cell's centre to a corner. Centres are √3 radii apart."""
    rings: Annotated[Whole, Field(ge=0, le=MAX_RINGS)] | Literal["auto"]
    """Of all cells, whatever their frequency. `auto` adds rings until the epfd stops rising (S.1592 §5.1)."""
    reuse: Literal[1, 3, 4, 7, 9, 12, 13, 16, 19] = 1
    """Cells in a cluster, each with its own pair of frequency and polarization."""
    polarizations: Literal[1, 2] | None = None
    """By default 2 for a reuse of 4, as in S.1592 §5.1, and otherwise 1."""
    polarization_isolation_db: IsolationDb | Annotated[tuple[IsolationDb, IsolationDb], Strict(False)] = 0.0
    """Lp towards the victim: one value, or one for each polarization."""
    centre: Literal["victim", "worst"] | Position = "victim"
    """Where the centre cell lies: on the victim, at the worst place that a search finds, or as given."""

    @model_validator(mode="after")
    def _is_a_plan(self) -> Self:
        self.polarizations = self.polarizations or (2 if self.reuse == 4 else 1)
        if self.polarizations == 2 and self.reuse % 2:
            message = f"A cluster of {self.reuse} cannot be split evenly between two polarizations"
            raise refusal("polarizations", message, 2, "1, or 2 with a reuse of 4, 12 or 16")
        if self.polarizations == 1 and isinstance(self.polarization_isolation_db, tuple):
            message = "Two isolations are given for a plan with one polarization"
            raise refusal("polarization_isolation_db", message, self.polarization_isolation_db, "one number, 0 to 60")
        if self.rings == "auto":
            return self
        if self.rings * self.spacing_km > _MAX_REACH_KM:
            allowed = f"0 to {int(_MAX_REACH_KM / self.spacing_km)} for this cell radius"
            raise refusal(
                "rings", "The cells would reach over a quarter of the way round the Earth", self.rings, allowed
            )
        if (count := self.station_count(self.rings)) > MAX_STATIONS:
            message = f"These rings hold {count} co-frequency cells"
            raise refusal("rings", message, self.rings, f"rings that hold at most {MAX_STATIONS}")
        return self

    @property
    def spacing_km(self) -> float:
        """Between the centres of adjacent cells: 2R cos 30° (S.1592 §5.1)."""
        return math.sqrt(3) * self.cell_radius_km

    @property
    def row_km(self) -> float:
        """How much farther each ring reaches, in the direction in which it reaches least."""
        return 1.5 * self.cell_radius_km

    @property
    def cluster_step_km(self) -> complex:
        """From a cell to the next of its colour, east and north."""
        i, j = _CLUSTER_SHIFTS[self.reuse]
        return self.spacing_km * complex(i + j / 2, j * math.sqrt(3) / 2)

    def station_count(self, rings: int) -> int:
        return len(self._co_frequency_cells(rings)[0])

    def ring_candidates(self) -> list[int]:
        """What `rings: "auto"` tries: each about a third wider than the last, and with new co-frequency cells."""
        candidates, least = [0], sum(_CLUSTER_SHIFTS[self.reuse])
        most = min(
            MAX_RINGS,
            _MAX_REACH_KM / self.spacing_km,
            math.sqrt(MAX_STATIONS * self.reuse / (self.polarizations or 1) / 3.2),
        )
        while (rings := candidates[-1] + least * max(1, round(candidates[-1] / 3 / least))) <= most:
            candidates.append(rings)
        return candidates

    def centre_at(self, victim: Position, east_km: float, north_km: float) -> Position:
        """The given centre, or else the place this far from the victim."""
        if isinstance(self.centre, Position):
            return self.centre
        bearing_rad, distance_km = math.atan2(east_km, north_km), math.hypot(east_km, north_km)
        latitude_deg, longitude_deg = destination_deg(
            victim.latitude_deg, victim.longitude_deg, bearing_rad, distance_km
        )
        return Position(latitude_deg=float(latitude_deg), longitude_deg=float(longitude_deg))

    def place(self, centre: Position, rings: int) -> Stations:
        """Rows of cells run east-west. Distances and bearings from the centre are kept true on the sphere."""
        q, r, polarization = self._co_frequency_cells(rings)
        east_km, north_km = self.spacing_km * (q + r / 2), self.spacing_km * r * math.sqrt(3) / 2
        bearing_rad, distance_km = np.arctan2(east_km, north_km), np.hypot(east_km, north_km)
        latitude_deg, longitude_deg = destination_deg(
            centre.latitude_deg, centre.longitude_deg, bearing_rad, distance_km
        )
        isolation = self.polarization_isolation_db
        isolation_db = isolation if isinstance(isolation, tuple) else (isolation,) * (self.polarizations or 1)
        return Stations(latitude_deg, longitude_deg, polarization, isolation_db)

    def _co_frequency_cells(self, rings: int) -> tuple[Ints, Ints, Ints]:
        """Steps east (q) and at 60° to that (r) from the centre, and the polarization, ring by ring."""
        q, r = np.mgrid[-rings : rings + 1, -rings : rings + 1].reshape(2, -1)
        ring = np.max(np.abs([q, r, q + r]), axis=0)
        i, j = _CLUSTER_SHIFTS[self.reuse]

        def has_centre_colour(q: Ints, r: Ints) -> Ints:
            same: Ints = ((q * (i + j) + r * j) % self.reuse == 0) & ((r * i - q * j) % self.reuse == 0)
            return same

        cross_polar = has_centre_colour(q - i // 2, r - j // 2) & (self.polarizations == 2)
        cells = np.flatnonzero((has_centre_colour(q, r) | cross_polar) & (ring <= rings))
        cells = cells[np.argsort(ring[cells], kind="stable")]
        return q[cells], r[cells], cross_polar[cells].astype(np.int64)


EarthStations = Annotated[StationList | HexagonalCells, Field(discriminator="layout")]
