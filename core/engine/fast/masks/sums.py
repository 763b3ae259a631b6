"""The kernels that Python calls to run S.1503's downlink calculation (D5.1.4)."""

from typing import NamedTuple

from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import line_of_sight
from core.engine.fast.common.records import Records
from core.engine.fast.common.tracks import Vector, chord_between, find_tracks, position, vector
from core.engine.fast.common.victim import start_block
from core.engine.fast.masks.contributions import (
    MAIN_BEAM,
    OPERATING,
    PENDING,
    MaskModel,
    MaskWork,
    Table,
    settle,
    tabulate_block,
)
from core.types import Floats, Ints

_TAKEN, _PASSED_OVER = 4, 8


class Sums(NamedTuple):
    """By step."""

    epfd: Floats
    strongest: Ints
    """The satellite that gives most of it."""
    serving: Ints
    separation_deg: Ints
    """With `serving`, the strongest of the operating satellites that count."""


class History(NamedTuple):
    """Every contribution over many blocks, for when satellites are chosen by the window. Without rows, it is unused."""

    table: Table
    row_of_satellite: Ints
    satellites: Ints
    rows: Ints
    """One number: how many rows are wanted so far."""


@entry
def run(model: MaskModel, work: MaskWork, plan: Records, sums: Sums, history: History) -> None:
    """Fills `history` if it has rows, and otherwise `sums`."""
    for planned in plan:
        start_block(work.block[0], planned)
        find_tracks(model, work)
        rows = tabulate_block(model, work)
        if len(history.satellites):
            _remember(work, rows, history, planned.start)
        elif rows:
            _choose_and_add(model, work, rows, sums, planned.start)


@kernel
def _remember(work: MaskWork, rows: int, history: History, start: int) -> None:
    for row in range(rows):
        satellite = work.tracks[work.row_tracks[row]].satellite
        if history.row_of_satellite[satellite] < 0:
            history.row_of_satellite[satellite] = history.rows[0]
            history.rows[0] += 1
        own = history.row_of_satellite[satellite]
        if own < len(history.satellites):
            history.satellites[own] = satellite
            for step in range(work.block[0].steps):
                if work.table.roles[row, step]:
                    history.table.roles[own, start + step] = work.table.roles[row, step]
                    history.table.epfd[own, start + step] = work.table.epfd[row, step]
                    history.table.separation_deg[own, start + step] = work.table.separation_deg[row, step]


@kernel
def _choose_and_add(model: MaskModel, work: MaskWork, rows: int, sums: Sums, start: int) -> None:
    """The strongest Nco operating satellites and all in the main beam, each once (D5.1.4.1, steps 19 to 23)."""
    terms, (epfd, roles, separation_deg) = model.terms[0], work.table
    all_count = terms.most_operating >= rows and terms.least_chord_apart == 0 and len(model.charts) == 0
    counted = OPERATING if all_count else _TAKEN
    for step in range(work.block[0].steps):
        if not all_count:
            _take(model, work, rows, step)
        total, most, most_served, strongest, serving = 0.0, 0.0, 0.0, -1, -1
        for row in range(rows):
            if roles[row, step] & (counted | MAIN_BEAM):
                value = epfd[row, step]
                total += value
                if value > most:
                    most, strongest = value, row
                if value > most_served and roles[row, step] & counted:
                    most_served, serving = value, row
        sums.epfd[start + step] = total
        sums.strongest[start + step] = work.tracks[work.row_tracks[strongest]].satellite if total else NO_SATELLITE
        if serving >= 0:
            sums.serving[start + step] = work.tracks[work.row_tracks[serving]].satellite
            sums.separation_deg[start + step] = separation_deg[serving, step]


@inline
def _take(model: MaskModel, work: MaskWork, rows: int, step: int) -> None:
    terms, (epfd, roles, _), taken = model.terms[0], work.table, 0
    while taken < terms.most_operating:
        best, most = -1, 0.0
        for row in range(rows):
            if roles[row, step] & (OPERATING | _TAKEN | _PASSED_OVER) == OPERATING and epfd[row, step] > most:
                best, most = row, epfd[row, step]
        if best < 0:
            return
        if roles[best, step] & PENDING:
            settle(model, work, best, step)
            continue
        clear = True
        for other in work.taken[: taken if terms.least_chord_apart else 0]:
            apart = chord_between(_sight(model, work, best, step), _sight(model, work, other, step))
            clear &= apart >= terms.least_chord_apart
        roles[best, step] |= _TAKEN if clear else _PASSED_OVER
        work.taken[taken] = best
        taken += clear


@inline
def _sight(model: MaskModel, work: MaskWork, row: int, step: int) -> Vector:
    rules = model.rules[0]
    return line_of_sight(vector(rules.victim), position(rules, work.tracks[work.row_tracks[row]], step))[0]


@entry
def count_windows(bins: Ints, starts: Ints, ends: Ints, series: Ints, sliding: Ints, counts: Ints) -> None:
    """Adds each window of `bins` to its series' row of `counts`. Starts never fall; `sliding` starts and ends zero."""
    lowest, highest, first, end = len(sliding), 0, starts[0], starts[0]
    for each in bins:
        lowest, highest = min(lowest, each if each else lowest), max(highest, each)
    for window in range(len(starts)):
        for each in bins[end : ends[window]]:
            sliding[each] += 1
        for each in bins[ends[window] : end]:
            sliding[each] -= 1
        for each in bins[first : starts[window]]:
            sliding[each] -= 1
        first, end = starts[window], ends[window]
        own, current = counts[series[window], lowest : highest + 1], sliding[lowest : highest + 1]
        for index in range(len(own)):
            own[index] += current[index]
    sliding[:] = 0
