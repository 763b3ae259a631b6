"""A system's operating parameters (S.1503 B3.3), and what they come to at one latitude."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, Field, Strict, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import LatitudeDeg, Model, Whole
from core.models.masks.mask import FrequencyMhz
from core.types import Floats

K = TypeVar("K")
V = TypeVar("V")

NO_LIMIT = 10**9


def rising(pairs: list[tuple[float, V]]) -> list[tuple[float, V]]:
    for index, (before, pair) in enumerate(pairwise(pairs), start=1):
        if pair[0] <= before[0]:
            raise refusal(f"[{index}][0]", "Angles must rise", pair[0], f"above {before[0]:g}")
    return pairs


Pairs = Annotated[
    list[Annotated[tuple[K, V], Strict(False)]], Field(min_length=1, max_length=4000), AfterValidator(rising)
]
AngleDeg = Annotated[float, Field(ge=0, le=90)]
AzimuthDeg = Annotated[float, Field(ge=0, le=360)]
Count = Annotated[Whole, Field(ge=0, le=9999)]
DurationS = Annotated[float, Field(ge=0, le=99_999)]


class PlaneExclusion(Model):
    plane: Whole = Field(ge=1, le=100_000)
    """Counted from 1: the shells' planes, then the listed ones."""
    angle_deg: AngleDeg | Pairs[LatitudeDeg, AngleDeg]
    """α0 for this plane: one value, or pairs of a station's latitude and the angle."""


class ElevationAtLatitude(Model):
    latitude_deg: LatitudeDeg
    """Of the earth station. The row nearest to the victim's applies."""
    elevation_deg: AngleDeg | Pairs[AzimuthDeg, AngleDeg]
    """One value, or pairs of azimuth and elevation."""


@dataclass(frozen=True)
class LocalParameters:
    exclusion_deg: Floats
    """By plane."""
    azimuths_deg: Floats
    min_elevations_deg: Floats
    """At those azimuths, which run from 0 to 360."""
    most_operating: int
    min_duration_s: float
    min_angle_deg: float


