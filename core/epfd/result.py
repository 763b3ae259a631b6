"""The result of an `epfd` job. Levels are dB(W/m²) in the reference bandwidth; null means no signal."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from core.epfd.scenario import Method
from core.limits.verdicts import JudgedLimit
from core.study import Result


class Section(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Percentile(Section):
    percent_exceeded: float
    epfd_db: float | None
    enough_samples: bool
    """False if the run holds fewer than ten samples' worth of this percentage."""


class Cdf(Section):
    epfd_db: list[float]
    percent_exceeded: list[float]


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


class RunSummary(Section):
    step_s: float
    duration_s: float
    samples: int
    method: Method
    longest_allowed_step_s: float
    ground_track_repeat_s: float | None


class MainLobeFit(Section):
    coefficients: list[float]
    """Gain in dBi as a polynomial in off-axis degrees, constant term first."""
    edge_deg: float
    error_db: float


class Applied(Section):
    """What the scenario came to."""

    satellites: int
    earth_stations: int
    polarization_isolation_db: list[float]
    arc_avoidance_angle_deg: tuple[float, float]
    """The least and the greatest over stations and shells, after any correction for the cell."""
    gso_elevation_deg: tuple[float, float]
    victim_gain_dbi: float
    victim_beamwidth_deg: float
    main_lobe_fit: MainLobeFit | None


class EpfdResult(Result):
    kind: Literal["epfd"]
    worst_margin_db: float | None
    max_epfd_db: float | None
    reference_bandwidth_khz: float
    percentiles: list[Percentile]
    cdf: Cdf
    noise: Noise | None
    limits: list[JudgedLimit]
    skipped_limits: list[SkippedLimit]
    link_statistics: LinkStatistics
    worst_events: list[WorstEvent]
    run: RunSummary
    applied: Applied
