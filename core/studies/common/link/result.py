"""The `link` of a result. Intervals are 95 %, and come from those of the epfd alone."""

from pydantic import BaseModel, ConfigDict, Field

from core.limits.verdicts import Verdict
from core.statistics.confidence import Interval


class _Section(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, validate_by_name=True, serialize_by_alias=True)


class Change(_Section):
    without: float
    with_: float = Field(alias="with")
    """With `without`, the non-GSO interference."""
    with_interval: tuple[float, float]


class LinkFigures(_Section):
    unavailability_percent: Change
    """Of an average year."""
    spectral_efficiency: Change
    """The mean, in bit/s/Hz."""
    throughput_loss_percent: float
    throughput_loss_interval_percent: tuple[float, float]
    unavailability_rise_points: float
    relative_unavailability_rise_percent: float | None
    """Null if the link is never down without interference."""


class JudgedCriterion(_Section):
    field: str
    """Under `gso.link.criteria`."""
    limit: str
    """Its id in `limits`."""
    allowed: float
    value: float | None
    """In the field's unit. Null for an I/N with no signal."""
    interval: Interval
    percent_not_exceeded: float | None
    """For an I/N."""
    margin_db: float | None
    """How much stronger all the interference could be. It stops at 100."""
    verdict: Verdict


class Choices(_Section):
    interference_fades: bool
    sky_noise: bool
    outage_stops_throughput: bool


class Fade(_Section):
    percent_exceeded: float
    attenuation_db: float


class RatioCdf(_Section):
    ratio_db: list[float]
    percent_below_without: list[float]
    percent_below_with: list[float]
    """With the one before it, the time for which C/N, and C/(N+I), is below each ratio."""


class LinkImpact(LinkFigures):
    criteria: list[JudgedCriterion]
    choices: Choices
    clear_sky_c_n_db: float
    threshold_c_n_db: float
    epfd_to_i_n_db: float
    """Added to any epfd of this result, gives the I/N in the carrier."""
    elevation_deg: float
    modes: int
    """How many were given; 0 for the curve of S.2131."""
    rain: list[Fade]
    cdf: RatioCdf
