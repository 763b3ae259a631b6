"""The result at one site. Levels are dB(W/m²) in the reference bandwidth; null means no signal."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from core.engine.beams.simulation import Method
from core.limits.verdicts import JudgedLimit, Verdict
from core.statistics.confidence import Interval
from core.studies.common.interface import Result
from core.studies.common.link.result import LinkImpact

Ending = Literal["fixed", "decided", "cap", "undecidable"]


class Section(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Level(Section):
    percent_exceeded: float
    """A share of the time."""
    epfd_db: float | None
    """The level that is exceeded for so long. Null means no signal."""


class Percentile(Level):
    confidence_interval_db: Interval
    """95 %, low then high."""
    enough_samples: bool
    """False if the run holds fewer than ten samples' worth of this percentage."""


class Cdf(Section):
    epfd_db: list[float]
    """Levels 0.1 dB apart that span the samples. Empty with no signal."""
    percent_exceeded: list[float]
    """The share of the time above each."""
    percent_exceeded_low: list[float]
    """The low side of its 95 % confidence interval."""
    percent_exceeded_high: list[float]
    """The high side of that interval."""


class Curve(Section):
    max_epfd_db: float | None
    percentiles: list[Percentile]
    cdf: Cdf


class NoiseRise(Section):
    i0_n0_db: float | None
    delta_t_over_t_percent: float


class NoisePercentile(NoiseRise):
    percent_exceeded: float


class Noise(Section):
    temperature_k: float
    epfd_to_i0_n0_db: float
    """Added to any epfd of this result, gives I0/N0 (S.1592 eq. 22)."""
    max: NoiseRise
    mean: NoiseRise
    percentiles: list[NoisePercentile]


class SkippedLimit(Section):
    table: str
    reason: str


class SeparationCdf(Section):
    angle_deg: list[float]
    fraction_at_or_below: list[float]


class LinkStatistics(Section):
    """Of the first earth station."""

    outage_percent: float
    handovers_per_hour: float
    arc_separation_cdf: SeparationCdf


class WorstEvent(Section):
    time_s: float
    satellite: int
    """The number, from 0, of the satellite that contributes most."""
    off_axis_deg: float
    epfd_db: float


class WorstPass(Section):
    """The strongest pass found, in the run or among those built to cross the beam or graze the exclusion zone."""

    epfd_db: float
    source: Literal["run", "built"]
    satellite: int
    off_axis_deg: float
    time_s: float
    node_shift_deg: float
    """With `time_s`, which sets the phase, what brings a built pass about: a shift of the nodes of one shell."""
    passes_built: int
    ceiling_epfd_db: float | None = None
    """With held links and a 100 % limit: the most that any history of handovers could give at the passes tried."""


class LifeSampling(Section):
    stretches: int
    """How many short stretches of the life were simulated."""
    stretch_s: float
    precision_db: float | None
    """Reached: the widest side of any interval in `percentiles`. Null if one of them reaches down to no signal."""
    mean_weight: float
    """Of the stretches. It is near 1 if the weights are right."""
    max_cpu_s: float


class RunSummary(Section):
    step_s: float
    duration_s: float
    samples: int
    method: Method | Literal["lifetime"]
    ended: Ending
    """As given; or else all is decided and precise enough, the cap is reached, or more samples cannot help."""
    max_duration_s: float
    longest_allowed_step_s: float
    ground_track_repeat_s: float | None
    start_s: float = 0.0
    sampling: LifeSampling | None = None
    """For the `lifetime` method."""


class Replay(Section):
    """Fields of a scenario's `run` that step through the worst instant again."""

    method: Method
    step_s: float
    start_s: float
    duration_s: float


class LifetimeCheck(Section):
    """What sampling the whole life makes of a run that passed."""

    verdict: Verdict
    worst_margin_db: float | None
    max_epfd_db: float | None
    percentiles: list[Percentile]
    limits: list[JudgedLimit]
    worst_pass: WorstPass | None
    replay: Replay | None
    run: RunSummary


class JudgedCurve(Result):
    """What every study of epfd at one site reports."""

    worst_margin_db: float | None
    """The least of any limit point: negative is an excess. Null with no limit or no signal."""
    worst_margin_interval_db: Interval = (None, None)
    """95 %, low then high."""
    max_epfd_db: float | None
    """The highest sample. Null means no signal."""
    reference_bandwidth_khz: float
    """Of every level outside `limits`, which are dB(W/m²)."""
    frequency_ghz: float | None = None
    """That the curve is for."""
    diameter_m: float | None = None
    """Of the dish that it is for."""
    percentiles: list[Percentile]
    """The levels exceeded for 90 % to 0.0001 % of the time."""
    cdf: Cdf
    """The whole distribution."""
    noise: Noise | None
    """I0/N0 and ΔT/T. Null unless the victim has a noise temperature."""
    limits: list[JudgedLimit]
    """Each that applies, point by point."""
    skipped_limits: list[SkippedLimit]
    """The tables that cover the frequency, or were asked for, and do not apply."""
    link: LinkImpact | None = None
    """With `gso.link`."""


class SiteStatistics(JudgedCurve):
    """Of one system."""

    link_statistics: LinkStatistics
    """Of the first non-GSO earth station."""
    worst_events: list[WorstEvent]
    """Up to ten of the run's strongest passes, the strongest first."""
    worst_pass: WorstPass | None
    """The strongest pass met or built. Null with no signal."""
    run: RunSummary
    """How time was sampled, and why that ended."""
    replay: Replay | None = None
    """For the `lifetime` method: merged into the scenario's `run`, it reproduces the first of `worst_events`."""
    lifetime: LifetimeCheck | None = None
    """For another method, the check of its pass; null where none was needed."""
