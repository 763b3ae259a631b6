"""The strongest separate passes among the samples so far."""

import math
from typing import Any, NamedTuple

import numpy as np

from core.engine.common.samples import Peaks
from core.engine.common.viewing import Viewing

WORST_EVENTS = 10
EVENT_GAP_S = 60.0
_KEPT_EVENTS = 2 * WORST_EVENTS
"""Spare ones stand in when two turn out to be the same pass, seen from either side of a cut."""


class Event(NamedTuple):
    step: int
    epfd: float
    satellite: int
    off_axis_deg: float


def with_peaks(events: list[Event], viewing: Viewing, peaks: Peaks) -> list[Event]:
    """Strongest first. Two peaks are one pass if under a minute apart, or from one satellite within half an orbit."""
    strong = peaks.epfd > (events[-1].epfd if len(events) == _KEPT_EVENTS else 0)
    if not strong.any():
        return events
    columns: list[Any] = [column[strong] for column in peaks]
    if events:
        columns = [np.concatenate(pair) for pair in zip(_as_peaks(events), columns, strict=True)]
    (step, epfd, satellite, off_axis_deg), kept = columns, list[Event]()
    while len(kept) < _KEPT_EVENTS and epfd[top := int(np.argmax(epfd))] > 0:
        kept.append(Event(int(step[top]), float(epfd[top]), int(satellite[top]), float(off_axis_deg[top])))
        apart_s = np.abs(step - step[top]) * viewing.timing.step_s
        half_orbit_s = math.pi / viewing.orbits.rate_rad_s[satellite[top]]
        epfd[(apart_s < EVENT_GAP_S) | ((satellite == satellite[top]) & (apart_s < half_orbit_s))] = 0
    return kept


def with_events(events: list[Event], viewing: Viewing, more: list[Event]) -> list[Event]:
    return with_peaks(events, viewing, _as_peaks(more)) if more else events


def _as_peaks(events: list[Event]) -> Peaks:
    return Peaks(*(np.array(column) for column in zip(*events, strict=True)))
