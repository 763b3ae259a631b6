"""The distribution of a level over time, kept as integer counts so that parts add up exactly in any order."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from core.types import Document, Floats, Ints

BINS_PER_DB = 100
FLOOR_DB = -400


def exact(percent: float) -> Fraction:
    """A percentage as it was written: 99.9998 is not a binary float, and a rank is a floor."""
    return Fraction(str(percent))


def binned_db(power: Floats) -> Ints:
    """The bin of each positive linear level. Levels round up, so a bin never understates its samples."""
    bins: Floats = np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))
    bins *= 10 * BINS_PER_DB
    return np.ceil(bins, out=bins).astype(np.int64)


def level_db(power: float) -> float | None:
    """One linear level as its bin has it; None for no signal."""
    return int(binned_db(np.array([power]))[0]) / BINS_PER_DB if power > 0 else None


class Shares(NamedTuple):
    """Rising bins, and the share of the time in each. For the rest of it there is no signal."""

    bins: Ints
    shares: Floats


@dataclass
class Distribution:
    """Counts of samples in 0.01 dB bins, from `first_bin` up. Samples with no signal count only in `samples`."""

    samples: int = 0
    first_bin: int = 0
    counts: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    def add(self, power: Floats, weights: Ints | None = None) -> None:
        """Count linear levels, each `weights` times."""
        self.samples += len(power) if weights is None else int(weights.sum())
        weakest = power.min()
        if not (weakest >= 0 and power.max() < np.inf):
            raise ArithmeticError("the simulation produced a level that is negative or not finite")
        if weakest == 0:
            power, weights = power[power > 0], None if weights is None else weights[power > 0]
        if power.size:
            bins = binned_db(power)
            lowest = int(bins.min())
            counts = np.bincount(bins - lowest, weights)
            self._add_counts(lowest, counts.astype(np.int64))

    def merge(self, other: Self) -> None:
        self.samples += other.samples
        if other.counts.size:
            self._add_counts(other.first_bin, other.counts)

    def _add_counts(self, first_bin: int, counts: Ints) -> None:
        vars(self).pop("_steps", None)
        if not self.counts.size:
            self.first_bin = first_bin
        below = max(0, self.first_bin - first_bin)
        above = max(0, first_bin + len(counts) - self.first_bin - len(self.counts))
        if below or above:
            self.counts, self.first_bin = np.pad(self.counts, (below, above)), self.first_bin - below
        start = first_bin - self.first_bin
        self.counts[start : start + len(counts)] += counts

    @property
    def max_db(self) -> float | None:
        return self.level_exceeded_db(Fraction(0))

    @property
    def mean_db(self) -> float | None:
        """The level of the mean power."""
        if not self.counts.size:
            return None
        centres_db = (self.bins - 0.5) / BINS_PER_DB
        return round(10 * math.log10(self.counts @ 10 ** (centres_db / 10) / self.samples), 2)

    def steps(self) -> tuple[Floats, Ints]:
        """Each level that occurs, highest first, and how many samples are at or above it."""
        return self._steps

    @cached_property
    def _steps(self) -> tuple[Floats, Ints]:
        occupied = np.flatnonzero(self.counts)[::-1]
        return (self.first_bin + occupied) / BINS_PER_DB, np.cumsum(self.counts[occupied])

    def shares(self) -> Shares:
        occupied = np.flatnonzero(self.counts)
        return Shares(self.first_bin + occupied, self.counts[occupied] / self.samples)

    def level_exceeded_db(self, percent: Fraction) -> float | None:
        """The (k + 1)-th largest sample, k = floor(n p / 100); the smallest at 100 %. None means no signal."""
        rank = min(math.floor(self.samples * percent / 100), self.samples - 1)
        levels_db, at_or_above = self.steps()
        index = int(np.searchsorted(at_or_above, rank, side="right"))
        return float(levels_db[index]) if index < len(levels_db) else None

    def cdf(self) -> tuple[list[float], list[float]]:
        """Levels 0.1 dB apart, from below the weakest sample to the strongest, and the percentage above each."""
        if not self.counts.size:
            return [], []
        stride, last_bin = BINS_PER_DB // 10, self.first_bin + len(self.counts) - 1
        bins = np.arange((self.first_bin - 1) // stride * stride, last_bin + stride, stride)
        return (bins / BINS_PER_DB).tolist(), (100 * self.count_above(bins) / self.samples).tolist()

    def rounded_down(self, offset_db: float = 0) -> Self:
        """With `offset_db` added to each level, which then goes down to a multiple of 0.1 dB (S.1503 D1.4).

        A bin is placed by its middle, so this is not for a distribution that has been rounded already.
        """
        if not self.counts.size:
            return self
        middles, stride = self.bins - 0.5, BINS_PER_DB // 10
        bins = ((middles + offset_db * BINS_PER_DB) // stride).astype(np.int64) * stride
        return type(self)(self.samples, int(bins[0]), np.bincount(bins - bins[0], self.counts).astype(np.int64))

    @classmethod
    def from_counts_above(cls, samples: int, first_bin: int, above: Ints) -> Self:
        """`above[i]` samples lie above bin `first_bin + i`. It never rises, and ends at 0."""
        counts = -np.diff(above)
        occupied = np.flatnonzero(counts)
        if not occupied.size:
            return cls(samples)
        return cls(samples, first_bin + 1 + int(occupied[0]), counts[occupied[0] : occupied[-1] + 1])

    @property
    def bins(self) -> Ints:
        return self.first_bin + np.arange(len(self.counts))

    def count_above(self, bins: Ints) -> Ints:
        at_or_above = np.append(np.cumsum(self.counts[::-1])[::-1], 0)
        counts: Ints = at_or_above[np.clip(bins + 1 - self.first_bin, 0, len(self.counts))]
        return counts

    def document(self) -> Document:
        return {"samples": self.samples, "first_bin": self.first_bin, "counts": self.counts.tolist()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(document["samples"], document["first_bin"], np.array(document["counts"], np.int64))


@dataclass
class Excursions:
    """How many separate times a series rises to each level. It is fed the peaks of successive windows of time."""

    tops: Distribution = field(default_factory=Distribution)
    """Where each rise ends."""
    feet: Distribution = field(default_factory=Distribution)
    """Where each rise starts."""
    first: float | None = None
    last: float = 0.0

    def add(self, peaks: Floats) -> None:
        self.first = float(peaks[0]) if self.first is None else self.first
        before = np.append(self.last, peaks[:-1])
        if (rising := peaks > before).any():
            self.tops.add(peaks[rising])
            self.feet.add(before[rising])
        self.last = float(peaks[-1])

    def merge(self, later: Self) -> None:
        if later.first is None:
            return
        self.tops.merge(later.tops)
        self.feet.merge(later.feet)
        self.feet.add(np.array([min(self.last, later.first)]))  # `later` took its first peak for a rise from nothing
        self.first, self.last = later.first if self.first is None else self.first, later.last

    def reaching(self, level_db: float) -> int:
        below = np.array([round(level_db * BINS_PER_DB) - 1])
        return int((self.tops.count_above(below) - self.feet.count_above(below))[0])

    def document(self) -> Document:
        return {"tops": self.tops.document(), "feet": self.feet.document(), "first": self.first, "last": self.last}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        tops, feet = (Distribution.from_document(document[name]) for name in ("tops", "feet"))
        return cls(tops, feet, document["first"], document["last"])
