"""A scenario worked out into the arrays and constants that every method starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.antennas.pattern import Pattern
from core.constants import EARTH_RADIUS_KM, HOUR_S
from core.epfd.avoidance import cell_edge_angle_deg, whole_cell_angle_deg
from core.epfd.scenario import EpfdScenario
from core.epfd.timing import Timing, choose_timing
from core.inputs.errors import InputError
from core.limits import article22
from core.limits.limit import UserCurve
from core.types import Floats, Ints
from core.units import from_db, wavelength_m

TIE = 1e-9
"""Merits this close are a tie, so that a symmetric geometry is decided by number and not by rounding."""
EDGE = 1e-10
"""A satellite this close to a threshold (in sines or radians) meets it, for the same reason."""


@dataclass(frozen=True)
class PowerLaw:
    """A beam's power in the reference bandwidth: min(ceiling, per_km2 × range²). Either may be infinite."""

    ceiling_w: float
    per_km2_w: float

    def transmit_w(self, range_km: Floats) -> Floats:
        return np.minimum(self.ceiling_w, self.per_km2_w * range_km**2)


class Simulation:
    def __init__(self, scenario: EpfdScenario) -> None:
        self.scenario = scenario
        self.tracking = scenario.ngso.tracking
        self.gso = scenario.gso
        self.orbits = scenario.ngso.constellation.orbits()
        self.shells, self.shell_of_satellite = self.orbits.shells()
        self.stations = scenario.ngso.earth_stations.place(scenario.gso.earth_station)
        self.victim_km = scenario.gso.earth_station.position_km

    @cached_property
    def satellite_pattern(self) -> Pattern:
        return self.scenario.ngso.antenna.build()

    @cached_property
    def victim_pattern(self) -> Pattern:
        try:
            return self.gso.earth_station.antenna.build(self.scenario.frequency_ghz)
        except InputError as error:
            raise InputError(
                *(replace(p, path=f"gso.earth_station.antenna.{p.path}") for p in error.problems)
            ) from None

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
        if not avoidance.depends_on_cell:
            return np.broadcast_to(avoidance.angle_deg, (len(self.stations), len(self.shells)))
        cells = (self.stations.latitude_deg, self.shells, self.cell_radius_km, avoidance.angle_deg)
        if avoidance.measured_at == "cell_edge":
            return cell_edge_angle_deg(*cells)
        return whole_cell_angle_deg(*cells, self.tracking.min_elevation_deg)

    @property
    def cell_radius_km(self) -> float:
        return self.scenario.ngso.earth_stations.cell_radius_km or 0.0

    @cached_property
    def start_hours(self) -> Floats:
        """Local solar time at each station at t = 0."""
        return self.scenario.run.start_utc_hour + self.stations.longitude_deg / 15

    def traffic(self, times_s: Floats, station: Ints) -> Floats:
        """C_traffic of S.1592 eq. (31)."""
        hours = self.start_hours[station] + times_s / HOUR_S
        shares: Floats = np.interp(hours, np.arange(24), self.scenario.ngso.traffic.power_shares, period=24)
        return shares

    @cached_property
    def limits(self) -> article22.Selection:
        scenario, station = self.scenario, self.gso.earth_station
        victim = article22.Victim(
            frequency_ghz=scenario.frequency_ghz,
            service=self.gso.service,
            itu_region=station.itu_region,
            diameter_m=station.antenna.diameter_m,
            gain_dbi=self.victim_pattern.boresight_gain_dbi,
            latitude_deg=station.latitude_deg,
            gso_inclination_deg=self.gso.satellite_inclination_deg,
            highest_ngso_altitude_km=round(float(self.shells.radius_km.max()) - EARTH_RADIUS_KM, 6),
        )
        if scenario.limits == "auto":
            return article22.select(victim)
        selection = article22.select(victim, [choice for choice in scenario.limits if isinstance(choice, str)])
        curves = [choice for choice in scenario.limits if isinstance(choice, UserCurve)]
        selection.limits += [curve.limit(scenario.reference_bandwidth_khz) for curve in curves]
        return selection

    @cached_property
    def timing(self) -> Timing:
        _, highest_deg = self.gso.elevation_range_deg()
        beamwidth_deg = self.victim_pattern.beamwidth_deg
        return choose_timing(self.scenario.run, self.shells, highest_deg, beamwidth_deg, self.limits.limits)
