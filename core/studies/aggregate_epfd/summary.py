"""Turns the sum and its systems into the result."""

import math
from collections.abc import Iterator
from typing import Any

from core.limits.verdicts import JudgedLimit, doubt, judge, worst_point
from core.physics.units import to_db
from core.reporting import wording
from core.studies.aggregate_epfd import result
from core.studies.aggregate_epfd.alone import single_entry
from core.studies.aggregate_epfd.rounds import Found
from core.studies.aggregate_epfd.scenario import MaskSystem
from core.studies.aggregate_epfd.setting import Setting
from core.studies.aggregate_epfd.shares import Shares
from core.studies.aggregate_epfd.sums import Sum, Support
from core.studies.common.link.impact import impact
from core.studies.common.site.findings import curve_of, judged_fields
from core.studies.common.site.result import RunSummary

_METHODS = {
    "convolution": "convolution of the systems' powers, which takes them as independent",
    "joint": "joint simulation of the systems on one clock, over their life",
}


def sum_fields(setting: Setting, total: Sum, limits: list[JudgedLimit]) -> dict[str, Any]:
    """Those that every result about epfd has."""
    fields, method = judged_fields(setting, total.truncated, limits), _METHODS[setting.scenario.combine]
    fields["verdict_reason"] += f" It is a study by {method}, and no finding of the ITU, which has agreed no method."
    return fields


def summarise(setting: Setting, found: Found) -> result.AggregateResult:
    scenario, total, count = setting.scenario, found.total, len(found.spreads)
    fields, excess, shares = sum_fields(setting, total, found.limits), _excess(found), Shares(found)
    parts: list[float | None] = [*shares.of_excess(excess.epfd_db)] if excess else [None] * count
    common_db = _common_back_off_db(fields, found)
    cuts_db = shares.sole_back_offs_db(setting.limits.limits) if common_db else [common_db] * count
    maximum = _maximum(total)
    return result.AggregateResult(
        kind="aggregate_epfd",
        **fields,
        warnings=list(dict.fromkeys([*setting.warnings(), *_warnings(setting, found, maximum)])),
        link=impact(setting.link, total.full, found.limits),
        combine=scenario.combine,
        method=_METHODS[scenario.combine],
        maximum=maximum,
        excess=excess,
        common_back_off_db=common_db,
        systems=[_system(setting, found, index, *pair) for index, pair in enumerate(zip(parts, cuts_db, strict=True))],
        run=_run(found),
    )


def _maximum(total: Sum) -> result.Maximum:
    full_db, truncated_db = total.full.distribution.max_db, total.truncated.distribution.max_db
    return result.Maximum(
        full_epfd_db=full_db,
        truncated_epfd_db=truncated_db,
        truncation_percent=float(f"{100 * total.truncation:.6g}"),
        used="full" if full_db == truncated_db else "truncated",
    )


def _excess(found: Found) -> result.Excess | None:
    limit, point = worst_point(found.limits) or (None, None)
    if not (limit and point and (point.margin_db or 0) < 0):
        return None
    level_db = point.epfd_db + to_db(found.total.support.reference_bandwidth_khz / limit.reference_bandwidth_khz)
    return result.Excess(
        limit=limit.id, percent_not_exceeded=round(point.percent_not_exceeded, 8), epfd_db=round(level_db, 3)
    )


def _common_back_off_db(fields: dict[str, Any], found: Found) -> float | None:
    """None with no limit, and where the runs could support no pass."""
    low_db, points = fields["worst_margin_interval_db"][0], (x for limit in found.limits for x in limit.points)
    if fields["verdict"] == "pass":
        return 0
    if low_db is None or any(doubt(x.percent_not_exceeded, False, found.total.truncated) for x in points):
        return None
    return max(math.ceil(-100 * float(low_db) - 1e-6), 1) / 100


def _system(
    setting: Setting, found: Found, index: int, part: float | None, cut_db: float | None
) -> result.SystemResult:
    system, heard = setting.scenario.systems[index], found.heard.get(index)
    evidence = Support(setting.scenario.reference_bandwidth_khz).of_spread(found.spreads[index])
    if heard:
        alone = single_entry(heard.limits, system.back_off_db, not heard.coarse_step)
    else:
        alone = single_entry([judge(limit, evidence) for limit in setting.single_entry_limits], 0, True)
    return result.SystemResult(
        name=system.name,
        form="mask" if isinstance(system, MaskSystem) else "beams" if heard else "distribution",
        share_of_excess=part,
        sole_back_off_db=cut_db,
        run=heard.run if heard else None,
        **dict(alone),
        **dict(curve_of(evidence)),
    )


def _run(found: Found) -> RunSummary | None:
    precision_db = found.precision_db if math.isfinite(found.precision_db) else None
    if found.together:
        return found.together.summary(found.ended, precision_db)
    if not (runs := [each.run for each in found.heard.values()]):
        return None
    shortest, samplings = (
        min(runs, key=lambda run: run.longest_allowed_step_s),
        [x.sampling for x in runs if x.sampling],
    )
    stretches = sum(each.stretches for each in samplings)
    sampling = samplings[0].model_copy(
        update={
            "stretches": stretches,
            "stretch_s": round(sum(each.stretch_s * each.stretches for each in samplings) / stretches, 6),
            "precision_db": precision_db,
            "mean_weight": max((each.mean_weight for each in samplings), key=lambda weight: abs(weight - 1)),
            "max_cpu_s": sum(each.max_cpu_s for each in samplings),
        }
    )
    changes = {"samples": sum(run.samples for run in runs), "ended": found.ended, "ground_track_repeat_s": None}
    return shortest.model_copy(update=changes | {"sampling": sampling})


def _warnings(setting: Setting, found: Found, maximum: result.Maximum) -> Iterator[str]:
    for member in setting.members:
        yield from member.own_warnings(found.heard[member.index].warnings)
    if found.ended == "cap":
        yield "run.max_cpu_s: sampling stopped at its cap, with the sum undecided or less precise than asked."
    peaks = [(limit, x) for limit in found.limits for x in limit.points if x.percent_not_exceeded == 100]
    for limit, point in peaks if maximum.used == "truncated" else ():
        offset_db = to_db(limit.reference_bandwidth_khz / setting.scenario.reference_bandwidth_khz)
        if limit.verdict == "pass" and (maximum.full_epfd_db or 0) + offset_db > point.epfd_db:
            yield (
                f"truncation_percent: {limit.id} is met only because peaks that coincide for under "
                f"{maximum.truncation_percent:g} % of the time are left out. All at once they reach "
                f"{wording.level(maximum.full_epfd_db)} dB."
            )
    repeating = [setting.scenario.systems[at].name for at, x in found.heard.items() if x.run.ground_track_repeat_s]
    if len(repeating) > 1 and not found.together:
        yield (
            f"combine: the ground tracks of {' and '.join(repeating)} repeat, so they may keep in step, and then they "
            'are not independent. Compare with "joint".'
        )
