"""Everything that is kept of a run's samples. Its size does not grow with the run's length."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.engine.common.events import EVENT_GAP_S, Event, with_events, with_peaks
from core.engine.common.links import LinkCounts
from core.engine.common.samples import Samples
from core.engine.common.viewing import Viewing
from core.engine.common.witnesses import Witnesses
from core.statistics.distributions import Distribution, Excursions
from core.types import Document, Ints


@dataclass
class Tally:
    blocks: dict[int, Distribution] = field(default_factory=dict)
    """The distribution in each block of time, by the block's middle step."""
    passes: Excursions = field(default_factory=Excursions)
    links: LinkCounts = field(default_factory=LinkCounts)
    events: list[Event] = field(default_factory=list)
    """Strongest first."""
    witnesses: Witnesses = field(default_factory=Witnesses)

    @property
    def samples(self) -> int:
        return sum(block.samples for block in self.blocks.values())

    def grouped(self, count: int, first: int = 0) -> list[Distribution]:
        """The run from step `first` in at most this many stretches of about equal length, each of whole blocks."""
        groups: dict[int, Distribution] = {}
        samples = self.samples
        for middle, block in sorted(self.blocks.items()):
            groups.setdefault((middle - first) * count // samples if count > 1 else 0, Distribution()).merge(block)
        return list(groups.values())

    def add(self, simulation: Viewing, block: int, samples: Samples, serving_before: Ints) -> None:
        self.blocks.setdefault(block, Distribution()).add(samples.epfd, samples.weights)
        self.passes.add(samples.window_peaks(max(1, round(EVENT_GAP_S / 2 / simulation.timing.step_s))))
        self.links.add(samples, None if samples.weights is None else samples.weights.astype(np.float64), serving_before)
        self.events = with_peaks(self.events, simulation, samples.peaks)

    def merge(self, simulation: Viewing, other: Self) -> None:
        """`other` follows this in time."""
        for middle, block in other.blocks.items():
            self.blocks.setdefault(middle, Distribution()).merge(block)
        self.passes.merge(other.passes)
        self.links.merge(other.links)
        self.witnesses.merge(other.witnesses)
        self.events = with_events(self.events, simulation, other.events)

    def document(self) -> Document:
        return {
            "blocks": [[middle, block.document()] for middle, block in self.blocks.items()],
            "passes": self.passes.document(),
            "links": self.links.document(),
            "events": [list(event) for event in self.events],
            "witnesses": self.witnesses.document(),
        }

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(
            {middle: Distribution.from_document(block) for middle, block in document["blocks"]},
            Excursions.from_document(document["passes"]),
            LinkCounts.from_document(document["links"]),
            [Event(*event) for event in document["events"]],
            Witnesses.from_document(document["witnesses"]),
        )
