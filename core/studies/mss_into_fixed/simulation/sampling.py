"""Steps 4 and 5 of M.1319 §2.2: the ratios at each sample, on each hop and end to end.

They are kept upside down, as N/C, I/C and (N+I)/C, which add along a route and are worst when highest.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.physics.units import from_db
from core.statistics.distributions import Distribution
from core.studies.common.sharing.runs import chunks
from core.studies.mss_into_fixed.simulation.links import RouteLinks, held_steps
from core.studies.mss_into_fixed.simulation.timing import MssModel
from core.types import Bools, Document, Floats, Progress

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

    def add(self, place: int | str, noise: Floats, interference: Floats) -> None:
        for name, ratios in zip(RATIOS, (noise, interference, noise + interference), strict=True):
            if ratios.size:
                self.levels[f"{place}/{name}"].add(ratios)

    def merge(self, later: Self, only: tuple[str, ...] = ("",)) -> None:
        """`only` lists how the names to take may start."""
        self.samples, self.i_n_sums = self.samples + later.samples, self.i_n_sums + later.i_n_sums
        for name, levels in later.levels.items():
            if name.startswith(only):
                self.levels[name].merge(levels)

    def document(self) -> Document:
        levels = {name: each.document() for name, each in self.levels.items()}
        return {"i_n_sums": self.i_n_sums.tolist(), "samples": self.samples, "levels": levels}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        levels = {name: Distribution.from_document(each) for name, each in document["levels"].items()}
        return cls(np.array(document["i_n_sums"]), document["samples"], defaultdict(Distribution, levels))


def unavailable(bad: Bools, window: int) -> Bools:
    """From the start of `window` bad samples in a row to the start of as many good ones (Note 3)."""
    starts = np.flatnonzero(np.append(True, bad[1:] != bad[:-1]))
    lengths = np.diff(starts, append=len(bad))
    deciding = np.maximum.accumulate(np.where(lengths >= window, np.arange(len(starts)), -1))
    return np.repeat(bad[starts[deciding]] & (deciding >= 0), lengths)


def sample_route(model: MssModel, spec: Document, progress: Progress) -> RouteTally:
    """The route is built afresh, so that its tables of fades last no longer than the part."""
    route, sample_s = RouteLinks.of(model.scenario, spec["route"]), model.clocks[spec["route"]].step_s
    rule, tally = route.performance.unavailable, RouteTally(np.zeros(len(route.hops)))
    window = math.ceil(rule.consecutive_s / sample_s - 1e-9) if rule else 0
    for samples in chunks(spec, model.chunk(route.hops, sample_s), progress):
        steps, which = held_steps(samples, sample_s, model.step_s)
        weights = np.bincount(which, minlength=len(steps))
        around = range(max(samples.start - _LOOK_BACK * window, 0), samples.stop + window)
        inside = slice(samples.start - around.start, samples.stop - around.start)
        route_noise, route_interference = np.zeros(len(around)), np.zeros(len(samples))
        for place, arrivals in enumerate(model.payload.arrivals(route.hops, steps, model.step_s)):
            hop = route.hops[place]
            i_n, noise = hop.listener.interference_to_noise(arrivals), hop.noise_to_carrier(around, sample_s)
            interference = noise[inside] * np.repeat(i_n, weights)
            tally.add(place, noise[inside], interference)
            tally.levels[f"{place}/i_n"].add(i_n, weights)
            tally.i_n_sums[place] += (i_n * weights).sum()
            route_noise += noise
            route_interference += interference
        tally.samples += len(samples)
        tally.add(ROUTE, route_noise[inside], route_interference)
        if rule:
            usable = ~unavailable(route_noise > from_db(-route.required_db(rule)), window)[inside]
            tally.add(AVAILABLE, route_noise[inside][usable], route_interference[usable])
    return tally
