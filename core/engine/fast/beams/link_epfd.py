"""One term of S.1592 eq. (19), with the number of steps over which it may be taken as a straight line.

Over that stride no factor of the term bends by more than a set bound. The work is in three stages, each a loop over
a batch of links: one long sum for each link would leave the processor waiting, and the middle stage vectorises.
"""

import math

import numpy as np

from core.engine.common.thresholds import EDGE
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import FOREVER, ROUNDING, line_of_sight
from core.engine.fast.common.gain_table import look_up
from core.engine.fast.common.records import Model, Record, Work
from core.engine.fast.common.tracks import Vector, chord_between, dot, plus, position, term, vector
from core.engine.fast.common.victim import BACK_LOBES_CHORD, BEAM_DRIFT_RAD_S, back_lobe_gain, boresight_at
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats, Ints

BATCH = 136
_SATELLITE, _STATION_UP = 0, 3 * BATCH
_TIME, _SPEED, _VICTIM_CHORD, BEAM_CHORD, _VICTIM_PACE, BEAM_PACE, SAFE, _SPREAD = range(6 * BATCH, 14 * BATCH, BATCH)
SCRATCH = 14 * BATCH
"""The length of `work.scratch`, whose rows start at the places above. A pace is steps for a unit of chord."""

_LONGEST_STRIDE_RAD = math.radians(3)
"""Of either line of sight. Over it, spreading loss is straight to 0.01 dB."""
RANGE_SLACK = 1.06
"""In the longest stride a range shrinks by 5.2 % at most, so a line of sight turns up to this much faster."""
_BEAM_SLACK = 1.15
"""φ1's rate is a difference of two such rates, which goes as the square: 1.12. The rest is for the growth of φ1."""
_LEAST_POWER_CHANGE, _MOST_POWER_CHANGE = 0.89, 1.12
"""Under range control power goes as the square of the range, so within these it can meet its ceiling in a stride."""
_KNEE_STRIDE_RAD = _LONGEST_STRIDE_RAD / 8
"""A line across that knee is out by a quarter of the power's change in the stride: 0.014 dB."""
STEADY_TRAFFIC = 0.05
"""The most that traffic may change in a stride. A product of two straight lines is bent by their changes' product."""
_SPREADING = 1 / (4 * math.pi * 1e6)


