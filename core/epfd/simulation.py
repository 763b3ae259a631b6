"""A scenario worked out into the arrays and constants that every method starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from pydantic import TypeAdapter

from core.antennas.inputs import SatelliteAntenna
from core.antennas.pattern import Pattern
from core.constants import DAY_S, EARTH_RADIUS_KM, HOUR_S
from core.epfd.avoidance import cell_edge_angle_deg, whole_cell_angle_deg
from core.epfd.census import Census, take_census
from core.epfd.footprints import Footprints
from core.epfd.ngso import Traffic
from core.epfd.scenario import EpfdScenario
from core.epfd.stations import HexagonalCells, StationList, Stations
from core.epfd.timing import Timing, choose_timing
from core.epfd.viewing import Viewing
from core.geometry import angle_deg, coverage_angle_rad
from core.inputs.position import Position
from core.spot_beams import BeamSet
from core.types import Floats
from core.units import from_db, wavelength_m

_SATELLITE_ANTENNA: TypeAdapter[SatelliteAntenna] = TypeAdapter(SatelliteAntenna)


@dataclass(frozen=True)
class PowerLaw:
    """A beam's power in the reference bandwidth: min(ceiling, per_km2 × range²). Either may be infinite."""

    ceiling_w: float
    per_km2_w: float

    def transmit_w(self, range_km: Floats) -> Floats:
        return np.minimum(self.ceiling_w, self.per_km2_w * range_km**2)


@dataclass(frozen=True)
class Layout:
    """What a search has made of hexagonal cells: their rings, and their centre's place from the victim."""

    rings: int | None = None
    east_km: float = 0.0
    north_km: float = 0.0


