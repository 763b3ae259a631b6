"""A ceiling on the epfd at one instant, whatever the history of held links.

A link stands only while it is eligible. So no history gives more than each station's strongest eligible links, nor
more than each satellite's strongest, as many as its cap allows. And where the best satellite is taken, a station can
hold one only if, at some time since it became eligible, it reached the least merit that a choice there ever has.
"""

import math
from typing import NamedTuple

from core.engine.fast.beams.choice import add_segment
from core.engine.fast.beams.link_epfd import evaluate_links
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import assess, eligibility, line_of_sight
from core.engine.fast.common.records import Model, Record, Records, Work
from core.engine.fast.common.tracks import chord_between, expand, find_tracks, is_near, position, vector
from core.engine.fast.common.victim import boresight_at, start_block
from core.types import Floats, Ints

_LOOK_BACK_RAD, _MOST_LOOKS = 0.003, 5000
"""Of the orbit. Between two looks a merit can peak above both, but by far less than the slack in its least."""


class Room(NamedTuple):
    of_station: Floats
    """The strongest terms so far."""
    of_track: Floats
    """Likewise, by polarization, track and beam. With no beams, the cap is ignored."""
    least_merits: Floats
    """By station. Minus infinity if it may come to choose any satellite."""
    states: Ints
    """By station, for the strongest satellite."""
    past: Records
    """One track."""


_COULD_HOLD, _IN_DOUBT, _CANNOT_HOLD = range(3)


@entry
def strongest_links(model: Model, work: Work, plan: Records, room: Room, peaks: Records) -> None:
    """Each block of the plan is one step. `work.unfinished` counts up from 0, and has room for every track.

    Only the satellite that matters most has its past looked at, and not even that where it cannot be the worst peak.
    """
    rules, block, worst = model.rules[0], work.block[0], 0.0
    for index in range(len(plan)):
        start_block(block, plan[index])
        find_tracks(model, work)
        suspect, passes = -1, 0
        while True:
            epfd, strongest = _ceiling(model, work, room, suspect)
            passes += 1
            if passes == 2 or epfd <= worst or not _look_back(model, work, room, strongest):
                break
            suspect = strongest
        if epfd > 0:
            peak, track, worst = peaks[index], work.tracks[strongest], max(worst, epfd)
            sight, _ = line_of_sight(vector(rules.victim), position(rules, track, 0))
            peak.step, peak.satellite, peak.epfd = block.first, track.satellite, epfd
            peak.off_axis_chord = chord_between(sight, boresight_at(block, -rules.middle))


@inline
def _ceiling(model: Model, work: Work, room: Room, suspect: int) -> tuple[float, int]:
    """With the track that could give most. The suspect serves only the stations that could hold it."""
    tracks, by_station, by_track, strongest = work.block[0].tracks, 0.0, 0.0, 0
    for number in range(tracks):
        work.tracks[number].epfd = 0.0
        room.of_track[:, number] = 0.0
    for station in work.stations:
        room.of_station[:] = 0.0
        barred = suspect if room.states[station.number] == _CANNOT_HOLD else -1
        for segment in work.segments[: _evaluate_eligible(model, work, station, barred)]:
            _keep(room.of_station, segment.next_value)
            _keep(room.of_track[station.polarization, segment.track], segment.next_value)
            work.tracks[segment.track].epfd += segment.next_value
        by_station += _total(room.of_station)
    for number in range(tracks):
        strongest = number if work.tracks[number].epfd > work.tracks[strongest].epfd else strongest
        for polarization in range(len(room.of_track)):
            by_track += _total(room.of_track[polarization, number])
    return min(by_station, by_track) if room.of_track.shape[2] else by_station, strongest


@inline
def _evaluate_eligible(model: Model, work: Work, station: Record, barred: int) -> int:
    """Makes a segment for each satellite that the station may use, and counts them."""
    block = work.block[0]
    block.segments = 0
    for number in range(block.tracks):
        if number != barred and _is_eligible(model, station, work.tracks[number]):
            add_segment(work, station.number, number, 0, 1)
    evaluate_links(model, work, work.unfinished[: block.segments])
    return int(block.segments)


@kernel
def _look_back(model: Model, work: Work, room: Room, number: int) -> bool:
    """Sets `room.states`. Whether some station cannot be holding this track."""
    rules, past, satellite = model.rules[0], room.past[0], work.tracks[number].satellite
    plane, doubts, barred = model.planes[0], 0, False
    for each in model.planes:
        plane = each if each.first <= satellite else plane
    for station in work.stations:
        room.states[station.number] = _IN_DOUBT if room.least_merits[station.number] > -math.inf else _COULD_HOLD
        doubts += room.states[station.number] == _IN_DOUBT
    for look in range(_MOST_LOOKS):
        if not doubts:
            break
        time = work.block[0].first + rules.middle - look * _LOOK_BACK_RAD / plane.rate
        node, gone = plane.node + plane.node_rate * time, plane.rate * time
        argument = complex(model.cos_argument[satellite], model.sin_argument[satellite]) * complex(
            math.cos(gone), math.sin(gone)
        )
        expand(past, plane, complex(math.cos(node), math.sin(node)), argument)
        for station in work.stations:
            if room.states[station.number] == _IN_DOUBT:
                if _merit(rules, work, station, past) >= room.least_merits[station.number]:
                    room.states[station.number] = _COULD_HOLD
                elif not _is_eligible(model, station, past):
                    room.states[station.number], barred = _CANNOT_HOLD, barred or look > 0
                doubts -= room.states[station.number] != _IN_DOUBT
    return barred


@entry
def lowest_choices(model: Model, work: Work, plan: Records, groups: Ints, best: Floats, lowest: Floats) -> None:
    """By station and group of shells, lowers `lowest` to the last of the best few eligible merits at each step.

    `best` is scratch, by group and rank. Merits are raised by 2 in both, so that 0 stands for none.
    """
    rules, block = model.rules[0], work.block[0]
    for planned in plan:
        start_block(block, planned)
        find_tracks(model, work)
        for station in work.stations:
            best[:] = 0.0
            for track in work.tracks[: block.tracks]:
                if is_near(station, track):
                    own, merit = best[groups[track.shell]], 2 + _merit(rules, work, station, track)
                    if merit > own[-1] and _is_eligible(model, station, track):
                        _keep(own, merit)
            for group in range(len(best)):
                lowest[station.number, group] = min(lowest[station.number, group], best[group, -1])


@kernel
def _is_eligible(model: Model, station: Record, track: Record) -> bool:
    least_chord = model.avoidance[station.number, track.shell]
    return is_near(station, track) and eligibility(model.rules[0], station, track, least_chord, 0)[0]


@kernel
def _merit(rules: Record, work: Work, station: Record, track: Record) -> float:
    rival = work.rivals[0]
    rival.seen = -1
    assess(rules, station, track, rival, 0, 0)
    return float(rival.merit)


@inline
def _keep(strongest: Floats, value: float) -> None:
    """Keeps the largest values, largest first."""
    for place in range(len(strongest)):
        strongest[place], value = max(strongest[place], value), min(strongest[place], value)


@inline
def _total(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total
