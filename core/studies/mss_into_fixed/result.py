"""The `mss_into_fixed` result. A C/I or an I/N of null means no interference."""

from typing import Literal

from core.limits.verdicts import Verdict
from core.studies.common.interface import Result
from core.studies.common.sharing.facts import Facts, Rounded, RoundedBounds, Sampling, Share, ShareBounds

RouteOutcome = Literal["meets", "fails_only_with_interference", "fails_anyway", "undecided", "no_objective"]


class RatioPercentile(Facts):
    percent_below: float
    ratio_db: Rounded | None


class RatioCdf(Facts):
    ratio_db: list[Rounded]
    percent_below: list[Share]
    percentiles: list[RatioPercentile]


class RatioCdfs(Facts):
    c_n: RatioCdf
    c_i: RatioCdf
    c_ni: RatioCdf
    """C/(N+I)."""


class HopResult(RatioCdfs):
    name: str
    latitude_deg: Rounded
    longitude_deg: Rounded
    length_km: Rounded
    azimuth_deg: Rounded
    elevation_deg: Rounded
    """With `azimuth_deg`, where the receiver points."""
    frequency_ghz: float
    path_loss_db: Rounded
    carrier_dbw: Rounded
    noise_dbw: Rounded
    unfaded_c_n_db: Rounded
    occurrence_percent: Share | None
    """p0 of P.530."""
    max_i_n_db: Rounded | None
    fdp_percent: Share
    """The mean I/N."""
    fdp_at_margin_percent: Share | None
    """The growth in the time below the route's lowest objective, from this hop's own fading."""
    convolved_c_ni: RatioCdf
    """By the convolution of Note 4."""


class JudgedObjective(Facts):
    name: str
    percent_of_time: float
    time: Literal["all", "available"]
    required_c_ni_db: Rounded
    c_n_db: Rounded | None
    c_ni_db: Rounded | None
    """Reached for all but `percent_of_time`. Null if the route is never available."""
    c_ni_interval_db: RoundedBounds
    """95 %, for the whole life. An end is null where the run sets no bound."""
    margin_without_db: Rounded | None
    margin_db: Rounded | None
    change_db: Rounded | None
    """How far the run's second half moved `c_ni_db`."""
    verdict: Verdict
    outcome: RouteOutcome
    reason: str | None


class Settling(Facts):
    """Step 6: how well the run knows the whole life, and how it compares with its own first half."""

    settled: bool
    """Whether `uncertainty_db` is within `run.tolerance_db`, with a step and a length that can be trusted."""
    uncertainty_db: Rounded | None
    """The furthest that a 95 % interval reaches from its value: of C/(N+I) at each objective, or at 1 % if there is
    none, and of an FDP that may be over 0.1 %. Null if one has no bound."""
    level_change_db: Rounded
    """The most that C/(N+I) moved at any objective, or at 1 % if there is none."""
    first_half_fdp_percent: Share


class RouteResult(Facts):
    name: str
    verdict: Verdict
    outcome: RouteOutcome
    worst_margin_db: Rounded | None
    fdp_percent: Share
    fdp_interval_percent: ShareBounds
    """95 %, for the whole life. The upper end is null if the run sets no bound."""
    max_fdp_percent: float | None
    fdp_margin_db: Rounded | None
    """How much stronger the interference could be before the FDP reached its limit."""
    fdp_verdict: Verdict
    fdp_reason: str | None
    """Why the FDP is undecided, if it is."""
    objectives: list[JudgedObjective]
    end_to_end: RatioCdfs
    unavailable_percent: Share | None
    available_time: RatioCdfs | None
    """End to end, without the time that fading alone makes unavailable."""
    hops: list[HopResult]
    settling: Settling
    run: Sampling


class SweepResult(Facts):
    route: int
    hop: int
    own_azimuth_deg: Rounded
    worst_azimuth_deg: Rounded
    worst_fdp_percent: Share
    worst_fdp_interval_percent: ShareBounds
    """95 %, for the whole life at `worst_azimuth_deg`."""
    predicted_azimuths_deg: list[Rounded]
    """Where the beam meets an orbit's highest latitude, at which satellites linger."""
    azimuth_deg: list[Rounded]
    fdp_percent: list[Share]
    max_i_n_db: list[Rounded | None]
    run: Sampling
    """The steps of the interference in its route's whole run."""


class MssResult(Result):
    kind: Literal["mss_into_fixed"]
    worst_margin_db: Rounded | None
    satellites: int
    beams: int
    interference_step_s: float
    polarization_advantage_db: float
    routes: list[RouteResult]
    azimuth_sweep: SweepResult | None
