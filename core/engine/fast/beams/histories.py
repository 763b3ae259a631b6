"""Bounds what held links can give, as the rest of the engine sees it."""

from functools import cached_property

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Peaks
from core.engine.fast.beams.engine import Fast, as_peaks
from core.engine.fast.beams.strongest import Room, lowest_choices, strongest_links
from core.engine.fast.common.records import PEAK, SEGMENT, TRACK
from core.physics.constants import YEAR_S
from core.types import Floats, Ints

_MOST_CAPPED_BEAMS = 2**22
"""Satellites × cap. Beyond it the cap is ignored, which can only raise the ceiling."""
_GLANCES, _MOST_RANK, _MOST_GROUPS = 1500, 32, 16
_MERIT_SLACK = 0.02
"""Taken off the least merit seen, for wider gaps than any glance met. Both merits are sines."""


class Histories:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation

    def ceilings(self, steps: Ints, engine: Fast | None = None) -> Peaks:
        """At each step, the epfd of the strongest links that the rules could allow.

        Below the highest of them, a ceiling may be a looser one. An `engine` may have had its nodes shifted.
        """
        engine = engine or Fast(self.simulation)
        work, cap = engine.work, self.simulation.tracking.max_beams_per_satellite or 0
        peaks, tracks, (stations, diversity) = np.zeros(len(steps), PEAK), len(work.tracks), work.links.shape
        cap *= cap < stations and cap * tracks <= _MOST_CAPPED_BEAMS
        room = Room(
            np.zeros(diversity),
            np.zeros((len(work.beams), tracks, cap)),
            self.least_merits,
            np.zeros(stations, np.int64),
            np.zeros(1, TRACK),
        )
        work = work._replace(segments=np.zeros(tracks, SEGMENT), unfinished=np.arange(tracks))
        strongest_links(engine.model, work, engine.planner.tiles(steps, 1, steps), room, peaks)
        return as_peaks(peaks)

    @cached_property
    def least_merits(self) -> Floats:
        """By station, a merit below which no satellite is ever chosen.

        A choice passes over the station's other links and the satellites that are full, and no more. Each shell is
        looked at alone, so that it does not matter how the gaps of different shells fall together.
        """
        simulation, tracking = self.simulation, self.simulation.tracking
        stations, shells = len(simulation.stations), len(simulation.shells)
        rank = tracking.diversity + (stations - 1) * tracking.diversity // (tracking.max_beams_per_satellite or 10**9)
        if not tracking.remembers or rank > _MOST_RANK:
            return np.full(stations, -np.inf)
        engine, groups = Fast(simulation), np.arange(shells) * min(shells, _MOST_GROUPS) // shells
        steps = np.random.default_rng(0).integers(
            max(simulation.timing.samples, int(10 * YEAR_S / simulation.timing.step_s)), size=_GLANCES
        )
        best, lowest = np.zeros((groups[-1] + 1, rank)), np.full((stations, groups[-1] + 1), np.inf)
        lowest_choices(engine.model, engine.work, engine.planner.tiles(steps, 1, steps), groups, best, lowest)
        return np.where(lowest.max(axis=1) > 0, lowest.max(axis=1) - 2 - _MERIT_SLACK, -np.inf)
