"""A victim and the orbits in its sky: what a study of epfd starts from, whatever sets the satellites' power."""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Self

from pydantic import TypeAdapter

from core.antennas.inputs import EarthStationAntenna
from core.antennas.pattern import Pattern
from core.constants import EARTH_RADIUS_KM
from core.epfd.scenario import VictimFields
from core.epfd.timing import Timing
from core.inputs.errors import InputError
from core.limits import article22
from core.limits.limit import UserCurve
from core.orbits import Orbits

_EARTH_STATION_ANTENNA: TypeAdapter[EarthStationAntenna] = TypeAdapter(EarthStationAntenna)


class Viewing(ABC):
    def __init__(self, scenario: VictimFields, orbits: Orbits, station_keeping_deg: float) -> None:
        self.scenario, self.gso, self.victim_km = scenario, scenario.gso, scenario.gso.earth_station.position_km
        self.orbits, self.station_keeping_deg = orbits, station_keeping_deg
        self.shells, self.shell_of_satellite = orbits.shells()

    @cached_property
    @abstractmethod
    def timing(self) -> Timing: ...

    def kept_on_station(self, first: int, end: int) -> Self:
        """With every node sliding across its station-keeping range between these steps (S.1503 D6.3.4)."""
        half_rad = math.radians(self.station_keeping_deg)
        if not half_rad:
            return self
        rate_rad_s, variant = 2 * half_rad / ((end - first) * self.timing.step_s), self._copy()
        node_rad = self.orbits.node_rad - half_rad - rate_rad_s * first * self.timing.step_s
        variant.orbits = replace(
            self.orbits, node_rad=node_rad, precession_rad_s=self.orbits.precession_rad_s + rate_rad_s
        )
        return variant

    def _copy(self) -> Self:
        """Shares what is slow to work out."""
        _ = self.timing
        return copy.copy(self)

    @cached_property
    def victim_pattern(self) -> Pattern:
        try:
            return _dish_pattern(self.gso.earth_station.antenna.model_dump_json(), self.scenario.frequency_ghz)
        except InputError as error:
            raise error.within("gso.earth_station.antenna", ".") from None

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
            highest_ngso_altitude_km=round(float(self.shells.apogee_km.max()) - EARTH_RADIUS_KM, 6),
        )
        if scenario.limits == "auto":
            return article22.select(victim)
        selection = article22.select(victim, [choice for choice in scenario.limits if isinstance(choice, str)])
        curves = [choice for choice in scenario.limits if isinstance(choice, UserCurve)]
        for number, curve in enumerate(curves, start=1):
            limit = curve.limit(scenario.reference_bandwidth_khz)
            shared = sum(other.name == curve.name for other in curves) > 1
            selection.limits.append(replace(limit, id=f"{limit.id} {number}") if shared else limit)
        return selection


@lru_cache(maxsize=8)
def _dish_pattern(antenna_json: str, frequency_ghz: float) -> Pattern:
    """One object for one antenna, so that the tables made from it are kept from site to site and job to job."""
    return _EARTH_STATION_ANTENNA.validate_json(antenna_json).build(frequency_ghz)
