"""Steps 4 and 5 of M.1319 §2.2: the ratios at each sample, on each hop and end to end.

They are kept upside down, as N/C, I/C and (N+I)/C, which add along a route and are worst when highest.
"""

import math
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.physics.units import from_db
from core.statistics.distributions import Distribution
from core.studies.common.sharing.runs import Batches, chunks
from core.studies.common.sharing.spread import LevelCounter, LevelSpread, Spread
from core.studies.mss_into_fixed.inputs.objectives import Objective
from core.studies.mss_into_fixed.simulation.links import RouteLinks, held_steps
from core.studies.mss_into_fixed.simulation.timing import MssModel
from core.studies.mss_into_fixed.simulation.worst_pass import worst_pass_i_n
from core.types import Bools, Document, Floats, Ints, Progress

RATIOS = ("c_n", "c_i", "c_ni")
ROUTE, AVAILABLE = "route", "available"
_LOOK_BACK = 20
"""In windows of `consecutive_s`: how far before a chunk to look for the state in which it starts."""


@dataclass
class RouteTally:
    """Distributions are named "<place>/<ratio>". A place is a hop's number, ROUTE or AVAILABLE."""

    i_n_sums: Floats
    samples: int = 0
    levels: defaultdict[str, Distribution] = field(default_factory=lambda: defaultdict(Distribution))
    spreads: defaultdict[str, LevelSpread] = field(default_factory=lambda: defaultdict(LevelSpread))
    """Of the distributions that are judged."""
    fdp: Spread = field(default_factory=Spread)
    """Of the hops' I/N, weighted as in the route's FDP."""
    worst_passes: list[float] = field(default_factory=list)
    """The I/N of each hop's. Only the run's first part has them."""

    def merge(self, later: Self) -> None:
        self.samples, self.i_n_sums = self.samples + later.samples, self.i_n_sums + later.i_n_sums
        self.worst_passes = self.worst_passes or later.worst_passes
        self.fdp.merge(later.fdp)
        for name, levels in later.levels.items():
            self.levels[name].merge(levels)
        for name, spread in later.spreads.items():
            self.spreads[name].merge(spread)

    def so_far(self) -> Self:
        """A copy of what is judged, to set beside the longer run."""
        levels = defaultdict(Distribution, {name: deepcopy(self.levels[name]) for name in self.spreads})
        return type(self)(self.i_n_sums, self.samples, levels, fdp=deepcopy(self.fdp))

    def document(self) -> Document:
        return {
            "i_n_sums": self.i_n_sums.tolist(),
            "samples": self.samples,
            "levels": {name: each.document() for name, each in self.levels.items()},
            "spreads": {name: each.document() for name, each in self.spreads.items()},
            "fdp": self.fdp.document(),
            "worst_passes": self.worst_passes,
        }

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(
            np.array(document["i_n_sums"]),
            document["samples"],
            defaultdict(Distribution, {x: Distribution.from_document(each) for x, each in document["levels"].items()}),
            defaultdict(LevelSpread, {x: LevelSpread.from_document(each) for x, each in document["spreads"].items()}),
            Spread.from_document(document["fdp"]),
            document["worst_passes"],
        )


def place_of(objective: Objective) -> str:
    return AVAILABLE if objective.time == "available" else ROUTE


def unavailable(bad: Bools, window: int) -> Bools:
    """From the start of `window` bad samples in a row to the start of as many good ones (Note 3)."""
    starts = np.flatnonzero(np.append(True, bad[1:] != bad[:-1]))
    lengths = np.diff(starts, append=len(bad))
    deciding = np.maximum.accumulate(np.where(lengths >= window, np.arange(len(starts)), -1))
    return np.repeat(bad[starts[deciding]] & (deciding >= 0), lengths)


def sample_route(model: MssModel, spec: Document, progress: Progress) -> RouteTally:
    """The route is built afresh, so that its tables of fades last no longer than the part."""
    route, clock = RouteLinks.of(model.scenario, spec["route"]), model.clocks[spec["route"]]
    rule, tally, sample_s = route.performance.unavailable, RouteTally(np.zeros(len(route.hops))), clock.step_s
    window = math.ceil(rule.consecutive_s / sample_s - 1e-9) if rule else 0
    batches = Batches.of(spec, clock.samples, max([model.timeline.stretch_s, *route.fade_steps_s]) / sample_s)
    judged = sorted({*map(place_of, route.performance.objectives)} or {ROUTE})
    counters = {f"{place}/{name}": LevelCounter(len(batches)) for place in judged for name in ("c_n", "c_ni")}
    fdp_weights, fdp_sums = route.fdp_weights(), np.zeros(len(batches))

    def add(place: int | str, noise: Floats, interference: Floats, batch: Ints) -> None:
        for name, ratios in zip(RATIOS, (noise, interference, noise + interference), strict=True):
            if counter := counters.get(f"{place}/{name}"):
                counter.add(batch, ratios)
            elif ratios.size:
                tally.levels[f"{place}/{name}"].add(ratios)

    for samples in chunks(spec, model.chunk(route.hops, sample_s), progress):
        steps, which = held_steps(samples, sample_s, model.step_s)
        weights, batch = np.bincount(which, minlength=len(steps)), batches.holding(samples)
        around = range(max(samples.start - _LOOK_BACK * window, 0), samples.stop + window)
        inside = slice(samples.start - around.start, samples.stop - around.start)
        route_noise, route_interference, route_i_n = np.zeros(len(around)), np.zeros(len(samples)), np.zeros(len(steps))
        for place, arrivals in enumerate(model.payload.arrivals(route.hops, steps, model.timeline)):
            hop = route.hops[place]
            i_n, noise = hop.listener.interference_to_noise(arrivals), hop.noise_to_carrier(around, sample_s)
            interference = noise[inside] * np.repeat(i_n, weights)
            add(place, noise[inside], interference, batch)
            tally.levels[f"{place}/i_n"].add(i_n, weights)
            tally.i_n_sums[place] += (i_n * weights).sum()
            route_noise += noise
            route_interference += interference
            route_i_n += fdp_weights[place] * i_n
        tally.samples += len(samples)
        fdp_sums += batches.sums(samples, np.repeat(route_i_n, weights))
        add(ROUTE, route_noise[inside], route_interference, batch)
        if rule:
            usable = ~unavailable(route_noise > from_db(-route.required_db(rule)), window)[inside]
            add(AVAILABLE, route_noise[inside][usable], route_interference[usable], batch[usable])
    for name, counter in counters.items():
        tally.levels[name], tally.spreads[name] = counter.distribution(), counter.spread()
    tally.fdp = Spread.of(fdp_sums[:, None], batches.sizes())
    if spec["first"] == 0:
        tally.worst_passes = [worst_pass_i_n(model.payload, model.moving, hop) for hop in route.hops]
    return tally