@kernel
def evaluate_links(model: Model, work: Work, which: Ints) -> None:
    """Sets `next_value` and `stride` of these segments, each at its `next_step`."""
    rules, block, scratch = model.rules[0], work.block[0], work.scratch
    for first in range(0, len(which), BATCH):
        count = min(BATCH, len(which) - first)
        for at in range(count):
            segment = work.segments[np.uint64(which[first + at])]
            track, up = work.tracks[np.uint64(segment.track)], work.stations[np.uint64(segment.station)].up
            put_link(rules, scratch, at, track, vector(up), segment.next_step)
        find_geometry(rules, block, scratch, count if count < 3 else (count + 7) // 8 * 8)  # whole vectors are quicker
        for at in range(count):
            segment = work.segments[np.uint64(which[first + at])]
            apply_gains(model, block, work.stations[np.uint64(segment.station)], scratch, at, segment)


@inline
def put_link(rules: Record, scratch: Floats, at: int, track: Record, station_up: Vector, step: int) -> None:
    _put(scratch, _SATELLITE + at, position(rules, track, step))
    _put(scratch, _STATION_UP + at, station_up)
    scratch[_TIME + at], scratch[_SPEED + at] = step - rules.middle, track.speed


@inline
def _put(scratch: Floats, at: int, value: Vector) -> None:
    scratch[at], scratch[at + BATCH], scratch[at + 2 * BATCH] = value


@inline
def _get(scratch: Floats, at: int) -> Vector:
    return scratch[at], scratch[at + BATCH], scratch[at + 2 * BATCH]


@kernel
def find_geometry(rules: Record, block: Record, scratch: Floats, count: int) -> None:
    """φ1, φ2, power and spreading loss, and how fast the angles can change."""
    victim_up, per_km2_w, ceiling_w = vector(rules.victim), rules.per_km2_w, rules.ceiling_w
    constant, linear, square = term(block.boresight, 0), term(block.boresight, 1), term(block.boresight, 2)
    beam_drift = BEAM_DRIFT_RAD_S * rules.step_s
    for at in range(count):
        satellite, time, speed = _get(scratch, _SATELLITE + at), scratch[_TIME + at], scratch[_SPEED + at]
        sight, victim_range = line_of_sight(victim_up, satellite)
        wanted, wanted_range = line_of_sight(_get(scratch, _STATION_UP + at), satellite)
        beam_chord = chord_between(sight, wanted)
        scratch[BEAM_CHORD + at] = beam_chord
        scratch[_VICTIM_CHORD + at] = chord_between(sight, plus(constant, plus(linear, square, time), time))

        victim_rate, wanted_rate = RANGE_SLACK * speed * (1 / victim_range), RANGE_SLACK * speed * (1 / wanted_range)
        # The two lines of sight from the satellite turn almost together, so φ1 changes slowly.
        beam_rate = _BEAM_SLACK * (abs(victim_rate - wanted_rate) + beam_chord * min(victim_rate, wanted_rate))
        scratch[_VICTIM_PACE + at] = 1 / (victim_rate + beam_drift)
        scratch[BEAM_PACE + at] = 1 / (beam_rate + 1 / FOREVER)

        power_w = per_km2_w * wanted_range**2  # eq. (15)
        near_ceiling = (power_w > _LEAST_POWER_CHANGE * ceiling_w) & (power_w < _MOST_POWER_CHANGE * ceiling_w)
        longest = (_KNEE_STRIDE_RAD if near_ceiling else _LONGEST_STRIDE_RAD) / max(victim_rate, wanted_rate)
        # Height above the victim's horizon plane changes no faster than the satellite moves.
        height = dot(victim_up, satellite) - EARTH_RADIUS_KM - EDGE * victim_range
        to_horizon = min(abs(height) / speed * (1 - ROUNDING), FOREVER)
        spread = min(power_w, ceiling_w) * _SPREADING * (1 / victim_range) ** 2
        scratch[_SPREAD + at] = spread if height > 0 else 0.0
        scratch[SAFE + at] = min(to_horizon, longest) if height > 0 else to_horizon


@inline
def apply_gains(model: Model, block: Record, station: Record, scratch: Floats, at: int, segment: Record) -> None:
    rules, value, safe = model.rules[0], scratch[_SPREAD + at], scratch[SAFE + at]
    if value > 0:
        victim_chord = scratch[_VICTIM_CHORD + at]
        satellite_gain, beam_span = look_up(model.satellite_gain, scratch[BEAM_CHORD + at])
        victim_gain, victim_span = look_up(model.victim_gain, victim_chord)
        if rules.offset_back_lobes and victim_chord + victim_span >= BACK_LOBES_CHORD:
            victim_span = 0.0
            if victim_chord >= BACK_LOBES_CHORD:
                sight, _ = line_of_sight(vector(rules.victim), _get(scratch, _SATELLITE + at))
                victim_gain = back_lobe_gain(rules, boresight_at(block, scratch[_TIME + at]), sight, victim_chord)
        value *= station.coupling * satellite_gain * victim_gain
        safe = min(safe, victim_span * scratch[_VICTIM_PACE + at], beam_span * scratch[BEAM_PACE + at])
        if rules.has_traffic:
            share, steady = _traffic(rules, station, block.first + segment.next_step)
            value, safe = value * share, min(safe, steady)
    segment.next_value, segment.stride = value, max(int(safe), 1)


@inline
def _traffic(rules: Record, station: Record, step: int) -> tuple[float, float]:
    """C_traffic of eq. (31), and the steps until the hour ends or it has changed by `STEADY_TRAFFIC`."""
    hours = station.start_hour + step * rules.hours_per_step
    whole = math.floor(hours)
    before, after = rules.traffic[whole % 24], rules.traffic[whole % 24 + 1]
    share, steady_hours = before + (after - before) * (hours - whole), whole + 1 - hours
    if after != before:
        steady_hours = min(steady_hours, STEADY_TRAFFIC * share / abs(after - before))
    return share, steady_hours / rules.hours_per_step
