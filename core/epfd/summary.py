"""Turns a finished run's tally into its result."""

import math

import numpy as np

from core.antennas.inputs import MeasuredDish
from core.constants import BOLTZMANN_J_K, HOUR_S
from core.distributions import BINS_PER_DB, binned_db, exact
from core.epfd import result
from core.epfd.simulation import Simulation
from core.epfd.tally import WORST_EVENTS, Tally
from core.epfd.warnings import coarse_step, warnings
from core.limits.verdicts import SAMPLES_PER_POINT, Evidence, JudgedLimit, Verdict, judge, overall, worst_margin_db
from core.study import Provenance
from core.units import from_db, to_db, wavelength_m

PERCENTAGES = (90, 50, 10, 1, 0.1, 0.01, 0.001, 0.0001)


def summarise(simulation: Simulation, tally: Tally) -> result.EpfdResult:
    scenario, timing, distribution = simulation.scenario, simulation.timing, tally.distribution
    if distribution.samples != timing.samples:
        raise ArithmeticError(f"the parts hold {distribution.samples} samples, not the run's {timing.samples}")
    doubt = coarse_step(simulation) if timing.too_coarse else None
    evidence = Evidence(distribution, scenario.reference_bandwidth_khz, timing.distinct_samples, doubt)
    limits = [judge(limit, evidence) for limit in simulation.limits.limits]
    verdict = overall(limit.verdict for limit in limits)
    percentiles = [
        result.Percentile(
            percent_exceeded=percent,
            epfd_db=distribution.level_exceeded_db(exact(percent)),
            enough_samples=timing.samples * exact(percent) / 100 >= SAMPLES_PER_POINT,
        )
        for percent in PERCENTAGES
    ]
    levels_db, percents_exceeded = distribution.cdf()
    return result.EpfdResult(
        kind="epfd",
        name=scenario.name,
        verdict=verdict,
        verdict_reason=_verdict_reason(simulation, verdict, limits),
        warnings=warnings(simulation) + _run_warnings(tally),
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=worst_margin_db(limit.worst_margin_db for limit in limits),
        max_epfd_db=distribution.max_db,
        reference_bandwidth_khz=scenario.reference_bandwidth_khz,
        percentiles=percentiles,
        cdf=result.Cdf(epfd_db=levels_db, percent_exceeded=percents_exceeded),
        noise=_noise(simulation, tally, percentiles),
        limits=limits,
        skipped_limits=[
            result.SkippedLimit(table=table, reason=why) for table, why in simulation.limits.skipped.items()
        ],
        link_statistics=_link_statistics(simulation, tally),
        worst_events=_worst_events(simulation, tally),
        run=result.RunSummary(
            step_s=timing.step_s,
            duration_s=round(timing.duration_s, 6),
            samples=timing.samples,
            method=scenario.run.method,
            longest_allowed_step_s=timing.longest_step_s,
            ground_track_repeat_s=timing.repeat_s,
        ),
        applied=_applied(simulation),
    )


def _verdict_reason(simulation: Simulation, verdict: Verdict, limits: list[JudgedLimit]) -> str:
    if verdict == "not_applicable":
        reasons = " ".join(f"Table {table}: {reason}" for table, reason in simulation.limits.skipped.items())
        no_band = f"No Article 22 table of downlink epfd covers {simulation.scenario.frequency_ghz:g} GHz."
        return f"No limit applies. {reasons or no_band}"
    deciding = [limit for limit in limits if limit.verdict == verdict]
    names = ", ".join(limit.id for limit in deciding)
    if verdict == "inconclusive":
        points = [
            point for limit in deciding for point in (*limit.points, limit.worst_on_curve) if point and point.reason
        ]
        hardest = max(points, key=lambda point: point.percent_not_exceeded)
        finding = f"The run cannot decide {names}. {hardest.reason}"
    else:
        finding = f"The epfd exceeds {names}." if verdict == "fail" else "The epfd keeps to every limit applied."
    return f"{finding} This verdict speaks of this site only."


