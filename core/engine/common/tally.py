"""Everything that is kept of a run's samples. Its size does not grow with the run's length."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from core.engine.common.samples import Peaks, Samples
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.common.viewing import Viewing
from core.statistics.distributions import Distribution, Excursions
from core.types import Document, Ints

WORST_EVENTS = 10
EVENT_GAP_S = 60.0
_KEPT_EVENTS = 2 * WORST_EVENTS
"""Spare ones stand in when two turn out to be the same pass, seen from either side of a cut."""


class Event(NamedTuple):
    step: int
    epfd: float
    satellite: int
    off_axis_deg: float


@dataclass
class Tally:
    blocks: dict[int, Distribution] = field(default_factory=dict)
    """The distribution in each block of time, by the block's middle step."""
    passes: Excursions = field(default_factory=Excursions)
    outage_samples: int = 0
    handovers: int = 0
    separation_counts: Ints = field(default_factory=lambda: np.zeros(181, np.int64))
    """Link samples of the first station, by whole degrees from the arc."""
    events: list[Event] = field(default_factory=list)
    """Strongest first."""

    @property
    def samples(self) -> int:
        return sum(block.samples for block in self.blocks.values())

    def grouped(self, count: int) -> list[Distribution]:
        """The run in at most this many stretches of about equal length, each made of whole blocks."""
        groups: dict[int, Distribution] = {}
        samples = self.samples
        for middle, block in sorted(self.blocks.items()):
            groups.setdefault(middle * count // samples, Distribution()).merge(block)
        return list(groups.values())

    def add(self, simulation: Viewing, block: int, samples: Samples, serving_before: Ints) -> None:
        self.blocks.setdefault(block, Distribution()).add(samples.epfd, samples.weights)
        self.passes.add(samples.window_peaks(max(1, round(EVENT_GAP_S / 2 / simulation.timing.step_s))))
        self._add_links(samples, serving_before)
        self._add_peaks(simulation, samples.peaks)

    def merge(self, simulation: Viewing, other: Self) -> None:
        """`other` follows this in time."""
        for middle, block in other.blocks.items():
            self.blocks.setdefault(middle, Distribution()).merge(block)
        self.passes.merge(other.passes)
        self.outage_samples += other.outage_samples
        self.handovers += other.handovers
        self.separation_counts += other.separation_counts
        if other.events:
            self._add_peaks(simulation, _as_peaks(other.events))

    def _add_links(self, samples: Samples, serving_before: Ints) -> None:
        """A handover is one satellite taking another's place between two samples; regaining a lost link is none."""
        differs = (samples.serving[1:] != samples.serving[:-1]) | (
            samples.separation_deg[1:] != samples.separation_deg[:-1]
        )
        rows = np.append(0, 1 + np.flatnonzero(differs) // differs.shape[1])  # each stands until the next
        rows = rows[np.diff(rows, prepend=-1) > 0]
        serving, separation_deg = samples.serving[rows], samples.separation_deg[rows]
        weights = (
            np.diff(rows, append=len(samples.epfd))
            if samples.weights is None
            else np.add.reduceat(samples.weights, rows)
        )
        linked = serving != NO_SATELLITE
        self.outage_samples += int(weights[~linked.any(axis=1)].sum())
        link_weights = np.broadcast_to(weights[:, None], linked.shape)[linked]
        self.separation_counts += np.bincount(separation_deg[linked], link_weights, 181).astype(np.int64)
        before = np.concatenate([serving_before[None], serving[:-1]])
        changed = np.flatnonzero((serving != before).any(axis=1))
        old, new = before[changed], serving[changed]
        kept = ((old[:, :, None] == new[:, None, :]) & (old != NO_SATELLITE)[:, :, None]).sum(axis=(1, 2))
        links = np.minimum((old != NO_SATELLITE).sum(axis=1), (new != NO_SATELLITE).sum(axis=1))
        self.handovers += int((links - kept).sum())

    def _add_peaks(self, simulation: Viewing, peaks: Peaks) -> None:
        """Two peaks are one pass if under a minute apart, or from one satellite within half an orbit."""
        weakest = self.events[-1].epfd if len(self.events) == _KEPT_EVENTS else 0
        strong = peaks.epfd > weakest
        if not strong.any():
            return
        columns: list[Any] = [column[strong] for column in peaks]
        if self.events:
            columns = [np.concatenate(pair) for pair in zip(_as_peaks(self.events), columns, strict=True)]
        step, epfd, satellite, off_axis_deg = columns
        self.events = []
        while len(self.events) < _KEPT_EVENTS and epfd[top := int(np.argmax(epfd))] > 0:
            self.events.append(Event(int(step[top]), float(epfd[top]), int(satellite[top]), float(off_axis_deg[top])))
            apart_s = np.abs(step - step[top]) * simulation.timing.step_s
            half_orbit_s = math.pi / simulation.orbits.rate_rad_s[satellite[top]]
            epfd[(apart_s < EVENT_GAP_S) | ((satellite == satellite[top]) & (apart_s < half_orbit_s))] = 0

    def document(self) -> Document:
        return {
            "blocks": [[middle, block.document()] for middle, block in self.blocks.items()],
            "passes": self.passes.document(),
            "outage_samples": self.outage_samples,
            "handovers": self.handovers,
            "separation_counts": self.separation_counts.tolist(),
            "events": [list(event) for event in self.events],
        }

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(
            {middle: Distribution.from_document(block) for middle, block in document["blocks"]},
            Excursions.from_document(document["passes"]),
            document["outage_samples"],
            document["handovers"],
            np.array(document["separation_counts"], np.int64),
            [Event(*event) for event in document["events"]],
        )


def _as_peaks(events: list[Event]) -> Peaks:
    return Peaks(*(np.array(column) for column in zip(*events, strict=True)))
