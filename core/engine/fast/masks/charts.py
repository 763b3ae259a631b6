"""Ceilings on a satellite's epfd by where it is, so that only those that could be among the strongest are worked out.

On a sphere of one radius, with one mask, a satellite's term depends on its place alone. A chart is that sphere seen
from above the victim, in square cells. Each cell holds the most that an operating satellite in it can give.
"""

import math

import numpy as np

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import line_of_sight
from core.engine.fast.common.gain_table import INDEX_CELLS, look_up
from core.engine.fast.common.records import GainTable, Record
from core.engine.fast.common.tracks import Vector, chord_between, cross, dot, plus, scaled, vector
from core.engine.fast.common.victim import BACK_LOBES_CHORD, back_lobe_gain
from core.engine.fast.masks.coordinates import coordinates
from core.engine.fast.masks.look_up import most_within
from core.models.masks.grid import SILENT_DB, Grid

NO_CHART = -1
IN_BEAM = math.inf
"""The ceiling of a cell in which every satellite must be worked out, as where it may count however weak it is."""
_REACH = 1.05
"""No point of a cell is further from its middle than this times its furthest corner."""
_SPREAD_SHARE, _WIDEST_SPREAD_DEG, _POLAR_DEG = 0.25, 20, 85
"""Inside a cell an angle leaves the range of its corners only by bending. Near a pole of its own it may be anything."""
_STEEPEST_BACK_LOBE_DB_DEG = 0.4
"""BO.1443 falls by at most 0.35 dB a degree away from the boresight, and 0.18 round it."""
_TIE = 1e-6
"""Where gain and mask are both flat, the first satellite to be worked out settles it; unless the satellites must be
some angle apart, when it matters which of two equals is taken.
"""


@kernel
def ceiling_in(
    rules: Record, victim: Record, terms: Record, own: Record, grid: Grid, gains: GainTable, middle: tuple[float, float]
) -> float:
    """`middle` is in cells east and north of the zenith. It is 0 where no satellite operates."""
    up, boresight, by_alpha = vector(rules.victim), vector(terms.boresight), own.by_alpha != 0
    if math.hypot(abs(middle[0]) + 0.5, abs(middle[1]) + 0.5) > 0.98 * own.radius * own.cells_per_km:
        return IN_BEAM
    centre = _place(rules, terms, own, middle[0], middle[1])
    (sight, _), (latitude, alpha, b, c) = line_of_sight(up, centre), coordinates(victim, by_alpha, centre)
    turn, move, least_b, most_b, least_c, most_c = 0.0, 0.0, b, b, c, c
    for corner in range(4):
        place = _place(rules, terms, own, middle[0] + corner % 2 - 0.5, middle[1] + corner // 2 - 0.5)
        turn = max(turn, _REACH * chord_between(sight, line_of_sight(up, place)[0]))
        move = max(move, _REACH * math.degrees(chord_between(centre, place) / own.radius))
        _, _, b, c = coordinates(victim, by_alpha, place)
        least_b, most_b, least_c, most_c = min(least_b, b), max(most_b, b), min(least_c, c), max(most_c, c)
    chord = chord_between(sight, boresight)
    if chord_to_main_beam(terms, own, sight, boresight) <= turn:
        return IN_BEAM
    if abs(alpha) + math.degrees(turn) < own.exclusion_deg or dot(up, sight) + turn < terms.sin_lowest:
        return 0.0
    bend_deg = math.inf if abs(latitude) + move > _POLAR_DEG else math.degrees(turn * turn) + 0.1 * move
    least_c, most_c = _widened(least_c, most_c, bend_deg)
    least_b, most_b = (
        (alpha - math.degrees(turn), alpha + math.degrees(turn)) if by_alpha else _widened(least_b, most_b, bend_deg)
    )
    pfd_db = most_within(
        grid, own.first_table, own.end_table, (latitude - move, least_b, least_c), (latitude + move, most_b, most_c)
    )
    if pfd_db <= SILENT_DB:
        return 0.0
    gain = 0.0
    if rules.offset_back_lobes and chord + turn >= BACK_LOBES_CHORD:
        gain = _most_in_back_lobes(rules, boresight, sight, turn)
    if not rules.offset_back_lobes or chord - turn < BACK_LOBES_CHORD:
        gain = max(gain, _most_gain(gains, chord - turn, min(chord + turn, 2.0)))
    gain *= 1 + _TIE if terms.least_chord_apart > 0 else 1 - _TIE
    return float(gain * math.exp((pfd_db + own.offset_db) * (math.log(10) / 10)))


@inline
def chord_to_main_beam(terms: Record, own: Record, sight: Vector, boresight: Vector) -> float:
    """A line of sight must turn at least this far to count as being in it."""
    chord = chord_between(sight, boresight)
    behind = max(own.back_chord - chord, own.back_height - dot(sight, vector(terms.above)))
    return float(min(chord - own.main_beam_chord, behind))


@inline
def _place(rules: Record, terms: Record, own: Record, column: float, row: float) -> Vector:
    east, north = column / own.cells_per_km, row / own.cells_per_km
    above = scaled(vector(rules.victim), math.sqrt(own.radius**2 - east * east - north * north))
    return plus(plus(above, vector(terms.east), east), vector(terms.north), north)


@inline
def _widened(least_deg: float, most_deg: float, bend_deg: float) -> tuple[float, float]:
    spread_deg = most_deg - least_deg
    more_deg = math.inf if spread_deg > _WIDEST_SPREAD_DEG else _SPREAD_SHARE * spread_deg + bend_deg
    return least_deg - more_deg, most_deg + more_deg


@inline
def _most_gain(table: GainTable, least: float, most: float) -> float:
    gain, at = max(look_up(table, least)[0], look_up(table, most)[0]), table.cells[int(least * (INDEX_CELLS / 2))]
    while table.pieces[at].chord <= most:
        gain = max(gain, table.pieces[at].gain if table.pieces[at].chord >= least else 0.0)
        at += 1
    return gain


@inline
def _most_in_back_lobes(rules: Record, boresight: Vector, sight: Vector, turn: float) -> float:
    """The gain jumps along lines from the boresight, so it is tried on both sides of any that passes near."""
    aside, gain = cross(sight, boresight), 0.0
    aside = scaled(aside, turn / math.sqrt(dot(aside, aside) + 1e-30))
    for side in (-1.0, 1.0):
        moved = plus(sight, aside, side)
        moved = scaled(moved, 1 / math.sqrt(dot(moved, moved)))
        gain = max(
            gain, back_lobe_gain(rules, boresight, moved, max(chord_between(moved, boresight), BACK_LOBES_CHORD))
        )
    return float(gain * np.power(10.0, _STEEPEST_BACK_LOBE_DB_DEG * math.degrees(2 * turn) / 10))
