"""A limit on the distribution of epfd, and the forms in which a scenario asks for one."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Name
from core.models.inputs.quantities import BandwidthKhz
from core.statistics.costs import Cost

TableName = Literal["22-4A1", "22-4A", "22-4B", "22-1A", "22-1B", "22-1C", "22-1D", "22-1E"]
AggregateTableName = Literal["76-1A", "76-1B", "76-1C", "76-1D"]
"""Of Resolution 76."""
LINK_TABLE, LINK_IMPACT = "link", "link_impact"
"""The table of a link's criteria, and the kind of those that have an `allowance`."""


@dataclass(frozen=True)
class Limit:
    id: str
    table: str
    kind: str
    reference_bandwidth_khz: float
    points: tuple[tuple[float, float], ...]
    """Pairs of epfd in dB and the percentage of time for which it may not be exceeded; neither falls."""
    whole_curve: bool = False
    """Whether the lines between the points bind too (RR No. 22.5C.5)."""
    ceiling_db: float | None = None
    """A further limit for 100 % of the time, which depends on latitude (RR Nos. 22.5C.4, 22.5C.8, 22.5H.3)."""
    reference_pattern: str | None = None
    allowance: tuple[Cost, float] | None = None
    """In place of points: what each level costs, in the run's own bandwidth, and the most that its mean may be."""

    def binding_points(self) -> list[tuple[float, float]]:
        """The points, with the stricter of the two 100 % levels."""
        if self.ceiling_db is None:
            return list(self.points)
        return [(min(db, self.ceiling_db) if percent == 100 else db, percent) for db, percent in self.points]


class CurvePoint(Model):
    """May also be written as the pair [epfd_db, percent_not_exceeded]."""

    epfd_db: float = Field(ge=-300, le=0)
    """The level, in the curve's reference bandwidth."""
    percent_not_exceeded: float = Field(ge=0, le=100)
    """The share of the time for which the epfd must keep to that level."""

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, given: Any) -> Any:
        is_pair = isinstance(given, list | tuple) and len(given) == 2
        return dict(zip(cls.model_fields, given, strict=True)) if is_pair else given


class UserCurve(Model):
    """A limit of the user's own."""

    name: Name = "user curve"
    """Its `id` in the result."""
    reference_bandwidth_khz: BandwidthKhz | None = None
    """The bandwidth of its levels. By default the scenario's."""
    points: list[CurvePoint] = Field(min_length=1, max_length=200)
    """Neither the level nor the percentage may fall from one point to the next."""
    whole_curve: bool = False
    """Whether the lines between the points bind too, as in Tables 22-1A to 22-1D (RR No. 22.5C.5)."""

    @model_validator(mode="after")
    def _never_falls(self) -> Self:
        for index, (before, point) in enumerate(pairwise(self.points), start=1):
            for name in CurvePoint.model_fields:
                if getattr(point, name) < getattr(before, name):
                    message = "Neither the level nor the percentage of time not exceeded may fall along a curve"
                    allowed = f"{getattr(before, name):g} or more"
                    raise refusal(f"points[{index}].{name}", message, getattr(point, name), allowed)
        return self

    def limit(self, default_bandwidth_khz: float) -> Limit:
        points = tuple((point.epfd_db, point.percent_not_exceeded) for point in self.points)
        bandwidth_khz = self.reference_bandwidth_khz or default_bandwidth_khz
        return Limit(self.name, "user", "user", bandwidth_khz, points, self.whole_curve)


LimitChoice = Literal["auto", "none"] | Annotated[list[TableName | UserCurve], Field(min_length=1, max_length=20)]
