"""Chooses the cones, and the share of the effort that each gets, from a small trial."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeAlias

import numpy as np

from core.engine.common.cones import Cone, family_sizes
from core.engine.common.events import Event
from core.engine.common.samples import TileEngine
from core.engine.lifetime.lives import Life
from core.engine.lifetime.proposal import Draw, Proposal, draw
from core.engine.lifetime.sampling import LifeTally, batches, by_dish, by_tile, tally_of
from core.physics.geometry import angle_deg, unit
from core.physics.units import from_db
from core.statistics.distributions import BINS_PER_DB, exact
from core.types import Document, Floats, Progress

Axis: TypeAlias = tuple[float, float, float]

_WIDENING = 2.5
"""From one cone round the beam to the next. The first reaches 0.5 dB down the main lobe, and the second 3 dB."""
_LEAST_WIDEST_DEG, _WIDEST_DEG, _BEYOND_EDGE = 8, 45, 1.3
_SPOT_RADII_DEG = (0.15, 0.6, 2.4)
_MOST_SPOTS, _SPOT_DEPTH = 2, 0.5
"""A direction off the beam gets cones of its own if a sample from it is within 3 dB of the strongest."""
_EVEN_SHARE, _KEPT_SHARE = 0.3, 0.2
"""The second is of the first shares. It is kept, since a small trial can miss what matters."""
_LAP_S, _WALK_S = 2.5e-9, 6e-7
_ENOUGH_PASSES, _MOST_COUNTING_S = 40, 0.03
_SLOPE_DB = 0.75
_EVENNESS = 0.25
_SURPRISE = 10**0.1
_PEAK_SHARE = 0.12
"""Of the effort, for the narrowest cones, where a limit holds for all the time and no ceiling bounds it."""


@dataclass(frozen=True)
class Tuned:
    proposal: Proposal
    effort_db2: float
    """The effort that should give a standard error of 1 dB at every percentage."""
    beam_passes: float
    """About how many times in the life the smallest family of orbits crosses the victim's 3 dB beam."""
    tally: LifeTally
    """The events of the trials, and those known before."""

    def document(self) -> Document:
        return {**vars(self), "proposal": self.proposal.document(), "tally": self.tally.document()}

    @classmethod
    def from_document(cls, document: Document) -> Self:
        proposal, tally = Proposal.from_document(document["proposal"]), LifeTally.from_document(document["tally"])
        return cls(proposal, document["effort_db2"], document["beam_passes"], tally)


def first_proposal(life: Life, spots: Sequence[Axis] = (), widest_beam_deg: float = 0) -> Proposal:
    """From the geometry alone. `widest_beam_deg` is that of any dish that shares the draws."""
    beamwidth_deg = min(life.viewing.victim_pattern.beamwidth_deg, _WIDEST_DEG)
    widest_deg = min(
        max(_LEAST_WIDEST_DEG, _BEYOND_EDGE * life.edge_deg, 3 * max(beamwidth_deg, widest_beam_deg)), _WIDEST_DEG
    )
    count = math.ceil(math.log(widest_deg / (beamwidth_deg / 2), _WIDENING) - 0.3)
    radii_deg = [*(beamwidth_deg / 2 * _WIDENING**k for k in range(-1, max(count, 1))), widest_deg]
    ladders = [(None, radii_deg), *((axis, list(_SPOT_RADII_DEG)) for axis in spots)]
    cones = [_cone(life, axis, radius_deg) for axis, radii in ladders for radius_deg in radii]
    if life.lucky_draw:
        cones += [cone._replace(least_draw=life.lucky_draw) for cone in cones[1 : len(radii_deg)]]
    counted = [_count(life, cone) for cone in cones]
    useful = [
        (cone, 1 / effort)
        for cone, (_, tiles, effort) in zip(cones, counted, strict=True)
        if effort and tiles < cone.keep * life.tiles
    ]
    shares = [_EVEN_SHARE if useful else 1, *((1 - _EVEN_SHARE) / len(useful) for _ in useful)]
    return Proposal(tuple(cone for cone, _ in useful), tuple(reach for _, reach in useful), tuple(shares))


