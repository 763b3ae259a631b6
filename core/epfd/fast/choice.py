"""One station's choice among its rivals, as both ways of selecting make it."""

import numpy as np

from core.epfd.fast.compiler import inline
from core.epfd.fast.forecasts import assess
from core.epfd.fast.records import Record, Work
from core.epfd.fast.tracks import is_near
from core.epfd.simulation import TIE

NOBODY = -1


@inline
def gather_rivals(work: Work, station: Record) -> int:
    """Starts `work.rivals` afresh with the tracks near this station, and returns how many there are."""
    count = 0
    for track in range(work.block[0].tracks):
        if is_near(station, work.tracks[track]):
            rival = work.rivals[count]
            rival.track, rival.seen, rival.since = track, -1, -1
            rival.wake = rival.usable_until = rival.chosen = 0
            rival.slope = rival.drift = rival.bend = 0.0
            count += 1
    return count


@inline
def best_rival(rules: Record, work: Work, station: Record, rivals: int, step: int) -> int:
    """The best that is neither chosen nor known to be unusable. The caller finds out whether it is usable."""
    best, best_merit = NOBODY, -np.inf
    for index in range(rivals):
        rival = work.rivals[index]
        if rival.chosen or (step < rival.usable_until and not rival.usable):
            continue
        assess(rules, station, work.tracks[rival.track], rival, work.block[0].first, step)
        if rival.merit > best_merit + TIE:
            best, best_merit = index, rival.merit
    return best


@inline
def add_segment(work: Work, station: Record, track: int, first: int, end: int) -> None:
    """Past the end of `work.segments` they are only counted; the caller then makes room and repeats the work."""
    block = work.block[0]
    if end > first:
        if block.segments < len(work.segments):
            segment = work.segments[block.segments]
            segment.station, segment.track, segment.first, segment.end = station.number, track, first, end
        block.segments += 1
