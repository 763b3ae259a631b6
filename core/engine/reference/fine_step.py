"""The `fine_step` method: every equation at every sample."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Peaks, Samples
from core.engine.common.thresholds import EDGE
from core.engine.reference.interference import Interference, interference
from core.engine.reference.selection import Held, numbers, select
from core.engine.reference.sky import Sky, observe, within_reach
from core.physics.arc import separation_at_station_deg
from core.types import Ints

_PAIRS_AT_ONCE = 400_000
_SPAN_S = 120


@dataclass(frozen=True)
class Outcome:
    sky: Sky
    links: Ints
    held: Held
    interference: Interference


class FineStep:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.held = Held.nothing(simulation)

    def run(self, first: int, end: int) -> Iterator[Samples]:
        for start, stop, satellites in self.batches(first, end):
            yield self.accept(self.simulate(np.arange(start, stop), satellites), stop)

    def batches(self, first: int, end: int, multiple: int = 1) -> Iterator[tuple[int, int, Ints]]:
        """Stretches short enough for their arrays to stay small, each with the satellites that matter in it."""
        span = multiple * (max(round(_SPAN_S / self.simulation.timing.step_s), 64) // multiple + 1)
        for span_start in range(first, end, span):
            span_end = min(span_start + span, end)
            satellites = within_reach(self.simulation, span_start, span_end)
            length = multiple * (_PAIRS_AT_ONCE // (self.simulation.ground_points * len(satellites) * multiple) + 1)
            for start in range(span_start, span_end, length):
                yield start, min(start + length, span_end), satellites

    def simulate(self, steps: Ints, satellites: Ints) -> Outcome:
        sky = observe(self.simulation, steps, satellites)
        links, held = select(self.simulation, sky, self.held)
        return Outcome(sky, links, held, interference(self.simulation, sky, links))

    def accept(self, outcome: Outcome, end: int) -> Samples:
        """Moves the run on to `end`. Each sample stands for the steps up to the next."""
        self.held = outcome.held
        sky, terms, first_links = outcome.sky, outcome.interference, outcome.links[:, 0]
        time = np.arange(len(sky.steps))
        epfd, strongest = terms.epfd.sum(axis=1), terms.epfd.argmax(axis=1)  # eq. (19)
        serving_km = sky.position_km[time[:, None], first_links]
        separation_deg = separation_at_station_deg(self.simulation.stations.position_km[0], serving_km)
        return Samples(
            end=end,
            epfd=epfd,
            weights=np.diff(sky.steps, append=end),
            serving=numbers(sky, first_links),
            separation_deg=np.ceil(separation_deg - np.degrees(EDGE)).astype(np.int64),
            peaks=Peaks(sky.steps, epfd, sky.satellites[strongest], terms.off_axis_deg[time, strongest]),
        )
