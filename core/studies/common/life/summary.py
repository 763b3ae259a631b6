"""Turns the samples of a life into evidence, and judges it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from core.engine.common.events import Event
from core.engine.lifetime.sampling import LifeTally
from core.engine.runs.worst_pass import Search
from core.limits.verdicts import Evidence, JudgedLimit, doubt
from core.physics.constants import YEAR_S
from core.reporting import wording
from core.statistics.confidence import CONFIDENCE
from core.statistics.distributions import Excursions, exact, level_db
from core.studies.common.life import budget
from core.studies.common.site import result
from core.studies.common.site.findings import PERCENTAGES, Observed, worst_pass_of
from core.studies.common.site.setting import SiteSetting

_RUNNERS_UP = 6
"""The strongest pass of the life is taken to lie no further above the strongest found than this one lies below it."""


def evidence_of(
    site: SiteSetting, tally: LifeTally, searches: Sequence[Search] = (), confidence: float = CONFIDENCE
) -> Evidence:
    timing, distribution = site.life.viewing.timing, tally.sums.distribution()
    if tally.events and (level_db(tally.events[0].epfd) or 0) > (distribution.max_db or -math.inf):
        distribution.add(np.array([tally.events[0].epfd]))  # a trial met it
    top, beyond_samples = _most(tally, searches)
    top_db = level_db(top)
    return Evidence(
        distribution=distribution,
        band=tally.sums.band(top_db, confidence) if top_db is not None and tally.sums.sums.size else None,
        passes=Excursions(tops=tally.peaks),
        worst_pass_db=top_db,
        reference_bandwidth_khz=site.scenario.reference_bandwidth_khz,
        distinct_samples=timing.distinct(timing.samples) if site.options.life_s < YEAR_S else math.inf,
        coarse_step=_coarse_step(site),
        beyond_samples=beyond_samples,
    )


def observe(
    site: SiteSetting, tally: LifeTally, searches: Sequence[Search], ended: result.Ending
) -> tuple[Observed, float]:
    """With the widest side of any percentile's interval."""
    life, evidence = site.life, evidence_of(site, tally, searches)
    timing, limits = life.viewing.timing, [site.judge_life(limit, evidence) for limit in site.limits.limits]
    reached_db = max(widest_side_db(evidence, percent) for percent in PERCENTAGES)
    sampling = result.LifeSampling(
        stretches=tally.peaks.samples,
        stretch_s=round(life.tile_steps * timing.step_s, 6),
        precision_db=reached_db if math.isfinite(reached_db) else None,
        mean_weight=round(tally.sums.weight / tally.effort, 4),
        max_cpu_s=budget.cap_s(site),
    )
    run = result.RunSummary(
        step_s=timing.step_s,
        duration_s=site.options.life_s,
        samples=tally.peaks.samples * life.tile_steps,
        method="lifetime",
        ended=ended,
        max_duration_s=site.options.life_s,
        longest_allowed_step_s=timing.longest_step_s,
        ground_track_repeat_s=timing.repeat_s,
        sampling=sampling,
    )
    worst_pass = worst_pass_of(timing.step_s, tally.events, list(searches), _ceiling(tally, searches))
    warnings = list(_warnings(site, limits, reached_db)) if ended == "cap" else []
    replay = _replay(site, tally.events[0]) if tally.events else None
    return Observed(evidence, limits, tally.links, tally.events, worst_pass, run, warnings, replay), reached_db


def open_limits(
    site: SiteSetting, tally: LifeTally, searches: Sequence[Search], confidence: float
) -> list[JudgedLimit]:
    """Those with a point that is open at this confidence, and that more samples could decide."""
    evidence = evidence_of(site, tally, searches, confidence)
    return [
        limit
        for limit in (site.judge_life(each, evidence) for each in site.limits.limits)
        if any(
            x.verdict == "inconclusive" and not doubt(x.percent_not_exceeded, (x.margin_db or 0) < 0, evidence)
            for x in limit.judged()
        )
    ]


def _most(tally: LifeTally, searches: Sequence[Search]) -> tuple[float, str]:
    """The most that the epfd is thought to reach, and words for it."""
    if ceiling := _ceiling(tally, searches):
        found = max([event.epfd for event in tally.events] + [search.worst.epfd for search in searches], default=0)
        return max(ceiling, found), "the strongest held links that the rules could allow reach"
    built = max((search.worst.epfd for search in searches), default=0)
    strongest = [event.epfd for event in tally.events[:_RUNNERS_UP]] or [0.0]
    if searches:
        return max(built, strongest[0]), "a pass that the constellation can make reaches"
    return strongest[0] ** 2 / (strongest[-1] or 1), "the passes that were not sampled may reach"


def _ceiling(tally: LifeTally, searches: Sequence[Search]) -> float:
    return max([event.epfd for event in tally.ceilings] + [search.ceiling for search in searches], default=0)


def widest_side_db(evidence: Evidence, percent: float) -> float:
    measured_db, (low_db, high_db) = (
        evidence.distribution.level_exceeded_db(exact(percent)),
        evidence.interval_db(exact(percent)),
    )
    if high_db is None or evidence.band is None:
        return 0
    return (
        math.inf
        if measured_db is None or low_db is None
        else round(max(high_db - measured_db, measured_db - low_db), 2)
    )


def _coarse_step(site: SiteSetting) -> str | None:
    timing = site.life.viewing.timing
    if not timing.too_coarse:
        return None
    return (
        f"The step of {timing.step_s:.4g} s is longer than the {timing.longest_step_s:.4g} s that S.1592 eq. (34) "
        "allows, so peaks may be missed and no point can pass."
    )


def _replay(site: SiteSetting, worst: Event) -> result.Replay:
    step_s, (first, end) = site.life.viewing.timing.step_s, site.life.replay_steps(worst.step)
    return result.Replay(
        method=site.plainest_method,
        step_s=step_s,
        start_s=round(first * step_s, 6),
        duration_s=round((end - first) * step_s, 6),
    )


def _warnings(site: SiteSetting, limits: list[JudgedLimit], reached_db: float) -> Iterator[str]:
    left = ["points undecided"] * any(limit.verdict == "inconclusive" for limit in limits)
    if reached_db > site.options.precision_db:
        left.append(
            f"a level known only to ±{reached_db:g} dB"
            if math.isfinite(reached_db)
            else "a level that may be no signal"
        )
    if left:
        yield (
            f"run.max_cpu_s: sampling the life stopped at its cap of {wording.duration(budget.cap_s(site))}, with "
            f"{' and '.join(left)}."
        )
