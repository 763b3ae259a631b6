"""Watches the simulated beams for S.1592 Annex 2 §2.2: what each region would leave out, or the pfd in one region.

A region is a range of chords from the victim's boresight.
"""

import math
from typing import NamedTuple

import numpy as np

from core.engine.fast.beams.blocks import add_up, evaluate_standing, select
from core.engine.fast.beams.power import add_lines
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import line_of_sight, steps_within, time_to_turn
from core.engine.fast.common.records import NO_OUTPUT, Model, Output, Record, Records, Work, record
from core.engine.fast.common.tracks import chord_between, position, vector
from core.engine.fast.common.victim import BEAM_DRIFT_RAD_S, boresight_at
from core.engine.fast.masks.coordinates import LATITUDE, TOLERANCE_DEG, B, C, coordinates, follow
from core.engine.masks.boxes import ALPHA_STEP_DEG, COLUMNS, LONGITUDE_STEP_DEG, ROWS
from core.types import Floats, Ints

REGION = record("inner outer inside highest left_out least_share")
"""Over the samples surveyed: the most epfd from inside; the most from outside, where that is over
`NEGLIGIBLE_SHARE` of the total; and the least share from inside, where the total is over `watch.strong`.
"""
WATCH = record("weakest strong", "gathers boxes")
"""Each block's strongest sample is surveyed, and above `weakest` one for each change of `_SURVEY_RATIO`."""
_SURVEY_RATIO = 10**0.1
NEGLIGIBLE_SHARE = 1 - 10**-0.01
NO_BOX = -1
NO_ROOM = -1
_NEAR_AN_EDGE_DEG = 4 * TOLERANCE_DEG
"""`follow` checks its parabola at one point only, and elsewhere the error can be somewhat larger."""


class Watcher(NamedTuple):
    watch: Records
    victim: Records
    regions: Records
    busy: Model
    """The simulation in its busiest hour. To gather pfd, the victim's gain is the same everywhere."""
    own: Work
    """For the links of one satellite: it has a block and segments of its own."""
    pfd: Floats
    path: Floats
    keys: Ints
    peaks: Floats
    """With `keys`, a hash table of the highest pfd in each box."""


@entry
def watch(model: Model, work: Work, plan: Records, output: Output, watcher: Watcher) -> int:
    """As `simulate`, but `output` stays empty while pfd is gathered. Returns NO_ROOM if the hash table must grow."""
    for index in range(len(plan)):
        fits, start = select(model, work, plan[index]), plan[index].start
        if start == NO_OUTPUT:
            continue
        if not fits:
            return int(work.block[0].segments)
        if not watcher.watch[0].gathers:
            add_up(model, work, output, start, output.peaks[index])
            _survey_block(work, watcher, output.epfd[start : start + work.block[0].steps], output.peaks[index])
        elif not _gather(work, watcher):
            return NO_ROOM
    return 0


@inline
def _off_axis(rules: Record, block: Record, track: Record, step: int) -> tuple[float, float]:
    """The chord from the boresight, and the range."""
    sight, distance = line_of_sight(vector(rules.victim), position(rules, track, step))
    return chord_between(sight, boresight_at(block, step - rules.middle)), distance


@inline
def _survey_block(work: Work, watcher: Watcher, epfd: Floats, peak: Record) -> None:
    last, top = 0.0, peak.step - work.block[0].first if peak.epfd > 0 else -1
    for step in range(len(epfd)):
        value = epfd[step]
        if step == top or (
            value > watcher.watch[0].weakest and not last / _SURVEY_RATIO < value < last * _SURVEY_RATIO
        ):
            _survey(work, watcher, step)
            last = value


@kernel
def _survey(work: Work, watcher: Watcher, step: int) -> None:
    rules, block, total = watcher.busy.rules[0], work.block[0], 0.0
    for region in watcher.regions:
        region.inside = 0.0
    for index in work.unfinished[: evaluate_standing(watcher.busy, work, step)]:
        track = work.tracks[work.segments[index].track]
        if track.epfd > 0:
            chord, _ = _off_axis(rules, block, track, step)
            for region in watcher.regions:
                region.inside += track.epfd if region.inner <= chord <= region.outer else 0.0
            total, track.epfd = total + track.epfd, 0.0
    for region in watcher.regions:
        region.highest = max(region.highest, region.inside)
        if total - region.inside > NEGLIGIBLE_SHARE * total:
            region.left_out = max(region.left_out, total - region.inside)
        if total >= watcher.watch[0].strong:
            region.least_share = min(region.least_share, region.inside / total)


