"""An e.i.r.p. mask as it is filed (S.1503 C4.3 and C4.4)."""

from itertools import groupby, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, Strict, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import LatitudeDeg, Model, Name, Whole
from core.models.inputs.quantities import BandwidthKhz
from core.models.masks.grid import LOWEST_DB, Grid
from core.models.masks.mask import FrequencyMhz
from core.models.masks.parameters import rising
from core.physics.geometry import vectors
from core.physics.units import to_db
from core.types import Floats

MAX_EIRP_POINTS, HIGHEST_DBW = 1_000_000, 100
_Point = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=LOWEST_DB, le=HIGHEST_DBW)]]


class EirpTable(Model):
    latitude_deg: LatitudeDeg
    """Of the earth station, or of the point beneath the satellite."""
    azimuth_deg: float | None = Field(None, ge=-360, le=360)
    """Of the earth station's beam, in format A only."""
    elevation_deg: float | None = Field(None, ge=-90, le=90)
    """Likewise."""
    points: Annotated[
        list[Annotated[_Point, Strict(False)]], Field(min_length=1, max_length=MAX_EIRP_POINTS), AfterValidator(rising)
    ]
    """Rising angles, each with its dBW. In format T the angle is from the earth station's axis or the satellite's
    nadir; in format A it is the GSO satellite's longitude less the station's.
    """


class EirpMask(Model):
    name: Name = ""
    """The system's, as the file gives it."""
    notice_id: Whole | None = Field(None, ge=0, le=10**12)
    """`ntc_id`."""
    mask_id: Whole | None = Field(None, ge=0, le=10**12)
    """Its number in the notice."""
    transmitter: Literal["earth_station", "satellite"]
    """From `eirp_mask_es`, for the uplink, or `eirp_mask_ss`, between satellites."""
    format: Literal["T", "A"] = "T"
    """By the angle off the axis; or, for an earth station, by the azimuth and elevation of its beam (C4.3)."""
    low_frequency_mhz: FrequencyMhz
    """Where its band begins."""
    high_frequency_mhz: FrequencyMhz
    """Where its band ends."""
    reference_bandwidth_khz: BandwidthKhz = 40.0
    """That of its levels."""
    min_elevation_deg: float | None = Field(None, ge=0, le=90)
    """`min_elev`: used for the uplink if the operating parameters give none."""
    earth_station_id: Whole | None = Field(None, ge=-1, le=10**12)
    """`ES_ID`: -1 for typical stations, and otherwise a station of the filing."""
    tables: list[EirpTable] = Field(min_length=1, max_length=MAX_EIRP_POINTS)
    """In rising order of latitude, azimuth and elevation."""
    file_warnings: FileWarnings = None

    @model_validator(mode="after")
    def _is_of_its_format(self) -> Self:
        if (self.format, self.transmitter) == ("A", "satellite"):
            raise refusal("format", "Only an earth station's mask has this format", self.format, '"T"')
        places = [(x.latitude_deg, x.azimuth_deg, x.elevation_deg) for x in self.tables]
        for index, place in enumerate(places):
            if place.count(None) != (2 if self.format == "T" else 0):
                message = "azimuth_deg and elevation_deg are given in format A, and only there"
                raise refusal(f"tables[{index}]", message)
            if self.format == "T" and (first_deg := self.tables[index].points[0][0]) < 0:
                raise refusal(f"tables[{index}].points[0][0]", "Out of range", first_deg, "a number from 0 to 180")
            if index and place <= places[index - 1]:
                raise refusal(f"tables[{index}]", "Tables must rise by latitude, azimuth and elevation")
        return self

    @property
    def never_rises(self) -> bool:
        """With the angle off the axis."""
        pairs = (pair for table in self.tables for pair in pairwise(table.points))
        return self.format == "T" and all(after[1] <= before[1] for before, after in pairs)

    def grid(self, bandwidth_khz: float) -> Grid:
        """In dBW in this bandwidth, for a flat spectrum. A row is one of `tables`, with its number as its b."""
        counts = {a: len(list(own)) for a, own in groupby(table.latitude_deg for table in self.tables)}
        angles_deg, levels_db = np.array([point for table in self.tables for point in table.points], np.float64).T
        return Grid(
            latitudes=np.array(list(counts), np.float64),
            table_starts=np.cumsum([0, *counts.values()]),
            b=np.arange(len(self.tables), dtype=np.float64),
            row_starts=np.cumsum([0, *(len(table.points) for table in self.tables)]),
            c=angles_deg.copy(),
            pfd_db=levels_db + to_db(bandwidth_khz / self.reference_bandwidth_khz),
        )

    def pointings(self) -> Floats:
        """For each table, its beam's direction by east, north and up."""
        azimuth, elevation = np.radians([(x.azimuth_deg or 0, x.elevation_deg or 0) for x in self.tables]).T
        return vectors(np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth), np.sin(elevation))
