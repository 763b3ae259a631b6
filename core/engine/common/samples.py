"""What each method hands back for a stretch of time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from core.types import Floats, Ints


class Peaks(NamedTuple):
    """Samples that may be the top of a pass, each with the satellite that contributes most to it."""

    step: Ints
    epfd: Floats
    satellite: Ints
    off_axis_deg: Floats


class Terms(NamedTuple):
    """The terms of S.1592 eq. (19) at one instant, one for each beam that reaches the victim."""

    satellite: Ints
    beam: Ints
    """The number of the station that it serves, or of the beam if beams are fixed."""
    epfd: Floats


@dataclass(frozen=True)
class Samples:
    end: int
    """The step after the last one that these samples stand for."""
    epfd: Floats
    """W/m² in the reference bandwidth."""
    weights: Ints | None
    """How many fine steps each sample stands for, if not one."""
    serving: Ints
    """The first station's satellites, by sample and link; NO_SATELLITE where a link is free."""
    separation_deg: Ints
    """Their angles from the arc, rounded up to whole degrees."""
    peaks: Peaks
    others: Sequence["Samples"] = ()
    """What the same links give in other dishes, if the engine was told of any."""

    def window_peaks(self, steps: int) -> Floats:
        """The highest epfd in each window of this many steps."""
        if self.weights is None:
            return np.maximum.reduceat(self.epfd, np.arange(0, len(self.epfd), steps))
        window = (np.cumsum(self.weights) - self.weights) // steps
        return np.maximum.reduceat(self.epfd, np.flatnonzero(np.diff(window, prepend=-1)))


class Engine(Protocol):
    """A method in mid-run. It starts with no links and keeps them from one call to the next."""

    def run(self, first: int, end: int) -> Iterator[Samples]: ...


class TileEngine(Protocol):
    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Samples:
        """So many steps from each of `firsts`, end to end. Each starts with no links at its step of `links_from`."""
