"""epfd-up and epfd-is: the GSO satellite's place, and the model that is run there."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.engine.masks.rules import Rules
from core.engine.runs.to_gso import cpu_s_per_sample
from core.engine.to_gso import links, uplink_search
from core.engine.to_gso.links import SpaceLinks
from core.engine.to_gso.receiver import Aim, Beam
from core.engine.to_gso.uplink import Senders, Uplink
from core.formats.masks.filed import FiledEirpMask
from core.models.masks.grid import Grid
from core.physics.antennas.pattern import angle_at_depth_deg
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import ground_point_km
from core.physics.orbits import Orbits
from core.studies.common.interface import Part
from core.studies.common.schedule import Geometry, repeat_warnings
from core.studies.examination.cases import Case
from core.studies.examination.directions.places import geometry_of
from core.studies.examination.system import Flight, System
from core.types import Document, Floats, Progress

_SEARCH_S, _SHELL_S, _POINTINGS_S, _TRACKS_S = 0.2, 0.1, 5, 2


class ToGso(ABC):
    """It is also the task that finds its geometry."""

    def __init__(self, case: Case, system: System) -> None:
        self.case, self.system, row = case, system, case.row
        assert row.beamwidth_deg and row.peak_gain_dbi and row.sidelobe_db
        self.beam = Beam(
            row.beamwidth_deg,
            row.peak_gain_dbi,
            row.sidelobe_db,
            row.min_gso_elevation_deg,
            row.reference_bandwidth_khz,
        )
        self.masks = [mask for mask in system.masks if isinstance(mask, FiledEirpMask)]

    @cached_property
    @abstractmethod
    def flight(self) -> Flight: ...

    @abstractmethod
    def model(self, aim: Aim, orbits: Orbits) -> Uplink | SpaceLinks: ...

    @abstractmethod
    def ceilings(self, aim: Aim) -> tuple[float, float]:
        """The most that one transmitter could give, and that all could give together."""

    @abstractmethod
    def geometries(self, progress: Progress) -> list[Document]:
        """Each is run, and the worst result is kept."""

    @property
    def most_geometries(self) -> int:
        return 1 + (self.case.row.direction == "up" and bool(self.system.repeat_s))

    def sample_s(self, aim: Aim | None = None) -> float:
        return cpu_s_per_sample(self.model(aim or links.aimed(self.beam, 0), self.orbits))

    @property
    def orbits(self) -> Orbits:
        return self.system.satellites.orbits

    def warnings(self) -> Iterator[str]:
        system = self.system
        if system.repeat_s:
            shells, keeping_deg = self.orbits.shells()[0], system.constellation.station_keeping_deg
            yield from repeat_warnings(shells, system.repeat_s, keeping_deg)

    def parts(self) -> list[Part]:
        return [Part({}, _SEARCH_S)]

    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        return self.parts() if partials is None else next(iter(partials))

    def run(self, part: Part, progress: Progress) -> Document:
        return {"geometries": [self.geometries(progress)]}


class Up(ToGso):
    @cached_property
    def senders(self) -> Senders:
        """A mask's own minimum elevation holds where the operating parameters give none."""
        system, parameters = self.system, self.system.parameters
        if not parameters.min_elevation_deg:
            lowest_deg = min(mask.min_elevation_deg or 0.0 for mask in self.masks)
            parameters = parameters.model_copy(update={"min_elevation_deg": lowest_deg})
        specific = [
            (x.latitude_deg, x.longitude_deg, at) for at, mask in enumerate(self.masks) for x in mask.stations or ()
        ]
        return Senders(self.masks, Rules(parameters, len(system.planes)), system.shells, self.beam, specific)

    @cached_property
    def flight(self) -> Flight:
        """No limit lies below 100 %, so no least number of steps applies (D4.3, D4.6)."""
        beamwidth_deg = min(mask.beamwidth_deg or _beamwidth_deg(mask) for mask in self.masks)
        return self.system.flight(Geometry(self.orbits, self.system.lowest_heights_km, beamwidth_deg, 1))

    def model(self, aim: Aim, orbits: Orbits) -> Uplink:
        return Uplink(self.senders, self.system.satellites.on(orbits), aim)

    def ceilings(self, aim: Aim) -> tuple[float, float]:
        return self.model(aim, self.orbits).ceilings()

    def sample_s(self, aim: Aim | None = None) -> float:
        """Before the search, specific stations are priced as one GSO satellite sees the most of them."""
        places = self.senders.specific[:: len(self.senders.specific) // 8 + 1] if aim is None else ()
        return max((ToGso.sample_s(self, Aim(x[1], x[0], x[1])) for x in places), default=None) or super().sample_s(aim)

    def parts(self) -> list[Part]:
        shell_s = _POINTINGS_S if any(mask.format == "A" for mask in self.masks) else _SHELL_S
        return [Part({}, _SEARCH_S + shell_s * len(self.system.shells) + _TRACKS_S * bool(self.system.repeat_s))]

    def geometries(self, progress: Progress) -> list[Document]:
        senders, system = self.senders, self.system
        clause = "D3.2.3.5" if senders.specific else "D3.2.3.3"
        found = {clause: uplink_search.worst_aim(senders, progress, system.run.search_step_deg)}
        if system.repeat_s:
            flown = system.satellites.on(self.flight.orbits)
            found["D3.2.3.4"] = uplink_search.worst_aim_on_tracks(
                senders, flown, system.repeat_s, self.flight.schedule.step_s
            )
        return [self._geometry(clause, *each) for clause, each in found.items() if each]

    def _geometry(self, clause: str, aim: Aim, eirp_db: float) -> Document:
        coupling_db = self.beam.coupling_db(aim, ground_point_km([aim.latitude_deg], aim.longitude_deg))[0]
        single_db, stations = round(float(eirp_db + coupling_db), 2), len(self.senders.placed(aim)[1])
        return geometry_of(aim, clause, single_epfd_db=single_db, stations=stations)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        rules = self.senders.rules
        for name, mask in zip(self.system.mask_names, self.masks, strict=True):
            if (
                mask.min_elevation_deg is not None
                and not rules.lowest_deg <= mask.min_elevation_deg <= rules.highest_deg
            ):
                yield (
                    f"{name}: its min_elev of {mask.min_elevation_deg:g}° contradicts the minimum elevation of "
                    f"{rules.lowest_deg:g}° that holds in its band, which is used."
                )
        if rules.parameters.max_co_frequency is None:
            yield "operating_parameters: no max_co_frequency is given, so a station sends to every satellite in view."


@dataclass(frozen=True)
class _SeenFromGso(Geometry):
    @property
    def half_angle_deg(self) -> Floats:
        return links.half_angle_deg(self.beamwidth_deg, EARTH_RADIUS_KM + self.heights_km)


class BetweenSatellites(ToGso):
    @cached_property
    def grids(self) -> list[Grid]:
        return [mask.grid(self.beam.reference_bandwidth_khz) for mask in self.masks]

    @cached_property
    def flight(self) -> Flight:
        """An ellipse is taken at its height over the equator, or where it begins to transmit (D4.4)."""
        orbits, least_km = self.orbits, self.system.satellites.least_radii_km
        heights_km = np.maximum(orbits.radius_km * (1 - orbits.eccentricity**2), least_km) - EARTH_RADIUS_KM
        return self.system.flight(_SeenFromGso(orbits, heights_km, self.beam.beamwidth_deg, 1))

    def model(self, aim: Aim, orbits: Orbits) -> SpaceLinks:
        return SpaceLinks(self.system.satellites.on(orbits), self.grids, self.system.mask_of_plane, self.beam, aim)

    def ceilings(self, aim: Aim) -> tuple[float, float]:
        return self.model(aim, self.orbits).ceilings(self.system.shells)

    def geometries(self, progress: Progress) -> list[Document]:
        shells = self.system.shells
        highest_deg, found = (
            max(shell.highest_deg for shell in shells),
            links.worst_crossing(shells, self.grids, self.beam),
        )
        if not highest_deg or found is None:
            single_db = found and round(found.epfd_db, 2)
            return [geometry_of(links.aimed(self.beam, math.radians(highest_deg)), "D3.3.2", single_epfd_db=single_db)]
        east_deg = self.system.passing_longitude_deg(shells[found.shell], self.flight, found.latitude_deg)
        return [
            geometry_of(
                found.aim.shifted(east_deg - found.longitude_deg),
                "D3.3.3",
                single_epfd_db=round(found.epfd_db, 2),
                plane=self.system.planes[shells[found.shell].plane] + 1,
                ngso_latitude_deg=found.latitude_deg,
                ngso_longitude_deg=east_deg,
            )
        ]


def _beamwidth_deg(mask: FiledEirpMask) -> float:
    """Twice the angle at which it is 3 dB down, in its narrowest table."""
    half_deg = min(angle_at_depth_deg(x[:, 0], x[:, 1], 3) for x in (np.array(table.points) for table in mask.tables))
    return min(max(2 * half_deg, 0.001), 90)
