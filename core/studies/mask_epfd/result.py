"""The result of a `mask_epfd` job."""

from typing import Literal

from core.studies.common.site.result import Section, SiteStatistics


class AppliedParameters(Section):
    """What the scenario came to at the victim's latitude."""

    satellites: int
    mask_points: int
    exclusion_angle_deg: tuple[float, float]
    min_elevation_deg: tuple[float, float]
    """With `exclusion_angle_deg`, the least and the greatest, over azimuths and over planes."""
    max_co_frequency: int | None
    min_duration_s: float
    window_series: int
    hits: float
    added_precession_deg_per_day: float
    gso_elevation_deg: tuple[float, float]
    victim_gain_dbi: float
    victim_beamwidth_deg: float


class MaskEpfdResult(SiteStatistics):
    kind: Literal["mask_epfd"]
    applied: AppliedParameters
