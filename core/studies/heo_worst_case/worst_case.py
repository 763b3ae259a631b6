"""Steps D1-D3 and U1-U4 of S.1560 Annex 1. docs/s1560.md gives the equations."""

import math
from typing import Any

import numpy as np

from core.physics.antennas.envelopes import s465_dbi
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.propagation import isotropic_aperture_dbm2, noise_dbw_hz, spreading_db
from core.physics.units import from_db, to_db
from core.studies.common.sharing.facts import verdict_of
from core.studies.heo_worst_case.result import (
    AllSystems,
    CountedDegradation,
    Degradation,
    DownlinkWorstCase,
    SystemSum,
    UplinkColumn,
    UplinkWorstCase,
)
from core.studies.heo_worst_case.scenario import (
    DownlinkEmission,
    HeoDownlink,
    HeoScenario,
    HeoUplink,
    OtherHeoSystem,
    UplinkEmission,
)
from core.types import Floats

OVERESTIMATE = (
    "A large overestimate (S.1560 Annex 1 §5): it puts every satellite and station of every system at its least "
    "separation at once."
)


def inclination_allowance_deg(inclination_deg: float) -> float:
    """The widest angle at which any place sees an inclined GSO satellite from its nominal position (Note 4).

    That place lies under the middle of the two.
    """
    half = math.radians(inclination_deg) / 2
    return 2 * math.degrees(math.atan2(math.sin(half), math.cos(half) - EARTH_RADIUS_KM / GSO_RADIUS_KM))


def separation_deg(scenario: HeoScenario, nominal_deg: float) -> float:
    return nominal_deg - inclination_allowance_deg(scenario.gso_inclination_deg)


def single_entry_ratio(link: HeoDownlink, off_axis_deg: Floats) -> Floats:
    """I0/N0 from one satellite at each angle (D1 and D2)."""
    isotropic_dbw = link.pfd_db + isotropic_aperture_dbm2(link.frequency_ghz)
    isotropic_db = isotropic_dbw - to_db(1000 * link.reference_bandwidth_khz) - noise_dbw_hz(link.noise_temperature_k)
    return 10 ** ((isotropic_db + s465_dbi(off_axis_deg, link.sidelobe_constant_dbi, link.far_sidelobe_dbi)) / 10)


def downlink(scenario: HeoScenario, link: HeoDownlink, emission: DownlinkEmission) -> DownlinkWorstCase:
    """Table 1, for this emission into the link's receiver."""
    angle_deg = separation_deg(scenario, emission.min_separation_deg)
    gain_dbi = float(s465_dbi(angle_deg, link.sidelobe_constant_dbi, link.far_sidelobe_dbi))
    angles_deg = np.array([separation_deg(scenario, each) for each in link.separations_deg])
    spread = Degradation(**_levels(to_db(single_entry_ratio(link, angles_deg).sum()))) if angles_deg.size else None
    rows = _received(scenario, link, emission, emission.pfd_db, gain_dbi, emission.satellites)
    return DownlinkWorstCase(**rows, at_separations=spread)


def uplink(scenario: HeoScenario, link: HeoUplink, emission: UplinkEmission) -> UplinkWorstCase:
    """Both columns of Table 2, for this emission into the link's receiver."""
    angle_deg = separation_deg(scenario, emission.min_separation_deg)
    gain_dbi = float(s465_dbi(angle_deg, emission.sidelobe_constant_dbi, emission.far_sidelobe_dbi))

    def column(power_dbw: float) -> dict[str, Any]:
        pfd_db = power_dbw + gain_dbi - spreading_db(GSO_RADIUS_KM - EARTH_RADIUS_KM)  # U1
        rows = _received(scenario, link, emission, pfd_db, link.satellite_gain_dbi, emission.earth_stations)
        return {**rows, "input_power_dbw": power_dbw, "transmit_gain_dbi": gain_dbi, "eirp_dbw": power_dbw + gain_dbi}

    rain_dbw = emission.rain_input_power_dbw
    rain = None if rain_dbw is None else UplinkColumn(**column(rain_dbw))
    return UplinkWorstCase(**column(emission.input_power_dbw), rain=rain)


