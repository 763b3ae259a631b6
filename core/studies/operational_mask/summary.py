"""Turns the direct run and the run from the mask into the result."""

from collections.abc import Iterator

import numpy as np

from core.engine.common.tally import Tally
from core.limits.verdicts import JudgedLimit, JudgedPoint, judge, overall, samples_needed
from core.statistics.distributions import Distribution
from core.studies.common.annex1.result import SimulatedStatistics
from core.studies.common.annex1.rounds import Findings
from core.studies.common.annex1.summary import evidence_of
from core.studies.common.site.findings import curve_of, judged_fields, resampling_blocks, weigh
from core.studies.common.site.result import Curve
from core.studies.operational_mask import region
from core.studies.operational_mask.result import MaskSummary, OperationalMaskResult, Overestimate
from core.studies.operational_mask.scenario import OperationalMaskScenario
from core.studies.operational_mask.traffic import TrafficSpread, splice

_RAREST_PERCENT = 99.999


def summarise(
    scenario: OperationalMaskScenario,
    findings: Findings,
    direct: SimulatedStatistics,
    masked: Tally,
    mask: MaskSummary,
    warnings: list[str],
) -> OperationalMaskResult:
    setting, spread = findings.setting, TrafficSpread(scenario.ngso.traffic.power_shares)
    simulated, minimum_db = evidence_of(setting, findings.tally, findings.searches), mask.epfd_min_db
    direct_blocks = resampling_blocks(setting, findings.tally)
    busy_blocks = resampling_blocks(setting, masked) or [Distribution(block.samples) for block in direct_blocks]
    busy = masked.grouped(1)[0] if masked.blocks else Distribution(simulated.distribution.samples)
    daily, daily_blocks = spread.convolve(busy), [spread.convolve(block) for block in busy_blocks]
    from_mask, with_traffic = (
        weigh(setting, whole, blocks, masked.passes, busy.max_db, simulated.coarse_step).rounded_down()
        for whole, blocks in ((busy, busy_blocks), (daily, daily_blocks))
    )
    joined = splice(with_traffic.distribution, simulated.distribution, minimum_db)
    joined_blocks = [splice(a.rounded_down(), b, minimum_db) for a, b in zip(daily_blocks, direct_blocks, strict=True)]
    worst_db = max((db for db in (joined.max_db, simulated.worst_pass_db) if db is not None), default=None)
    evidence = weigh(setting, joined, joined_blocks, simulated.passes, worst_db, simulated.coarse_step)
    limits = [
        _no_milder(judge(limit, evidence), own) for limit, own in zip(setting.limits.limits, direct.limits, strict=True)
    ]
    curves = curve_of(from_mask), curve_of(with_traffic)
    fields = {name: getattr(direct, name) for name in SimulatedStatistics.model_fields} | judged_fields(
        setting, evidence, limits
    )
    if not mask.reaches_epfd_min:
        fields["verdict_reason"] += (
            f" Nothing reaches the epfd_min of {minimum_db:g} dB, so the direct curve is judged."
        )
    fields["warnings"] = [*direct.warnings, *warnings, *_understated(simulated.distribution, busy, minimum_db)]
    if scenario.run.duration_s != "auto" and setting.timing.distinct(busy.samples) < samples_needed(_RAREST_PERCENT):
        fields["warnings"].append(
            "run.duration_s: the mask holds only the passes of this short run, and is silent wherever none went. "
            'Use "auto" for a mask that is to be sent on.'
        )
    return OperationalMaskResult(
        **fields,
        mask=mask,
        direct=curve_of(simulated),
        from_mask=curves[0],
        with_traffic=curves[1],
        overestimate=list(_overestimate(curve_of(simulated), *curves, minimum_db)),
    )


def _no_milder(limit: JudgedLimit, direct: JudgedLimit) -> JudgedLimit:
    """A mask leaves satellites out, so it cannot pass a point at which the simulated epfd itself is over the limit."""

    def checked(point: JudgedPoint, own: JudgedPoint | None) -> JudgedPoint:
        if point.verdict != "pass" or own is None or (own.margin_db or 0) >= 0:
            return point
        reason = (
            f"The mask meets it, but the direct simulation is {-(own.margin_db or 0):.2f} dB over; "
            "lower mask.epfd_min_db."
        )
        return point.model_copy(update={"verdict": "inconclusive", "reason": reason})

    limit.points = [checked(point, own) for point, own in zip(limit.points, direct.points, strict=True)]
    limit.worst_on_curve = limit.worst_on_curve and checked(limit.worst_on_curve, direct.worst_on_curve)
    limit.verdict = overall(point.verdict for point in limit.judged())
    return limit


def _overestimate(direct: Curve, from_mask: Curve, with_traffic: Curve, minimum_db: float) -> Iterator[Overestimate]:
    def levels_db(curve: Curve) -> dict[float, float | None]:
        return {0: curve.max_epfd_db} | {
            p.percent_exceeded: p.epfd_db for p in curve.percentiles[::-1] if p.enough_samples
        }

    for percent, level_db in levels_db(direct).items():
        if level_db is not None and level_db >= minimum_db:
            busy_db, daily_db = (
                None if (db := levels_db(curve)[percent]) is None else round(db - level_db, 2)
                for curve in (from_mask, with_traffic)
            )
            yield Overestimate(percent_exceeded=percent, from_mask_db=busy_db, with_traffic_db=daily_db)


def _understated(direct: Distribution, busy: Distribution, minimum_db: float) -> Iterator[str]:
    strong = direct.bins[direct.bins >= (minimum_db + region.STRONG_DB) * 100]
    if np.any(busy.count_above(strong - 51) < direct.count_above(strong - 1)):
        yield "mask: at some levels well above epfd_min the mask gives over 0.5 dB less than the direct simulation."
