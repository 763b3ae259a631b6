"""Turns the direct run and the run from the mask into the result."""

from collections.abc import Iterator

import numpy as np

from core.limits.verdicts import Evidence, JudgedLimit, JudgedPoint, judge, overall, samples_needed
from core.statistics.distributions import Distribution
from core.studies.common.annex1.rounds import Outcome
from core.studies.common.annex1.setting import Setting
from core.studies.common.link.impact import impact
from core.studies.common.site.findings import curve_of, judged_fields
from core.studies.common.site.result import Curve
from core.studies.operational_mask import region
from core.studies.operational_mask.result import MaskSummary, OperationalMaskResult, Overestimate
from core.studies.operational_mask.traffic import TrafficSpread, joined

_RAREST_PERCENT = 99.999
_NOTICED_DB = 0.5


def summarise(
    setting: Setting, direct: Outcome, busy: Evidence, mask: MaskSummary, warnings: list[str]
) -> OperationalMaskResult:
    scenario, simulated, minimum_db = setting.scenario, direct.observed.evidence, mask.epfd_min_db
    from_mask, with_traffic = (
        busy.rounded_down(),
        TrafficSpread(scenario.ngso.traffic.power_shares).spread(busy).rounded_down(),
    )
    evidence = joined(with_traffic, simulated, minimum_db)
    limits = [
        _no_milder(judge(limit, evidence), own)
        for limit, own in zip(setting.limits.limits, direct.observed.limits, strict=True)
    ]
    own, curves = curve_of(simulated), (curve_of(from_mask), curve_of(with_traffic))
    fields = direct.fields | judged_fields(setting, evidence, limits)
    fields["link"] = impact(setting.link, evidence, limits)
    if not mask.reaches_epfd_min:
        fields["verdict_reason"] += (
            f" Nothing reaches the epfd_min of {minimum_db:g} dB, so the direct curve is judged."
        )
    overestimate = list(_overestimate(own, *curves, minimum_db))
    fields["warnings"] = [
        *fields["warnings"],
        *warnings,
        *_understated(simulated.distribution, busy.distribution, minimum_db),
        *_traffic_warnings(overestimate),
    ]
    if scenario.run.duration_s != "auto" and simulated.distinct_samples < samples_needed(_RAREST_PERCENT):
        fields["warnings"].append(
            "run.duration_s: the mask holds only the passes of this short run, and is silent wherever none went. "
            'Use "auto" for a mask that is to be sent on.'
        )
    return OperationalMaskResult(
        **direct.checked(fields),
        mask=mask,
        direct=own,
        from_mask=curves[0],
        with_traffic=curves[1],
        overestimate=overestimate,
    )


def _no_milder(limit: JudgedLimit, direct: JudgedLimit) -> JudgedLimit:
    """No point gets a kinder verdict than the direct simulation gave it."""

    def graver(point: JudgedPoint, own: JudgedPoint | None) -> JudgedPoint:
        return own if own and overall([point.verdict, own.verdict]) != point.verdict else point

    limit.points = [graver(point, own) for point, own in zip(limit.points, direct.points, strict=True)]
    limit.worst_on_curve = (
        graver(limit.worst_on_curve, direct.worst_on_curve) if limit.worst_on_curve else direct.worst_on_curve
    )
    limit.verdict = overall(point.verdict for point in limit.judged())
    return limit


def _traffic_warnings(overestimate: list[Overestimate]) -> Iterator[str]:
    """Only where the convolution is at fault, and not the mask."""
    short = [
        (each.with_traffic_db, each)
        for each in overestimate
        if each.with_traffic_db is not None and (each.from_mask_db or 0) > -_NOTICED_DB
    ]
    difference_db, worst = min(short, key=lambda pair: pair[0], default=(0, None))
    if worst and difference_db < -_NOTICED_DB:
        yield (
            f"ngso.traffic: `with_traffic` lies {-difference_db:.1f} dB below `direct` at "
            f"{worst.percent_exceeded:g} %. Annex 2 takes traffic "
            "as independent of the geometry, which fails where passes keep to local hours. The higher curve is judged."
        )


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
    if np.any(
        busy.count_above(strong - 51) / busy.samples < direct.count_above(strong - 1) / direct.samples * (1 - 1e-5)
    ):
        yield "mask: at some levels well above epfd_min the mask gives over 0.5 dB less than the direct simulation."
