"""Runs a stretch of S.1503's downlink calculation, and prices it."""

from typing import TYPE_CHECKING

import numpy as np

from core.engine.common.stretches import Stretch, blocks
from core.engine.common.tally import Tally
from core.engine.common.thresholds import NO_SATELLITE
from core.engine.masks.calculation import Calculation
from core.engine.runs.table_cost import table_cost
from core.types import Ints, Progress

if TYPE_CHECKING:
    from core.engine.fast.masks.engine import MaskEngine
    from core.engine.fast.masks.windows import WindowEngine

_STEP_S, _PLANE_S, _VISIBLE_S, _COUNTED_S, _PLACED_S = 4e-8, 5e-8, 1.5e-7, 5e-8, 1.5e-7
_BACK_LOBE_S = 1e-7
_CHARTED_S, _SCANNED_S, _SETTLED_A_LINK = 9e-9, 1e-9, 2
_WINDOW_STEP_S, _WINDOW_SWEEP_S = 5e-7, 1.5e-7


def cpu_s_per_sample(calculation: Calculation) -> float:
    """Priced like core/engine/runs/cost.py."""
    (visible, high, sweep_rad_s, in_beam), step_s = calculation.sky_counts, calculation.timing.step_s
    blocks = 1 / min(
        1 + int(min(0.05 / float(calculation.shells.fastest_rate_rad_s.max()), 60) / step_s),
        calculation.most_block_steps,
    )
    searched = len(calculation.plane_sizes) + 4 * np.count_nonzero(calculation.orbits.eccentricity)
    near = min(visible, 1.5 * high + 10 * in_beam)
    term_s = _COUNTED_S + table_cost(calculation.victim_pattern).look_up_s
    term_s += _BACK_LOBE_S * calculation.victim_pattern.offset_back_lobes
    followed_s = term_s + min(1, calculation.placed_share + 4 * blocks) * _PLACED_S
    cost_s = blocks * (searched * _PLANE_S + near * _VISIBLE_S) + in_beam * followed_s
    if (calculation.chart_of_plane < 0).any():
        cost_s += max(high - in_beam, 0) * followed_s
    else:
        settled = _SETTLED_A_LINK * calculation.local.most_operating
        cost_s += high * (_CHARTED_S + settled * _SCANNED_S) + settled * (term_s + _PLACED_S)
    if calculation.windows:
        cost_s = 1.3 * cost_s + _WINDOW_STEP_S + _WINDOW_SWEEP_S * sweep_rad_s * calculation.local.min_duration_s
    return float(_STEP_S + cost_s)


def start_engine(calculation: Calculation) -> "MaskEngine | WindowEngine":
    from core.engine.fast.masks.engine import MaskEngine  # Numba is slow to import, and the API never needs it
    from core.engine.fast.masks.windows import WindowEngine

    return WindowEngine(calculation, calculation.windows) if calculation.windows else MaskEngine(calculation)


def run(calculation: Calculation, stretch: Stretch, progress: Progress) -> tuple[Tally, Ints | None]:
    """The tally, of the first series if there are windows; and then the counts of every series."""
    from core.engine.fast.masks.windows import WindowEngine

    kept, tally = calculation.kept_on_station(stretch.round_first, stretch.round_end), Tally()
    engine = start_engine(kept)
    serving = np.array([NO_SATELLITE])
    for block, first, end in blocks(calculation, stretch, stretch.first, stretch.end):
        for samples in engine.run(first, end):
            tally.add(kept, block, samples, serving)
            serving = samples.serving[-1]
            progress(stretch.share(samples.end))
    return tally, engine.counts if isinstance(engine, WindowEngine) else None
