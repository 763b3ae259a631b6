"""S.1503's way of judging (D7.1): levels rounded down to 0.1 dB, and each point of a limit by itself."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from core.limits.limit import LINK_TABLE, Limit
from core.limits.verdicts import (
    Evidence,
    JudgedLimit,
    JudgedPoint,
    doubt,
    judge,
    margin_interval_db,
    overall,
    straddled,
    worst_margin_db,
)
from core.physics.units import to_db
from core.statistics.distributions import BINS_PER_DB, Distribution, exact

BREACH = "limits: between the points"
"""How the warning begins that a curve is exceeded where S.1503 does not look."""
Span = Literal["short", "full", "life"]
"""A run shorter than S.1503's needs the samples that any run does. Samples of the life count with their intervals."""


def judge_points(limit: Limit, evidence: Evidence, span: Span) -> tuple[JudgedLimit, list[str]]:
    """With warnings. `evidence` is not yet rounded. The lines of a user's own curve bind if the user says so."""
    if limit.table == LINK_TABLE:  # S.1503 has no rule for a link's criteria
        return judge(limit, evidence), []
    offset_db = to_db(limit.reference_bandwidth_khz / evidence.reference_bandwidth_khz)
    rounded, strict = evidence.distribution.rounded_down(offset_db), judge(limit, evidence)
    points = [_judge_point(point, rounded, evidence, span) for point in strict.points]
    in_own_bandwidth = replace(
        evidence, distribution=rounded, band=None, reference_bandwidth_khz=limit.reference_bandwidth_khz
    )
    on_curve, binds = judge(limit, in_own_bandwidth).worst_on_curve, limit.whole_curve and limit.kind == "user"
    if on_curve and span == "full":
        on_curve = _settled(on_curve, (on_curve.margin_db or 0) < 0, evidence, span)
    judged = strict.model_copy(
        update={
            "points": points,
            "whole_curve": binds,
            "worst_on_curve": (strict.worst_on_curve if span == "life" else on_curve) if binds else None,
        }
    )
    judged.verdict = overall(point.verdict for point in judged.judged())
    judged.worst_margin_db = worst_margin_db(point.margin_db for point in judged.judged())
    judged.worst_margin_interval_db = margin_interval_db(judged.judged())
    return judged, list(_warnings(judged, None if binds else on_curve, rounded))


def _judge_point(point: JudgedPoint, rounded: Distribution, evidence: Evidence, span: Span) -> JudgedPoint:
    limit_db, percent = math.floor(10 * point.epfd_db + 1e-9) / 10, point.percent_not_exceeded
    measured_db = rounded.level_exceeded_db(100 - exact(percent))
    exceeded = measured_db is not None and (measured_db >= limit_db if percent == 100 else measured_db > limit_db)
    low_db, high_db = point.confidence_interval_db
    update = {
        "epfd_db": limit_db,
        "measured_epfd_db": measured_db,
        "confidence_interval_db": (
            None if low_db is None or measured_db is None else min(low_db, measured_db),
            high_db,
        ),
        "margin_db": None if measured_db is None else round(limit_db - measured_db, 3) + 0.0,
    }
    judged = _settled(point.model_copy(update=update), exceeded, evidence, span)
    failing_db = limit_db + 0.1 * (percent < 100) + 1e-9  # where a level that is not yet rounded begins to fail
    sure = (
        (percent == 100 or (low_db or -math.inf) + 1e-6 > failing_db)
        if exceeded
        else (high_db or -math.inf) <= failing_db
    )
    if span == "life" and not (sure or judged.reason):
        judged.verdict, judged.reason = "inconclusive", straddled(percent == 100, high_db or 0, point.passes, evidence)
    return judged


def _settled(point: JudgedPoint, exceeded: bool, evidence: Evidence, span: Span) -> JudgedPoint:
    reason = doubt(point.percent_not_exceeded, exceeded, evidence)
    if span == "full" and evidence.distribution.max_db is not None:
        reason = None if exceeded else evidence.coarse_step
    return point.model_copy(
        update={"verdict": "inconclusive" if reason else "fail" if exceeded else "pass", "reason": reason}
    )


def _warnings(judged: JudgedLimit, on_curve: JudgedPoint | None, rounded: Distribution) -> Iterator[str]:
    if on_curve and judged.verdict != "fail" and (on_curve.margin_db or 0) < 0:
        yield (
            f"{BREACH} of {judged.id}, the epfd is {-(on_curve.margin_db or 0):.2f} dB above the "
            f"line at {on_curve.percent_not_exceeded:.6g} %. S.1503 tests the points alone, "
            "but the line binds (RR No. 22.5C.5)."
        )
    for point in judged.points:
        above = int(rounded.count_above(np.array([round(point.epfd_db * BINS_PER_DB)]))[0])
        allowed = rounded.samples * (100 - exact(point.percent_not_exceeded)) / 100
        if point.margin_db == 0 if point.percent_not_exceeded == 100 else above == allowed < rounded.samples:
            yield (
                f"limits: the {point.percent_not_exceeded:g} % point of {judged.id} is met exactly. S.1503 (D7.1.3) "
                "leaves that case open; here it fails at 100 % and passes elsewhere."
            )
