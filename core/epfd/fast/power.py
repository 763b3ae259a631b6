"""The epfd of each link (S.1592 §4), computed exactly at some steps and as a straight line between them.

Each exact value comes with the longest stride over which no factor of it can bend by more than a set bound.
"""

import math

import numpy as np

from core.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S
from core.epfd.fast.compiler import inline, kernel
from core.epfd.fast.forecasts import FOREVER, line_of_sight
from core.epfd.fast.gain_table import look_up
from core.epfd.fast.records import Model, Record, Work
from core.epfd.fast.tracks import Vector, cross, dot, plus, position, scaled, term, vector
from core.epfd.simulation import EDGE
from core.types import Floats

_BACK_LOBES_CHORD = 2 * math.sin(math.radians(50) / 2)
_SPREADING = 1 / (4 * math.pi * 1e6)


@kernel
def add_links(model: Model, work: Work, epfd: Floats) -> None:
    """Adds every segment of the block to `epfd` (eq. 19)."""
    block = work.block[0]
    for index in range(block.segments):
        segment = work.segments[index]
        station, track, last = work.stations[segment.station], work.tracks[segment.track], segment.end - 1
        step, before, value_before = segment.first, segment.first, 0.0
        while True:
            value, safe = link_epfd(model, block, station, track, step)
            if step > before:
                slope = (value - value_before) / (step - before)
                between = epfd[before:step]
                for offset in range(len(between)):
                    between[offset] += value_before + slope * offset
            if step == last:
                epfd[step] += value
                break
            before, value_before = step, value
            step = min(step + max(int(safe), 1), last)


@inline
def off_axis_chord(rules: Record, block: Record, sight: Vector, step: int) -> tuple[float, Vector]:
    """φ2 as a chord, and the victim's boresight."""
    time = step - rules.middle
    boresight = plus(term(block.boresight, 0), plus(term(block.boresight, 1), term(block.boresight, 2), time), time)
    gap = plus(sight, boresight, -1.0)
    return math.sqrt(dot(gap, gap)), boresight


@inline
def link_epfd(model: Model, block: Record, station: Record, track: Record, step: int) -> tuple[float, float]:
    """One term of eq. (19), and the number of steps over which it may be taken as straight."""
    rules = model.rules[0]
    victim_up, satellite = vector(rules.victim), position(rules, track, step)
    sight, victim_range = line_of_sight(victim_up, satellite)
    height = dot(victim_up, satellite) - EARTH_RADIUS_KM - EDGE * victim_range
    # Height above the victim's horizon plane changes no faster than the satellite moves.
    safe = abs(height) / track.speed * (1 - 1e-9)
    if height <= 0:
        return 0.0, min(safe, FOREVER)

    wanted, wanted_range = line_of_sight(vector(station.up), satellite)
    gap = plus(sight, wanted, -1.0)
    beam_chord = math.sqrt(dot(gap, gap))
    satellite_gain, beam_span = look_up(model.satellite_gain, beam_chord)
    victim_chord, boresight = off_axis_chord(rules, block, sight, step)
    victim_gain, victim_span = look_up(model.victim_gain, victim_chord)
    if rules.offset_back_lobes and victim_chord + victim_span >= _BACK_LOBES_CHORD:
        victim_span = 0.0
        if victim_chord >= _BACK_LOBES_CHORD:
            victim_gain = _back_lobe_gain(victim_up, boresight, sight, victim_chord) / rules.victim_peak

    victim_rate, wanted_rate = 1.03 * track.speed / victim_range, 1.03 * track.speed / wanted_range
    sweep_rate = victim_rate + 0.4 * EARTH_RATE_RAD_S * rules.step_s  # an inclined GSO satellite moves the beam too
    # The two lines of sight from the satellite turn almost together, so φ1 changes slowly.
    beam_rate = 1.1 * (abs(victim_rate - wanted_rate) + beam_chord * min(victim_rate, wanted_rate)) + 1 / FOREVER
    safe = min(safe, victim_span / sweep_rate, beam_span / beam_rate)
    longest = rules.longest_stride_rad / max(victim_rate, wanted_rate)

    power_w = rules.per_km2_w * wanted_range**2  # eq. (15)
    if 0.94 * rules.ceiling_w < power_w < 1.06 * rules.ceiling_w:
        longest /= 4
    power_w = min(power_w, rules.ceiling_w)
    if rules.has_traffic:
        share, steady = _traffic(rules, station, block.first + step)
        power_w, safe = power_w * share, min(safe, steady)
    return power_w * station.coupling * satellite_gain * victim_gain * _SPREADING / victim_range**2, min(safe, longest)


@inline
def _traffic(rules: Record, station: Record, step: int) -> tuple[float, float]:
    """C_traffic of eq. (31), and the steps until the hour ends or it has changed by a twentieth."""
    hours = station.start_hour + step * rules.hours_per_step
    whole = math.floor(hours)
    before, after = rules.traffic[whole % 24], rules.traffic[whole % 24 + 1]
    share, steady_hours = before + (after - before) * (hours - whole), whole + 1 - hours
    if after != before:
        steady_hours = min(steady_hours, 0.05 * share / abs(after - before))
    return share, steady_hours / rules.hours_per_step


@kernel
def _back_lobe_gain(up: Vector, boresight: Vector, sight: Vector, chord: float) -> float:
    """`bo1443_back_lobes_dbi`, as a ratio, with the axes of `dish_axes`."""
    right = cross(boresight, up)
    if dot(right, right) < 1e-18:
        right = cross((0.0, 0.0, 1.0), up)
    right = scaled(right, 1 / math.sqrt(dot(right, right)))
    around = math.atan2(dot(sight, cross(right, boresight)), dot(sight, right))
    off_axis_deg = math.degrees(2 * math.asin(min(chord / 2, 1.0)))
    knee_deg = 90.0 if 56.25 <= math.degrees(around) < 123.75 else 120.0
    knee_dbi = -8 + 8 * max(math.sin(around), 0.0)
    if off_axis_deg < knee_deg:
        gain_dbi = -10 + (knee_dbi + 10) * math.log(off_axis_deg / 50) / math.log(knee_deg / 50)
    else:
        gain_dbi = knee_dbi - (knee_dbi + 17) * math.log(off_axis_deg / knee_deg) / math.log(180 / knee_deg)
    return float(np.power(10.0, gain_dbi / 10))
