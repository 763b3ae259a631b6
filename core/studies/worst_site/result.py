"""The result of a `worst_site` job."""

from typing import Literal

from core.limits.verdicts import Verdict
from core.statistics.confidence import Interval
from core.studies.common.interface import Result
from core.studies.common.site.result import Section
from core.types import Document


class TriedSite(Section):
    latitude_deg: float
    longitude_deg: float
    satellite_longitude_deg: float
    diameter_m: float
    worst_margin_db: float | None


class WorstSite(TriedSite):
    verdict: Verdict
    gso_elevation_deg: float
    scenario: Document
    """Run as it stands, it gives `confirmation`."""


class SearchSummary(Section):
    """How fine the search was."""

    places: int
    cases: int
    """Places times dishes."""
    diameters_m: list[float]
    by_longitude: bool
    """False if the system is alike at every longitude, so that only the satellite's offset matters."""
    latitude_step_deg: tuple[float, float]
    offset_step_deg: tuple[float, float]
    longitude_step_deg: tuple[float, float] | None
    """With the two before it: the step of the first grid, and the last round the worst site."""


class WorstSiteResult(Result):
    kind: Literal["worst_site"]
    worst_margin_db: float | None
    worst_margin_interval_db: Interval
    worst_limit: str | None
    worst_percent_not_exceeded: float | None
    max_epfd_db: float | None
    """With the four before it, at the worst site."""
    worst: WorstSite
    by_latitude: list[TriedSite]
    """The least margin near each latitude of the first grid, from south to north. Most are rough looks."""
    tried: list[TriedSite]
    """The worst dish at every place."""
    search: SearchSummary
    confirmation: Document
    """The whole result at the worst site, from samples that had no part in choosing it."""
