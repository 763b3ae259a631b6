"""The fields that every result about epfd at one site has, made from a distribution and its tally."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.engine.common.events import WORST_EVENTS, Event
from core.engine.common.links import LinkCounts
from core.engine.common.stretches import block_count
from core.engine.common.tally import Tally
from core.engine.runs.worst_pass import BuiltPass, Search
from core.limits.limit import LINK_TABLE
from core.limits.verdicts import (
    SAMPLES_PER_POINT,
    Evidence,
    JudgedLimit,
    Verdict,
    overall,
    worst_interval_db,
    worst_margin_db,
)
from core.physics.constants import HOUR_S
from core.physics.units import from_db
from core.statistics.confidence import Band
from core.statistics.distributions import Distribution, Excursions, exact, level_db
from core.studies.common.interface import Provenance
from core.studies.common.link.impact import impact
from core.studies.common.link.setting import epfd_to_i0_n0_db
from core.studies.common.site import result
from core.studies.common.site.setting import SiteSetting, VictimSetting
from core.types import Floats

PERCENTAGES = (90, 50, 10, 1, 0.1, 0.01, 0.001, 0.0001)


@dataclass(frozen=True)
class Observed:
    """What a finished run found, by any method."""

    evidence: Evidence
    limits: list[JudgedLimit]
    links: LinkCounts
    events: list[Event]
    worst_pass: result.WorstPass | None
    run: result.RunSummary
    warnings: list[str]
    replay: result.Replay | None = None


def site_fields(site: SiteSetting, observed: Observed, shown: Evidence | None = None) -> dict[str, Any]:
    """`shown` is the curve as the result gives it, if that is rounded."""
    return {
        **judged_fields(site, shown or observed.evidence, observed.limits),
        "link": impact(site.link, observed.evidence, observed.limits),
        "link_statistics": _link_statistics(site, observed.links),
        "worst_events": _worst_events(site, observed.events),
        **{name: getattr(observed, name) for name in ("worst_pass", "run", "replay")},
    }


def resampling_blocks(site: SiteSetting, tally: Tally) -> list[Distribution]:
    return tally.grouped(block_count(tally.samples * site.timing.step_s), site.timing.first)


def weigh(
    site: SiteSetting,
    whole: Distribution,
    blocks: list[Distribution],
    passes: Excursions,
    worst_pass_db: float | None,
    coarse_step: str | None,
) -> Evidence:
    timing, pattern = site.timing, site.victim.pattern
    angles_deg = np.linspace(0, max(3.5, pattern.beamwidth_deg), 2000)  # the fine-step region of eq. (36)
    depths_db = np.maximum.accumulate(pattern.boresight_gain_dbi - pattern.gain_dbi(angles_deg))

    def pass_samples(depth_db: Floats) -> Floats:
        beamwidths = np.maximum(2 * np.interp(depth_db, depths_db, angles_deg) / pattern.beamwidth_deg, 1)
        return beamwidths * timing.beam_crossing_s / timing.step_s

    return Evidence(
        distribution=whole,
        band=None if worst_pass_db is None else Band.resampled(blocks, worst_pass_db, pass_samples),
        passes=passes,
        worst_pass_db=worst_pass_db,
        reference_bandwidth_khz=site.scenario.reference_bandwidth_khz,
        distinct_samples=timing.distinct(whole.samples),
        coarse_step=coarse_step,
    )


def curve_of(evidence: Evidence) -> result.Curve:
    distribution = evidence.distribution
    percentiles = [
        result.Percentile(
            percent_exceeded=percent,
            epfd_db=distribution.level_exceeded_db(exact(percent)),
            confidence_interval_db=evidence.interval_db(exact(percent)),
            enough_samples=distribution.samples * exact(percent) / 100 >= SAMPLES_PER_POINT,
        )
        for percent in PERCENTAGES
    ]
    return result.Curve(max_epfd_db=distribution.max_db, percentiles=percentiles, cdf=_cdf(evidence))


def judged_fields(site: VictimSetting, evidence: Evidence, limits: list[JudgedLimit]) -> dict[str, Any]:
    scenario, curve, verdict = site.scenario, curve_of(evidence), overall(limit.verdict for limit in limits)
    skipped = [result.SkippedLimit(table=table, reason=why) for table, why in site.limits.skipped.items()]
    return {
        **dict(curve),
        "name": scenario.name,
        "verdict": verdict,
        "verdict_reason": verdict_reason(site, verdict, limits),
        "provenance": Provenance(scenario_sha256=scenario.sha256()),
        "worst_margin_db": worst_margin_db(limit.worst_margin_db for limit in limits),
        "worst_margin_interval_db": worst_interval_db([limit.worst_margin_interval_db for limit in limits]),
        "reference_bandwidth_khz": scenario.reference_bandwidth_khz,
        "frequency_ghz": scenario.frequency_ghz,
        "diameter_m": site.gso.earth_station.antenna.diameter_m,
        "noise": _noise(site, evidence.distribution, curve.percentiles),
        "limits": limits,
        "skipped_limits": skipped,
    }


def _cdf(evidence: Evidence) -> result.Cdf:
    levels_db, percents = evidence.distribution.cdf()
    low, high = percents, percents
    if band := evidence.band:
        below, above = band.at(np.array(levels_db))
        low, high = np.minimum(below, percents).tolist(), np.maximum(above, percents).tolist()
    return result.Cdf(
        epfd_db=levels_db, percent_exceeded=percents, percent_exceeded_low=low, percent_exceeded_high=high
    )


def verdict_reason(site: VictimSetting, verdict: Verdict, limits: list[JudgedLimit]) -> str:
    if verdict == "not_applicable":
        reasons = " ".join(f"Table {table}: {reason}" for table, reason in site.limits.skipped.items())
        no_band = f"No {site.tables_named} table of downlink epfd covers {site.scenario.frequency_ghz:g} GHz."
        if site.scenario.limits == "none":
            return "No limit was asked for."
        return f"No limit applies. {reasons or no_band}"
    deciding = [limit for limit in limits if limit.verdict == verdict]
    names = ", ".join(limit.id for limit in deciding)
    if verdict == "inconclusive":
        points = [point for limit in deciding for point in limit.judged() if point.reason]
        hardest = max(points, key=lambda point: point.percent_not_exceeded)
        finding = f"The run cannot decide {names}. {hardest.reason}"
    else:
        finding = f"The epfd exceeds {names}." if verdict == "fail" else "The epfd keeps to every limit applied."
    of_link = [limit.table == LINK_TABLE for limit in limits]
    if any(of_link):
        finding += " The link's criteria are your own, and give no FCC or Resolution 770 verdict."
    search = f' {site.scope_of_a_pass}: kind "worst_site" looks for the worst place.'
    return f"{finding} This verdict speaks of this site only.{search * (verdict == 'pass' and not all(of_link))}"


def _noise(
    site: VictimSetting, distribution: Distribution, percentiles: list[result.Percentile]
) -> result.Noise | None:
    if (temperature_k := site.gso.earth_station.noise_temperature_k) is None:
        return None
    offset_db = epfd_to_i0_n0_db(site.victim, temperature_k)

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


def _link_statistics(site: SiteSetting, links: LinkCounts) -> result.LinkStatistics:
    at_or_below = np.cumsum(links.separations)
    fractions = (at_or_below / at_or_below[-1]).tolist() if at_or_below[-1] else []
    return result.LinkStatistics(
        outage_percent=100 * links.outages / links.samples,
        handovers_per_hour=round(links.handovers * HOUR_S / (links.samples * site.timing.step_s), 3),
        arc_separation_cdf=result.SeparationCdf(angle_deg=list(range(len(fractions))), fraction_at_or_below=fractions),
    )


def _worst_events(site: SiteSetting, events: list[Event]) -> list[result.WorstEvent]:
    return [
        result.WorstEvent(
            time_s=round(event.step * site.timing.step_s, 4),
            satellite=event.satellite,
            off_axis_deg=round(event.off_axis_deg, 4),
            epfd_db=level_db(event.epfd) or 0,
        )
        for event in events[:WORST_EVENTS]
    ]


def worst_pass_of(
    step_s: float, events: list[Event], searches: list[Search], ceiling: float = 0
) -> result.WorstPass | None:
    in_run = [BuiltPass(e.epfd, e.satellite, e.off_axis_deg, e.step * step_s, 0.0) for e in events[:1]]
    worst = max([*in_run, *(search.worst for search in searches)], key=lambda one: one.epfd, default=None)
    if worst is None or (epfd_db := level_db(worst.epfd)) is None:
        return None
    return result.WorstPass(
        epfd_db=epfd_db,
        source="run" if worst in in_run else "built",
        satellite=worst.satellite,
        off_axis_deg=round(worst.off_axis_deg, 4),
        time_s=round(worst.time_s, 4),
        node_shift_deg=round(worst.node_shift_deg, 6),
        passes_built=sum(search.passes for search in searches),
        ceiling_epfd_db=level_db(max(ceiling, worst.epfd)) if ceiling else None,
    )
