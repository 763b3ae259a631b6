"""A route's result, from its tallies."""

import numpy as np

from core.limits.verdicts import worst_margin_db
from core.physics.units import from_db, to_db
from core.statistics.distributions import Distribution, exact
from core.studies.mss_into_fixed.fading.convolution import convolved, fdp_at_margin_percent
from core.studies.mss_into_fixed.judging import VERDICTS, change_db, judge_fdp, judge_objective, ratio_db
from core.studies.mss_into_fixed.result import HopResult, RatioCdf, RatioCdfs, RatioPercentile, RouteResult, Settling
from core.studies.mss_into_fixed.simulation.links import HopLink, RouteLinks
from core.studies.mss_into_fixed.simulation.sampling import AVAILABLE, RATIOS, ROUTE, RouteTally
from core.studies.mss_into_fixed.simulation.timing import MssModel
from core.types import Floats

PERCENTS = (50, 20, 10, 1, 0.1, 0.01, 0.001)
_HOP_STRIDE = 5
_DEEP_FADE_DB = 30
_NEGLIGIBLE_FDP_PERCENT = 0.1


class RouteSummary:
    def __init__(self, model: MssModel, index: int, whole: RouteTally, half: RouteTally) -> None:
        self.route, self.whole, self.clock = model.routes[index], whole, model.clock_of(index, whole.samples)
        performance, doubts = self.route.performance, model.doubts(self.clock.duration_s)
        held = max(model.independent_s(self.route) / self.clock.step_s, 1)
        self.objectives = [
            judge_objective(objective, self.route.required_db(objective), whole, half, held, doubts)
            for objective in performance.objectives
        ]
        self.threshold_db = min((objective.required_c_ni_db for objective in self.objectives), default=None)
        weights = _outage_weights(self.route, self.threshold_db)
        self.fdp_percent, half_percent = (100 * float(weights @ each.i_n_sums) / each.samples for each in (whole, half))
        self.fdp_outcome = judge_fdp(performance.max_fdp_percent, self.fdp_percent, half_percent, doubts)
        changes_db = [each.change_db for each in self.objectives] or [change_db(f"{ROUTE}/c_ni", 1, whole, half)]
        moved_db, tolerance_db = max(abs(change or 0) for change in changes_db), model.scenario.run.tolerance_db
        least, most = sorted((self.fdp_percent, half_percent))
        steady = most <= max(least * from_db(tolerance_db), _NEGLIGIBLE_FDP_PERCENT)
        settled = round(moved_db, 3) <= tolerance_db and steady
        self.settling = Settling(settled=settled, level_change_db=moved_db, first_half_fdp_percent=half_percent)
        outcomes = {self.fdp_outcome, *(objective.outcome for objective in self.objectives)}
        self.outcome = next(outcome for outcome in VERDICTS if outcome in outcomes)
        self.wants_more_time = not settled or (self.outcome == "undecided" and not doubts)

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
            max_fdp_percent=limit_percent,
            fdp_margin_db=fdp_margin_db,
            fdp_verdict=VERDICTS[self.fdp_outcome],
            objectives=self.objectives,
            end_to_end=RatioCdfs(**self._cdfs(ROUTE, 1)),
            unavailable_percent=100 * (1 - available / self.whole.samples) if performance.unavailable else None,
            available_time=RatioCdfs(**self._cdfs(AVAILABLE, 1)) if performance.unavailable else None,
            hops=[self._hop(place, hop) for place, hop in enumerate(self.route.hops)],
            settling=self.settling,
            run=self.clock.sampling(),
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


def _outage_weights(route: RouteLinks, threshold_db: float | None) -> Floats:
    """Each hop's share of the route's outage without interference; equal shares if there is none."""
    if threshold_db is None:
        threshold_db = min(hop.c_n_db for hop in route.hops) - _DEEP_FADE_DB
    outages = np.array([hop.curve.percent_exceeded(np.array(hop.c_n_db - threshold_db)) for hop in route.hops])
    weights: Floats = outages / outages.sum() if outages.any() else np.full(len(outages), 1 / len(outages))
    return weights
