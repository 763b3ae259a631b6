"""Routes of the fixed service: where their stations stand, where they point and how they receive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from core.models.antennas.relay import RelayAntenna
from core.models.inputs.errors import InputError, refusal
from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model, Name, PhaseDeg
from core.models.inputs.position import Position
from core.models.inputs.quantities import FrequencyGhz, LossDb
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, destination_deg, ground_point_km, vectors
from core.physics.propagation import noise_dbw_hz
from core.physics.units import from_db, to_db
from core.types import Floats

MAX_HOPS = 100
SHORTEST_HOP_KM, LONGEST_HOP_KM = 0.1, 300
EFFECTIVE_EARTH_RADIUS_KM = 4 / 3 * EARTH_RADIUS_KM
ROOM_TEMPERATURE_K = 290
HeightM = Annotated[float, Field(ge=-500, le=9000)]


class RelayReceiver(Model):
    name: Name = ""
    """Your own name for this kind of receiver."""
    frequency_ghz: FrequencyGhz
    """The centre of its band."""
    bandwidth_mhz: float = Field(ge=0.001, le=1000)
    """The band that is occupied, which is also the noise bandwidth."""
    antenna: RelayAntenna
    """The receiving dish (M.1319 step 2)."""
    feeder_loss_db: LossDb = 0.0
    """Between the antenna and the receiver. The feeder is at 290 K."""
    noise_figure_db: float | None = Field(None, ge=0, le=40)
    """The receiver's (M.1319 step 1e)."""
    antenna_temperature_k: float = Field(290.0, ge=1, le=100_000)
    """The antenna's noise, which counts with `noise_figure_db`."""
    noise_dbw: float | None = Field(None, ge=-220, le=-60)
    """The thermal noise at the receiver's input, in place of `noise_figure_db` and the antenna's temperature."""
    noise_allowance_db: LossDb = 0.0
    """How far all other interference raises the noise (M.1319 step 3)."""

    FORMS = (("noise_figure_db",), ("noise_dbw",))

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        self.require_one_form(*self.FORMS)
        try:
            self.antenna.build(self.frequency_ghz)
        except InputError as error:
            raise error.within("antenna", ".") from None
        return self

    @property
    def total_noise_dbw(self) -> float:
        """N at the receiver's input, behind a feeder at 290 K (M.1319 §2.2, steps 1e and 3)."""
        if self.noise_dbw is not None:
            return self.noise_dbw + self.noise_allowance_db
        through = from_db(-self.feeder_loss_db)
        own_k = ROOM_TEMPERATURE_K * (from_db(self.noise_figure_db or 0) - through)
        density_dbw_hz = noise_dbw_hz(self.antenna_temperature_k * through + own_k)
        return density_dbw_hz + to_db(1e6 * self.bandwidth_mhz) + self.noise_allowance_db


class Mast(Position):
    height_m: HeightM = 50.0
    """Of the antenna above sea level."""


class HopPath(Model):
    """A hop is given by the station at which it ends: by position, or by length and azimuth from the one before."""

    name: Name = ""
    """Your own name for the hop."""
    latitude_deg: LatitudeDeg | None = None
    """Of its receiver; north is positive."""
    longitude_deg: LongitudeDeg | None = None
    """Of its receiver; east is positive."""
    length_km: float | None = Field(None, ge=SHORTEST_HOP_KM, le=LONGEST_HOP_KM)
    """From the station before."""
    azimuth_deg: PhaseDeg | None = None
    """The way the signal sets out, clockwise from north. The receiver points back along it."""
    height_m: HeightM = 50.0
    """Of the receiver's antenna above sea level."""
    elevation_deg: float | None = Field(None, ge=-45, le=90)
    """Of the receiver's beam. By default it follows from the heights, over an Earth of 4/3 the radius."""

    FORMS = (("latitude_deg", "longitude_deg"), ("length_km", "azimuth_deg"))

    @model_validator(mode="after")
    def _ends_somewhere(self) -> Self:
        self.require_one_form(*self.FORMS)
        return self


@dataclass(frozen=True)
class Span:
    """A hop as its receiver sees it."""

    latitude_deg: float
    longitude_deg: float
    length_km: float
    azimuth_deg: float
    elevation_deg: float
    heights_m: tuple[float, float]

    @property
    def position_km(self) -> Floats:
        return ground_point_km(self.latitude_deg, self.longitude_deg)


def radio_horizon_km(*heights_m: float) -> float:
    """The furthest that antennas at these heights see each other over a smooth Earth."""
    return sum(math.sqrt(2 * EFFECTIVE_EARTH_RADIUS_KM * max(height_m, 0) / 1000) for height_m in heights_m)


def local_axes(latitude_deg: float, longitude_deg: float) -> Floats:
    """Rows of unit vectors: north, east and up."""
    up, longitude = ground_point_km(latitude_deg, longitude_deg) / EARTH_RADIUS_KM, math.radians(longitude_deg)
    east = vectors(-math.sin(longitude), math.cos(longitude), 0.0)
    return np.stack([np.cross(up, east), east, up])


class RoutePath(Model):
    name: Name = ""
    """Your own name for the route."""
    start: Mast
    """The first transmitter."""
    hops: Sequence[HopPath]

    @model_validator(mode="after")
    def _hops_have_lengths(self) -> Self:
        for index, span in enumerate(self.spans()):
            if not SHORTEST_HOP_KM <= round(span.length_km, 6) <= LONGEST_HOP_KM:
                allowed = f"a station {SHORTEST_HOP_KM} to {LONGEST_HOP_KM} km from the one before"
                raise refusal(f"hops[{index}]", "The hop's length is out of range", round(span.length_km, 3), allowed)
        return self

    def spans(self) -> list[Span]:
        place, height_m, spans = (self.start.latitude_deg, self.start.longitude_deg), self.start.height_m, []
        for hop in self.hops:
            behind_km = ground_point_km(*place)
            if hop.length_km is None:
                place = hop.latitude_deg or 0.0, hop.longitude_deg or 0.0
            else:
                latitude, longitude = destination_deg(*place, math.radians(hop.azimuth_deg or 0), hop.length_km)
                place = float(latitude), float(longitude)
            north, east, up = local_axes(*place)
            length_km = EARTH_RADIUS_KM * math.radians(angle_deg(up, behind_km))
            rise = math.atan2(height_m - hop.height_m, 1000 * length_km) - length_km / (2 * EFFECTIVE_EARTH_RADIUS_KM)
            elevation_deg = math.degrees(rise) if hop.elevation_deg is None else hop.elevation_deg
            azimuth_deg = math.degrees(math.atan2(behind_km @ east, behind_km @ north)) % 360
            spans.append(Span(*place, length_km, azimuth_deg, elevation_deg, (height_m, hop.height_m)))
            height_m = hop.height_m
        return spans