def all_systems(scenario: HeoScenario) -> AllSystems:
    """§5. A sum over the threshold proves nothing, unless one system is over it alone."""

    def summed(each: list[Degradation | None]) -> SystemSum | None:
        percents = [one.delta_t_over_t_percent if one else 0 for one in each]
        if not percents:
            return None
        rows = _judged(scenario, to_db(sum(percents) / 100))
        if rows["verdict"] == "fail" and verdict_of(to_db(scenario.threshold_percent / max(percents))) == "pass":
            rows["verdict"] = "inconclusive"
        return SystemSum(**rows, each_percent=percents)

    down, up = scenario.downlink, scenario.uplink
    systems: list[HeoScenario | OtherHeoSystem] = [scenario, *scenario.other_systems]
    downs = [downlink(scenario, down, each.downlink) if each.downlink else None for each in systems] if down else []
    ups = [uplink(scenario, up, each.uplink) if each.uplink else None for each in systems] if up else []
    rainy = [(each.rain or each) if each else None for each in ups] if any(x and x.rain for x in ups) else []
    return AllSystems(
        label=OVERESTIMATE, downlink=summed([*downs]), uplink=summed([*ups]), uplink_rain=summed([*rainy])
    )


def margin_db(scenario: HeoScenario, ratio_db: float) -> float:
    return to_db(scenario.threshold_percent / 100) - ratio_db


def _received(
    scenario: HeoScenario,
    link: HeoDownlink | HeoUplink,
    emission: DownlinkEmission | UplinkEmission,
    pfd_db: float,
    gain_dbi: float,
    count: int,
) -> dict[str, Any]:
    """D1-D3, which are also U2-U4."""
    aperture_dbm2 = gain_dbi + isotropic_aperture_dbm2(link.frequency_ghz)
    single_dbw_hz = pfd_db + aperture_dbm2 - to_db(1000 * emission.reference_bandwidth_khz)
    single_db = single_dbw_hz - noise_dbw_hz(link.noise_temperature_k)
    shares = {share.count: share.percent_of_time for share in link.time_shares}
    by_count = [
        CountedDegradation(
            **_levels(single_db + to_db(n)), count=n, percent_of_time=shares.get(n, 0) if shares else None
        )
        for n in range(count, 0, -1)
    ]
    at_least = np.cumsum([row.percent_of_time or 0 for row in by_count])
    lasting = [row for row, percent in zip(by_count, at_least, strict=True) if percent > scenario.long_term_percent]
    return {
        **_judged(scenario, single_db + to_db(count)),
        "frequency_ghz": link.frequency_ghz,
        "reference_bandwidth_khz": emission.reference_bandwidth_khz,
        "min_separation_deg": emission.min_separation_deg,
        "separation_deg": separation_deg(scenario, emission.min_separation_deg),
        "pfd_db": pfd_db,
        "receive_gain_dbi": gain_dbi,
        "effective_aperture_dbm2": aperture_dbm2,
        "single_interference_dbw": pfd_db + aperture_dbm2,
        "single_interference_dbw_hz": single_dbw_hz,
        "count": count,
        "count_increase_db": to_db(count),
        "interference_dbw_hz": single_dbw_hz + to_db(count),
        "noise_temperature_k": link.noise_temperature_k,
        "noise_dbw_hz": noise_dbw_hz(link.noise_temperature_k),
        "by_count": by_count,
        "long_term": next(iter(lasting), None),
    }


def _levels(ratio_db: float) -> dict[str, Any]:
    return {"i0_n0_db": ratio_db, "delta_t_over_t_percent": 100 * from_db(ratio_db)}


def _judged(scenario: HeoScenario, ratio_db: float) -> dict[str, Any]:
    margin = margin_db(scenario, ratio_db)
    return {**_levels(ratio_db), "margin_db": margin, "verdict": verdict_of(margin)}
