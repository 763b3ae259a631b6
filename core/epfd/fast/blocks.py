"""The kernel that Python calls: it takes a stretch of the run one block at a time."""

import math

from core.epfd.fast.arc import chord_at_station
from core.epfd.fast.best_links import select_best
from core.epfd.fast.compiler import entry, kernel
from core.epfd.fast.forecasts import line_of_sight, steps_within, time_to_turn
from core.epfd.fast.held_links import select_held
from core.epfd.fast.power import add_links, link_epfd, off_axis_chord
from core.epfd.fast.records import Model, Output, Record, Work
from core.epfd.fast.tracks import find_tracks, position, vector
from core.epfd.samples import NO_SATELLITE
from core.epfd.simulation import EDGE
from core.types import Floats, Ints


@entry
def simulate(model: Model, work: Work, first: int, boresights: Floats, output: Output) -> int:
    """Fills `output` from step `first`. Returns 0, or the room that `work.segments` would need to do so."""
    rules, block = model.rules[0], work.block[0]
    for index in range(len(output.peaks)):
        start = index * rules.block_steps
        end = min(start + rules.block_steps, len(output.epfd))
        block.first, block.steps, block.segments = first + start, end - start, 0
        for power in range(3):
            for axis in range(3):
                block.boresight[power, axis] = boresights[index, power, axis]
        find_tracks(model, work)
        if rules.holds_links:
            select_held(model, work)
        else:
            select_best(model, work)
        if block.segments > len(work.segments):
            return int(block.segments)
        add_links(model, work, output.epfd[start:end])
        _describe_first_station(rules, work, output.serving[start:end], output.separation_deg[start:end])
        _describe_peak(model, work, output.epfd[start:end], output.peaks[index])
    return 0


@kernel
def _describe_first_station(rules: Record, work: Work, serving: Ints, separation_deg: Ints) -> None:
    station = work.stations[0]
    for index in range(work.block[0].segments):
        segment = work.segments[index]
        if segment.station != 0:
            continue
        track, step = work.tracks[segment.track], segment.first
        while step < segment.end:
            sight, distance = line_of_sight(vector(station.up), position(rules, track, step))
            angle_deg = math.degrees(2 * math.asin(min(chord_at_station(station, sight) / 2, 1.0)) - EDGE)
            whole_deg = math.ceil(angle_deg)
            room = math.radians(min(whole_deg - angle_deg, angle_deg - whole_deg + 1))
            until = min(step + steps_within(time_to_turn(room, track.speed / distance)), segment.end)
            for sample in range(step, until):
                link = 0
                while serving[sample, link] != NO_SATELLITE:
                    link += 1
                serving[sample, link], separation_deg[sample, link] = track.satellite, whole_deg
            step = until


@kernel
def _describe_peak(model: Model, work: Work, epfd: Floats, peak: Record) -> None:
    """The block's strongest sample, and the satellite that gives most of it."""
    rules, block, step = model.rules[0], work.block[0], 0
    for sample in range(len(epfd)):
        if epfd[sample] > peak.epfd:
            step, peak.epfd = sample, epfd[sample]
    if peak.epfd == 0:
        return
    for index in range(block.tracks):
        work.tracks[index].epfd = 0.0
    strongest = work.tracks[0]
    for index in range(block.segments):
        segment = work.segments[index]
        if segment.first <= step < segment.end:
            track = work.tracks[segment.track]
            track.epfd += link_epfd(model, block, work.stations[segment.station], track, step)[0]
            if track.epfd > strongest.epfd:
                strongest = track
    sight, _ = line_of_sight(vector(rules.victim), position(rules, strongest, step))
    peak.step, peak.satellite = block.first + step, strongest.satellite
    peak.off_axis_chord = off_axis_chord(rules, block, sight, step)[0]
