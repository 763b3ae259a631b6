"""A system and a victim, worked out into the arrays and constants that every method starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, Self, assert_never

import numpy as np
from pydantic import TypeAdapter

from core.engine.beams.avoidance import cell_edge_angle_deg, whole_cell_angle_deg
from core.engine.beams.census import Census, take_census
from core.engine.beams.footprints import Footprints
from core.engine.common.timing import Timing
from core.engine.common.viewing import Viewing
from core.models.antennas.choices import SatelliteAntenna, peak_gain_dbi
from core.models.inputs.position import Position
from core.models.ngso import NgsoSystem, Traffic
from core.models.power import FixedPower, RangeControl
from core.models.spot_beams import BeamSet
from core.models.stations import HexagonalCells, StationList, Stations
from core.models.victim import Victim
from core.physics.antennas.pattern import Pattern
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, HOUR_S
from core.physics.geometry import angle_deg, coverage_angle_rad
from core.physics.units import from_db, wavelength_m
from core.types import Floats

Method = Literal["fast", "fine_step", "dual_step"]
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


UNSEARCHED = Layout()


@dataclass(frozen=True)
class Settings:
    method: Method = "fast"
    start_utc_hour: float = 0.0
    seed: int = 0


class Simulation(Viewing):
    def __init__(self, system: NgsoSystem, victim: Victim, timing: Timing, settings: Settings, layout: Layout) -> None:
        super().__init__(victim, system.constellation.orbits(), system.constellation.station_keeping_deg, timing)
        self.system, self.settings, self.layout, self.tracking = system, settings, layout, system.tracking

    def at_peak_traffic(self, step_s: float) -> Self:
        """For built passes: the fast method at this step, in the busiest hour all day."""
        variant, busy = self._copy(), Traffic(hourly=[max(self.system.traffic.power_shares)] * 24)
        variant.system = self.system.model_copy(update={"traffic": busy})
        variant.settings, variant.timing = replace(self.settings, method="fast"), replace(self.timing, step_s=step_s)
        return variant

    def _copy(self) -> Self:
        _ = self.avoidance_deg
        return super()._copy()

    @cached_property
    def footprints(self) -> Footprints | None:
        """None if beams track their stations."""
        spots = self.system.beams.spots
        if spots is None:
            return None
        return Footprints.of(
            BeamSet.of(spots), self.satellite_pattern.beamwidth_deg, self.shells.radius_km, self.tracking
        )

    @cached_property
    def cells(self) -> StationList | HexagonalCells:
        """Fixed beams do not depend on stations. One terminal at the victim's site then gives the link statistics."""
        ngso, victim = self.system, self.gso.earth_station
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
        return _beam_pattern(self.system.antenna.model_dump_json())

    @cached_property
    def power(self) -> PowerLaw:
        """Fixed power, or S.1592 eq. (15) solved for Pt."""
        power, bandwidth_hz = self.system.power, self.victim.reference_bandwidth_khz * 1e3
        peak_dbi, axis_dbi = peak_gain_dbi(self.system.antenna), self.satellite_pattern.boresight_gain_dbi
        match power:
            case FixedPower():
                altitude_km = float(self.shells.radius_km[0]) - EARTH_RADIUS_KM
                return PowerLaw(from_db(power.density_dbw_hz(peak_dbi, axis_dbi, altitude_km)) * bandwidth_hz, math.inf)
            case RangeControl():
                loss_per_km2 = (4 * math.pi * 1e3 / wavelength_m(self.victim.frequency_ghz)) ** 2
                received_w = from_db(power.target_dbw_hz(self.victim.frequency_ghz)) * bandwidth_hz
                ceiling_w = from_db(power.ceiling_dbw_hz(peak_dbi)) * bandwidth_hz
                return PowerLaw(ceiling_w, received_w * loss_per_km2 / from_db(axis_dbi))
            case _:
                assert_never(power)

    @cached_property
    def avoidance_deg(self) -> Floats:
        """The least angle from the arc, by station and shell."""
        avoidance = self.tracking.arc_avoidance
        measured_at = avoidance.measured_at if avoidance.angle_deg and not self.footprints else "cell_centre"
        cells = (self.stations.latitude_deg, self.shells, self.cell_radius_km, avoidance.angle_deg)
        match measured_at:
            case "cell_centre" | "satellite":
                return np.broadcast_to(avoidance.angle_deg, (len(self.stations), len(self.shells)))
            case "cell_edge":
                return cell_edge_angle_deg(*cells)
            case "whole_cell":
                return whole_cell_angle_deg(*cells, self.tracking.min_elevation_deg)
            case _:
                assert_never(measured_at)

    @property
    def cell_radius_km(self) -> float:
        return self.cells.cell_radius_km or 0.0

    @cached_property
    def start_hours(self) -> Floats:
        """Local solar time at each station at t = 0."""
        return self.settings.start_utc_hour + self.stations.longitude_deg / 15

    def traffic(self, times_s: Floats, longitude_deg: Floats) -> Floats:
        """C_traffic of S.1592 eq. (31)."""
        hours = self.settings.start_utc_hour + longitude_deg / 15 + times_s / HOUR_S
        shares: Floats = np.interp(hours, np.arange(24), self.system.traffic.power_shares, period=24)
        return shares


@lru_cache(maxsize=8)
def _beam_pattern(antenna_json: str) -> Pattern:
    """One object for one antenna, so that the tables made from it are kept from site to site and job to job."""
    return _SATELLITE_ANTENNA.validate_json(antenna_json).build()
