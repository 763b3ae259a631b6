"""The GSO network as a scenario gives it (S.1592 §5.4)."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from core.models.antennas.choices import EarthStationAntenna
from core.models.inputs.errors import refusal
from core.models.inputs.model import LongitudeDeg, Model, Name, PhaseDeg, TemperatureK
from core.models.inputs.position import Position
from core.models.link import Link
from core.physics.arc import visible_half_arc_rad
from core.physics.constants import EARTH_RATE_RAD_S
from core.physics.geometry import elevation_deg, unit
from core.physics.orbits import geosynchronous
from core.types import Floats


class VictimStation(Position):
    itu_region: Literal[1, 2, 3] | None = None
    """Selects the limits. If it is not given, the tables of every Region apply."""
    noise_temperature_k: TemperatureK | None = None
    """Of the receiving system. Adds I/N and ΔT/T to the result (S.1592 eq. 22), and `link` needs it."""
    antenna: EarthStationAntenna
    """The dish, which points at its GSO satellite (S.1592 §5.5.1)."""


class GsoFields(Model):
    name: Name = ""
    """Your own name for the network."""
    satellite_longitude_deg: LongitudeDeg
    """East is positive. The satellite must stay above the station's horizon (S.1592 §5.4)."""
    satellite_inclination_deg: float = Field(0.0, ge=0, le=15)
    """The dish follows an inclined satellite. It selects the rows of Tables 22-4A and 22-4B."""
    satellite_phase_deg: PhaseDeg = 0.0
    """The satellite's argument of latitude at t = 0: at 0 it crosses the equator northwards."""
    service: Literal["fss", "bss"] = "fss"
    """Fixed-satellite or broadcasting-satellite. It selects the Article 22 tables."""
    earth_station: VictimStation
    """The victim: the GSO earth station at which the epfd is worked out."""
    link: Link | None = None
    """The wanted carrier. Adds its unavailability and throughput to the result, and its criteria to the verdict."""

    @model_validator(mode="after")
    def _link_has_its_noise(self) -> Self:
        if self.link and self.earth_station.noise_temperature_k is None:
            raise refusal("earth_station.noise_temperature_k", "This field is required with link", None, "1 to 100000")
        return self

    def satellite_km(self, times_s: Floats) -> Floats:
        orbit = geosynchronous(self.satellite_longitude_deg, self.satellite_inclination_deg, self.satellite_phase_deg)
        return orbit.positions_km(times_s)[:, 0]

    def boresight(self, times_s: Floats) -> Floats:
        """The unit vector along the victim's beam, which follows its satellite."""
        return unit(self.satellite_km(times_s) - self.earth_station.position_km)

    def elevation_range_deg(self) -> tuple[float, float]:
        """The satellite's lowest and highest elevation over a day."""
        times_s = np.linspace(0, 2 * np.pi, 361 if self.satellite_inclination_deg else 1) / EARTH_RATE_RAD_S
        elevations_deg = elevation_deg(self.earth_station.position_km, self.satellite_km(times_s))
        return float(elevations_deg.min()), float(elevations_deg.max())


class GsoNetwork(GsoFields):
    @model_validator(mode="after")
    def _satellite_is_in_sight(self) -> Self:
        lowest_deg, highest_deg = self.elevation_range_deg()
        if lowest_deg >= 0:
            return self
        station = self.earth_station
        message = f"The GSO satellite is below the victim's horizon (elevation {lowest_deg:.1f}°)"
        reach_deg = float(np.degrees(visible_half_arc_rad(station.position_km)))
        if reach_deg == 0:
            raise refusal("earth_station.latitude_deg", message, station.latitude_deg, "a number from -81.29 to 81.29")
        if (
            highest_deg > 0
            and abs((self.satellite_longitude_deg - station.longitude_deg + 180) % 360 - 180) < reach_deg
        ):
            allowed = "an inclination that keeps it above the horizon all day"
            raise refusal("satellite_inclination_deg", f"{message} each day", self.satellite_inclination_deg, allowed)
        allowed = f"within {reach_deg:.1f}° of the station's longitude, {station.longitude_deg:g}"
        raise refusal("satellite_longitude_deg", message, self.satellite_longitude_deg, allowed)
