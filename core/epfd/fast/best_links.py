"""Selection where links are not held: each station always uses its best satellites.

A station's choice depends only on the stations before it, so each is followed through the whole block in turn.
It is looked at again only at steps where a forecast runs out.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from core.epfd.fast.choice import NOBODY, add_segment, best_rival, gather_rivals
from core.epfd.fast.compiler import inline, kernel
from core.epfd.fast.forecasts import assess, eligibility, steps_within, time_to_zero
from core.epfd.fast.records import Model, Record, Work
from core.epfd.simulation import TIE


@kernel
def select_best(model: Model, work: Work) -> None:
    rules, block = model.rules[0], work.block[0]
    if rules.cap:
        for polarization in range(len(work.beams)):
            work.beams[polarization, : block.tracks] = 0
            work.full[polarization, : block.tracks] = 0
    for station in work.stations:
        first_segment = block.segments
        _follow(model, work, station)
        if rules.cap:
            for index in range(first_segment, min(block.segments, len(work.segments))):
                _take_beam(rules, work, station, work.segments[index])


@inline
def _follow(model: Model, work: Work, station: Record) -> None:
    rivals, end = gather_rivals(work, station), work.block[0].steps
    step, links, choose = 0, 0, True
    while step < end:
        if choose:
            links = _choose(model, work, station, rivals, step)
        next_step = _review(model, work, station, rivals, links, step, choose)
        step, choose = next_step, next_step == step
    for link in range(links):
        rival = work.rivals[work.chosen[link]]
        add_segment(work, station, rival.track, rival.since, end)


@inline
def _choose(model: Model, work: Work, station: Record, rivals: int, step: int) -> int:
    """Chooses afresh, closes the segments of links that end here, and returns the number of links."""
    rules, links = model.rules[0], 0
    for index in range(rivals):
        work.rivals[index].chosen = False
    while links < rules.diversity:
        best = best_rival(rules, work, station, rivals, step)
        if best == NOBODY:
            break
        if _usable(model, work, station, work.rivals[best], step):
            work.rivals[best].chosen, work.chosen[links] = True, best
            links += 1
    for index in range(rivals):
        rival = work.rivals[index]
        if rival.chosen and rival.since < 0:
            rival.since = step
        elif rival.since >= 0 and not rival.chosen:
            add_segment(work, station, rival.track, rival.since, step)
            rival.since = -1
    return links


@inline
def _review(model: Model, work: Work, station: Record, rivals: int, links: int, step: int, just_chosen: bool) -> int:
    """The next step at which the choice may change, or `step` itself if it must be made afresh now."""
    rules, block = model.rules[0], work.block[0]
    next_step: int = block.steps
    for link in range(links):
        rival = work.rivals[work.chosen[link]]
        if not _usable(model, work, station, rival, step):
            return step
        next_step = min(next_step, rival.usable_until)
    for index in range(rivals):
        rival = work.rivals[index]
        if rival.chosen:
            continue
        if just_chosen or rival.wake <= step:
            ruled_out = step < rival.usable_until and not rival.usable
            behind = 0 if ruled_out or links < rules.diversity else _steps_behind(rules, work, station, rival, step)
            if behind:
                rival.wake = step + behind
            elif not _usable(model, work, station, rival, step):
                rival.wake = rival.usable_until
            elif just_chosen:
                rival.wake = step + 1  # it lost a tie
            else:
                return step
        next_step = min(next_step, rival.wake)
    return next_step


@inline
def _steps_behind(rules: Record, work: Work, station: Record, rival: Record, step: int) -> int:
    """For how many steps the rival is sure to rank below every chosen satellite; 0 if it does not now."""
    block_first, safe = work.block[0].first, np.inf
    assess(rules, station, work.tracks[rival.track], rival, block_first, step)
    for link in range(rules.diversity):
        leader = work.rivals[work.chosen[link]]
        assess(rules, station, work.tracks[leader.track], leader, block_first, step)
        margin = leader.merit - rival.merit - TIE
        if margin <= 0:
            return 0
        slope = leader.slope - rival.slope - leader.drift - rival.drift
        safe = min(safe, time_to_zero(margin, slope, leader.bend + rival.bend))
    return steps_within(safe)


@inline
def _usable(model: Model, work: Work, station: Record, rival: Record, step: int) -> bool:
    """Eligible, with a beam to spare after the stations before this one."""
    if step >= rival.usable_until:
        rules, track = model.rules[0], work.tracks[rival.track]
        full, until = _fullness(work, station, rival.track, step) if rules.cap else (False, rules.block_steps)
        if full:
            rival.usable, rival.usable_until = False, until
        else:
            usable, eligible_until = eligibility(
                rules, station, track, model.avoidance[station.number, track.shell], step
            )
            rival.usable, rival.usable_until = usable, min(until, eligible_until) if usable else eligible_until
    return bool(rival.usable)


@inline
def _fullness(work: Work, station: Record, track: int, step: int) -> tuple[bool, int]:
    """Whether every beam of the satellite is taken, and the first step at which that differs."""
    bits, word, place = work.full[station.polarization, track], step >> 6, np.uint64(step & 63)
    full = (bits[word] >> place) & np.uint64(1)
    flip = np.uint64(0) - full
    differing = (bits[word] ^ flip) >> place << place
    while differing == 0 and word + 1 < len(bits):
        word += 1
        differing = bits[word] ^ flip
    return full != 0, 64 * word + int(np.int64(trailing_zeros(differing)))


@inline
def _take_beam(rules: Record, work: Work, station: Record, segment: Record) -> None:
    beams, bits = work.beams[station.polarization, segment.track], work.full[station.polarization, segment.track]
    for word in range(segment.first >> 6, ((segment.end - 1) >> 6) + 1):
        filled = np.uint64(0)
        for step in range(np.uint64(max(segment.first, 64 * word)), np.uint64(min(segment.end, 64 * word + 64))):
            beams[step] += 1
            filled |= np.uint64(beams[step] == rules.cap) << np.uint64(step & np.uint64(63))
        bits[word] |= filled
