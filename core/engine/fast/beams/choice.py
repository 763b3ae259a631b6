"""One station's choice among its rivals, as both ways of selecting make it."""

import numpy as np

from core.engine.common.thresholds import TIE
from core.engine.fast.common.compiler import inline
from core.engine.fast.common.forecasts import assess
from core.engine.fast.common.records import Record, Work

NOBODY = -1


@inline
def enter(rival: Record, track: int, ceiling: float) -> None:
    """Starts a rival afresh."""
    rival.track, rival.ceiling, rival.seen, rival.since, rival.ahead = track, ceiling, -1, -1, -1
    rival.wake = rival.usable_until = rival.chosen = 0


@inline
def best_rival(rules: Record, work: Work, station: Record, rivals: int, step: int) -> int:
    """The best that is neither chosen nor known to be unusable. The caller finds out whether it is usable."""
    best, best_merit, best_track = NOBODY, -np.inf, 0
    for index in range(rivals):
        rival = work.rivals[index]
        ruled_out = (step < rival.usable_until) & (rival.usable == 0)
        if (rival.chosen == 0) & (not ruled_out) & (rival.ceiling >= best_merit - TIE):
            assess(rules, station, work.tracks[rival.track], rival, work.block[0].first, step)
            if rival.merit > best_merit + TIE or (rival.merit >= best_merit - TIE and rival.track < best_track):
                best, best_merit, best_track = index, rival.merit, rival.track
    return best


@inline
def add_segment(work: Work, station: int, track: int, first: int, end: int) -> None:
    """Past the end of `work.segments` they are only counted; the caller then makes room and repeats the work."""
    block = work.block[0]
    if end > first:
        if block.segments < len(work.segments):
            segment = work.segments[block.segments]
            segment.station, segment.track, segment.first, segment.end = station, track, first, end
        block.segments += 1
