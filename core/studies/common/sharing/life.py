"""The life over which the sharing studies judge a system, and the search of it for the highest level."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from core.engine.sharing.peaks import Peak, PeakSearch, Receiver, first_cell_s
from core.models.inputs.model import Model, Whole
from core.physics.orbits import Orbits
from core.studies.common.interface import Part
from core.types import Document, Progress

LIFE_S = 315_576_000.0
ASSUMPTION = (
    "A verdict holds for the life among the inputs, over which the orbits drift as their model says and nobody steers "
    "them."
)
_PART_S, _MOST_PARTS, _LONGEST_PART_S = 4.0, 32, 30.0
_ALWAYS_AFFORDED_S, _RUNS_AFFORDED = 600.0, 5
_SETTING_UP_S = 0.01


class OverTheLife(Model):
    life_s: Annotated[float, Field(ge=1, le=10 * LIFE_S)] = LIFE_S
    """The span from t = 0 over which the simulated time is spread, and for which the verdict holds."""
    seed: Whole = Field(0, ge=0, le=2**63 - 1)
    """Of the random draws."""


@dataclass(frozen=True)
class LifeSearch:
    """The parts of a search of every instant of the life for a receiver's highest level."""

    orbits: Orbits
    life_s: float
    look_cpu_s: float
    """For each satellite and first cell, with the finer cells that usually follow."""

    def cpu_s(self, receivers: int) -> float:
        return receivers * (
            _SETTING_UP_S + self.look_cpu_s * len(self.orbits) * self.life_s / first_cell_s(self.orbits)
        )

    def doubts(self, path: str, receivers: int, run_cpu_s: float) -> list[str]:
        """Why the life is not searched, if that would cost far more than the run that was asked for."""
        cpu_s, most_s = self.cpu_s(receivers), max(_ALWAYS_AFFORDED_S, _RUNS_AFFORDED * run_cpu_s)
        text = (
            f"{path}.life_s: A pass needs a search of the life for its highest level, which would take {cpu_s:.0f} CPU "
            f"s. Use a life of up to {0.99 * self.life_s * most_s / cpu_s:.3g} s, or a duration_s "
            f"{1.01 * cpu_s / (_RUNS_AFFORDED * run_cpu_s):.3g} times as long."
        )
        return [text] * (cpu_s > most_s)

    def parts(self, label: Document, receivers: int) -> list[Part]:
        cpu_s = self.cpu_s(receivers)
        count = math.ceil(cpu_s / min(max(_PART_S, cpu_s / _MOST_PARTS), _LONGEST_PART_S))
        cuts_s = [self.life_s * index / count for index in range(count + 1)]
        return [Part({**label, "span_s": list(span_s)}, cpu_s / count) for span_s in pairwise(cuts_s)]

    def run(self, spec: Document, receivers: Sequence[Receiver], limit: float, progress: Progress) -> Document:
        """The highest level at any of the receivers."""
        peak, (start_s, end_s) = Peak(), spec["span_s"]
        for index, receiver in enumerate(receivers):

            def note(share: float, index: int = index) -> None:
                progress((index + share) / len(receivers))

            peak = PeakSearch(self.orbits, receiver, limit, peak).over(start_s, end_s, note)
        return {"peak": vars(peak)}


def peak_of(partials: Iterable[Document]) -> Peak:
    peak = Peak()
    for partial in partials:
        peak = peak.merged(Peak(**partial["peak"]))
    return peak