def _run_warnings(tally: Tally) -> list[str]:
    if tally.distribution.max_db is None:
        return ["ngso: no signal ever reached the victim. Check the stations, the minimum elevation and the avoidance."]
    outage_percent = 100 * tally.outage_samples / tally.distribution.samples
    if outage_percent > 10:
        return [
            f"ngso.tracking: the first earth station had no link for {outage_percent:.0f} % of the time. "
            "A system that keeps its stations served would radiate more."
        ]
    return []


def _noise(simulation: Simulation, tally: Tally, percentiles: list[result.Percentile]) -> result.Noise | None:
    """S.1592 eq. (22) solved for I0/N0. Any polarization isolation is already in the epfd."""
    scenario, temperature_k = simulation.scenario, simulation.gso.earth_station.noise_temperature_k
    if temperature_k is None:
        return None
    area_m2 = (
        from_db(simulation.victim_pattern.boresight_gain_dbi)
        * wavelength_m(scenario.frequency_ghz) ** 2
        / (4 * math.pi)
    )
    offset_db = round(to_db(area_m2 / (BOLTZMANN_J_K * temperature_k * scenario.reference_bandwidth_khz * 1e3)), 3)

    def rise(epfd_db: float | None) -> result.NoiseRise:
        if epfd_db is None:
            return result.NoiseRise(i0_n0_db=None, delta_t_over_t_percent=0)
        ratio_db = round(epfd_db + offset_db, 3)
        return result.NoiseRise(i0_n0_db=ratio_db, delta_t_over_t_percent=float(f"{100 * from_db(ratio_db):.4g}"))

    return result.Noise(
        temperature_k=temperature_k,
        epfd_to_i0_n0_db=offset_db,
        max=rise(tally.distribution.max_db),
        mean=rise(tally.distribution.mean_db),
        percentiles=[
            result.NoisePercentile(percent_exceeded=p.percent_exceeded, **rise(p.epfd_db).model_dump())
            for p in percentiles
        ],
    )


def _link_statistics(simulation: Simulation, tally: Tally) -> result.LinkStatistics:
    at_or_below = np.cumsum(tally.separation_counts)
    fractions = (at_or_below / at_or_below[-1]).tolist() if at_or_below[-1] else []
    return result.LinkStatistics(
        outage_percent=100 * tally.outage_samples / simulation.timing.samples,
        handovers_per_hour=round(tally.handovers * HOUR_S / simulation.timing.duration_s, 3),
        arc_separation_cdf=result.SeparationCdf(angle_deg=list(range(len(fractions))), fraction_at_or_below=fractions),
    )


def _worst_events(simulation: Simulation, tally: Tally) -> list[result.WorstEvent]:
    return [
        result.WorstEvent(
            time_s=round(event.step * simulation.timing.step_s, 4),
            satellite=event.satellite,
            off_axis_deg=round(event.off_axis_deg, 4),
            epfd_db=int(binned_db(np.array([event.epfd]))[0]) / BINS_PER_DB,
        )
        for event in tally.events[:WORST_EVENTS]
    ]


def _applied(simulation: Simulation) -> result.Applied:
    dish, fit = simulation.gso.earth_station.antenna, None
    if isinstance(dish, MeasuredDish):
        lobe = dish.main_lobe()
        coefficients = lobe.gain_dbi.convert().coef.tolist()
        fit = result.MainLobeFit(coefficients=coefficients, edge_deg=lobe.edge_deg, error_db=round(lobe.error_db, 4))
    lowest_deg, highest_deg = simulation.gso.elevation_range_deg()
    return result.Applied(
        satellites=len(simulation.orbits),
        earth_stations=len(simulation.stations),
        polarization_isolation_db=list(simulation.stations.isolation_db),
        arc_avoidance_angle_deg=(round(simulation.avoidance_deg.min(), 3), round(simulation.avoidance_deg.max(), 3)),
        gso_elevation_deg=(round(lowest_deg, 3), round(highest_deg, 3)),
        victim_gain_dbi=round(simulation.victim_pattern.boresight_gain_dbi, 3),
        victim_beamwidth_deg=round(simulation.victim_pattern.beamwidth_deg, 6),
        main_lobe_fit=fit,
    )
