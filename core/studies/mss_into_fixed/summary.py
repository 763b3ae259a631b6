"""A route's result, from its tallies."""

import math

from core.limits.verdicts import worst_margin_db
from core.physics.units import to_db
from core.statistics.distributions import Distribution, exact
from core.studies.common.sharing.facts import Bounds
from core.studies.common.sharing.spread import SHOWN
from core.studies.mss_into_fixed.fading.convolution import convolved, fdp_at_margin_percent
from core.studies.mss_into_fixed.intervals import RouteIntervals
from core.studies.mss_into_fixed.judging import VERDICTS, change_db, judge_fdp, judge_objective, ratio_db
from core.studies.mss_into_fixed.result import HopResult, RatioCdf, RatioCdfs, RatioPercentile, RouteResult, Settling
from core.studies.mss_into_fixed.simulation.links import HopLink
from core.studies.mss_into_fixed.simulation.sampling import AVAILABLE, RATIOS, ROUTE, RouteTally
from core.studies.mss_into_fixed.simulation.timing import MssModel

PERCENTS = (50, 20, 10, 1, 0.1, 0.01, 0.001)
_HOP_STRIDE = 5
_NEGLIGIBLE_FDP_PERCENT = 0.1


class RouteSummary:
    def __init__(self, model: MssModel, index: int, whole: RouteTally, half: RouteTally) -> None:
        self.route, self.whole, self.clock = model.routes[index], whole, model.clock_of(index, whole.samples)
        self.model, performance, doubts = model, self.route.performance, model.doubts(self.clock.duration_s)
        intervals = RouteIntervals(model, self.route, self.clock, whole)
        self.objectives = [
            judge_objective(objective, self.route.required_db(objective), intervals, half, doubts)
            for objective in performance.objectives
        ]
        self.threshold_db = min((objective.required_c_ni_db for objective in self.objectives), default=None)
        self.fdp_percent, self.fdp_interval = 100 * float(whole.fdp.means[0]), intervals.fdp_percent(SHOWN)
        self.fdp_outcome, self.fdp_reason = judge_fdp(performance.max_fdp_percent, self.fdp_percent, intervals, doubts)
        self.settling = self._settling(intervals, half, doubts)
        outcomes = {self.fdp_outcome, *(objective.outcome for objective in self.objectives)}
        self.outcome = next(outcome for outcome in VERDICTS if outcome in outcomes)
        self.wants_more_time = not doubts and (not self.settling.settled or self.outcome == "undecided")

    def _settling(self, intervals: RouteIntervals, half: RouteTally, doubts: list[str]) -> Settling:
        levels = [(x.c_ni_db, x.c_ni_interval_db, x.change_db) for x in self.objectives]
        if not levels:
            name = f"{ROUTE}/c_ni"
            found = ratio_db(self.whole.levels[name], exact(1)), intervals.ratio_db(name, exact(1), SHOWN)
            levels = [(*found, change_db(name, 1, self.whole, half))]
        reaches_db = [_reach_db(level_db, bounds) for level_db, bounds, _ in levels if level_db is not None]
        low, high = self.fdp_interval
        if high is None or high > _NEGLIGIBLE_FDP_PERCENT:
            in_db = to_db(low) if low else None, to_db(high) if high else None
            reaches_db.append(_reach_db(to_db(self.fdp_percent), in_db) if self.fdp_percent else math.inf)
        widest_db = round(max(reaches_db, default=0), 3)
        return Settling(
            settled=not doubts and widest_db <= self.model.scenario.run.tolerance_db,
            uncertainty_db=widest_db if widest_db < math.inf else None,
            level_change_db=max(abs(change or 0) for _, _, change in levels),
            first_half_fdp_percent=100 * float(half.fdp.means[0]),
        )

    def result(self) -> RouteResult:
        performance, available = self.route.performance, self.whole.levels[f"{AVAILABLE}/c_n"].samples
        limit_percent = performance.max_fdp_percent
        fdp_margin_db = to_db(limit_percent) - to_db(self.fdp_percent) if limit_percent and self.fdp_percent else None
        return RouteResult(
            name=self.route.name,
            verdict=VERDICTS[self.outcome],
            outcome=self.outcome,
            worst_margin_db=worst_margin_db([fdp_margin_db, *(each.margin_db for each in self.objectives)]),
            fdp_percent=self.fdp_percent,
            fdp_interval_percent=self.fdp_interval,
            max_fdp_percent=limit_percent,
            fdp_margin_db=fdp_margin_db,
            fdp_verdict=VERDICTS[self.fdp_outcome],
            fdp_reason=self.fdp_reason,
            objectives=self.objectives,
            end_to_end=RatioCdfs(**self._cdfs(ROUTE, 1)),
            unavailable_percent=100 * (1 - available / self.whole.samples) if performance.unavailable else None,
            available_time=RatioCdfs(**self._cdfs(AVAILABLE, 1)) if performance.unavailable else None,
            hops=[self._hop(place, hop) for place, hop in enumerate(self.route.hops)],
            settling=self.settling,
            run=self.clock.sampling(self.model.timeline),
        )

    def _cdfs(self, place: int | str, stride: int) -> dict[str, RatioCdf]:
        return {name: ratio_cdf(self.whole.levels[f"{place}/{name}"], stride) for name in RATIOS}

    def _hop(self, place: int, hop: HopLink) -> HopResult:
        span, i_n, threshold_db = hop.listener.span, self.whole.levels[f"{place}/i_n"], self.threshold_db
        at_margin = None if threshold_db is None else fdp_at_margin_percent(i_n, hop.curve, hop.c_n_db - threshold_db)
        return HopResult(
            **self._cdfs(place, _HOP_STRIDE),
            name=hop.given.name,
            latitude_deg=span.latitude_deg,
            longitude_deg=span.longitude_deg,
            length_km=span.length_km,
            azimuth_deg=span.azimuth_deg,
            elevation_deg=span.elevation_deg,
            frequency_ghz=hop.radio.frequency_ghz,
            path_loss_db=hop.path_loss_db,
            carrier_dbw=hop.carrier_dbw,
            noise_dbw=hop.radio.total_noise_dbw,
            unfaded_c_n_db=hop.c_n_db,
            occurrence_percent=hop.occurrence_percent,
            max_i_n_db=i_n.max_db,
            fdp_percent=100 * self.whole.i_n_sums[place] / self.whole.samples,
            fdp_at_margin_percent=at_margin,
            convolved_c_ni=ratio_cdf(convolved(i_n, hop.curve, hop.c_n_db), _HOP_STRIDE),
        )


def ratio_cdf(inverse: Distribution, stride: int) -> RatioCdf:
    """At every `stride` tenths of a decibel, with the ratio rising."""
    levels_db, percents = inverse.cdf()
    kept = [i for i, db in enumerate(levels_db) if round(10 * db) % stride == 0 or i in (0, len(levels_db) - 1)]
    return RatioCdf(
        ratio_db=[-levels_db[i] for i in reversed(kept)],
        percent_below=[percents[i] for i in reversed(kept)],
        percentiles=[RatioPercentile(percent_below=p, ratio_db=ratio_db(inverse, exact(p))) for p in PERCENTS],
    )


def _reach_db(level_db: float, bounds: Bounds) -> float:
    return max(math.inf if end is None else abs(end - level_db) for end in bounds)