def beam_passes(life: Life) -> float:
    orbits, beam = (
        life.viewing.orbits,
        _cone(life, None, min(life.viewing.victim_pattern.beamwidth_deg, _WIDEST_DEG) / 2),
    )
    return _count(life, beam._replace(evenness=0))[0] * float(family_sizes(orbits)[0].min()) / len(orbits)


@dataclass(frozen=True)
class Trial:
    """Of a life, and of any others that share its links. Each of the last two fields has an entry for each."""

    proposal: Proposal
    drawn: Draw
    epfd: list[Floats]
    """By tile and step."""
    tallies: list[LifeTally]


def try_out(
    lives: Sequence[Life],
    effort: float,
    known: Sequence[LifeTally],
    for_peaks: bool,
    number: int,
    start: Callable[[], TileEngine],
    progress: Progress,
) -> Trial:
    """`known` has the events found so far, and gains the trial's. Up to three trials close in on those off the beam."""
    life, spots = lives[0], _shared_spots(lives, known)
    for trial in range(3):
        proposal = first_proposal(life, spots, max(each.viewing.victim_pattern.beamwidth_deg for each in lives))
        drawn = draw(life, proposal, effort, (0, number, trial))
        found = by_dish(batches(life, drawn.steps, start(), partial(_within_trial, progress, trial)))
        tallies = [tally_of(each, drawn, own, for_peaks, brief=True) for each, own in zip(lives, found, strict=True)]
        for each, before, tally in zip(lives, known, tallies, strict=True):
            before.merge_events(each, tally)
        if all(is_covered(spots, spots_of(each, before)) for each, before in zip(lives, known, strict=True)):
            break
        spots = _shared_spots(lives, known)
    return Trial(proposal, drawn, [by_tile(life, own) for own in found], tallies)


def tuned(life: Life, trial: Trial, slacks: Sequence[Mapping[float, float]], for_peaks: bool) -> tuple[Proposal, float]:
    """For each dish, `slacks` has the percentages that matter, with how many times less precise each may be.

    With the effort for a standard error of 1 dB where the slack is 1.
    """
    proposal, each = trial.proposal, zip(trial.epfd, trial.tallies, slacks, strict=True)
    squares = np.hstack([_scatter(trial.drawn, *own) for own in each])
    shares, effort_db2 = _shares(trial.drawn, np.array(proposal.shares), squares)
    narrow = np.array([False, *(cone.radius_deg <= _narrowest_deg(life, cone) for cone in proposal.cones)])
    if for_peaks and narrow.any() and not life.has_history:
        shares = (1 - _PEAK_SHARE) * shares + _PEAK_SHARE * narrow / narrow.sum()
        effort_db2 /= 1 - _PEAK_SHARE
    return replace(proposal, shares=tuple(shares.tolist())), effort_db2


def _shared_spots(lives: Sequence[Life], known: Sequence[LifeTally]) -> list[Axis]:
    spots = list[Axis]()
    for life, tally in zip(lives, known, strict=True):
        spots += [axis for axis in spots_of(life, tally) if not is_covered(spots, [axis])]
    return spots


def _narrowest_deg(life: Life, cone: Cone) -> float:
    beamwidth_deg = life.viewing.victim_pattern.beamwidth_deg
    return _SPOT_RADII_DEG[1] if cone.axis else beamwidth_deg / 2


def _within_trial(progress: Progress, trial: int, done: float) -> None:
    progress(1 - (1 - done / 2) / 2**trial)


def spots_of(life: Life, tally: LifeTally) -> list[Axis]:
    """The directions away from the victim's beam that the strongest samples and ceilings come from."""
    viewing, spots = life.viewing, list[Axis]()
    for events in (tally.events, tally.ceilings):
        most = len(spots) + _MOST_SPOTS
        for event in events:
            if event.epfd > _SPOT_DEPTH * events[0].epfd and event.off_axis_deg > viewing.victim_pattern.beamwidth_deg:
                axis = _direction(life, event)
                if len(spots) < most and all(_apart_deg(axis, spot) > _SPOT_RADII_DEG[-1] for spot in spots):
                    spots.append(axis)
    return spots


def is_surprise(life: Life, proposal: Proposal, known: LifeTally, tally: LifeTally) -> bool:
    """Whether a much stronger sample than was known has come from a direction that has no cones."""
    strongest, spots = LifeTally(events=tally.events[:1]), [cone.axis for cone in proposal.cones if cone.axis]
    stronger = any(new.epfd > _SURPRISE * max((e.epfd for e in known.events), default=0) for new in strongest.events)
    return stronger and not is_covered(spots, spots_of(life, strongest))


