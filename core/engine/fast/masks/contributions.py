"""Each satellite's epfd by its pfd mask, and the part that it may play (S.1503 D5.1.4.1, steps 7 to 18)."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.engine.fast.common.arc import nearest_arc_direction
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import line_of_sight, steps_within, time_to_turn
from core.engine.fast.common.gain_table import look_up
from core.engine.fast.common.records import GainTable, Record, Records, record
from core.engine.fast.common.tracks import Vector, chord_between, dot, position, term, vector
from core.engine.fast.common.victim import BACK_LOBES_CHORD, BEAM_DRIFT_RAD_S, back_lobe_gain, boresight_at
from core.engine.fast.masks.charts import IN_BEAM, NO_CHART, ceiling_in, chord_to_main_beam
from core.engine.fast.masks.coordinates import ALPHA, LATITUDE, B, C, coordinates, follow
from core.engine.fast.masks.look_up import level_at, sin_least_elevation
from core.models.masks.grid import SILENT_DB, Grid
from core.types import Floats, Ints

OPERATING, MAIN_BEAM, PENDING = 1, 2, 16
"""A `PENDING` entry holds only a ceiling on its epfd, and may turn out not to be operating."""
_OFF_CHART = -1
_Polynomial: TypeAlias = tuple[float, float, float, float, float]
"""A path less its last term, which is under a millimetre."""

TERMS = record(
    "least_chord_apart sin_lowest sin_highest",
    "most_operating chart_side beam_is_high",
    east=(3,),
    north=(3,),
    boresight=(3,),
    above=(3,),
)
"""The minimum elevation lies between the two sines. If `beam_is_high`, the main beam lies above the lower."""

PLANE_TERMS = record(
    "exclusion_deg main_beam_gain main_beam_chord back_chord back_height least_radius offset_db lowest_z highest_z "
    "widest_chord radius chart_height cells_per_km",
    "by_alpha first_table end_table chart",
)
"""No gain beyond `main_beam_chord` is above `main_beam_gain`, but for the back lobes that `MainBeam` bounds.

