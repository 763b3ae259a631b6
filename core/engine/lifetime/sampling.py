"""Simulates the tiles of a draw, and keeps what a result needs of them. Its size does not grow with their number."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.engine.common.events import Event, with_events, with_peaks
from core.engine.common.links import LinkCounts
from core.engine.common.samples import Samples, TileEngine
from core.engine.common.witnesses import Witnesses
from core.engine.lifetime.lives import Life
from core.engine.lifetime.proposal import GROUPS, Draw
from core.statistics.distributions import Distribution, binned_db
from core.statistics.weighted import WeightedSums, added
from core.types import Document, Floats, Ints, Progress

_STEPS_AT_ONCE, _CPU_AT_ONCE_S = 2**17, 0.2
_CEILINGS_A_SOURCE = 100
"""In one draw. A ceiling varies smoothly with the geometry, and needs fewer samples than the epfd."""


@dataclass
class LifeTally:
    sums: WeightedSums = field(default_factory=WeightedSums)
    links: LinkCounts = field(default_factory=LinkCounts)
    peaks: Distribution = field(default_factory=Distribution)
    """Of each tile, unweighted."""
    events: list[Event] = field(default_factory=list)
    ceilings: list[Event] = field(default_factory=list)
    """Like `events`, with the strongest links that any history could leave."""
    effort: float = 0.0
    witnesses: Witnesses = field(default_factory=Witnesses)

    def merge(self, life: Life, other: Self) -> None:
        self.sums.merge(other.sums)
        self.links.merge(other.links)
        self.peaks.merge(other.peaks)
        self.witnesses.merge(other.witnesses)
        self.effort += other.effort
        self.merge_events(life, other)

    def merge_events(self, life: Life, other: Self) -> None:
        self.events = with_events(self.events, life.viewing, other.events)
        self.ceilings = with_events(self.ceilings, life.viewing, other.ceilings)

    def document(self) -> Document:
        tables = {name: getattr(self, name).document() for name in ("sums", "links", "peaks", "witnesses")}
        return {**tables, "events": self.events, "ceilings": self.ceilings, "effort": self.effort}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(
            WeightedSums.from_document(document["sums"]),
            LinkCounts.from_document(document["links"]),
            Distribution.from_document(document["peaks"]),
            [Event(*event) for event in document["events"]],
            [Event(*event) for event in document["ceilings"]],
            document["effort"],
            Witnesses.from_document(document["witnesses"]),
        )


def batches(life: Life, steps: Ints, engine: TileEngine, progress: Progress) -> Iterator[tuple[slice, Samples]]:
    """The tiles that hold these steps, some at a time."""
    firsts = steps // life.tile_steps * life.tile_steps
    count = max(1, min(_STEPS_AT_ONCE // life.tile_steps, int(_CPU_AT_ONCE_S / life.tile_cpu_s)))
    for start in range(0, len(firsts), count):
        some = slice(start, start + count)
        yield some, engine.tiles(firsts[some], life.tile_steps, life.links_from(firsts[some]))
        progress(min(some.stop / len(firsts), 1))


def by_dish(found: Iterable[tuple[slice, Samples]]) -> list[list[tuple[slice, Samples]]]:
    """The batches of the engine's own victim, then those of each other."""
    rows = [[(some, each) for each in (samples, *samples.others)] for some, samples in found]
    return [list(column) for column in zip(*rows, strict=True)]


def by_tile(life: Life, found: Iterable[tuple[slice, Samples]]) -> Floats:
    return np.concatenate([samples.epfd for _, samples in found]).reshape(-1, life.tile_steps)


def tile_peaks(life: Life, samples: Samples) -> Floats:
    peaks: Floats = samples.epfd.reshape(-1, life.tile_steps).max(axis=1)
    return peaks


def tally_of(
    life: Life, drawn: Draw, found: Iterable[tuple[slice, Samples]], for_peaks: bool, brief: bool = False
) -> LifeTally:
    """A `brief` one is enough for a margin: it has no links or witnesses."""
    tally, first_bin, counts, steps = LifeTally(effort=drawn.effort), 0, np.zeros((GROUPS, 0)), life.tile_steps
    for some, samples in found:
        weights, groups = np.repeat(drawn.weights[some] / steps, steps), np.repeat(drawn.groups[some], steps)
        tally.peaks.add(tile_peaks(life, samples))  # this also refuses what is not finite
        if (heard := samples.epfd > 0).any():
            bins = binned_db(samples.epfd[heard])
            lowest, width = int(bins.min()), int(np.ptp(bins)) + 1
            table = np.bincount(groups[heard] * width + (bins - lowest), weights[heard], GROUPS * width)
            first_bin, counts = added(
                first_bin, counts, lowest, table.reshape(GROUPS, width).astype(np.float64, copy=False)
            )
        if not brief:
            changes = weights * (steps / max(steps - 1, 1))
            changes[::steps] = 0  # what comes before a tile is another tile
            tally.links.add(samples, weights, samples.serving[0], changes)
            every_step = (drawn.steps[some] // steps * steps)[:, None] + np.arange(steps)
            tally.witnesses.add(every_step.ravel(), samples.epfd, weights)
        tally.events = with_peaks(tally.events, life.viewing, samples.peaks)
    if for_peaks and life.has_history:
        by_source = [drawn.steps[drawn.sources == source] for source in (*range(1, drawn.densities.shape[1]), 0)]
        some_of_each = np.concatenate([each[:: len(each) // _CEILINGS_A_SOURCE + 1] for each in by_source])
        tally.ceilings = with_peaks([], life.viewing, life.ceilings(some_of_each))
    weights = np.bincount(drawn.groups, drawn.weights, GROUPS).astype(np.float64)
    tally.sums = WeightedSums.of_groups(weights, first_bin, counts)
    return tally
