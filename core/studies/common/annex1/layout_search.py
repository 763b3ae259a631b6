"""Settles `rings: "auto"` and `centre: "worst"` (S.1592 §5.1), from short trials of candidate layouts."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TypeAlias

from core.engine.beams.simulation import Layout, Simulation
from core.engine.lifetime.probes import Probe
from core.models.stations import HexagonalCells
from core.physics.units import to_db
from core.statistics.distributions import exact
from core.studies.common.annex1 import result
from core.studies.common.annex1.setting import Setting
from core.studies.common.site.result import Level

RISE_DB = 0.2
"""Statistics that rise by less than this have stopped rising."""
_PERCENTAGES = (50, 10, 1, 0.1, 0.01)
_GRID, _REFINEMENTS = 6, 2
CENTRE_TRIALS = _GRID**2 + 6 * _REFINEMENTS

Probes: TypeAlias = Callable[[list[Layout]], list[Probe]]
"""The trials of these layouts. It raises if they have yet to be run; the search is then repeated once they have."""


@dataclass(frozen=True)
class Settled:
    layout: Layout
    rings: result.RingSearch | None = None
    centre: result.CentreSearch | None = None


def settle(setting: Setting, probes: Probes) -> Settled:
    """First the rings, round the victim; then the centre, with those rings."""
    simulation = setting.simulation
    cells = simulation.cells
    if not isinstance(cells, HexagonalCells):
        return Settled(Layout())
    rings = _search_rings(simulation, cells, probes) if cells.rings == "auto" else None
    layout = Layout(rings.rings if rings else None)
    if cells.centre != "worst":
        return Settled(layout, rings)
    centre = _search_centre(setting, cells, layout, probes)
    return Settled(Layout(layout.rings, centre.east_km, centre.north_km), rings, centre)


def _search_rings(simulation: Simulation, cells: HexagonalCells, probes: Probes) -> result.RingSearch:
    """A quiet round proves nothing until the cells reach all that a satellite in the victim's beam could serve."""
    candidates, rounds = cells.ring_candidates(), []
    for count in range(candidates.index(simulation.least_auto_rings) + 1, len(candidates) + 1):
        tried = candidates[:count]
        levels = [_statistics_db(probe) for probe in probes([Layout(rings) for rings in tried])]
        rounds = [
            result.RingRound(
                rings=rings,
                earth_stations=cells.station_count(rings),
                percentiles=[Level(percent_exceeded=p, epfd_db=db) for p, db in zip(_PERCENTAGES, its, strict=False)],
                on_axis_epfd_db=its[-2],
                worst_pass_epfd_db=its[-1],
                rise_db=_rise_db(levels[index - 1], its) if index else None,
            )
            for index, (rings, its) in enumerate(zip(tried, levels, strict=True))
        ]
        if count > 1 and _has_settled(levels[-2], levels[-1]):
            # With a beam cap and held links, more cells can lower a statistic: keep clear of every later round.
            enough = next(k for k, its in enumerate(levels) if all(_has_settled(its, later) for later in levels[k:]))
            converged = tried[-1] * cells.row_km >= simulation.beam_reach_km
            return result.RingSearch(rings=tried[enough], converged=converged, rounds=rounds)
    return result.RingSearch(rings=candidates[-1], converged=False, rounds=rounds)


def _statistics_db(probe: Probe) -> list[float | None]:
    return [
        *(probe.distribution.level_exceeded_db(exact(p)) for p in _PERCENTAGES),
        probe.on_axis_db,
        probe.worst_pass_db,
    ]


def _rise_db(before: list[float | None], after: list[float | None]) -> float | None:
    """The largest rise of any statistic; None if one has gone from no signal to some."""
    if any(old is None and new is not None for old, new in zip(before, after, strict=True)):
        return None
    return round(
        max(
            (new - old for old, new in zip(before, after, strict=True) if old is not None and new is not None),
            default=0,
        ),
        2,
    )


def _has_settled(before: list[float | None], after: list[float | None]) -> bool:
    rise_db = _rise_db(before, after)
    return rise_db is not None and rise_db < RISE_DB


def _search_centre(setting: Setting, cells: HexagonalCells, layout: Layout, probes: Probes) -> result.CentreSearch:
    """A grid over one repeat of the co-frequency pattern, then closer in round the worst place so far."""
    side, turn = cells.cluster_step_km, cmath.exp(1j * math.pi / 3)
    offsets_km = [
        min(
            (side * (u / _GRID - du + turn * (v / _GRID - dv)) for du, dv in product((0, 1), repeat=2)),
            key=lambda km: round(abs(km), 6),
        )
        for u, v in product(range(_GRID), repeat=2)
    ]
    for refinement in range(_REFINEMENTS + 1):
        layouts = [Layout(layout.rings, round(km.real, 3) + 0.0, round(km.imag, 3) + 0.0) for km in offsets_km]
        trials = [_trial(setting, *pair) for pair in zip(layouts, probes(layouts), strict=True)]
        worst = min(trials, key=_mildness)
        reach_km = side / _GRID / 2 ** (refinement + 1)
        offsets_km += [complex(worst.east_km, worst.north_km) + reach_km * turn**k for k in range(6)]
    centre = cells.centre_at(setting.gso.earth_station, worst.east_km, worst.north_km)
    return result.CentreSearch(**centre.model_dump(), east_km=worst.east_km, north_km=worst.north_km, trials=trials)


def _trial(setting: Setting, layout: Layout, probe: Probe) -> result.CentreTrial:
    """The margin is over every limit point, with the ceiling for those at 100 %."""
    margins_db = []
    for limit in setting.limits.limits:
        offset_db = to_db(limit.reference_bandwidth_khz / setting.scenario.reference_bandwidth_khz)
        for limit_db, percent in limit.binding_points():
            found_db = probe.distribution.level_exceeded_db(Fraction(100) - exact(percent))
            found_db = probe.ceiling_db if percent == 100 else found_db
            margins_db += [] if found_db is None else [round(limit_db - found_db - offset_db, 2)]
    margin_db = min(margins_db, default=None)
    return result.CentreTrial(
        east_km=layout.east_km, north_km=layout.north_km, margin_db=margin_db, worst_pass_epfd_db=probe.worst_pass_db
    )


def _mildness(trial: result.CentreTrial) -> tuple[float, float]:
    """Least for the smallest margin, and then for the strongest pass."""
    margin_db, pass_db = trial.margin_db, trial.worst_pass_epfd_db
    return math.inf if margin_db is None else margin_db, math.inf if pass_db is None else -pass_db
