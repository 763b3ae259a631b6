"""Each satellite's epfd by its pfd mask, and the part that it may play (S.1503 D5.1.4.1, steps 7 to 18)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.engine.fast.common.arc import nearest_arc_direction
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import line_of_sight, steps_within, time_to_turn
from core.engine.fast.common.gain_table import look_up
from core.engine.fast.common.records import GainTable, Record, Records, record
from core.engine.fast.common.tracks import Vector, chord_between, dot, position, vector
from core.engine.fast.common.victim import BACK_LOBES_CHORD, BEAM_DRIFT_RAD_S, back_lobe_gain, boresight_at
from core.engine.fast.masks.coordinates import ALPHA, LATITUDE, B, C, follow
from core.models.masks.grid import SILENT_DB, Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats, Ints

OPERATING, MAIN_BEAM = 1, 2

TERMS = record(
    "offset_db least_chord_apart sin_lowest sin_highest lowest_z highest_z widest_chord",
    "by_alpha most_operating",
)
"""The minimum elevation lies between the two sines.

The mask is silent at latitudes whose sines are beyond the z's, and further from the arc than `widest_chord`.
"""

PLANE_TERMS = record("exclusion_deg main_beam_gain main_beam_chord least_radius")
"""No gain beyond `main_beam_chord` is above `main_beam_gain`."""

CURSOR = record("", "table row point upper_point")
"""Where in the mask the last look-up ended, and so where the next starts."""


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


class Table(NamedTuple):
    """By row and step. A row is one satellite."""

    epfd: Floats
    roles: NDArray[np.uint8]
    separation_deg: NDArray[np.uint8]


class MaskWork(NamedTuple):
    block: Records
    tracks: Records
    cursor: Records
    path: Floats
    table: Table
    row_tracks: Ints
    taken: Ints


@kernel
def tabulate_block(model: MaskModel, work: MaskWork) -> int:
    """Gives a row of `work.table` to each track that counts at some step. Returns how many do."""
    rules, block, rows = model.rules[0], work.block[0], 0
    for index in range(block.tracks):
        track, step, started = work.tracks[index], 0, False
        while step < block.steps:
            idle = _idle_steps(model, block, track, step)
            if idle:
                step += idle
                continue
            if not started:
                work.table.roles[rows, :] = 0
                started = True
            end = follow(rules, model.victim[0], model.terms[0].by_alpha != 0, track, step, block.steps, work.path)
            _fill(model, work, track, rows, step, end)
            step = end
        work.row_tracks[rows] = index
        rows += started
    return rows


@inline
def _idle_steps(model: MaskModel, block: Record, track: Record, step: int) -> int:
    """For how long the satellite is sure to be hidden, silent, or both too low and outside the main beam."""
    rules, terms = model.rules[0], model.terms[0]
    satellite = position(rules, track, step)
    radius = math.sqrt(dot(satellite, satellite))
    beyond = max(terms.lowest_z - satellite[2] / radius, satellite[2] / radius - terms.highest_z)
    if beyond > 0:
        return steps_within(time_to_turn(beyond, track.speed / radius))
    sight, distance = line_of_sight(vector(rules.victim), satellite)
    sin_elevation, chord = (
        dot(vector(rules.victim), sight),
        chord_between(sight, boresight_at(block, step - rules.middle)),
    )
    gap = max(
        -sin_elevation, min(terms.sin_lowest - sin_elevation, chord - model.plane_terms[track.shell].main_beam_chord)
    )
    if terms.widest_chord < 2:
        gap = max(gap, chord_between(sight, nearest_arc_direction(model.victim[0], sight)) - terms.widest_chord)
    return steps_within(time_to_turn(gap, track.speed / distance + BEAM_DRIFT_RAD_S * rules.step_s)) if gap > 0 else 0


@inline
def _fill(model: MaskModel, work: MaskWork, track: Record, row: int, first: int, end: int) -> None:
    rules, block, terms, own, path = (
        model.rules[0],
        work.block[0],
        model.terms[0],
        model.plane_terms[track.shell],
        work.path,
    )
    for step in range(first, end):
        pfd_db = pfd_at(model.grid, work.cursor[0], path[LATITUDE, step], path[B, step], path[C, step])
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
        work.table.epfd[row, step] = gain * math.exp((pfd_db + terms.offset_db) * (math.log(10) / 10))
        work.table.separation_deg[row, step] = math.ceil(min(separation_deg, 180))


@inline
def _is_high_enough(model: MaskModel, sight: Vector, sin_elevation: float) -> bool:
    terms, victim = model.terms[0], model.victim[0]
    if sin_elevation >= terms.sin_highest or sin_elevation < terms.sin_lowest:
        return bool(sin_elevation >= terms.sin_highest)
    east = sight[1] * victim.cos_longitude - sight[0] * victim.sin_longitude
    outwards = sight[0] * victim.cos_longitude + sight[1] * victim.sin_longitude
    north = sight[2] * victim.from_axis / EARTH_RADIUS_KM - outwards * victim.up[2]
    azimuth_deg, least_deg = math.degrees(math.atan2(east, north)) % 360, model.min_elevations_deg
    low, high, along = _between(model.azimuths_deg, 0, len(least_deg), azimuth_deg, 0)
    return bool(sin_elevation >= math.sin(math.radians(least_deg[low] + along * (least_deg[high] - least_deg[low]))))


@inline
def pfd_at(grid: Grid, cursor: Record, latitude: float, b: float, c: float) -> float:
    """In dB: the nearest table; along c in the two rows round b; then between them (S.1503 C4.2 and D5.1.5)."""
    cursor.table, upper, along = _between(grid.latitudes, 0, len(grid.latitudes), latitude, cursor.table)
    table = upper if along > 0.5 else cursor.table
    row, upper, across = _between(grid.b, grid.table_starts[table], grid.table_starts[table + 1], b, cursor.row)
    low, high, along = _between(grid.c, grid.row_starts[row], grid.row_starts[row + 1], c, cursor.point)
    cursor.row, cursor.point, lower_db = row, low, grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])
    low, high, along = _between(grid.c, grid.row_starts[upper], grid.row_starts[upper + 1], c, cursor.upper_point)
    cursor.upper_point, upper_db = low, grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])
    return float(lower_db + across * (upper_db - lower_db))


@inline
def _between(values: Floats, first: int, end: int, x: float, hint: int) -> tuple[int, int, float]:
    """The entries of a rising stretch on either side of x, and how far along it is. Beyond an end, that end twice."""
    if x <= values[np.uint64(first)]:
        return first, first, 0.0
    if x >= values[np.uint64(end - 1)]:
        return end - 1, end - 1, 0.0
    low = max(first, min(hint, end - 2))
    low += x >= values[np.uint64(low + 1)]
    low -= x < values[np.uint64(low)]
    if not values[np.uint64(low)] <= x < values[np.uint64(low + 1)]:
        low, high = first, end - 1
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if values[np.uint64(middle)] <= x else (low, middle)
    below = values[np.uint64(low)]
    return low, low + 1, (x - below) / (values[np.uint64(low + 1)] - below)
