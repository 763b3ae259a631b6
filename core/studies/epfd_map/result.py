"""The result of an `epfd_map` job."""

from typing import Literal

from core.limits.verdicts import Verdict
from core.statistics.confidence import Interval
from core.studies.common.interface import Result
from core.studies.common.link.result import LinkFigures
from core.studies.common.site.result import Ending, Section


class SiteResult(Section):
    """What an `epfd` job at this site gives, in brief."""

    name: str
    latitude_deg: float
    longitude_deg: float
    gso_visible: bool
    gso_elevation_deg: float
    """The lowest in a day."""
    verdict: Verdict
    verdict_reason: str
    worst_margin_db: float | None = None
    worst_margin_interval_db: Interval = (None, None)
    worst_limit: str | None = None
    max_epfd_db: float | None = None
    worst_pass_epfd_db: float | None = None
    duration_s: float | None = None
    ended: Ending | None = None
    warnings: list[str] = []
    """Those that not every site has."""
    link: LinkFigures | None = None


class MapResult(Result):
    kind: Literal["epfd_map"]
    worst_margin_db: float | None
    max_epfd_db: float | None
    reference_bandwidth_khz: float
    worst_site: SiteResult | None
    """The one with the least margin; or where no limit applies, the highest epfd."""
    sites: list[SiteResult]
