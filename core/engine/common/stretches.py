"""Spans of steps: the stretches that parts run, and the blocks that a run is resampled in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from core.engine.common.viewing import Viewing

_MOST_PARTS = 2000
_SHORTEST_BLOCK_S = 600


@dataclass(frozen=True)
class Stretch:
    """Steps `first` up to `end` of a round, which is the whole run unless that is extended."""

    round_first: int
    round_end: int
    first: int
    end: int

    @staticmethod
    def whole(first: int, end: int) -> "Stretch":
        return Stretch(first, end, first, end)

    def share(self, step: int) -> float:
        return (step - self.first) / (self.end - self.first)


def block_count(duration_s: float) -> int:
    """How many blocks of time a run is resampled in."""
    return max(8, min(64, int(duration_s / _SHORTEST_BLOCK_S)))


def cut_round(first: int, end: int, sample_s: float, least: int, most_parts: int = _MOST_PARTS) -> list[Stretch]:
    """About 32 parts of half a second to five seconds, in multiples of `least` steps; more for a very long round."""
    total_s = (end - first) * sample_s
    part_s = max(min(max(total_s / 32, 0.5), 5), total_s / most_parts)
    length = least * math.ceil(part_s / sample_s / least)
    return [Stretch(first, end, start, min(start + length, end)) for start in range(first, end, length)]


def blocks(simulation: Viewing, stretch: Stretch, first: int, end: int) -> Iterator[tuple[int, int, int]]:
    """The middle step of each of the round's blocks that these steps touch, and the steps that fall in it."""
    steps = stretch.round_end - stretch.round_first
    count = block_count(steps * simulation.timing.step_s)
    for low, high in pairwise(stretch.round_first + steps * index // count for index in range(count + 1)):
        if max(low, first) < min(high, end):
            yield (low + high) // 2, max(low, first), min(high, end)
