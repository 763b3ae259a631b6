"""How far a route's FDP and levels may be from those of the whole life (M.1319 §2.2, step 6)."""

import math
from fractions import Fraction

import numpy as np

from core.physics.units import from_db, to_db
from core.statistics.distributions import BINS_PER_DB, binned_db
from core.studies.common.sharing.facts import Bounds
from core.studies.common.sharing.runs import Clock
from core.studies.common.sharing.spread import Spread, share_interval
from core.studies.mss_into_fixed.simulation.links import RouteLinks
from core.studies.mss_into_fixed.simulation.sampling import RouteTally
from core.studies.mss_into_fixed.simulation.timing import MssModel, is_whole
from core.types import Floats, Ints

_NEAR = 0.1
_AT_ONCE = 2
"""The pass that is imagined for a level has so many satellites in the beam."""


def unevenness(clock: Clock, cycle_s: float | None) -> tuple[float, float]:
    """Factors that bound a mean over a cycle, from a run that covers a part of it once more than the rest."""
    if cycle_s is None:
        return 1, 1
    cycles = math.floor((clock.duration_s + clock.step_s) / cycle_s)
    if cycles and clock.duration_s - cycles * cycle_s <= clock.step_s:
        return 1, 1
    covered = clock.duration_s / cycle_s
    return covered / (cycles + 1), covered / cycles if cycles else math.inf


def fdp_interval_percent(
    model: MssModel, clock: Clock, sums: Spread, quantity: int, worst_i_n: float, confidence: float
) -> Bounds:
    """From the sums of I/N by batch. The stretch that is imagined spends all its time at `worst_i_n`."""
    unseen = None if model.timeline.unbroken else worst_i_n * model.timeline.stretch_s / clock.step_s
    low, high = sums.percent_interval(unseen, confidence, quantity)
    less, more = unevenness(clock, model.cycle_s)
    return low * less, high * more if more < math.inf else None


class RouteIntervals:
    """Levels are upside down, as in a tally, except where a name says `ratio`."""

    def __init__(self, model: MssModel, route: RouteLinks, clock: Clock, tally: RouteTally) -> None:
        self.model, self.route, self.clock, self.tally = model, route, clock, tally
        self.stretch_samples = model.timeline.stretch_s / clock.step_s
        self.unmet_i_n = np.array([self._unmet_i_n(place) for place in range(len(route.hops))])
        self.fdp_weights = route.fdp_weights()
        self.fade_samples = max(route.fade_steps_s, default=0) / clock.step_s
        self.misses_fades = max(route.records_s, default=0) > clock.duration_s + clock.step_s

    def _unmet_i_n(self, place: int) -> float:
        """The pass that the run may have missed on this hop: the worst that the orbits allow, if it met none like that.

        Each stretch that came near that one shows more of the top of the beam, and leaves less to imagine.
        """
        levels, worst = self.tally.levels[f"{place}/i_n"], self.tally.worst_passes[place]
        near = levels.count_above(binned_db(np.array([worst * _NEAR])))[0]
        highest = 0 if levels.max_db is None else from_db(levels.max_db)
        return max(highest, worst / (1 + float(near) / self.stretch_samples))

    def fdp_percent(self, confidence: float) -> Bounds:
        unmet = float((self.fdp_weights * self.unmet_i_n).sum())
        return fdp_interval_percent(self.model, self.clock, self.tally.fdp, 0, unmet, confidence)

    def ratio_db(self, name: str, percent: Fraction, confidence: float) -> Bounds:
        """For the ratio that is reached for all but this percentage of the time."""
        found = self.tally.spreads[name]
        bins = np.arange(found.first_bin, found.bins[-1] + self._ceiling_rise_bins() + 1)
        surely, perhaps = (np.flatnonzero(x > float(percent) / 100) for x in self._shares(name, bins, confidence))
        best_db, worst_db = (
            -float(bins[above[-1]] + 1) / BINS_PER_DB if above.size else None for above in (surely, perhaps)
        )
        return None if perhaps[-1] == len(bins) - 1 else worst_db, best_db

    def is_decided(self, name: str, percent: Fraction, required_db: float, confidence: float) -> bool:
        (low,), (high,) = self._shares(name, np.array([math.floor(1e-6 - required_db * BINS_PER_DB)]), confidence)
        return not low <= float(percent) / 100 < high

    def _shares(self, name: str, bins: Ints, confidence: float) -> tuple[Floats, Floats]:
        """Of the time above each bin."""
        route = self.route
        known = len(route.records_s) == len(route.fade_steps_s) and len(set(route.records_s)) <= 1
        low, high = (self._with_known_fades if known else self._with_sampled_fades)(name, bins, confidence)
        records = [unevenness(self.clock, record_s) for record_s in route.records_s] or [(1, 1)]
        less, more = unevenness(self.clock, None if name == _alone(name) else self.model.cycle_s)
        less, more = less * min(each for each, _ in records), more * max(each for _, each in records)
        return low * less, high * more if more < math.inf else np.ones_like(high)

    def _with_known_fades(self, name: str, bins: Ints, confidence: float) -> tuple[Floats, Floats]:
        """With no fades, or records of one length, C/N is known. Only the time that interference adds is a sample."""
        spread, cycle_s = self.tally.spreads[name].at(bins), self.model.cycle_s
        in_step = cycle_s is None or all(is_whole(record_s, cycle_s) for record_s in self.route.records_s)
        if name == _alone(name) or (self.model.timeline.unbroken and in_step):
            return spread.means, spread.means
        least, most = (self._faded(name, bins - rise) for rise in (0, self._ceiling_rise_bins()))
        added, one_stretch = np.maximum(spread.means - least, 0), self.stretch_samples / spread.size
        variances = np.minimum(spread.variances(confidence), added * one_stretch)
        low, high = share_interval(added, variances, one_stretch, confidence)
        return least + low, np.minimum(least + high, np.maximum(most, spread.means))

    def _with_sampled_fades(self, name: str, bins: Ints, confidence: float) -> tuple[Floats, Floats]:
        """Fades vary at least as independent draws would. What is imagined is one fade, or one stretch under a pass."""
        spread, records = self.tally.spreads[name].at(bins), bool(self.route.records_s)
        variances = spread.means * (1 - spread.means) * self.fade_samples / spread.size
        unseen = np.full(len(bins), self.fade_samples)
        if drawn_times := not self.model.timeline.unbroken and name != _alone(name):
            faded = self._faded(name, bins - _rise_bins(_AT_ONCE * self.unmet_i_n.max()))
            unseen = np.maximum(unseen, (faded > 0 if records else faded) * self.stretch_samples)
        if drawn_times or records:
            variances = np.maximum(variances, spread.variances(confidence))
        return share_interval(spread.means, variances, unseen / spread.size, confidence)

    def _faded(self, name: str, bins: Ints) -> Floats:
        """The share of the time above each bin through fading alone."""
        return self.tally.spreads[_alone(name)].at(bins).means

    def _ceiling_rise_bins(self) -> int:
        """With every satellite at its worst."""
        at_once = max(len(self.model.payload.orbits), _AT_ONCE)
        return _rise_bins(at_once * max(*self.tally.worst_passes, *self.unmet_i_n))


def _alone(name: str) -> str:
    return f"{name.partition('/')[0]}/c_n"


def _rise_bins(i_n: float) -> int:
    return math.ceil(BINS_PER_DB * to_db(1 + i_n))
