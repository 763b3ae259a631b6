"""S.1503's downlink calculation, as the study sees it."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from core.engine.common.samples import Peaks, Samples
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.fast.common import sky
from core.engine.fast.common.gain_table import gain_table
from core.engine.fast.common.plans import Planner
from core.engine.fast.common.records import BLOCK, RULES, STATION, TRACK, Records, filled
from core.engine.fast.masks import sums
from core.engine.fast.masks.charts import NO_CHART
from core.engine.fast.masks.contributions import PLANE_TERMS, TERMS, MaskModel, MaskWork, Table
from core.engine.fast.masks.look_up import CURSOR
from core.engine.fast.masks.sums import History, Sums
from core.engine.masks.calculation import Calculation
from core.models.masks.grid import Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, coverage_angle_rad, unit, vectors
from core.types import Ints

_MOST_CELLS = 2**24
"""Satellites times the steps of a block."""
_CELLS_AT_ONCE = 2**28
_STEPS_AT_ONCE = 2**16
_B_SLACK_DEG, _Z_SLACK = 0.01, 1e-4
"""Ten times the error of interpolated coordinates or more, so that no satellite is skipped where its mask is live."""
_OFF_THE_EDGE = 1 + 1e-9
"""Keeps a level that lies exactly on a multiple of 0.1 dB from falling into the bin below."""
_CHART_SIDE, _SHORT_CHART_SIDE, _SHORT_STEPS = 192, 64, 10**5
"""In cells. A cell costs about five terms to fill, which a short run or a sampled life does not earn back."""
_CHART_SLACK = 1.001
_SWAY_SLACK_DEG = 0.1
"""For the lowest elevation of an inclined GSO satellite, which is found by sampling."""


class MaskEngine:
    """Chooses satellites afresh at each step."""

    def __init__(self, calculation: Calculation) -> None:
        satellites = len(calculation.orbits)
        self.calculation, self.block_steps = calculation, min(sky.block_steps(calculation), _MOST_CELLS // satellites)
        self._model, self._planner = _model_of(calculation, self.block_steps), Planner(calculation, self.block_steps)
        self._work = MaskWork(
            block=np.zeros(1, BLOCK),
            tracks=np.zeros(satellites, TRACK),
            cursors=np.zeros(satellites, CURSOR),
            cells=np.zeros(self.block_steps, np.int64),
            path=np.zeros((4, self.block_steps)),
            table=_table(satellites, self.block_steps),
            row_tracks=np.zeros(satellites, np.int64),
            taken=np.zeros(satellites, np.int64),
        )
        self._history_rows = 16

    def run(self, first: int, end: int) -> Iterator[Samples]:
        steps = min(_STEPS_AT_ONCE, _CELLS_AT_ONCE // len(self.calculation.orbits))
        length = self.block_steps * max(1, steps // self.block_steps)
        for start in range(first, end, length):
            stop = min(start + length, end)
            yield self.samples(np.arange(start, stop), self._run(self._planner.onwards(start, stop), 0)[0])

    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Samples:
        found, _ = self._run(self._planner.tiles(firsts, steps, firsts), 0)
        return self.samples((firsts[:, None] + np.arange(steps)).ravel(), found, steps)

    def history(self, first: int, end: int) -> tuple[Table, Ints]:
        """Every contribution during these steps, and the satellite of each row."""
        plan = self._planner.onwards(first, end)
        while (rows := int((found := self._run(plan, self._history_rows)[1]).rows[0])) > self._history_rows:
            self._history_rows = rows + rows // 4
        return Table._make(array[:rows] for array in found.table), found.satellites[:rows]

    def samples(self, steps: Ints, found: Sums, span: int = 0) -> Samples:
        """With a peak for each `span` of the steps; by default, for each block."""
        calculation, span = self.calculation, span or self.block_steps
        padded = np.pad(found.epfd, (0, -len(found.epfd) % span))
        tops = padded.reshape(-1, span).argmax(axis=1) + np.arange(0, len(padded), span)
        satellites, times_s = np.maximum(found.strongest[tops], 0), steps[tops] * calculation.timing.step_s
        sight_km = calculation.orbits[satellites].each_position_km(times_s) - calculation.victim_km
        return Samples(
            end=int(steps[-1]) + 1,
            epfd=found.epfd,
            weights=None,
            serving=found.serving[:, None],
            separation_deg=found.separation_deg[:, None],
            peaks=Peaks(steps[tops], padded[tops], satellites, angle_deg(sight_km, calculation.gso.boresight(times_s))),
        )

    def _run(self, plan: Records, rows: int) -> tuple[Sums, History]:
        steps, row_of_satellite = int(plan["steps"].sum()), np.full(len(self.calculation.orbits), -1)
        history = History(_table(rows, steps), row_of_satellite, np.zeros(rows, np.int64), np.zeros(1, np.int64))
        sums.run(self._model, self._work, plan, found := no_sums(steps), history)
        return found, history


def no_sums(steps: int) -> Sums:
    return Sums(np.zeros(steps), np.full(steps, NO_SATELLITE), np.full(steps, NO_SATELLITE), np.zeros(steps, np.int64))


def _table(rows: int, steps: int) -> Table:
    return Table(np.zeros((rows, steps)), np.zeros((rows, steps), np.uint8), np.zeros((rows, steps), np.uint8))


@lru_cache(maxsize=2)
def _model_of(calculation: Calculation, block_steps: int) -> MaskModel:
    local, sizes, pattern = calculation.local, calculation.plane_sizes, calculation.victim_pattern
    first, (grid, tables) = np.cumsum(sizes) - sizes, Grid.joined(calculation.grids)
    values = _beam_terms(calculation) | _mask_terms(calculation, tables) | _chart_terms(calculation, first)
    values["least_radius"] = EARTH_RADIUS_KM + calculation.min_operating_heights_km[first] - 1e-6
    plane_terms, up = filled(PLANE_TERMS, len(first), values), unit(calculation.victim_km)
    beam_deg = np.degrees(2 * np.arcsin(min(plane_terms["main_beam_chord"].max() / 2, 1))) + _SWAY_SLACK_DEG
    if np.isfinite(plane_terms["back_chord"]).any():
        beam_deg = 180
    lowest_deg = min(local.min_elevations_deg.min(), calculation.gso.elevation_range_deg()[0] - beam_deg)
    planes = sky.planes(calculation, first, block_steps, max(lowest_deg, 0), 0)
    planes["shell"] = np.arange(len(planes))
    sines, east, side = (
        np.sin(np.radians(local.min_elevations_deg)),
        unit(vectors(-up[1], up[0], 0.0)),
        _side(calculation),
    )
    terms = {
        "least_chord_apart": sky.chord(np.array(local.min_angle_deg)),
        "sin_lowest": sines.min(),
        "sin_highest": sines.max(),
        "most_operating": local.most_operating,
        "chart_side": side,
        "beam_is_high": lowest_deg >= local.min_elevations_deg.min(),
        "east": east,
        "north": np.cross(up, east),
        "above": calculation.main_beam.above,
        "boresight": calculation.gso.boresight(np.zeros(1)),
    }
    return MaskModel(
        rules=filled(RULES, 1, {**sky.victim_rules(calculation, block_steps), "centre": up}),
        planes=planes,
        cos_argument=np.cos(calculation.orbits.argument_rad),
        sin_argument=np.sin(calculation.orbits.argument_rad),
        victim_gain=gain_table(pattern, pattern.boresight_gain_dbi),
        victim=filled(STATION, 1, sky.places(calculation.victim_km[None])),
        terms=filled(TERMS, 1, terms),
        plane_terms=plane_terms,
        azimuths_deg=local.azimuths_deg,
        min_elevations_deg=local.min_elevations_deg,
        grid=grid,
        charts=np.full((plane_terms["chart"].max() + 1, side**2), -1, np.float32),
    )


def _beam_terms(calculation: Calculation) -> dict[str, object]:
    pattern, beam = calculation.victim_pattern, calculation.main_beam
    gains, pieces = 10 ** (beam.edge_db / 10), gain_table(pattern, pattern.boresight_gain_dbi).pieces
    most_beyond = np.maximum.accumulate(pieces["gain"][::-1])[::-1]
    return {
        "exclusion_deg": calculation.local.exclusion_deg,
        "main_beam_gain": gains,
        "main_beam_chord": np.append(pieces["chord"][:-1], [2, 2])[np.searchsorted(-most_beyond, -gains)],
        "back_chord": np.where(beam.back_from_deg < 180, sky.chord(np.minimum(beam.back_from_deg, 180)), np.inf),
        "back_height": beam.back_height,
    }


def _mask_terms(calculation: Calculation, tables: Ints) -> dict[str, object]:
    rows = []
    for mask, grid, first, end in zip(calculation.masks, calculation.grids, tables, tables[1:], strict=False):
        by_alpha, live_z = mask.type == "alpha_deltaLongitude", np.sin(np.radians(grid.live_latitudes_deg()))
        widest_deg = grid.widest_live_b_deg() + _B_SLACK_DEG if by_alpha else 180
        ratio = calculation.victim.reference_bandwidth_khz / mask.reference_bandwidth_khz  # a flat spectrum
        rows.append(
            {
                "offset_db": 10 * math.log10(ratio) + 10 * math.log10(_OFF_THE_EDGE),
                "lowest_z": live_z[0] - _Z_SLACK,
                "highest_z": live_z[1] + _Z_SLACK,
                "widest_chord": sky.chord(np.array(widest_deg)) if widest_deg < 90 else 2,
                "by_alpha": by_alpha,
                "first_table": first,
                "end_table": end,
            }
        )
    return {name: np.array([row[name] for row in rows])[calculation.mask_of_plane] for name in rows[0]}


def _chart_terms(calculation: Calculation, first: Ints) -> dict[str, object]:
    radius_km = calculation.orbits.radius_km[first]
    reach_rad = coverage_angle_rad(radius_km, calculation.local.min_elevations_deg.min()) + 1e-6
    return {
        "chart": np.where(calculation.chart_of_plane < 0, NO_CHART, calculation.chart_of_plane),
        "radius": radius_km,
        "chart_height": radius_km * np.cos(reach_rad),
        "cells_per_km": _side(calculation) / (2 * _CHART_SLACK * radius_km * np.sin(reach_rad)),
    }


def _side(calculation: Calculation) -> int:
    is_sampled = calculation.most_block_steps < Calculation.most_block_steps
    return _SHORT_CHART_SIDE if is_sampled or calculation.timing.samples < _SHORT_STEPS else _CHART_SIDE
