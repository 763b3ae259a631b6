"""A short trial of one layout of cells. Every layout is tried at the same times, so differences are the layout's."""

from dataclasses import dataclass
from typing import Self

from core.engine.beams.simulation import Simulation
from core.engine.common.stretches import Stretch
from core.engine.runs import parts, worst_pass
from core.statistics.distributions import Distribution, level_db
from core.types import Document, Progress

PROBE_SAMPLES = 100_000
PROBE_PASSES = 150


@dataclass(frozen=True)
class Probe:
    distribution: Distribution
    worst_pass_db: float | None
    on_axis_db: float | None

    def document(self) -> Document:
        return {**vars(self), "distribution": self.distribution.document()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(**{**document, "distribution": Distribution.from_document(document["distribution"])})


def probe(simulation: Simulation, progress: Progress) -> Probe:
    """By the fast method and at the step of eq. (34), whatever the run will use."""
    trial = simulation.at_peak_traffic(simulation.timing.longest_step_s)
    (distribution,) = parts.run(trial, Stretch.whole(0, PROBE_SAMPLES), lambda done: progress(done / 2)).grouped(1)
    searches = [
        worst_pass.search(simulation, group, PROBE_PASSES, False, lambda _: progress(0.5))
        for group in range(worst_pass.group_count(simulation))
    ]
    on_axis = sum(search.on_axis_mean for search in searches) / len(searches)
    peaks_db = [level_db(max(search.worst.epfd for search in searches)), distribution.max_db]
    return Probe(distribution, max((db for db in peaks_db if db is not None), default=None), level_db(on_axis))
