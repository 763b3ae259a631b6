"""What is kept of the first earth station's links."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.engine.common.samples import Samples
from core.engine.common.thresholds import NO_SATELLITE
from core.types import Document, Floats, Ints


@dataclass
class LinkCounts:
    """Each is a count of samples, which may be weighted."""

    samples: float = 0.0
    outages: float = 0.0
    handovers: float = 0.0
    separations: Floats = field(default_factory=lambda: np.zeros(181))
    """Of links, by whole degrees from the arc."""

    def add(
        self, samples: Samples, weights: Floats | None, serving_before: Ints, changes: Floats | None = None
    ) -> None:
        """A handover is one satellite taking another's place between two samples; regaining a lost link is none.

        `changes` gives the weight of one just before each sample, if that is not 1.
        """
        differs = (samples.serving[1:] != samples.serving[:-1]) | (
            samples.separation_deg[1:] != samples.separation_deg[:-1]
        )
        rows = np.append(0, 1 + np.flatnonzero(differs) // differs.shape[1])  # each stands until the next
        rows = rows[np.diff(rows, prepend=-1) > 0]
        serving, separation_deg = samples.serving[rows], samples.separation_deg[rows]
        lasting = np.diff(rows, append=len(samples.epfd)) if weights is None else np.add.reduceat(weights, rows)
        linked = serving != NO_SATELLITE
        self.samples += float(lasting.sum())
        self.outages += float(lasting[~linked.any(axis=1)].sum())
        self.separations += np.bincount(
            separation_deg[linked], np.broadcast_to(lasting[:, None], linked.shape)[linked], 181
        )

        before = np.concatenate([serving_before[None], serving[:-1]])
        changed = np.flatnonzero((serving != before).any(axis=1))
        old, new = before[changed], serving[changed]
        kept = ((old[:, :, None] == new[:, None, :]) & (old != NO_SATELLITE)[:, :, None]).sum(axis=(1, 2))
        links = np.minimum((old != NO_SATELLITE).sum(axis=1), (new != NO_SATELLITE).sum(axis=1))
        self.handovers += float(((links - kept) * (1 if changes is None else changes[rows[changed]])).sum())

    def merge(self, other: Self) -> None:
        self.samples += other.samples
        self.outages += other.outages
        self.handovers += other.handovers
        self.separations += other.separations

    def document(self) -> Document:
        return {**vars(self), "separations": self.separations.tolist()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return cls(**{**document, "separations": np.array(document["separations"], np.float64)})
