"""A few instants that stand for all those above any level, so that they can be looked at again afterwards.

This is priority sampling: an instant's priority is its weight over a uniform draw. One is dropped once enough stronger
ones have a higher priority, so that the number kept grows only as the logarithm of the number seen.
"""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.engine.common import draws
from core.packing import pack, unpack
from core.statistics.distributions import BINS_PER_DB, binned_db
from core.types import Document, Floats, Ints

WITNESSES = 100
_THINNED_TO, _KEPT_WHOLE = 1500, 20
"""A batch is thinned evenly, bar the samples above the strongest few of those that the thinning leaves."""


@dataclass
class Witnesses:
    rows: Ints = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    """Each is a step, and the bins of its level and of its weight. The highest priority comes first."""

    def add(self, steps: Ints, epfd: Floats, weights: Floats | None) -> None:
        stride = len(epfd) // _THINNED_TO | 1
        cut = np.sort(epfd[::stride])[-_KEPT_WHOLE:][0]
        thinned = np.arange(0, len(epfd), stride)
        strong, weak = np.flatnonzero(epfd > cut), thinned[(epfd[::stride] <= cut) & (epfd[::stride] > 0)]
        kept = np.append(strong, weak)
        shares = np.repeat([1.0, stride], [len(strong), len(weak)]) * (1 if weights is None else weights[kept])
        self.merge(type(self)(np.column_stack([steps[kept], binned_db(epfd[kept]), binned_db(shares)])))

    def merge(self, other: Self) -> None:
        rows = np.concatenate([self.rows, other.rows])
        rows = rows[np.argsort(-_priorities(rows), kind="stable")]
        kept, first = np.ones(len(rows), bool), WITNESSES + 1
        while first < len(rows):
            bar = np.partition(rows[:first, 1], -WITNESSES - 1)[-WITNESSES - 1]
            kept[first : 2 * first], first = rows[first : 2 * first, 1] > bar, 2 * first
        self.rows = rows[kept]

    def reaching(self, level_db: float) -> tuple[Ints, Floats]:
        """Steps at or above this level, and the weight that each stands for."""
        rows = self.rows[self.rows[:, 1] >= round(level_db * BINS_PER_DB)][: WITNESSES + 1]
        least = _priorities(rows[WITNESSES:]).max(initial=0)
        return rows[:WITNESSES, 0], np.maximum(_weights(rows[:WITNESSES]), least)

    def document(self) -> Document:
        return {"rows": pack(self.rows.T.ravel())}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(unpack(document["rows"]).reshape(3, -1).T)


def _weights(rows: Ints) -> Floats:
    return np.power(10.0, rows[:, 2] / (10 * BINS_PER_DB))


def _priorities(rows: Ints) -> Floats:
    zero = np.zeros(1, np.uint64)
    priorities: Floats = _weights(rows) / (1 - draws.draw(zero, rows[:, 0].astype(np.uint64), zero, zero))
    return priorities
