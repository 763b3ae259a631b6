"""The result of an `examination` job. Levels are dB(W/m²) in each run's own reference bandwidth."""

from typing import Literal

from core.limits.examined import Direction
from core.limits.verdicts import JudgedLimit, Verdict
from core.statistics.confidence import Interval
from core.studies.common.interface import Result
from core.studies.common.site.result import Level, Section


class Geometry(Section):
    latitude_deg: float
    longitude_deg: float
    """With `latitude_deg`, the GSO earth station; or else the point at which the GSO satellite's beam is aimed."""
    satellite_longitude_deg: float
    gso_elevation_deg: float
    clause: str
    """Of S.1503, by which it was found."""
    single_epfd_db: float | None = None
    """Of the one satellite, or the one uplink, that the search placed."""
    plane: int | None = None
    """That satellite's, counted from 1."""
    ngso_latitude_deg: float | None = None
    ngso_longitude_deg: float | None = None
    """With `ngso_latitude_deg`, where it passes on its first orbit."""
    alpha_deg: float | None = None
    """Its angle from the arc there, on the downlink."""
    stations: int | None = None
    """How many take part in the uplink."""


class RunCdf(Section):
    epfd_db: list[float]
    percent_exceeded: list[float]


class Judged(Section):
    verdict: Verdict
    worst_margin_db: float | None


class Check(Judged):
    """The same geometry, sampled over the whole life on the real orbits."""

    worst_margin_interval_db: Interval
    max_epfd_db: float | None
    percentiles: list[Level]
    limit: JudgedLimit


class SiteSearch(Judged):
    """What kind `worst_site` finds for the same dish, over the life."""

    latitude_deg: float
    longitude_deg: float
    satellite_longitude_deg: float
    worst_percent_not_exceeded: float | None
    worse_by_db: float | None
    """How much less its margin is than that of the life at S.1503's geometry."""


class Run(Check):
    """Its verdict is its own method's alone."""

    name: str
    orbit_set: str
    direction: Direction
    table: str
    frequency_ghz: float
    reference_bandwidth_khz: float
    pattern: str
    diameter_m: float | None
    beamwidth_deg: float | None
    """Of the GSO satellite, where it is the victim."""
    masks: list[str]
    geometry: Geometry
    step_s: float
    duration_s: float
    samples: int
    cdf: RunCdf
    lifetime: Check | None
    """Null with the `lifetime` method, which the run itself is then."""
    worst_site: SiteSearch | None
    case: int
    """Runs with the same number differ only in their bandwidth, and share their samples."""


class NotExamined(Section):
    orbit_set: str
    direction: Direction
    table: str | None
    bands_ghz: list[tuple[float, float]]
    reason: str
    prevents_pass: bool
    """False where the filing has nothing there that Article 22 limits."""


class Reading(Section):
    """A point that S.1503 leaves open or garbles, and that bears on this result."""

    subject: str
    reading: str


class ExaminationResult(Result):
    kind: Literal["examination"]
    worst_margin_db: float | None
    """The least of `runs`."""
    procedure: Judged | None
    """What S.1503's own runs give. Null with the `lifetime` method."""
    lifetime: Judged
    """What sampling the life gives, at the same geometries."""
    runs: list[Run]
    """Worst first."""
    not_examined: list[NotExamined]
    readings: list[Reading]
