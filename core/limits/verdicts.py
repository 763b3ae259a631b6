"""Judges a distribution against a limit, and says `inconclusive` where the run cannot know."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from core.limits.limit import Limit
from core.physics.units import to_db
from core.statistics.confidence import Band, Interval
from core.statistics.costs import Cost
from core.statistics.distributions import Distribution, Excursions, Shares, exact
from core.types import Floats

Verdict = Literal["pass", "fail", "inconclusive", "not_applicable"]

SAMPLES_PER_POINT = 10
STAND_IN_FOR_100_PERCENT = 99.9998
"""A pass at 100 % needs a run long enough for this, the highest other percentage in Article 22."""


class JudgedPoint(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    epfd_db: float
    """The limit, dB(W/m²) in its own bandwidth."""
    percent_not_exceeded: float
    """The share of the time for which the epfd must keep to it."""
    measured_epfd_db: float | None
    """The level found for that share. Null means no signal."""
    confidence_interval_db: Interval
    """95 %. At 100 % it runs from the highest sample to the most that the epfd is thought to reach."""
    passes: int
    """How many separate passes reach the measured level."""
    margin_db: float | None
    """The limit less that level: negative is an excess, and positive is room to spare."""
    verdict: Verdict
    """For this point alone."""
    reason: str | None = None
    """Why it is inconclusive, if it is."""


class JudgedLimit(BaseModel):
    """Levels are in the limit's own reference bandwidth."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    id: str
    """Such as 22-4A1/3m/40kHz, or a user curve's name."""
    table: str
    """Of Article 22; or "user" or "link"."""
    kind: str
    """Such as validation, operational, additional_operational or user."""
    reference_bandwidth_khz: float
    """The limit's own."""
    verdict: Verdict
    """The gravest of its points' and, where they bind, of the lines between them."""
    worst_margin_db: float | None
    """The least of their margins."""
    points: list[JudgedPoint]
    """One for each point of the limit."""
    whole_curve: bool
    """Whether the lines between the points bind (RR No. 22.5C.5)."""
    worst_on_curve: JudgedPoint | None
    """The place on those lines that decides their verdict."""
    worst_margin_interval_db: Interval = (None, None)
    """From the points' intervals. A side is null where the level there may be no signal."""

    def judged(self) -> list[JudgedPoint]:
        return [*self.points, self.worst_on_curve] if self.worst_on_curve else self.points


@dataclass(frozen=True)
class Evidence:
    """What a run found, and how far it can be trusted."""

    distribution: Distribution
    band: Band | None
    """None if there is no signal at all."""
    passes: Excursions
    worst_pass_db: float | None
    """The most that the epfd is thought to reach: the strongest pass found, or a bound above it."""
    reference_bandwidth_khz: float
    distinct_samples: float
    """Samples that count towards a pass: a tiny step does not make a short run long."""
    coarse_step: str | None = None
    """Why the step was too long to support a pass, if it was."""
    beyond_samples: str = "a pass that the constellation can make reaches"
    """What `worst_pass_db` is, where no sample reaches it."""

    def rounded_down(self) -> Self:
        """With levels in S.1503's bins of 0.1 dB."""
        return replace(self, distribution=self.distribution.rounded_down())

    def curves(self) -> tuple[Shares, Shares, Shares]:
        """The low side of the band, the distribution, and the high side."""
        own = self.distribution.shares()
        low, high = self.band.sides() if self.band else (own, own)
        return low, own, high

    def interval_db(self, percent_exceeded: Fraction) -> Interval:
        """It always holds the measured level."""
        measured_db = self.distribution.level_exceeded_db(percent_exceeded)
        if percent_exceeded == 0 or self.band is None:
            return measured_db, self.worst_pass_db
        low_db, high_db = self.band.interval_db(min(float(percent_exceeded), 100 - 50 / self.distribution.samples))
        if measured_db is None:
            return None, high_db
        high_db = measured_db if high_db is None else max(min(high_db, self.worst_pass_db or high_db), measured_db)
        return None if low_db is None else min(low_db, measured_db), high_db


def is_undecided(limits: Iterable[JudgedLimit]) -> bool:
    return any(point.verdict == "inconclusive" for limit in limits for point in limit.judged())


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


def worst_interval_db(intervals_db: Sequence[Interval]) -> Interval:
    """That of the least of several margins."""
    return worst_margin_db(low for low, _ in intervals_db), worst_margin_db(high for _, high in intervals_db)


def margin_interval_db(points: Iterable[JudgedPoint]) -> Interval:
    def margin_db(point: JudgedPoint, side: int) -> float | None:
        level_db = point.confidence_interval_db[side]
        return None if level_db is None else round(point.epfd_db - level_db, 3) + 0.0

    return worst_interval_db([(margin_db(point, 1), margin_db(point, 0)) for point in points])


def worst_point(limits: Iterable[JudgedLimit]) -> tuple[JudgedLimit, JudgedPoint] | None:
    """The one with the least margin."""
    pairs = [(limit, point) for limit in limits for point in limit.judged() if point.margin_db is not None]
    return min(pairs, key=lambda pair: pair[1].margin_db or 0, default=None)