class Simulation(Viewing):
    scenario: EpfdScenario

    def __init__(self, scenario: EpfdScenario, layout: Layout = Layout()) -> None:
        constellation = scenario.ngso.constellation
        super().__init__(scenario, constellation.orbits(), constellation.station_keeping_deg)
        self.layout, self.tracking = layout, scenario.ngso.tracking

    def at_peak_traffic(self, step_s: float) -> Self:
        """For trials and built passes: the fast method at this step, in the busiest hour all day."""
        variant, ngso = self._copy(), self.scenario.ngso
        busy = ngso.model_copy(update={"traffic": Traffic(hourly=[max(ngso.traffic.power_shares)] * 24)})
        run = self.scenario.run.model_copy(update={"method": "fast"})
        variant.scenario = self.scenario.model_copy(update={"ngso": busy, "run": run})
        variant.timing = replace(self.timing, step_s=step_s)
        return variant

    def _copy(self) -> Self:
        _ = self.avoidance_deg
        return super()._copy()

    @cached_property
    def footprints(self) -> Footprints | None:
        """None if beams track their stations."""
        spots = self.scenario.ngso.beams.spots
        if spots is None:
            return None
        return Footprints.of(
            BeamSet.of(spots), self.satellite_pattern.beamwidth_deg, self.shells.radius_km, self.tracking
        )

    @cached_property
    def cells(self) -> StationList | HexagonalCells:
        """Fixed beams do not depend on stations. One terminal at the victim's site then gives the link statistics."""
        ngso, victim = self.scenario.ngso, self.gso.earth_station
        if ngso.earth_stations and ngso.beams.spots is None:
            return ngso.earth_stations
        site = Position(latitude_deg=victim.latitude_deg, longitude_deg=victim.longitude_deg)
        return StationList(layout="list", stations=[site])

    @property
    def ground_points(self) -> int:
        """From how many places each satellite is looked at."""
        return self.footprints.verticals[0, ..., 0].size if self.footprints else len(self.stations)

    @cached_property
    def stations(self) -> Stations:
        """Before a search has settled them, cells are centred on the victim and reach as far as its beam needs."""
        cells = self.cells
        if not isinstance(cells, HexagonalCells):
            return cells.place()
        rings = self.layout.rings if cells.rings == "auto" else cells.rings
        centre = cells.centre_at(self.gso.earth_station, self.layout.east_km, self.layout.north_km)
        return cells.place(centre, self.least_auto_rings if rings is None else rings)

    @cached_property
    def beam_reach_km(self) -> float:
        """From the cells' centre to the farthest place that a satellite in the victim's beam could serve."""
        cells, radius_km = self.cells, self.shells.radius_km
        under_beam_rad = coverage_angle_rad(radius_km, self.gso.elevation_range_deg()[0])
        reach_rad = float(np.max(under_beam_rad + coverage_angle_rad(radius_km, self.tracking.min_elevation_deg)))
        if isinstance(cells, HexagonalCells) and isinstance(cells.centre, Position):
            reach_rad += math.radians(angle_deg(cells.centre.position_km, self.victim_km))
        return EARTH_RADIUS_KM * reach_rad

    @cached_property
    def least_auto_rings(self) -> int:
        """The first candidate for `rings: "auto"` that has that reach, or else the largest."""
        cells = self.cells
        assert isinstance(cells, HexagonalCells)
        candidates = cells.ring_candidates()
        return next((rings for rings in candidates if rings * cells.row_km >= self.beam_reach_km), candidates[-1])

    @cached_property
    def longest_pass_s(self) -> float:
        """About the longest that one satellite stays above the minimum elevation."""
        across_rad = 2 * coverage_angle_rad(self.shells.radius_km, self.tracking.min_elevation_deg)
        return min(float(np.max(across_rad / self.shells.ground_rate_rad_s)), DAY_S)

    @cached_property
    def census(self) -> Census:
        return take_census(self.orbits, self.stations.position_km, self.victim_km, self.tracking)

    @cached_property
    def satellite_pattern(self) -> Pattern:
        return _beam_pattern(self.scenario.ngso.antenna.model_dump_json())

    @cached_property
    def power(self) -> PowerLaw:
        """Fixed power, or S.1592 eq. (15) solved for Pt."""
        power, bandwidth_hz = self.scenario.ngso.power, self.scenario.reference_bandwidth_khz * 1e3
        ceiling_w = math.inf if power.ceiling_dbw_hz is None else from_db(power.ceiling_dbw_hz) * bandwidth_hz
        if power.target_dbw_hz is None:
            return PowerLaw(ceiling_w, math.inf)
        loss_per_km2 = (4 * math.pi * 1e3 / wavelength_m(self.scenario.frequency_ghz)) ** 2
        received_w = from_db(power.target_dbw_hz) * bandwidth_hz
        return PowerLaw(ceiling_w, received_w * loss_per_km2 / from_db(self.satellite_pattern.boresight_gain_dbi))

    @cached_property
    def avoidance_deg(self) -> Floats:
        """The least angle from the arc, by station and shell."""
        avoidance = self.tracking.arc_avoidance
        if self.footprints or not avoidance.depends_on_cell:
            return np.broadcast_to(avoidance.angle_deg, (len(self.stations), len(self.shells)))
        cells = (self.stations.latitude_deg, self.shells, self.cell_radius_km, avoidance.angle_deg)
        if avoidance.measured_at == "cell_edge":
            return cell_edge_angle_deg(*cells)
        return whole_cell_angle_deg(*cells, self.tracking.min_elevation_deg)

    @property
    def cell_radius_km(self) -> float:
        return self.cells.cell_radius_km or 0.0

    @cached_property
    def start_hours(self) -> Floats:
        """Local solar time at each station at t = 0."""
        return self.scenario.run.start_utc_hour + self.stations.longitude_deg / 15

    def traffic(self, times_s: Floats, longitude_deg: Floats) -> Floats:
        """C_traffic of S.1592 eq. (31)."""
        hours = self.scenario.run.start_utc_hour + longitude_deg / 15 + times_s / HOUR_S
        shares: Floats = np.interp(hours, np.arange(24), self.scenario.ngso.traffic.power_shares, period=24)
        return shares

    @cached_property
    def timing(self) -> Timing:
        _, highest_deg = self.gso.elevation_range_deg()
        beamwidth_deg = self.victim_pattern.beamwidth_deg
        return choose_timing(self.scenario.run, self.shells, highest_deg, beamwidth_deg, self.limits.limits)


@lru_cache(maxsize=8)
def _beam_pattern(antenna_json: str) -> Pattern:
    """One object for one antenna, so that the tables made from it are kept from site to site and job to job."""
    return _SATELLITE_ANTENNA.validate_json(antenna_json).build()
