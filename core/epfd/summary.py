"""Turns a finished run's tally into its result."""

import math
from collections.abc import Iterator

import numpy as np

from core.antennas.inputs import MeasuredDish
from core.confidence import Band
from core.constants import BOLTZMANN_J_K, HOUR_S
from core.distributions import Distribution, exact, level_db
from core.epfd import result
from core.epfd.layout_search import Settled
from core.epfd.parts import block_count
from core.epfd.simulation import Simulation
from core.epfd.tally import WORST_EVENTS, Tally
from core.epfd.warnings import coarse_step, warnings
from core.epfd.worst_pass import BuiltPass, Search
from core.limits.verdicts import SAMPLES_PER_POINT, Evidence, JudgedLimit, Verdict, judge, overall, worst_margin_db
from core.reports import wording
from core.study import Provenance
from core.types import Floats
from core.units import from_db, to_db, wavelength_m

PERCENTAGES = (90, 50, 10, 1, 0.1, 0.01, 0.001, 0.0001)


def summarise(
    simulation: Simulation, tally: Tally, searches: list[Search], settled: Settled, most_samples: int
) -> result.EpfdResult:
    scenario, timing = simulation.scenario, simulation.timing
    worst_pass = _worst_pass(simulation, tally, searches)
    evidence = evidence_of(simulation, tally, searches)
    distribution = evidence.distribution
    limits = [judge(limit, evidence) for limit in simulation.limits.limits]
    verdict, ended = overall(limit.verdict for limit in limits), _ending(simulation, limits, worst_pass)
    percentiles = [
        result.Percentile(
            percent_exceeded=percent,
            epfd_db=distribution.level_exceeded_db(exact(percent)),
            confidence_interval_db=evidence.interval_db(exact(percent)),
            enough_samples=distribution.samples * exact(percent) / 100 >= SAMPLES_PER_POINT,
        )
        for percent in PERCENTAGES
    ]
    return result.EpfdResult(
        kind="epfd",
        name=scenario.name,
        verdict=verdict,
        verdict_reason=_verdict_reason(simulation, verdict, limits),
        warnings=warnings(simulation) + list(_run_warnings(simulation, tally, settled, ended)),
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=worst_margin_db(limit.worst_margin_db for limit in limits),
        max_epfd_db=distribution.max_db,
        reference_bandwidth_khz=scenario.reference_bandwidth_khz,
        percentiles=percentiles,
        cdf=_cdf(evidence),
        noise=_noise(simulation, distribution, percentiles),
        limits=limits,
        skipped_limits=[
            result.SkippedLimit(table=table, reason=why) for table, why in simulation.limits.skipped.items()
        ],
        link_statistics=_link_statistics(simulation, tally),
        worst_events=_worst_events(simulation, tally),
        worst_pass=worst_pass,
        ring_search=settled.rings,
        centre_search=settled.centre,
        run=result.RunSummary(
            step_s=timing.step_s,
            duration_s=round(distribution.samples * timing.step_s, 6),
            samples=distribution.samples,
            method=scenario.run.method,
            ended=ended,
            max_duration_s=round(most_samples * timing.step_s, 6),
            longest_allowed_step_s=timing.longest_step_s,
            ground_track_repeat_s=timing.repeat_s,
        ),
        applied=_applied(simulation),
    )


def _worst_pass(simulation: Simulation, tally: Tally, searches: list[Search]) -> result.WorstPass | None:
    step_s = simulation.timing.step_s
    in_run = [BuiltPass(e.epfd, e.satellite, e.off_axis_deg, e.step * step_s, 0.0) for e in tally.events[:1]]
    worst = max([*in_run, *(search.worst for search in searches)], key=lambda one: one.epfd)
    if (epfd_db := level_db(worst.epfd)) is None:
        return None
    return result.WorstPass(
        epfd_db=epfd_db,
        source="run" if worst in in_run else "built",
        satellite=worst.satellite,
        off_axis_deg=round(worst.off_axis_deg, 4),
        time_s=round(worst.time_s, 4),
        node_shift_deg=round(worst.node_shift_deg, 6),
        passes_built=sum(search.passes for search in searches),
    )


def evidence_of(simulation: Simulation, tally: Tally, searches: list[Search]) -> Evidence:
    timing, pattern, worst_pass = simulation.timing, simulation.victim_pattern, _worst_pass(simulation, tally, searches)
    angles_deg = np.linspace(0, max(3.5, pattern.beamwidth_deg), 2000)  # the fine-step region of eq. (36)
    depths_db = np.maximum.accumulate(pattern.boresight_gain_dbi - pattern.gain_dbi(angles_deg))

    def pass_samples(depth_db: Floats) -> Floats:
        beamwidths = np.maximum(2 * np.interp(depth_db, depths_db, angles_deg) / pattern.beamwidth_deg, 1)
        return beamwidths * timing.beam_crossing_s / timing.step_s

    blocks = tally.grouped(block_count(tally.samples * timing.step_s))
    return Evidence(
        distribution=tally.grouped(1)[0],
        band=Band.resampled(blocks, worst_pass.epfd_db, pass_samples) if worst_pass else None,
        passes=tally.passes,
        worst_pass_db=worst_pass.epfd_db if worst_pass else None,
        reference_bandwidth_khz=simulation.scenario.reference_bandwidth_khz,
        distinct_samples=timing.distinct(tally.samples),
        coarse_step=coarse_step(simulation) if timing.too_coarse else None,
    )


