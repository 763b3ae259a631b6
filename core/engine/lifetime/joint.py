"""Several systems on one clock. Their lives have the same step and span, and are cut into the same tiles.

Each system's proposal draws some of the tiles, and every tile is weighed by its chance from all of them together.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from core.engine.common.samples import Peaks, Samples, TileEngine
from core.engine.lifetime.lives import Life
from core.engine.lifetime.proposal import Draw, Proposal, densities_of, draw, mixture
from core.engine.lifetime.sampling import LifeTally, tally_of
from core.packing import pack_floats, unpack_floats
from core.physics.units import from_db
from core.statistics.weighted import added
from core.types import Document, Floats, Ints, Progress

CUTS_DB = (0, 1, 2, 3, 4.5, 6, 8, 11, 15, 20, 30, 100)
SPLIT_BINS_PER_DB = 10
_SPLIT_FLOOR = from_db(-250)
_STEPS_AT_ONCE, _CPU_AT_ONCE_S = 2**16, 0.2


def on_one_clock(lives: Sequence[Life]) -> list[Life]:
    """With the shortest of their tiles, unless some system needs a long one to be worth starting."""
    needed = [life.tile_steps for life in lives if life.window_steps or (life.has_history and life.has_long_tiles)]
    steps = max(needed, default=min(life.tile_steps for life in lives))
    return [life.with_tiles(steps) for life in lives]


def start(life: Life) -> TileEngine:
    engine = life.start()
    return engine if life.window_steps in (0, life.tile_steps) else _AcrossWindows(engine, life.window_steps)


@dataclass(frozen=True)
class _AcrossWindows:
    """Tiles of any length, from an engine that works in whole windows."""

    engine: TileEngine
    window_steps: int

    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Samples:
        length, count = self.window_steps, math.ceil((steps - 1) / self.window_steps) + 1
        windows = ((firsts // length)[:, None] + np.arange(count)).ravel() * length
        found = self.engine.tiles(windows, length, windows)
        wanted = ((np.arange(len(firsts)) * count * length + firsts % length)[:, None] + np.arange(steps)).ravel()
        return replace(found, **{name: getattr(found, name)[wanted] for name in ("epfd", "serving", "separation_deg")})


def draw_jointly(lives: Sequence[Life], proposals: Sequence[Proposal], effort: float, number: int) -> Draw:
    pairs, each = list(zip(lives, proposals, strict=True)), effort / len(lives)
    draws = [draw(life, proposal, each, (3, number, at)) for at, (life, proposal) in enumerate(pairs)]
    steps, groups, weights = (
        np.concatenate([getattr(x, name) for x in draws]) for name in ("steps", "groups", "weights")
    )
    sources = np.repeat(np.arange(len(draws)), [len(x.steps) for x in draws])
    mixed = np.column_stack([mixture(proposal, each, densities_of(life, proposal, steps)) for life, proposal in pairs])
    return Draw(effort, steps, groups, sources, weights * mixed[np.arange(len(steps)), sources] / mixed.mean(1), mixed)


@dataclass
class JointTally:
    total: LifeTally = field(default_factory=LifeTally)
    """Of the sum. Its events name no satellite."""
    first_bin: int = 0
    split: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """Weights, in coarse bins that round up. For each system in turn: a row that counts the sum by that system's share
    of it, and then a row for the sum with that system lowered by each of `CUTS_DB`.
    """

    def merge(self, life: Life, other: Self) -> None:
        self.total.merge(life, other.total)
        if other.split.size:
            self.first_bin, self.split = added(self.first_bin, self.split, other.first_bin, other.split)

    def add_split(self, epfd: Floats, weights: Floats) -> None:
        """`epfd` is by system and sample."""
        total = epfd.sum(axis=0)
        if not (heard := total > 0).any():
            return
        epfd, total, weights = epfd[:, heard], total[heard], weights[heard]
        bins, lowest = _coarse_bins(total), int(_coarse_bins(total.min(keepdims=True) * from_db(-CUTS_DB[-1]))[0]) - 1
        width, rows = int(bins.max()) + 2 - lowest, []
        for own in epfd:
            others = total - own
            rows.append(np.bincount(bins - lowest, weights * own / total, width))
            rows += [np.bincount(_coarse_bins(others + own * from_db(-db)) - lowest, weights, width) for db in CUTS_DB]
        self.first_bin, self.split = added(self.first_bin, self.split, lowest, np.array(rows, np.float64))

    def document(self) -> Document:
        split = {"split": pack_floats(self.split, 4), "shape": self.split.shape}
        return {"total": self.total.document(), "first_bin": self.first_bin, **split}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        split = unpack_floats(document["split"], 4).reshape(document["shape"])
        return cls(LifeTally.from_document(document["total"]), document["first_bin"], split)


def _coarse_bins(power: Floats) -> Ints:
    levels = np.log10(np.maximum(power, _SPLIT_FLOOR).astype(np.float32))  # single precision is several times faster
    bins: Ints = np.ceil(levels * (10 * SPLIT_BINS_PER_DB)).astype(np.int64)
    return bins


def tally_jointly(lives: Sequence[Life], gains: Sequence[float], drawn: Draw, progress: Progress) -> JointTally:
    """Each system's epfd is multiplied by its gain."""
    tally, engines, steps = JointTally(), [start(life) for life in lives], lives[0].tile_steps
    count = max(1, min(_STEPS_AT_ONCE // steps, int(_CPU_AT_ONCE_S / max(life.tile_cpu_s for life in lives))))

    def sums() -> Iterator[tuple[slice, Samples]]:
        for first in range(0, len(drawn.steps), count):
            some = slice(first, first + count)
            firsts, found = drawn.steps[some] // steps * steps, []
            for life, engine in zip(lives, engines, strict=True):
                found.append(engine.tiles(firsts, steps, life.links_from(firsts)))
                progress(first / len(drawn.steps))
            epfd = np.array([gain * samples.epfd for gain, samples in zip(gains, found, strict=True)])
            tally.add_split(epfd, np.repeat(drawn.weights[some] / steps, steps))
            total, nothing = epfd.sum(axis=0).reshape(-1, steps), np.zeros(len(firsts))
            peaks = Peaks(firsts + total.argmax(axis=1), total.max(axis=1), nothing.astype(np.int64), nothing)
            yield some, replace(found[0], epfd=total.ravel(), peaks=peaks)

    tally.total = tally_of(lives[0], drawn, sums(), False, brief=True)
    return tally
