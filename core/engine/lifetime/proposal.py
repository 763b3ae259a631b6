"""How often each tile of the life is drawn, and the weight that makes up for it.

Some tiles are drawn evenly from the whole life, and the rest where a satellite is inside one of a few cones. Every
tile's weight is the inverse of its chance from all of these together, so a poor choice of cones costs only speed.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from core.engine.common.cones import Cone
from core.engine.lifetime.lives import Life
from core.types import Document, Floats, Ints

GROUPS = 32
"""Independent samples of the life in each draw."""


@dataclass(frozen=True)
class Proposal:
    """Effort is counted in tiles' worth of work."""

    cones: tuple[Cone, ...]
    reaches: tuple[float, ...]
    """For each cone, how many times one unit of effort goes through all the laps of the life."""
    shares: tuple[float, ...]
    """Of the effort: for the whole life, then for each cone."""

    def document(self) -> Document:
        return asdict(self)

    @classmethod
    def from_document(cls, document: Document) -> Self:
        cones = (Cone(axis and tuple(axis), *rest) for axis, *rest in document["cones"])
        return cls(tuple(cones), tuple(document["reaches"]), tuple(document["shares"]))


@dataclass(frozen=True)
class Draw:
    """One entry a tile. The weights add up to the effort, on average."""

    effort: float
    steps: Ints
    """The step that each was drawn for."""
    groups: Ints
    sources: Ints
    """0 for the whole life, and from 1 for the cones."""
    weights: Floats
    densities: Floats
    """By tile and source: how much more often that source alone would draw it than even draws would."""


def draw(life: Life, proposal: Proposal, effort: float, number: Sequence[int]) -> Draw:
    """It depends on the life's seed and on `number`, and on nothing else by chance.

    A larger share gives the same tiles and further ones, so similar lives are sampled at the same instants.
    """
    random = np.random.default_rng([life.seed, *number])
    seed = int(random.integers(2**62))
    even = _even_count(proposal, effort)
    places = random.random((even, GROUPS)).T * life.tiles * life.tile_steps
    steps = [np.minimum(places.astype(np.int64).ravel(), life.tiles * life.tile_steps - 1)]
    groups, counts = [np.repeat(np.arange(GROUPS), even)], [np.ones(GROUPS * even, np.int64)]
    for cone, reach, share in zip(proposal.cones, proposal.reaches, proposal.shares[1:], strict=True):
        points = life.finder.draw(cone, effort * share * reach / GROUPS, GROUPS, seed + len(steps)).points
        for column, name in ((steps, "step"), (groups, "group"), (counts, "count")):
            column.append(points[name])
    every_step = np.concatenate(steps)
    densities = densities_of(life, proposal, every_step)
    mixed = mixture(proposal, effort, densities)
    sources = np.repeat(np.arange(len(steps)), [len(each) for each in steps])
    return Draw(effort, every_step, np.concatenate(groups), sources, np.concatenate(counts) / mixed, densities)


def densities_of(life: Life, proposal: Proposal, steps: Ints) -> Floats:
    """As in a `Draw`, for the tiles that hold these steps."""
    each_point = life.tiles * np.array(proposal.reaches) * [cone.keep for cone in proposal.cones]
    in_cones = life.finder.count(proposal.cones, steps // life.tile_steps) * each_point
    return np.column_stack([np.ones(len(steps)), in_cones])


def mixture(proposal: Proposal, effort: float, densities: Floats) -> Floats:
    """How much more often a draw of this effort takes each tile than even draws would."""
    mixed: Floats = (densities * [GROUPS * _even_count(proposal, effort) / effort, *proposal.shares[1:]]).sum(axis=1)
    return mixed


def _even_count(proposal: Proposal, effort: float) -> int:
    """In each group."""
    return max(round(effort * proposal.shares[0] / GROUPS), 1)
