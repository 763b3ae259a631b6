"""Intervals from the spread between batches of stretches.

Stretches are drawn independently, so batches of them are independent too. What a rare pass adds is skewed, and may not
have been drawn yet. So an interval is that of a gamma law with the batches' mean and variance, and its upper end counts
one imagined event more (Fay and Feuer, 1997). For a count of like events this is the exact Poisson interval.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Self

import numpy as np

from core.statistics.distributions import Distribution, binned_db
from core.studies.common.sharing.facts import Bounds, from_to
from core.types import Document, Floats, Ints

SHOWN = 0.95
"""The confidence of the intervals in a result."""
DECIDING = 0.999
"""A verdict needs its limit outside this interval. It is wide because a run that doubles looks several times."""
_TINY = 1e-300


@dataclass
class Spread:
    """Sums over batches, each with a size n and a total x for each of some quantities, whose mean is Σx / Σn."""

    batches: int = 0
    size: float = 0
    size_squared: float = 0
    sums: Floats = field(default_factory=lambda: np.zeros((3, 1)))
    """Σx, Σx² and Σxn, by quantity."""

    @classmethod
    def of(cls, totals: Floats | Ints, sizes: Floats | Ints) -> Self:
        """`totals` is by batch and quantity."""
        x, n = totals.astype(np.float64), sizes.astype(np.float64)
        sums = np.array([x.sum(axis=0), (x * x).sum(axis=0), (x * n[:, None]).sum(axis=0)])
        return cls(int(np.count_nonzero(n)), float(n.sum()), float((n * n).sum()), sums)

    @classmethod
    def merged(cls, documents: Iterable[Document]) -> Self:
        whole = cls()
        for document in documents:
            whole.merge(cls.from_document(document))
        return whole

    def merge(self, other: "Spread") -> None:
        self.batches, self.size = self.batches + other.batches, self.size + other.size
        self.size_squared, self.sums = self.size_squared + other.size_squared, self.sums + other.sums

    @property
    def means(self) -> Floats:
        means: Floats = self.sums[0] / max(self.size, 1)
        return means

    def variances(self, confidence: float) -> Floats:
        """Of the means, widened by Student's t for having been estimated."""
        from scipy.special import stdtrit  # SciPy is slow to import

        means, freedom = self.means, max(self.batches - 1, 1)
        scatter = np.maximum(self.sums[1] - 2 * means * self.sums[2] + means**2 * self.size_squared, 0)
        variances = scatter / self.size**2 * self.batches / freedom if self.batches > 1 else means**2
        widened: Floats = variances * (stdtrit(freedom, (1 + confidence) / 2) / _deviations(confidence)) ** 2
        return widened

    def percent_interval(self, unseen: float | None, confidence: float, quantity: int = 0) -> tuple[float, float]:
        """For a mean. `unseen` is the most that one stretch can add to a total; None if the run left nothing out."""
        means = self.means[quantity : quantity + 1]
        if unseen is None:
            return 100 * float(means[0]), 100 * float(means[0])
        variances = self.variances(confidence)[quantity : quantity + 1]
        low, high = gamma_interval(means, variances, unseen / max(self.size, 1), confidence)
        return 100 * float(low[0]), 100 * float(high[0])

    def document(self) -> Document:
        return {**vars(self), "sums": self.sums.tolist()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(document["batches"], document["size"], document["size_squared"], np.array(document["sums"]))


@dataclass
class LevelSpread:
    """A spread whose quantities are the counts above each bin of a `Distribution`, from `first_bin` up."""

    first_bin: int = 0
    spread: Spread = field(default_factory=Spread)

    @classmethod
    def of(cls, counts: Ints, first_bin: int) -> Self:
        """`counts` is by batch and bin."""
        at_or_above = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
        return cls(first_bin - 1, Spread.of(np.pad(at_or_above, ((0, 0), (0, 1))), at_or_above[:, 0]))

    @property
    def bins(self) -> Ints:
        return self.first_bin + np.arange(self.spread.sums.shape[1])

    def at(self, bins: Ints) -> Spread:
        """Every sample lies above the first bin and none above the last, so those two stand for all beyond them."""
        own = self.spread
        return Spread(own.batches, own.size, own.size_squared, own.sums.take(bins - self.first_bin, 1, mode="clip"))

    def merge(self, other: Self) -> None:
        if found := [each.bins for each in (self, other) if each.spread.batches]:
            bins = np.arange(min(each[0] for each in found), max(each[-1] for each in found) + 1)
            self.spread, self.first_bin = self.at(bins), int(bins[0])
            self.spread.merge(other.at(bins))

    def document(self) -> Document:
        return {"first_bin": self.first_bin, "spread": self.spread.document()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(document["first_bin"], Spread.from_document(document["spread"]))


class LevelCounter:
    """Counts positive levels by batch, to make a `LevelSpread`."""

    def __init__(self, batches: int) -> None:
        self.counts, self.first_bin = np.zeros((batches, 0), np.int64), 0

    def add(self, batches: Ints, levels: Floats) -> None:
        """`batches` never falls."""
        if not levels.size:
            return
        bins = binned_db(levels)
        self.first_bin = self.first_bin if self.counts.size else int(bins.min())
        below, above = self.first_bin - int(bins.min()), int(bins.max()) + 1 - self.first_bin - self.counts.shape[1]
        if below > 0 or above > 0:
            self.counts = np.pad(self.counts, ((0, 0), (max(below, 0), max(above, 0))))
            self.first_bin -= max(below, 0)
        rows = self.counts[batches[0] : batches[-1] + 1]
        places = (batches - batches[0]) * rows.shape[1] + bins - self.first_bin
        rows += np.bincount(places, minlength=rows.size).reshape(rows.shape)

    def distribution(self) -> Distribution:
        return Distribution(int(self.counts.sum()), self.first_bin, self.counts.sum(axis=0))

    def spread(self) -> LevelSpread:
        return LevelSpread.of(self.counts, self.first_bin) if self.counts.size else LevelSpread()


def gamma_interval(
    means: Floats, variances: Floats, unseen: Floats | float, confidence: float
) -> tuple[Floats, Floats]:
    """`unseen` is the most that one event adds to a mean."""
    deviations = _deviations(confidence)
    low, high = _gamma_point(means, variances, -deviations), _gamma_point(means, variances, deviations)
    return low, np.maximum(high, _gamma_point(means + unseen, variances + np.square(unseen), deviations))


def share_interval(
    shares: Floats, variances: Floats, unseen: Floats | float, confidence: float
) -> tuple[Floats, Floats]:
    """Of a share and its complement, the smaller is the rare one."""
    common = shares > 0.5
    low, high = gamma_interval(np.where(common, 1 - shares, shares), variances, unseen, confidence)
    return np.where(common, np.maximum(1 - high, 0), low), np.where(common, 1 - low, np.minimum(high, 1))


def in_doubt(quantity: str, limit_percent: float, deciding: Bounds) -> str | None:
    """Why a percentage with this interval cannot be told from its limit, if it cannot."""
    low, high = deciding
    if (low or 0) > limit_percent or (high is not None and high <= limit_percent):
        return None
    return (
        f"The limit of {limit_percent:g} % lies inside the {quantity}'s {100 * DECIDING:g} % interval, "
        f"{from_to(deciding, '.3g', '%')}. A longer run would narrow it."
    )


def _gamma_point(means: Floats, variances: Floats, deviations: float) -> Floats:
    """By Wilson and Hilferty: the cube root of a gamma variable of shape 1 or more is close to normal."""
    ninth = variances / np.maximum(9 * means**2, _TINY)
    if deviations > 0:  # a smaller shape gets the law of shape 1 with its own deviation, whose upper tail is longer
        means, ninth = np.maximum(means, np.sqrt(variances)), np.minimum(ninth, 1 / 9)
    points: Floats = means * np.maximum(1 - ninth + deviations * np.sqrt(ninth), 0) ** 3
    return points


def _deviations(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)
