"""The `fixed_service` part of an `srs_sharing` result."""

from core.limits.verdicts import Verdict
from core.studies.common.sharing.facts import Facts, Rounded, Sampling, Share, ShareBounds


class SingleEntry(Facts):
    name: str
    noise_dbw: Rounded
    interference_dbw: Rounded
    interference_dbw_mhz: Rounded
    max_pfd_db: Rounded
    """On the receiver's axis, dB(W/m²) in 1 MHz."""


class ExposedRoute(Facts):
    name: str
    latitude_deg: Rounded
    longitude_deg: Rounded
    """Of its first receiver."""
    fdp_percent: Share
    max_i_n_db: Rounded | None
    """At its worst receiver. Null if no satellite is ever in view."""


class INCdf(Facts):
    i_n_db: list[Rounded]
    percent_exceeded: list[Share]


class GsoExposure(Facts):
    verdict: Verdict
    verdict_reason: str
    satellites: int
    stations: int
    routes_over_percent: Share
    stations_over_percent: Share
    max_i_n_db: Rounded | None
    i_n_limit_db: float
    stations_limit_percent: float
    cdf: INCdf
    """Over the stations."""
    routes: list[ExposedRoute]


class NonGsoRoute(ExposedRoute):
    verdict: Verdict
    reason: str | None
    fdp_interval_percent: ShareBounds
    """95 %, for the whole life."""
    first_half_fdp_percent: Share
    max_i_n_time_s: Rounded | None
    """When in the life `max_i_n_db` occurs. Null if there is no signal."""
    ceiling_i_n_db: Rounded | None
    """No instant of the life gives more. Null if no satellite ever rises, or the life was not searched."""
    worst_pass_i_n_db: Rounded | None
    """The most that one satellite can give a receiver, if the orbits can reach its beam."""
    run: Sampling
    """The time simulated for this route."""


class NonGsoExposure(Facts):
    verdict: Verdict
    verdict_reason: str
    max_i_n_db: Rounded | None
    max_fdp_percent: Share
    i_n_limit_db: float
    cdf: INCdf
    """Over time, for all receivers together."""
    routes: list[NonGsoRoute]
    run: Sampling
    """The first round, which every route has, and which `cdf` is from."""


class FixedServiceResult(Facts):
    verdict: Verdict
    systems: list[SingleEntry]
    gso: GsoExposure | None
    non_gso: NonGsoExposure | None
