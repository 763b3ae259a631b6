"""Places for a victim, as a list or a grid."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model, Name
from core.models.inputs.position import Position

MAX_SITES = 5000


class Site(Position):
    name: Name = ""
    """Your own name for the site."""
    itu_region: Literal[1, 2, 3] | None = None
    """Selects the limits here. By default that of `gso.earth_station`."""
    satellite_longitude_deg: LongitudeDeg | None = None
    """The GSO satellite that this site aims at. By default that of `gso`."""
    file_warnings: FileWarnings = None
    """The first site of a list holds those of its file."""


class Grid(Model):
    """Sites from the south-west corner, row by row. To cross the date line, give longitudes such as 170 to 190."""

    min_latitude_deg: LatitudeDeg
    """The southern edge."""
    max_latitude_deg: LatitudeDeg
    """The northern edge."""
    min_longitude_deg: LongitudeDeg
    """The western edge."""
    max_longitude_deg: LongitudeDeg
    """The eastern edge."""
    step_deg: float = Field(ge=0.001, le=180)
    """Between sites, in latitude and in longitude."""

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        for axis in ("latitude_deg", "longitude_deg"):
            least, most = getattr(self, f"min_{axis}"), getattr(self, f"max_{axis}")
            if most < least:
                raise refusal(f"max_{axis}", f"Less than min_{axis}", most, f"{least:g} or more")
        if (count := math.prod(self._shape())) > MAX_SITES:
            raise refusal(
                "step_deg", f"The grid has {count} sites", self.step_deg, f"a step that gives {MAX_SITES} at most"
            )
        return self

    def _shape(self) -> tuple[int, int]:
        spans_deg = self.max_latitude_deg - self.min_latitude_deg, self.max_longitude_deg - self.min_longitude_deg
        rows, columns = (math.floor(span_deg / self.step_deg + 1e-9) + 1 for span_deg in spans_deg)
        return rows, columns

    def sites(self) -> list[Site]:
        rows, columns = self._shape()
        return [
            Site(
                latitude_deg=round(self.min_latitude_deg + row * self.step_deg, 8),
                longitude_deg=round(self.min_longitude_deg + column * self.step_deg, 8),
            )
            for row in range(rows)
            for column in range(columns)
        ]
