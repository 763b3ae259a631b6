"""Judges a distribution against a limit, and says `inconclusive` where the run cannot know."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal

import numpy as np
from pydantic import BaseModel

from core.distributions import Distribution, exact
from core.limits.limit import Limit
from core.types import Floats
from core.units import to_db

Verdict = Literal["pass", "fail", "inconclusive", "not_applicable"]

SAMPLES_PER_POINT = 10
STAND_IN_FOR_100_PERCENT = 99.9998
"""A pass at 100 % needs a run long enough for this, the highest other percentage in Article 22."""


class JudgedPoint(BaseModel):
    epfd_db: float
    percent_not_exceeded: float
    measured_epfd_db: float | None
    margin_db: float | None
    verdict: Verdict
    reason: str | None = None


class JudgedLimit(BaseModel):
    """Levels are in the limit's own reference bandwidth."""

    id: str
    table: str
    kind: str
    reference_bandwidth_khz: float
    verdict: Verdict
    worst_margin_db: float | None
    points: list[JudgedPoint]
    whole_curve: bool
    worst_on_curve: JudgedPoint | None


@dataclass(frozen=True)
class Evidence:
    """What a run found, and how far it can be trusted."""

    distribution: Distribution
    reference_bandwidth_khz: float
    distinct_samples: float
    """Samples that count towards a pass: a tiny step does not make a short run long."""
    coarse_step: str | None = None
    """Why the step was too long to support a pass, if it was."""


def samples_needed(percent_not_exceeded: float) -> int:
    """Ten samples' worth of the time for which the level may be exceeded."""
    percent = STAND_IN_FOR_100_PERCENT if percent_not_exceeded == 100 else percent_not_exceeded
    return math.ceil(SAMPLES_PER_POINT * 100 / (100 - exact(percent)))


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    gravest_first: tuple[Verdict, ...] = ("fail", "inconclusive", "pass")
    return next((verdict for verdict in gravest_first if verdict in found), "not_applicable")


def worst_margin_db(margins_db: Iterable[float | None]) -> float | None:
    return min((margin for margin in margins_db if margin is not None), default=None)


def judge(limit: Limit, evidence: Evidence) -> JudgedLimit:
    offset_db = to_db(limit.reference_bandwidth_khz / evidence.reference_bandwidth_khz)  # a flat spectrum
    points = []
    for limit_db, percent in limit.binding_points():
        level_db = evidence.distribution.level_exceeded_db(Fraction(100) - exact(percent))
        points.append(_judge_point(limit_db, percent, None if level_db is None else level_db + offset_db, evidence))
    on_curve = _worst_on_curve(limit, offset_db, evidence) if limit.whole_curve else None
    judged = [*points, on_curve] if on_curve else points
    return JudgedLimit(
        id=limit.id,
        table=limit.table,
        kind=limit.kind,
        reference_bandwidth_khz=limit.reference_bandwidth_khz,
        verdict=overall(point.verdict for point in judged),
        worst_margin_db=worst_margin_db(point.margin_db for point in judged),
        points=points,
        whole_curve=limit.whole_curve,
        worst_on_curve=on_curve,
    )


def _judge_point(limit_db: float, percent: float, level_db: float | None, evidence: Evidence) -> JudgedPoint:
    measured_db = None if level_db is None else round(level_db, 3)
    margin_db = None if measured_db is None else round(limit_db - measured_db, 3) + 0.0
    exceeded = margin_db is not None and margin_db < 0
    reason = _doubt(percent, exceeded, evidence)
    return JudgedPoint(
        epfd_db=limit_db,
        percent_not_exceeded=percent,
        measured_epfd_db=measured_db,
        margin_db=margin_db,
        verdict="inconclusive" if reason else "fail" if exceeded else "pass",
        reason=reason,
    )


def _doubt(percent: float, exceeded: bool, evidence: Evidence) -> str | None:
    """Why the run cannot support what it shows at this point, if it cannot."""
    needed, samples = samples_needed(percent), evidence.distribution.samples
    if exceeded and percent == 100:
        return None
    if evidence.distribution.max_db is None:
        return "No transmitting satellite was ever above the victim's horizon."
    if samples < needed:
        return f"The run is too short: this point needs {needed} samples and it has {samples}."
    if exceeded:
        return None
    if evidence.distinct_samples < needed:
        times = needed / evidence.distinct_samples
        return f"The run is too short, however fine its step: this point needs one {times:.3g} times as long."
    return evidence.coarse_step


def _worst_on_curve(limit: Limit, offset_db: float, evidence: Evidence) -> JudgedPoint | None:
    """The least margin along the lines between the points. A breach that the run supports comes first."""
    levels_db, at_or_above = evidence.distribution.steps()
    # A level stands for every percentage short of its share of the samples, and the limit is lowest at that end.
    exceeded_percent = 100 * (at_or_above - 1e-6) / evidence.distribution.samples
    limits_db = curve_db(limit, exceeded_percent)
    margins_db = limits_db - (levels_db + offset_db)
    if not np.isfinite(margins_db).any():
        return None
    breaches = np.where((at_or_above > SAMPLES_PER_POINT) & (margins_db <= -0.001), margins_db, np.inf)
    worst = int(np.argmin(breaches if np.isfinite(breaches).any() else margins_db))
    percent = round(100 - 100 * int(at_or_above[worst]) / evidence.distribution.samples, 12)
    return _judge_point(round(float(limits_db[worst]), 3), percent, float(levels_db[worst]) + offset_db, evidence)


def curve_db(limit: Limit, exceeded_percent: Floats) -> Floats:
    """The limit between its points: linear in dB against the logarithm of the percentage exceeded (RR No. 22.5C.5).

    It is infinite where no line is defined. That includes the stretch to 100 %, which a logarithm never reaches.
    """
    limits_db = np.full(len(exceeded_percent), np.inf)
    for (low_db, low_percent), (high_db, high_percent) in pairwise(limit.points):
        most, least = float(100 - exact(low_percent)), float(100 - exact(high_percent))
        if most > least > 0:
            inside = (exceeded_percent >= least) & (exceeded_percent < most)
            along = np.log(most / exceeded_percent[inside]) / math.log(most / least)
            limits_db[inside] = low_db + (high_db - low_db) * along
    return limits_db