class OperatingParameters(Model):
    """May also be given as {"xml": text}, or as {"file": path} to a command. Pairs begin with a station's latitude."""

    exclusion_angle_deg: AngleDeg | Pairs[LatitudeDeg, AngleDeg] | None = None
    """α0 (S.1503 D5.1.4): one value, or pairs of latitude and angle, interpolated. By default none."""
    exclusion_by_plane: Annotated[list[PlaneExclusion], Field(max_length=100_000)] = []
    """Planes that have an exclusion angle of their own."""
    min_elevation_deg: AngleDeg | Annotated[list[ElevationAtLatitude], Field(min_length=1, max_length=4000)] = 0.0
    """ε0 (S.1503 D5.1.4): one value, or a list by latitude."""
    max_co_frequency: Count | Pairs[LatitudeDeg, Count] | None = None
    """Nco: how many satellites may serve one place, or pairs of latitude and that. By default any number."""
    min_duration_s: DurationS | Pairs[LatitudeDeg, DurationS] = 0.0
    """The least time for which a satellite is tracked (S.1503 D5.1.3), or pairs of latitude and that."""
    min_angle_at_station_deg: AngleDeg = 0.0
    """Between two satellites that serve one place. It is not used with a tracking time."""
    min_latitude_deg: LatitudeDeg = -90.0
    """The southernmost latitude at which the system has earth stations."""
    max_latitude_deg: LatitudeDeg = 90.0
    """The northernmost latitude at which the system has earth stations."""
    station_density_per_km2: float | None = Field(None, ge=0, le=10**6)
    """Uplink: typical earth stations that send on one frequency at once (`es_density`, B3.3)."""
    station_spacing_km: float | None = Field(None, ge=0, le=40_000)
    """Uplink: the distance between the cells that they stand in (`es_distance`). With 0 there is one station."""
    max_co_frequency_at_satellite: Count | None = None
    """Uplink: how many stations one satellite may serve on one frequency (`max_co_freq_sat`). By default, any."""
    min_angle_at_satellite_deg: Annotated[float, Field(ge=0, le=180)] | None = None
    """Uplink: the least angle at a satellite between two stations that it serves (`min_angle_at_sat`)."""
    low_frequency_mhz: FrequencyMhz | None = None
    """The lower edge of the band that these parameters are for."""
    high_frequency_mhz: FrequencyMhz | None = None
    """The upper edge of the band that these parameters are for."""
    file_warnings: FileWarnings = None

    @model_validator(mode="after")
    def _each_place_once(self) -> Self:
        rows = self.min_elevation_deg if isinstance(self.min_elevation_deg, list) else []
        for field, key, keys in (
            ("exclusion_by_plane", "plane", [float(each.plane) for each in self.exclusion_by_plane]),
            ("min_elevation_deg", "latitude_deg", [row.latitude_deg for row in rows]),
        ):
            for index, (before, value) in enumerate(pairwise(keys), start=1):
                if value <= before:
                    raise refusal(f"{field}[{index}].{key}", "These must rise", value, f"above {before:g}")
        return self

    def check_planes(self, planes: int) -> None:
        """Where the angle differs between planes, every plane needs one (B5.3)."""
        given = [each.plane for each in self.exclusion_by_plane]
        if given and given[-1] > planes:
            message = "The constellation has no such plane"
            raise refusal(f"exclusion_by_plane[{len(given) - 1}].plane", message, given[-1], f"1 to {planes}")
        if given and self.exclusion_angle_deg is None and len(given) < planes:
            missing = min(set(range(1, planes + 1)) - set(given))
            allowed = "an entry for every plane, or exclusion_angle_deg for the rest"
            raise refusal("exclusion_by_plane", f"Plane {missing} has no exclusion angle", None, allowed)

    def at(self, latitude_deg: float, planes: int) -> LocalParameters:
        """The exclusion angle is linear in latitude; the rest are taken at the nearest latitude (B3.3)."""
        exclusion_deg = np.full(planes, _linear(self.exclusion_angle_deg or 0, latitude_deg))
        for each in self.exclusion_by_plane:
            exclusion_deg[each.plane - 1] = _linear(each.angle_deg, latitude_deg)
        rows = self.min_elevation_deg
        here = (
            _nearest([(r.latitude_deg, r.elevation_deg) for r in rows], latitude_deg)
            if isinstance(rows, list)
            else rows
        )
        azimuths_deg, elevations_deg = np.array(here if isinstance(here, list) else [(0, here)], np.float64).T
        if azimuths_deg[-1] - azimuths_deg[0] < 360:  # round from the last to the first
            knots = np.unique([0, *azimuths_deg, 360])
            azimuths_deg, elevations_deg = knots, np.interp(knots, azimuths_deg, elevations_deg, period=360)
        most, duration_s = self.max_co_frequency, self.min_duration_s
        return LocalParameters(
            exclusion_deg=exclusion_deg,
            azimuths_deg=azimuths_deg.copy(),
            min_elevations_deg=elevations_deg.copy(),
            most_operating=NO_LIMIT
            if most is None
            else _nearest(most, latitude_deg)
            if isinstance(most, list)
            else most,
            min_duration_s=_nearest(duration_s, latitude_deg) if isinstance(duration_s, list) else duration_s,
            min_angle_deg=self.min_angle_at_station_deg,
        )


def _linear(table: float | Sequence[tuple[float, float]], latitude_deg: float) -> float:
    return float(np.interp(latitude_deg, *np.array(table).T)) if isinstance(table, Sequence) else table


def _nearest(table: Sequence[tuple[float, V]], latitude_deg: float) -> V:
    """Of two as near, the lower."""
    return min(table, key=lambda pair: abs(pair[0] - latitude_deg))[1]
