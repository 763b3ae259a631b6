"""The kernel that Python calls: it takes a stretch of the run one block at a time."""

import math

from core.engine.common.thresholds import EDGE, NO_SATELLITE
from core.engine.fast.beams.best_links import select_best
from core.engine.fast.beams.ceilings import list_nearby
from core.engine.fast.beams.fixed_beams import switch_beams
from core.engine.fast.beams.held_links import select_held
from core.engine.fast.beams.power import add_links, evaluate
from core.engine.fast.common.arc import chord_at_station
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import line_of_sight
from core.engine.fast.common.records import NO_OUTPUT, Dishes, GainTable, Model, Output, Record, Records, Work
from core.engine.fast.common.tracks import chord_between, find_tracks, position, vector
from core.engine.fast.common.victim import boresight_at, start_block
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats, Ints

_SEPARATION_STRIDE_RAD = math.radians(0.5)
"""The angle from the arc, which is only reported in whole degrees, is interpolated over this much of the sky."""


@entry
def simulate(model: Model, work: Work, plan: Records, output: Output, others: Dishes) -> int:
    """Fills `output`, with a peak for each block. Returns 0, or the room that `work.segments` would need to do so."""
    for index in range(len(plan)):
        fits = select(model, work, plan[index])
        if plan[index].start != NO_OUTPUT:
            if not fits:
                return int(work.block[0].segments)
            add_up(model, work, output, plan[index].start, output.peaks[index])
            for dish in range(len(others.rules)):
                _add_up_for(model, work, others, dish, plan[index].start, others.peaks[dish, index])
    return 0


@inline
def select(model: Model, work: Work, planned: Record) -> bool:
    """Finds the links of a block. False if `work.segments` is too small for them."""
    rules, block = model.rules[0], work.block[0]
    start_block(block, planned)
    if planned.fresh:
        for links in work.links:
            for link in links:
                link.satellite = NO_SATELLITE
    find_tracks(model, work)
    list_nearby(rules, work)
    if rules.holds_links:
        select_held(model, work)
    else:
        select_best(model, work)
    if len(model.spots) and planned.start != NO_OUTPUT:
        switch_beams(model, work)
    return bool(block.segments <= len(work.segments))


@inline
def add_up(model: Model, work: Work, output: Output, start: int, peak: Record) -> None:
    rules = model.rules[0]
    end = start + work.block[0].steps
    add_links(model, work, output.epfd[start:end])
    _describe_first_station(rules, work, output.serving[start:end], output.separation_deg[start:end])
    _describe_peak(model, work, output.epfd[start:end], peak)


@kernel
def _add_up_for(model: Model, work: Work, others: Dishes, dish: int, start: int, peak: Record) -> None:
    """The same links, into another dish."""
    own = Model(
        others.rules[dish : dish + 1],
        model.planes,
        model.cos_argument,
        model.sin_argument,
        model.avoidance,
        model.satellite_gain,
        GainTable(others.pieces[dish], others.cells[dish]),
        model.spots,
        model.footprints,
    )
    epfd = others.epfd[dish][start : start + work.block[0].steps]
    add_links(own, work, epfd)
    _describe_peak(own, work, epfd, peak)


@inline
def evaluate_standing(model: Model, work: Work, step: int) -> int:
    """Lists in `work.unfinished` the segments that stand at this step, and counts them. Sums each track's `epfd`."""
    standing = 0
    for index in range(work.block[0].segments):
        segment, work.unfinished[standing] = work.segments[index], index
        segment.next_step, work.tracks[segment.track].epfd = step, 0.0
        standing += segment.first <= step < segment.end
    evaluate(model, work, work.unfinished[:standing])
    for index in work.unfinished[:standing]:
        work.tracks[work.segments[index].track].epfd += work.segments[index].next_value
    return standing


@kernel
def _describe_first_station(rules: Record, work: Work, serving: Ints, separation_deg: Ints) -> None:
    station = work.stations[0]
    for index in range(work.block[0].segments):
        segment = work.segments[index]
        if segment.station != 0:
            continue
        track, step = work.tracks[segment.track], segment.first
        stride = 1 + int(_SEPARATION_STRIDE_RAD * (track.radius - EARTH_RADIUS_KM) / track.speed)
        angle_deg = _separation_deg(rules, station, track, step)
        while step < segment.end:
            ahead = min(step + stride, segment.end - 1)
            ahead_deg = _separation_deg(rules, station, track, ahead)
            slope_deg = (ahead_deg - angle_deg) / max(ahead - step, 1)
            until = ahead if ahead > step else segment.end
            for sample in range(step, until):
                link = 0
                while serving[sample, link] != NO_SATELLITE:
                    link += 1
                serving[sample, link] = track.satellite
                separation_deg[sample, link] = math.ceil(angle_deg + slope_deg * (sample - step))
            step, angle_deg = until, ahead_deg


@inline
def _separation_deg(rules: Record, station: Record, track: Record, step: int) -> float:
    sight, _ = line_of_sight(vector(station.up), position(rules, track, step))
    return math.degrees(2 * math.asin(min(chord_at_station(station, sight) / 2, 1.0)) - EDGE)


@kernel
def _describe_peak(model: Model, work: Work, epfd: Floats, peak: Record) -> None:
    """The block's strongest sample, and the satellite that gives most of it."""
    rules, block, step = model.rules[0], work.block[0], 0
    for sample in range(len(epfd)):
        if epfd[sample] > peak.epfd:
            step, peak.epfd = sample, epfd[sample]
    if peak.epfd == 0:
        return
    standing = work.unfinished[: evaluate_standing(model, work, step)]
    strongest = work.tracks[work.segments[standing[0]].track]
    for index in standing:
        track = work.tracks[work.segments[index].track]
        if track.epfd > strongest.epfd:
            strongest = track
    sight, _ = line_of_sight(vector(rules.victim), position(rules, strongest, step))
    peak.step, peak.satellite = block.first + step, strongest.satellite
    peak.off_axis_chord = chord_between(sight, boresight_at(block, step - rules.middle))
