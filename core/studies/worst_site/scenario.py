"""The scenario of kind `worst_site`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from core.models.antennas.choices import ReferenceDish
from core.models.areas import Bounds, Polygons
from core.models.inputs.errors import refusal
from core.models.inputs.model import LongitudeDeg
from core.studies.common.questions.question import Question


def _form(area: Any) -> str:
    return "GeoJSON" if isinstance(area, Polygons) or (isinstance(area, dict) and "type" in area) else "Bounds"


Area = Annotated[Annotated[Bounds, Tag("Bounds")] | Annotated[Polygons, Tag("GeoJSON")], Discriminator(_form)]
Diameters = Annotated[list[Annotated[float, Field(ge=0.1, le=500)]], Field(min_length=1, max_length=12)]


class WorstSiteFields(Question):
    """A search for the earth station and GSO satellite at which a system has its least margin."""

    kind: Literal["worst_site"]
    """The earth station and GSO satellite with the least margin."""
    area: Area = Bounds()
    """Where the earth station may stand: bounds, or GeoJSON polygons. By default the whole Earth."""
    satellite_longitudes_deg: Annotated[list[LongitudeDeg], Field(min_length=1, max_length=100)] | None = None
    """The GSO satellites that it may aim at. By default the whole arc."""
    min_gso_elevation_deg: float = Field(10.0, ge=0, le=80)
    """The least elevation, all day, at which it sees its satellite."""
    diameters_m: Diameters | Literal["reference"] | None = None
    """Its dishes. By default the base's; "reference" is every dish that has limits of its own at this frequency."""

    @model_validator(mode="after")
    def _dishes_can_vary(self) -> Self:
        if self.diameters_m and not isinstance(self.base.gso.earth_station.antenna, ReferenceDish):
            message = "The base's antenna is given by its points, which hold for its own size only"
            raise refusal("diameters_m", message, self.diameters_m, "only with a reference pattern, such as S.1428")
        return self
