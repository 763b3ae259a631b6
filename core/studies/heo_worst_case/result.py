"""The `heo_worst_case` result. Levels without `_hz` are in the reference bandwidth."""

from typing import Literal

from core.limits.verdicts import Verdict
from core.studies.common.interface import Result
from core.studies.common.sharing.facts import Facts, Rounded, Sampling, Share


class Degradation(Facts):
    i0_n0_db: Rounded
    delta_t_over_t_percent: Share


class CountedDegradation(Degradation):
    count: int
    percent_of_time: Share | None
    """For which exactly this many transmit, if the scenario says."""


class JudgedDegradation(Degradation):
    margin_db: Rounded
    verdict: Verdict


class WorstCase(JudgedDegradation):
    """The rows that Tables 1 and 2 share. Its own I0/N0 and ΔT/T are the short-term ones."""

    frequency_ghz: float
    reference_bandwidth_khz: float
    min_separation_deg: float
    separation_deg: Rounded
    """Less the allowance for the GSO satellite's inclination."""
    pfd_db: Rounded
    receive_gain_dbi: Rounded
    effective_aperture_dbm2: Rounded
    single_interference_dbw: Rounded
    single_interference_dbw_hz: Rounded
    count: int
    count_increase_db: Rounded
    interference_dbw_hz: Rounded
    noise_temperature_k: float
    noise_dbw_hz: Rounded
    by_count: list[CountedDegradation]
    long_term: CountedDegradation | None
    """Null without `time_shares`, or if nothing transmits in the long term."""


class DownlinkWorstCase(WorstCase):
    at_separations: Degradation | None
    """With the satellites at `separations_deg`."""


class UplinkColumn(WorstCase):
    input_power_dbw: float
    transmit_gain_dbi: Rounded
    eirp_dbw: Rounded


class UplinkWorstCase(UplinkColumn):
    rain: UplinkColumn | None


class SystemSum(JudgedDegradation):
    each_percent: list[Share]
    """ΔT/T from the scenario's own system, then from each other one."""


class AllSystems(Facts):
    label: str
    downlink: SystemSum | None
    uplink: SystemSum | None
    uplink_rain: SystemSum | None


class DegradationPercentile(Facts):
    percent_exceeded: float
    i0_n0_db: Rounded | None
    delta_t_over_t_percent: Share


class DegradationCdf(Facts):
    i0_n0_db: list[Rounded]
    delta_t_over_t_percent: list[Share]
    percent_exceeded: list[Share]


class CountShare(Facts):
    count: int
    percent_of_time: Share


class SimulatedSeparations(Facts):
    """Angles and levels are null if no active satellite ever rises."""

    verdict: Verdict
    reason: str | None
    """Why a level over the threshold cannot be ruled out, if it cannot."""
    min_separation_deg: Rounded | None
    """From the station's line of sight to its GSO satellite."""
    min_separation_time_s: Rounded | None
    min_arc_separation_deg: Rounded | None
    """From any part of the GSO arc that the station sees."""
    max_i0_n0_db: Rounded | None
    max_delta_t_over_t_percent: Share
    max_time_s: Rounded | None
    """When in the life the highest level occurs."""
    ceiling_delta_t_over_t_percent: Share | None
    """No instant of the life gives more. Null if the life was not searched."""
    margin_db: Rounded | None
    overestimate_db: Rounded | None
    """The worst case less the highest simulated level."""
    percentiles: list[DegradationPercentile]
    cdf: DegradationCdf
    active_in_view: list[CountShare]
    run: Sampling


class HeoResult(Result):
    kind: Literal["heo_worst_case"]
    worst_margin_db: Rounded
    threshold_percent: float
    inclination_allowance_deg: Rounded
    downlink: DownlinkWorstCase | None
    uplink: UplinkWorstCase | None
    all_systems: AllSystems | None
    simulation: SimulatedSeparations | None