def _ending(simulation: Simulation, limits: list[JudgedLimit], worst_pass: result.WorstPass | None) -> result.Ending:
    """Why the run ends if it ends here."""
    if simulation.scenario.run.duration_s != "auto":
        return "fixed"
    if not any(point.verdict == "inconclusive" for limit in limits for point in limit.judged()):
        return "decided"
    return "undecidable" if simulation.timing.too_coarse or worst_pass is None else "cap"


def _cdf(evidence: Evidence) -> result.Cdf:
    levels_db, percents = evidence.distribution.cdf()
    low, high = percents, percents
    if band := evidence.band:
        low = np.minimum(np.interp(levels_db, band.levels_db, band.low_percent), percents).tolist()
        high = np.maximum(np.interp(levels_db, band.levels_db, band.high_percent), percents).tolist()
    return result.Cdf(
        epfd_db=levels_db, percent_exceeded=percents, percent_exceeded_low=low, percent_exceeded_high=high
    )


def _verdict_reason(simulation: Simulation, verdict: Verdict, limits: list[JudgedLimit]) -> str:
    if verdict == "not_applicable":
        reasons = " ".join(f"Table {table}: {reason}" for table, reason in simulation.limits.skipped.items())
        no_band = f"No Article 22 table of downlink epfd covers {simulation.scenario.frequency_ghz:g} GHz."
        return f"No limit applies. {reasons or no_band}"
    deciding = [limit for limit in limits if limit.verdict == verdict]
    names = ", ".join(limit.id for limit in deciding)
    if verdict == "inconclusive":
        points = [point for limit in deciding for point in limit.judged() if point.reason]
        hardest = max(points, key=lambda point: point.percent_not_exceeded)
        finding = f"The run cannot decide {names}. {hardest.reason}"
    else:
        finding = f"The epfd exceeds {names}." if verdict == "fail" else "The epfd keeps to every limit applied."
    return f"{finding} This verdict speaks of this site only."


def _run_warnings(simulation: Simulation, tally: Tally, settled: Settled, ended: result.Ending) -> Iterator[str]:
    outage_percent = 100 * tally.outage_samples / tally.samples
    if not tally.events:
        yield "ngso: no signal ever reached the victim. Check the stations, the minimum elevation and the avoidance."
    elif outage_percent > 10:
        yield (
            f"ngso.tracking: the first earth station had no link for {outage_percent:.0f} % of the time. "
            "A system that keeps its stations served would radiate more."
        )
    if settled.rings and not settled.rings.converged:
        yield (
            f"ngso.earth_stations.rings: the search reached its limit of {settled.rings.rounds[-1].rings} rings before "
            "it could show that the statistics had stopped rising. The epfd may be understated."
        )
    if ended == "cap":
        cap = wording.duration(tally.samples * simulation.timing.step_s)
        yield f"run.max_duration_s: the run stopped at its cap of {cap} with points undecided."


def _noise(
    simulation: Simulation, distribution: Distribution, percentiles: list[result.Percentile]
) -> result.Noise | None:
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
        max=rise(distribution.max_db),
        mean=rise(distribution.mean_db),
        percentiles=[
            result.NoisePercentile(percent_exceeded=p.percent_exceeded, **rise(p.epfd_db).model_dump())
            for p in percentiles
        ],
    )


def _link_statistics(simulation: Simulation, tally: Tally) -> result.LinkStatistics:
    at_or_below = np.cumsum(tally.separation_counts)
    fractions = (at_or_below / at_or_below[-1]).tolist() if at_or_below[-1] else []
    return result.LinkStatistics(
        outage_percent=100 * tally.outage_samples / tally.samples,
        handovers_per_hour=round(tally.handovers * HOUR_S / (tally.samples * simulation.timing.step_s), 3),
        arc_separation_cdf=result.SeparationCdf(angle_deg=list(range(len(fractions))), fraction_at_or_below=fractions),
    )


def _worst_events(simulation: Simulation, tally: Tally) -> list[result.WorstEvent]:
    return [
        result.WorstEvent(
            time_s=round(event.step * simulation.timing.step_s, 4),
            satellite=event.satellite,
            off_axis_deg=round(event.off_axis_deg, 4),
            epfd_db=level_db(event.epfd) or 0,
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