The plane's mask is silent at latitudes whose sines are beyond the z's, and further from the arc than `widest_chord`.
A satellite is on its chart where its position along the victim's vertical is at least `chart_height`.
"""


class MaskModel(NamedTuple):
    rules: Records
    planes: Records
    cos_argument: Floats
    sin_argument: Floats
    victim_gain: GainTable
    victim: Records
    terms: Records
    plane_terms: Records
    azimuths_deg: Floats
    min_elevations_deg: Floats
    """At those azimuths, which run from 0 to 360."""
    grid: Grid
    charts: NDArray[np.float32]
    """By chart and cell, row after row. A cell is negative until it is first needed."""


class Table(NamedTuple):
    """By row and step. A row is one satellite."""

    epfd: Floats
    roles: NDArray[np.uint8]
    separation_deg: NDArray[np.uint8]


class MaskWork(NamedTuple):
    block: Records
    tracks: Records
    cursors: Records
    """By track."""
    cells: Ints
    path: Floats
    table: Table
    row_tracks: Ints
    taken: Ints


@kernel
def tabulate_block(model: MaskModel, work: MaskWork) -> int:
    """Gives a row of `work.table` to each track that may count at some step. Returns how many do."""
    rows = 0
    for index in range(work.block[0].tracks):
        track, work.row_tracks[rows] = work.tracks[index], index
        counts, is_whole = False, False
        if model.plane_terms[track.shell].chart != NO_CHART:
            counts, is_whole = _tabulate_ceilings(model, work, track, rows)
        if not is_whole:
            counts |= _tabulate_terms(model, work, track, rows)
        rows += counts
    return rows


@inline
def _tabulate_terms(model: MaskModel, work: MaskWork, track: Record, row: int) -> bool:
    """At the steps for which no chart serves. Returns whether there was any to work out."""
    block, own, step, started = work.block[0], model.plane_terms[track.shell], 0, False
    while step < block.steps:
        is_charted = own.chart != NO_CHART and work.cells[step] != _OFF_CHART
        idle = 1 if is_charted else _idle_steps(model, block, track, step)
        if idle:
            step += idle
            continue
        if not started and own.chart == NO_CHART:
            work.table.roles[row, :] = 0
        end = follow(model.rules[0], model.victim[0], own.by_alpha != 0, track, step, block.steps, work.path)
        _fill(model, work, row, step, end)
        step, started = end, True
    return started


@inline
def _tabulate_ceilings(model: MaskModel, work: MaskWork, track: Record, row: int) -> tuple[bool, bool]:
    """Whether any step has a ceiling, and whether the chart serves for all. Other steps get `_OFF_CHART` in `cells`.

    Threads that share a chart may each fill a cell, with the same value.
    """
    rules, terms, own = model.rules[0], model.terms[0], model.plane_terms[track.shell]
    steps, side, chart = work.block[0].steps, model.terms[0].chart_side, model.charts[own.chart]
    cells, roles, epfd = work.cells[:steps], work.table.roles[row], work.table.epfd[row]
    up = _along(track.path, vector(rules.victim))
    east, north = _along(track.path, vector(terms.east)), _along(track.path, vector(terms.north))
    middle, height, scale, half = rules.middle, own.chart_height, own.cells_per_km, side / 2
    for step in range(steps):
        column, line = _at(east, step - middle) * scale + half, _at(north, step - middle) * scale + half
        cells[step] = np.int32(line) * side + np.int32(column) if _at(up, step - middle) >= height else _OFF_CHART
    started, is_whole, off_chart = False, True, 0.0 if terms.beam_is_high else IN_BEAM
    for step in range(steps):
        cell, ceiling = cells[step], off_chart
        if cell != _OFF_CHART:
            if chart[np.uint64(cell)] < 0:
                place = cell % side + 0.5 - half, cell // side + 0.5 - half
                chart[cell] = ceiling_in(rules, model.victim[0], terms, own, model.grid, model.victim_gain, place)
            ceiling = chart[np.uint64(cell)]
        cells[step] = _OFF_CHART if ceiling == IN_BEAM else 0
        if ceiling == IN_BEAM:
            ceiling, is_whole = 0.0, False
        roles[step], epfd[step] = (OPERATING | PENDING) * (ceiling > 0), ceiling
        started |= ceiling > 0
    return started, is_whole


@inline
def _along(path: Record, x: Vector) -> _Polynomial:
    """The part of a path along this unit vector."""
    return (
        dot(term(path, 0), x),
        dot(term(path, 1), x),
        dot(term(path, 2), x),
        dot(term(path, 3), x),
        dot(term(path, 4), x),
    )


@inline
def _at(terms: _Polynomial, time: float) -> float:
    return terms[0] + time * (terms[1] + time * (terms[2] + time * (terms[3] + time * terms[4])))


@inline
def settle(model: MaskModel, work: MaskWork, row: int, step: int) -> None:
    """Works out an entry that is pending."""
    track, path = work.tracks[work.row_tracks[row]], work.path
    by_alpha, satellite = model.plane_terms[track.shell].by_alpha != 0, position(model.rules[0], track, step)
    path[LATITUDE, step], path[ALPHA, step], path[B, step], path[C, step] = coordinates(
        model.victim[0], by_alpha, satellite
    )
    _fill(model, work, row, step, step + 1)


@inline
def _idle_steps(model: MaskModel, block: Record, track: Record, step: int) -> int:
    """For how long the satellite is sure to be hidden, silent, or both too low and outside the main beam."""
    rules, terms, own = model.rules[0], model.terms[0], model.plane_terms[track.shell]
    satellite = position(rules, track, step)
    radius = math.sqrt(dot(satellite, satellite))
    beyond = max(own.lowest_z - satellite[2] / radius, satellite[2] / radius - own.highest_z)
    if beyond > 0:
        return steps_within(time_to_turn(beyond, track.speed / radius))
    sight, distance = line_of_sight(vector(rules.victim), satellite)
    sin_elevation, boresight = dot(vector(rules.victim), sight), boresight_at(block, step - rules.middle)
    gap = max(-sin_elevation, min(terms.sin_lowest - sin_elevation, chord_to_main_beam(terms, own, sight, boresight)))
    if own.widest_chord < 2:
        gap = max(gap, chord_between(sight, nearest_arc_direction(model.victim[0], sight)) - own.widest_chord)
    return steps_within(time_to_turn(gap, track.speed / distance + BEAM_DRIFT_RAD_S * rules.step_s)) if gap > 0 else 0


@inline
def _fill(model: MaskModel, work: MaskWork, row: int, first: int, end: int) -> None:
    rules, block, index, path = model.rules[0], work.block[0], work.row_tracks[row], work.path
    track, cursor = work.tracks[index], work.cursors[index]
    own = model.plane_terms[track.shell]
    for step in range(first, end):
        work.table.roles[row, step] = 0
        pfd_db = level_at(model.grid, own, cursor, path[LATITUDE, step], path[B, step], path[C, step])
        if pfd_db <= SILENT_DB:
            continue
        satellite, boresight = position(rules, track, step), boresight_at(block, step - rules.middle)
        sight, _ = line_of_sight(vector(rules.victim), satellite)
        sin_elevation, chord = dot(vector(rules.victim), sight), chord_between(sight, boresight)
        if sin_elevation <= 0 or dot(satellite, satellite) < own.least_radius**2:
            continue
        if rules.offset_back_lobes and chord >= BACK_LOBES_CHORD:
            gain = back_lobe_gain(rules, boresight, sight, chord)
        else:
            gain, _ = look_up(model.victim_gain, chord)
        separation_deg = abs(path[ALPHA, step])
        operating = separation_deg >= own.exclusion_deg and _is_high_enough(model, sight, sin_elevation)
        work.table.roles[row, step] = OPERATING * operating + MAIN_BEAM * (gain > own.main_beam_gain)
        work.table.epfd[row, step] = gain * math.exp((pfd_db + own.offset_db) * (math.log(10) / 10))
        work.table.separation_deg[row, step] = math.ceil(min(separation_deg, 180))


@inline
def _is_high_enough(model: MaskModel, sight: Vector, sin_elevation: float) -> bool:
    terms = model.terms[0]
    if sin_elevation >= terms.sin_highest or sin_elevation < terms.sin_lowest:
        return bool(sin_elevation >= terms.sin_highest)
    return sin_elevation >= sin_least_elevation(model.victim[0], sight, model.azimuths_deg, model.min_elevations_deg)