def judge(limit: Limit, evidence: Evidence) -> JudgedLimit:
    offset_db = to_db(limit.reference_bandwidth_khz / evidence.reference_bandwidth_khz)  # a flat spectrum
    points = [_judge_point(db, exact(percent), offset_db, evidence) for db, percent in limit.binding_points()]
    points += [_judge_cost(*limit.allowance, evidence)] if limit.allowance else []
    along = _along_curve(limit, offset_db, evidence) if limit.whole_curve else []
    gravest = overall(point.verdict for point in along)
    on_curve, judged = next((point for point in along if point.verdict == gravest), None), points + along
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
        worst_margin_interval_db=margin_interval_db(judged),
    )


def _judge_point(limit_db: float, percent: Fraction, offset_db: float, evidence: Evidence) -> JudgedPoint:
    level_db = evidence.distribution.level_exceeded_db(100 - percent)
    measured_db, low_db, high_db = (
        None if db is None else round(db + offset_db, 3) for db in (level_db, *evidence.interval_db(100 - percent))
    )
    exceeded = measured_db is not None and measured_db > limit_db
    shown_percent, passes = round(float(percent), 12), 0 if level_db is None else evidence.passes.reaching(level_db)
    reason = doubt(shown_percent, exceeded, evidence)
    surely_exceeded = exceeded and low_db is not None and low_db >= limit_db  # the level lies above its lower bound
    if reason is None and high_db is not None and high_db > limit_db and not surely_exceeded:
        reason = straddled(percent == 100, high_db, passes, evidence)
    return JudgedPoint(
        epfd_db=limit_db,
        percent_not_exceeded=shown_percent,
        measured_epfd_db=measured_db,
        confidence_interval_db=(low_db, high_db),
        passes=passes,
        margin_db=None if measured_db is None else round(limit_db - measured_db, 3) + 0.0,
        verdict="inconclusive" if reason else "fail" if exceeded else "pass",
        reason=reason,
    )


def _judge_cost(cost: Cost, allowed: float, evidence: Evidence) -> JudgedPoint:
    """The margin is what every level could gain. The point is where that would take the percentage that costs most."""
    low, own, high = evidence.curves()
    if not own.bins.size:
        return _judge_point(0, Fraction(50), 0, evidence)
    margin_db = cost.gain_db(own, allowed)
    least_db, most_db = min(cost.gain_db(high, allowed), margin_db), max(cost.gain_db(low, allowed), margin_db)
    supported = 200 * SAMPLES_PER_POINT / min(evidence.distribution.samples, evidence.distinct_samples)
    rarest = max(supported, 100 - STAND_IN_FOR_100_PERCENT)
    telling = min(max(cost.telling_percent(own, margin_db), rarest), 90 * own.shares.sum())
    exceeded = exact(float(f"{telling:.2g}"))
    level_db, percent = evidence.distribution.level_exceeded_db(exceeded) or 0, float(100 - exceeded)
    reason = doubt(percent, margin_db < 0, evidence)
    if reason is None and least_db < 0 <= most_db:
        reason = "The criterion lies inside the 95 % confidence interval."
    limit_db = round(level_db + margin_db, 3)
    return JudgedPoint(
        epfd_db=limit_db,
        percent_not_exceeded=percent,
        measured_epfd_db=level_db,
        confidence_interval_db=(round(limit_db - most_db, 3), round(limit_db - least_db, 3)),
        passes=evidence.passes.reaching(level_db),
        margin_db=margin_db,
        verdict="inconclusive" if reason else "fail" if margin_db < 0 else "pass",
        reason=reason,
    )


def straddled(is_peak: bool, high_db: float, passes: int, evidence: Evidence) -> str:
    """Why a point whose interval holds its limit is not decided."""
    if is_peak:
        return f"No sample exceeds it, but {evidence.beyond_samples} {high_db:.2f} dB."
    behind = f"; passes behind the point: {passes}" if evidence.passes.tops.samples else ""  # a sum has none
    return f"The limit lies inside the 95 % confidence interval{behind}."


def doubt(percent: float, exceeded: bool, evidence: Evidence) -> str | None:
    """Why the run is too short or too coarse to support what it shows at this point, if it is."""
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


def _along_curve(limit: Limit, offset_db: float, evidence: Evidence) -> list[JudgedPoint]:
    """Where the lines between the points come closest to the run's CDF, and to each side of its confidence band."""
    levels_db, at_or_above = evidence.distribution.steps()
    samples, band = evidence.distribution.samples, evidence.band
    # A level stands for every percentage short of its share of the samples, and the limit is lowest at that end.
    curves = [(levels_db, 100 * (at_or_above - 1e-3) / samples)]
    if band is not None:
        supported = np.where(band.low_percent > 100 * SAMPLES_PER_POINT / samples, band.low_percent, 0)
        above_db = np.minimum(band.levels_db[1:], evidence.worst_pass_db or np.inf)
        curves += [(band.levels_db, supported * (1 - 1e-6)), (above_db, band.high_percent[:-1] * (1 - 1e-6))]
    points = []
    for its_levels_db, exceeded_percent in curves:
        limits_db = curve_db(limit, exceeded_percent)
        if np.isfinite(limits_db).any():
            worst = int(np.argmin(limits_db - its_levels_db))
            percent = 100 - Fraction(exceeded_percent[worst])
            points.append(_judge_point(round(float(limits_db[worst]), 3), percent, offset_db, evidence))
    return points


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
