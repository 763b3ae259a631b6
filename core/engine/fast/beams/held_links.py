"""Selection where links are held until they stop being eligible, or until the next draw.

Held links come before any station's new ones, so all stations move through the block together, from one step at
which a link ends or a forecast runs out to the next.
"""

import math

from core.engine.common import draws
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.beams.ceilings import OUT_OF_REACH, find_ceilings
from core.engine.fast.beams.choice import NOBODY, add_segment, best_rival, enter
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import FOREVER, eligibility
from core.engine.fast.common.records import BY_ELEVATION, Model, Record, Work
from core.engine.fast.common.tracks import is_near

_hold_period = inline(draws.hold_period)


@kernel
def select_held(model: Model, work: Work) -> None:
    rules, block = model.rules[0], work.block[0]
    _take_over_links(work)
    step, redraw = 0, _next_redraw(rules, block, -1)
    while step < block.steps:
        freed = 0
        for station in work.stations:
            if step == redraw or station.due <= step:
                freed = _release(model, work, station, step, step == redraw, freed)
        if step == redraw:
            redraw = _next_redraw(rules, block, step)
        next_step = redraw
        for station in work.stations:
            if station.due <= step or (freed > 0 and _could_use_freed(rules, work, station, freed)):
                _fill(model, work, station, step, min(redraw, block.steps))
            next_step = min(next_step, station.due)
        step = next_step
    for station in work.stations:
        for link in work.links[station.number]:
            if link.satellite != NO_SATELLITE:
                add_segment(work, station.number, link.track, link.since, block.steps)


@inline
def _take_over_links(work: Work) -> None:
    """Finds each held satellite among this block's tracks. One that is not there is out of reach."""
    tracks = work.block[0].tracks
    for polarization in range(len(work.beams)):
        work.beams[polarization, :tracks] = 0
    for station in work.stations:
        station.due = 0
        for link in work.links[station.number]:
            low, high = 0, tracks
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if work.tracks[middle].satellite < link.satellite else (low, middle)
            if low < tracks and work.tracks[low].satellite == link.satellite:
                link.track, link.since, link.until, link.ends = low, 0, 0, False
                work.beams[station.polarization, low] += 1
            else:
                link.satellite = NO_SATELLITE


@inline
def _next_redraw(rules: Record, block: Record, step: int) -> int:
    """The first step after this one that falls in a new period of `hold_s`."""
    if rules.hold_s == 0:
        return int(FOREVER)
    period = _hold_period(block.first + step, rules.step_s, rules.hold_s)
    redraw: int = max(step + 1, math.floor((period + 1) * rules.hold_s / rules.step_s) - block.first - 1)
    while _hold_period(block.first + redraw, rules.step_s, rules.hold_s) == period:
        redraw += 1
    return redraw


@inline
def _release(model: Model, work: Work, station: Record, step: int, redraw: bool, freed: int) -> int:
    """Drops the links that end here. Satellites that were full and now have a beam are added to `work.freed`."""
    rules = model.rules[0]
    station.due = step
    for link in work.links[station.number]:
        if link.satellite == NO_SATELLITE or (link.until > step and not redraw):
            continue
        if not (redraw or link.ends):
            track = work.tracks[link.track]
            kept, link.until = eligibility(rules, station, track, model.avoidance[station.number, track.shell], step)
            if kept:
                continue
        add_segment(work, station.number, link.track, link.since, step)
        link.satellite = NO_SATELLITE
        if work.beams[station.polarization, link.track] == rules.cap:
            work.freed[freed] = link.track
            freed += 1
        work.beams[station.polarization, link.track] -= 1
    return freed


@inline
def _could_use_freed(rules: Record, work: Work, station: Record, freed: int) -> bool:
    for track in work.freed[:freed]:
        if work.beams[station.polarization, track] < rules.cap and is_near(station, work.tracks[track]):
            return _free_links(work, station) > 0
    return False


@inline
def _free_links(work: Work, station: Record) -> int:
    count = 0
    for link in work.links[station.number]:
        count += link.satellite == NO_SATELLITE
    return count


@inline
def _fill(model: Model, work: Work, station: Record, step: int, end: int) -> None:
    """Gives each free link the best usable satellite, and sets the step at which the station is next due."""
    rules, links = model.rules[0], work.links[station.number]
    rivals = _gather_available(rules, work, station) if _free_links(work, station) else 0
    station.due = int(FOREVER)
    for link in links:
        while link.satellite == NO_SATELLITE:
            best = best_rival(rules, work, station, rivals, step)
            if best == NOBODY:
                break
            rival = work.rivals[best]
            track = work.tracks[rival.track]
            least_chord = model.avoidance[station.number, track.shell]
            rival.usable, rival.usable_until = eligibility(rules, station, track, least_chord, step)
            if rival.usable:
                rival.chosen = True
                link.satellite, link.track, link.since, link.until = (
                    track.satellite,
                    rival.track,
                    step,
                    rival.usable_until,
                )
                link.ends = False
                work.beams[station.polarization, rival.track] += 1
        if link.satellite != NO_SATELLITE:
            _follow(model, work, station, link, end)
            station.due = min(station.due, link.until)
    if _free_links(work, station):  # wait for a satellite to become eligible; a full one wakes us when it is freed
        for index in range(rivals):
            if not work.rivals[index].chosen:
                station.due = min(station.due, work.rivals[index].usable_until)


@inline
def _follow(model: Model, work: Work, station: Record, link: Record, end: int) -> None:
    """Moves `link.until` on to the step at which the link is lost, or past `end`. No other station can change that."""
    track = work.tracks[link.track]
    while link.until < end and not link.ends:
        kept, until = eligibility(
            model.rules[0], station, track, model.avoidance[station.number, track.shell], link.until
        )
        link.until, link.ends = until if kept else link.until, not kept


@inline
def _gather_available(rules: Record, work: Work, station: Record) -> int:
    """Starts `work.rivals` afresh with the nearby tracks that have a beam to spare and do not serve the station."""
    cluster, rivals = work.clusters[station.cluster], 0
    find_ceilings(rules, work, station)
    for index in range(cluster.end - cluster.first):
        track, ceiling = work.nearby_track[cluster.first + index], work.ceilings[index]
        available = ceiling > OUT_OF_REACH and (rules.cap == 0 or work.beams[station.polarization, track] < rules.cap)
        for link in work.links[station.number]:
            available &= link.satellite == NO_SATELLITE or link.track != track
        if available:
            enter(work.rivals[rivals], track, ceiling if rules.merit == BY_ELEVATION else math.inf)
            rivals += 1
    return rivals
