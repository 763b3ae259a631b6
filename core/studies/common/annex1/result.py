"""What a result built on the simulation of Annex 1 adds."""

from core.studies.common.site.result import Level, Section, SiteStatistics


class RingRound(Section):
    rings: int
    earth_stations: int
    percentiles: list[Level]
    on_axis_epfd_db: float | None
    """The mean peak of the passes nearest the beam's axis."""
    worst_pass_epfd_db: float | None
    rise_db: float | None
    """The largest rise of any of these since the round before."""


class RingSearch(Section):
    rings: int
    """The fewest that are as bad as any more."""
    converged: bool
    rounds: list[RingRound]


class CentreTrial(Section):
    east_km: float
    north_km: float
    """With `east_km`, where the centre cell lies from the victim."""
    margin_db: float | None
    worst_pass_epfd_db: float | None


class CentreSearch(Section):
    latitude_deg: float
    longitude_deg: float
    east_km: float
    north_km: float
    trials: list[CentreTrial]


class MainLobeFit(Section):
    coefficients: list[float]
    """Gain in dBi as a polynomial in off-axis degrees, constant term first."""
    edge_deg: float
    error_db: float


class Applied(Section):
    """What the scenario came to."""

    satellites: int
    earth_stations: int
    fixed_beams: int
    """On each satellite; 0 if beams track their stations."""
    polarization_isolation_db: list[float]
    arc_avoidance_angle_deg: tuple[float, float]
    """The least and the greatest over stations and shells, after any correction for the cell."""
    gso_elevation_deg: tuple[float, float]
    victim_gain_dbi: float
    victim_beamwidth_deg: float
    main_lobe_fit: MainLobeFit | None


class SimulatedStatistics(SiteStatistics):
    ring_search: RingSearch | None
    centre_search: CentreSearch | None
    applied: Applied