def is_covered(spots: Sequence[Axis], wanted: Sequence[Axis]) -> bool:
    """Whether the first that is wanted lies well inside the cones of one of these."""
    return not wanted or any(_apart_deg(wanted[0], spot) < _SPOT_RADII_DEG[1] for spot in spots)


def _direction(life: Life, event: Event) -> Axis:
    viewing = life.viewing
    position_km = viewing.orbits[np.array([event.satellite])].positions_km(
        np.array([event.step * viewing.timing.step_s])
    )
    x, y, z = unit(position_km[0, 0] - viewing.victim_km).tolist()
    return x, y, z


def _apart_deg(one: Axis, other: Axis) -> float:
    return float(angle_deg(np.array(one), np.array(other)))


def _cone(life: Life, axis: Axis | None, radius_deg: float) -> Cone:
    """With about a point for each radius of a pass, and at least one in each tile."""
    timing = life.viewing.timing
    steps = radius_deg / life.viewing.victim_pattern.beamwidth_deg * timing.beam_crossing_s / timing.step_s
    spacing = max(1, min(int(steps), life.tile_steps))
    keep, is_core = (
        min(1, spacing / steps) if spacing == life.tile_steps else 1,
        steps < 0.3 * timing.beam_crossing_s / timing.step_s,
    )
    return Cone(axis, radius_deg, spacing, keep, 1 if is_core else _EVENNESS)


def _count(life: Life, cone: Cone) -> tuple[float, float, float]:
    """What going once through every lap of the life comes to: passes, tiles and effort."""
    orbits = life.viewing.orbits
    times = 2000 / float((life.viewing.timing.duration_s / orbits.period_s + 5).sum())
    while True:
        points, laps, walked = life.finder.draw(cone, times, 1, life.seed)
        passes, spent_s = len(np.unique(points["lap"])), laps * _LAP_S + walked * _WALK_S
        if passes >= _ENOUGH_PASSES or spent_s > _MOST_COUNTING_S / 4 or not laps:
            return passes / times, len(points) / times, (len(points) + spent_s / life.tile_cpu_s) / times
        times *= min(max(1.5 * _ENOUGH_PASSES / (passes + 1), 2), _MOST_COUNTING_S / spent_s)


def _scatter(drawn: Draw, epfd: Floats, tally: LifeTally, slacks: Mapping[float, float]) -> Floats:
    """By tile and percentage: the square of what the tile does to that level, in dB."""
    distribution, columns = tally.sums.distribution(), []
    for percent, slack in slacks.items():
        if (level_db := distribution.level_exceeded_db(exact(percent))) is not None:
            around = distribution.count_above(
                np.round((level_db + np.array([-_SLOPE_DB, _SLOPE_DB])) * BINS_PER_DB).astype(np.int64)
            )
            share_a_db = (around[0] - around[1]) / distribution.samples / (2 * _SLOPE_DB)
            above = (epfd > from_db(level_db - 0.01)).mean(axis=1)
            columns.append(((above - np.average(above, weights=drawn.weights)) / share_a_db / slack) ** 2)
    return np.array(columns).reshape(-1, len(epfd)).T


def _shares(drawn: Draw, first: Floats, squares: Floats) -> tuple[Floats, float]:
    """The shares that make the largest variance least, and that variance for a unit of effort."""
    if not squares.any():
        return first, 0
    shares, weighted = first, squares * drawn.weights[:, None] / drawn.weights.sum()
    for _ in range(40):
        mixed = np.einsum("ts,s->t", drawn.densities, _KEPT_SHARE * first + (1 - _KEPT_SHARE) * shares)
        variances = np.einsum("tp,t->p", weighted, 1 / mixed)
        pressing = np.einsum("tp,p->t", weighted, (variances / variances.max()) ** 3) / mixed**2
        shares = shares * np.sqrt(np.einsum("t,ts->s", pressing, drawn.densities))
        shares /= shares.sum()
    return _KEPT_SHARE * first + (1 - _KEPT_SHARE) * shares, float(variances.max())
