"""A short trial of one layout of cells. Every layout is tried on the same tiles, so differences are the layout's."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from core.engine.lifetime.lives import Life
from core.engine.lifetime.proposal import Draw, draw
from core.engine.lifetime.sampling import batches, tally_of, tile_peaks
from core.engine.lifetime.tuning import first_proposal
from core.statistics.distributions import Distribution, level_db
from core.types import Document, Progress


@dataclass(frozen=True)
class Probe:
    distribution: Distribution
    worst_pass_db: float | None
    ceiling_db: float | None
    """What any history of held links could give; without those, the worst pass."""
    on_axis_db: float | None
    """The mean peak of the passes nearest the beam's axis: a steady measure of the tail."""

    def document(self) -> Document:
        return {**vars(self), "distribution": self.distribution.document()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(**{**document, "distribution": Distribution.from_document(document["distribution"])})


def probe_effort(life: Life) -> int:
    return 500 if life.has_long_tiles else 2500


@lru_cache(maxsize=1)
def probe_draw(life: Life) -> Draw:
    return draw(life, first_proposal(life), probe_effort(life), (2,))


def probe(life: Life, drawn: Draw, progress: Progress) -> Probe:
    found = list(batches(life, drawn.steps, life.start(), progress))
    tally, peaks = (
        tally_of(life, drawn, found, True, brief=True),
        np.concatenate([tile_peaks(life, samples) for _, samples in found]),
    )
    on_axis, ceiling = peaks[drawn.sources == 1], max([peaks.max(), *(event.epfd for event in tally.ceilings)])
    return Probe(
        tally.sums.distribution(), tally.peaks.max_db, level_db(ceiling), level_db(on_axis.sum() / max(len(on_axis), 1))
    )