@kernel
def _gather(work: Work, watcher: Watcher) -> bool:
    """`track.epfd` marks the tracks that have been seen to."""
    block = work.block[0]
    for track in work.tracks[: block.tracks]:
        track.epfd = 0.0
    for index in range(block.segments):
        number = work.segments[index].track
        track = work.tracks[number]
        if track.epfd == 0:
            track.epfd = 1.0
            first = _first_inside(watcher, block, track, 0, block.steps, 1)
            end = _first_inside(watcher, block, track, block.steps - 1, first, -1) + 1
            if first < block.steps and _add_pfd(work, watcher, number, first, end):
                if 2 * (watcher.watch[0].boxes + end - first) > len(watcher.keys):
                    return False
                _keep_highest(watcher, block, track, first, end)
    return True


@inline
def _first_inside(watcher: Watcher, block: Record, track: Record, step: int, stop: int, way: int) -> int:
    """The first step, going this way, at which the satellite is in the region; `stop` if there is none before it."""
    while (stop - step) * way > 0:
        inside, steady = _is_inside(watcher, block, track, step)
        if inside:
            return step
        step += way * steady
    return stop


@inline
def _is_inside(watcher: Watcher, block: Record, track: Record, step: int) -> tuple[bool, int]:
    """Whether the satellite is in the region, and for how many steps either way that is sure to stay so."""
    rules, region = watcher.busy.rules[0], watcher.regions[0]
    chord, distance = _off_axis(rules, block, track, step)
    gap = max(chord - region.outer, region.inner - chord if region.inner else -2.0)
    return gap <= 0, steps_within(time_to_turn(abs(gap), track.speed / distance + BEAM_DRIFT_RAD_S * rules.step_s))


@inline
def _add_pfd(work: Work, watcher: Watcher, track: int, first: int, end: int) -> bool:
    """Sums one satellite's beams into `watcher.pfd`. False if it has none during these steps."""
    block, own = work.block[0], watcher.own.block[0]
    own.first, own.segments = block.first, 0
    for segment in work.segments[: block.segments]:
        if segment.track == track and max(segment.first, first) < min(segment.end, end):
            kept = watcher.own.segments[own.segments]
            kept.station, kept.track = segment.station, track
            kept.first, kept.end = max(segment.first, first), min(segment.end, end)
            own.segments += 1
    if own.segments:
        add_lines(watcher.busy, watcher.own, watcher.pfd[:end], True)
    return bool(own.segments)


@kernel
def _keep_highest(watcher: Watcher, block: Record, track: Record, first: int, end: int) -> None:
    rules, victim, path = watcher.busy.rules[0], watcher.victim[0], watcher.path
    known, key, slot, inside, sure_until = first, NO_BOX, 0, False, first
    for step in range(first, end):
        if step == sure_until:
            inside, steady = _is_inside(watcher, block, track, step)
            sure_until += steady
        if inside and watcher.pfd[step] > 0:
            if step >= known:
                known = follow(rules, victim, True, track, step, end, path)
            box, clearance = _box(path[LATITUDE, step], path[B, step], path[C, step])
            if clearance < _NEAR_AN_EDGE_DEG:
                latitude, _, alpha, longitude = coordinates(victim, True, position(rules, track, step))
                box, _ = _box(latitude, alpha, longitude)
            if box != key:
                key, slot = box, slot_of(watcher.keys, box)
                watcher.watch[0].boxes += watcher.keys[slot] == NO_BOX
                watcher.keys[slot] = key
            watcher.peaks[slot] = max(watcher.peaks[slot], watcher.pfd[step])


@inline
def _box(latitude: float, alpha: float, longitude: float) -> tuple[int, float]:
    """The key that core/engine/masks/boxes.py gives this place, and its distance from the box's nearest side."""
    a, b, c = latitude + 90.5, (alpha + 180) * (1 / ALPHA_STEP_DEG), (longitude + 180) * (1 / LONGITUDE_STEP_DEG)
    table, row, column = math.ceil(a) - 1, min(int(b), ROWS - 1), min(int(c), COLUMNS - 1)
    clearance = min(
        0.5 - abs(a - table - 0.5),
        (0.5 - abs(b - row - 0.5)) * ALPHA_STEP_DEG,
        (0.5 - abs(c - column - 0.5)) * LONGITUDE_STEP_DEG,
    )
    return (table * ROWS + row) * COLUMNS + column, clearance


@inline
def slot_of(keys: Ints, key: int) -> int:
    """Neighbours in a row get neighbouring slots, eight at a time, since a track visits them in turn."""
    mixed = np.int64((np.uint64(key >> 3) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32))
    slot = int(8 * mixed + (key & 7)) & (len(keys) - 1)
    while keys[slot] != key and keys[slot] != NO_BOX:
        slot = (slot + 8) & (len(keys) - 1) if slot + 8 < len(keys) else (slot + 1) & 7
    return slot
