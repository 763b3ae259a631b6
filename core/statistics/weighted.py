"""The distribution of a level from samples of unequal weight, and how far it can be trusted.

The samples come in groups that are independent and alike, so the scatter between groups gives the variance.
"""

import base64
import zlib
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Self

import numpy as np

from core.statistics.confidence import CONFIDENCE, Band
from core.statistics.distributions import BINS_PER_DB, Distribution
from core.types import Document, Floats

_WHOLE = 10**14
"""The count that stands for all the time, in a `Distribution`."""
_STORED_TO = 1e-6
"""Sums are stored in single precision."""


@dataclass
class WeightedSums:
    """With Y a group's weight above a level and W its whole weight: by bin, what that bin adds to ΣY, ΣY² and ΣYW."""

    weight: float = 0.0
    squared_weight: float = 0.0
    first_bin: int = 0
    sums: Floats = field(default_factory=lambda: np.zeros((3, 0)))

    @classmethod
    def of_groups(cls, weights: Floats, first_bin: int, counts: Floats) -> Self:
        """`counts` is by group and bin. `weights` also has each group's samples with no signal."""
        above = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
        sums = [
            counts.sum(axis=0),
            (counts * (2 * above - counts)).sum(axis=0),
            (weights[:, None] * counts).sum(axis=0),
        ]
        return cls(float(weights.sum()), float((weights**2).sum()), first_bin, np.array(sums))

    def merge(self, other: Self) -> None:
        self.weight += other.weight
        self.squared_weight += other.squared_weight
        if other.sums.size:
            self.first_bin, self.sums = added(self.first_bin, self.sums, other.first_bin, other.sums)

    def distribution(self) -> Distribution:
        """Every bin that holds a sample keeps a count, however light it is."""
        shares = self.sums[0] / max(self.weight, self.sums[0].sum(), 1e-300)
        counts = np.ceil(_WHOLE * shares).astype(np.int64)
        everywhere = counts.sum() > (1 - _STORED_TO) * _WHOLE
        return Distribution(int(counts.sum()) if everywhere else _WHOLE, self.first_bin, counts)

    def band(self, top_db: float, confidence: float = CONFIDENCE) -> Band:
        """No level is thought to exceed `top_db`.

        The time above a level is taken as a count of like events, as many as give its variance, with Jeffreys'
        interval for a Poisson count. That leans upwards where events are few. Above the strongest sample it allows
        for events as heavy as the last that were seen.
        """
        above, squares, crossed = np.cumsum(self.sums[:, ::-1], axis=1)[:, ::-1]
        share = above / self.weight
        scatter = np.maximum(squares - 2 * share * crossed + share**2 * self.squared_weight, _STORED_TO**2 * above**2)
        event, tail = scatter / above / self.weight, (1 - confidence) / 2
        bins = np.arange(self.first_bin - 1, max(round(top_db * BINS_PER_DB), self.first_bin + len(share) - 1) + 1)
        beyond = len(bins) - len(share)
        count, event = np.append(share / event, np.zeros(beyond)), np.append(event, np.full(beyond, event[-1]))
        low, high = (event * _gamma_quantile(count + 0.5, each) for each in (tail, 1 - tail))
        low[len(share) :], high[-1] = 0, 0
        low, high = np.minimum.accumulate(np.minimum(low, 1)), np.maximum.accumulate(np.minimum(high, 1)[::-1])[::-1]
        return Band(bins / BINS_PER_DB, 100 * low, 100 * high)

    def document(self) -> Document:
        planes = self.sums.astype("<f4").view(np.uint8).reshape(-1, 4).T
        return {**vars(self), "sums": base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(document["sums"])), np.uint8).reshape(4, -1)
        return cls(**{**document, "sums": planes.T.copy().view("<f4").reshape(3, -1).astype(np.float64)})


def added(first_bin: int, values: Floats, other_bin: int, others: Floats) -> tuple[int, Floats]:
    """The sum of two tables whose columns are bins, each from its own first. `values` may be changed."""
    if not values.size:
        return other_bin, others.copy()
    below, above = max(first_bin - other_bin, 0), max(other_bin + others.shape[1] - first_bin - values.shape[1], 0)
    if below or above:
        values = np.pad(values, ((0, 0), (below, above)))
    start = other_bin - first_bin + below
    values[:, start : start + others.shape[1]] += others
    return first_bin - below, values


def _gamma_quantile(shape: Floats, share: float) -> Floats:
    """By Wilson and Hilferty's cube, which is within 3 % at the upper end even for a shape of a half."""
    cubed: Floats = shape * np.maximum(1 - 1 / (9 * shape) + NormalDist().inv_cdf(share) / np.sqrt(9 * shape), 0) ** 3
    return cubed
