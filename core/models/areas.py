"""A part of the Earth, as bounds or as GeoJSON polygons."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model

MAX_CORNERS = 20_000
Spans = list[tuple[float, float]]
"""Pairs of a western and an eastern longitude."""
_Corner = Annotated[list[float], Field(min_length=2, max_length=3)]
_Ring = Annotated[list[_Corner], Field(min_length=4, max_length=MAX_CORNERS)]
_INSIDE_DEG = 1e-6


class Bounds(Model):
    """To cross the date line, give longitudes such as 170 to 190."""

    min_latitude_deg: LatitudeDeg = -90.0
    """The southern edge."""
    max_latitude_deg: LatitudeDeg = 90.0
    """The northern edge."""
    min_longitude_deg: LongitudeDeg = -180.0
    """The western edge."""
    max_longitude_deg: LongitudeDeg = 180.0
    """The eastern edge."""
    step_deg: float | None = Field(None, ge=0.001, le=180)
    """Taken so that a map's grid can be pasted in. The search chooses its own steps."""

    @model_validator(mode="after")
    def _is_an_area(self) -> Self:
        for axis in ("latitude_deg", "longitude_deg"):
            least, most = getattr(self, f"min_{axis}"), getattr(self, f"max_{axis}")
            if most < least:
                raise refusal(f"max_{axis}", f"Less than min_{axis}", most, f"{least:g} or more")
        return self

    def latitude_spans(self) -> Spans:
        return [(self.min_latitude_deg, self.max_latitude_deg)]

    def longitude_spans(self, latitude_deg: float) -> Spans:
        inside = self.min_latitude_deg <= latitude_deg <= self.max_latitude_deg
        return [(self.min_longitude_deg, min(self.max_longitude_deg, self.min_longitude_deg + 360))] * inside


class Polygons(Model):
    """A GeoJSON Polygon or MultiPolygon (RFC 7946), or a Feature or FeatureCollection of those."""

    type: Literal["MultiPolygon"]
    """The GeoJSON type. A Polygon, Feature or FeatureCollection is kept as a MultiPolygon."""
    coordinates: Annotated[list[Annotated[list[_Ring], Field(min_length=1)]], Field(min_length=1, max_length=1000)]
    """Each polygon's outline and then its holes, as pairs of longitude and latitude."""

    @model_validator(mode="before")
    @classmethod
    def _from_geojson(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "type" not in given:
            return given
        return {"type": "MultiPolygon", "coordinates": _polygons(given, "")}

    @model_validator(mode="after")
    def _is_on_earth(self) -> Self:
        corners = [corner for polygon in self.coordinates for ring in polygon for corner in ring]
        if len(corners) > MAX_CORNERS:
            raise refusal("coordinates", "Too many corners", len(corners), f"up to {MAX_CORNERS}")
        for corner in corners:
            if not (-180 <= corner[0] <= 360 and -90 <= corner[1] <= 90):
                raise refusal("coordinates", "Not a place", corner, "longitude, then latitude, in degrees")
        return self

    def latitude_spans(self) -> Spans:
        """One for each polygon."""
        return [(min(c[1] for c in each[0]), max(c[1] for c in each[0])) for each in self.coordinates]

    def longitude_spans(self, latitude_deg: float) -> Spans:
        """Edges are straight in longitude and latitude, as RFC 7946 has them."""
        spans: Spans = []
        for polygon, (south, north) in zip(self.coordinates, self.latitude_spans(), strict=True):
            if south <= latitude_deg <= north:
                y = min(max(latitude_deg, south + _INSIDE_DEG), north - _INSIDE_DEG)
                edges = (edge for ring in polygon for edge in pairwise([*ring, ring[0]]))
                crossings = sorted(
                    a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) for a, b in edges if (a[1] > y) != (b[1] > y)
                )
                spans += zip(crossings[::2], crossings[1::2], strict=True)
        return spans


def _polygons(given: Any, path: str) -> list[Any]:
    kind = given.get("type") if isinstance(given, dict) else None
    if kind == "Feature" and not path.endswith("geometry."):
        return _polygons(given.get("geometry"), f"{path}geometry.")
    if kind == "FeatureCollection" and not path and isinstance(given.get("features"), list):
        return [x for at, feature in enumerate(given["features"]) for x in _polygons(feature, f"features[{at}].")]
    if kind not in ("Polygon", "MultiPolygon") or not isinstance(given.get("coordinates"), list):
        raise refusal(f"{path}type", "Not an area", kind, '"Polygon" or "MultiPolygon", with its coordinates')
    return [given["coordinates"]] if kind == "Polygon" else list(given["coordinates"])
