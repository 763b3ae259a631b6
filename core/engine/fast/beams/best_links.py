"""Selection where links are not held: each station always uses its best satellites.

A station's choice depends only on the stations before it, so each is followed through the whole block in turn.
It is looked at again only at steps where a forecast runs out. Satellites become its rivals in order of their
ceilings, and only when a chosen one may sink to the highest ceiling left: the bar.
"""

import numpy as np

from core.engine.fast.beams.caps import clear_beams, fullness, take_beam
from core.engine.fast.beams.ceilings import OUT_OF_REACH, find_ceilings
from core.engine.fast.beams.choice import NOBODY, add_segment, best_rival, enter
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.forecasts import assess, eligibility, steps_above
from core.engine.fast.common.records import Model, Record, Work

_FIRST_INTAKE = 0.02
"""How far below the bar, in merit, rivals are let in at a time. It widens with each intake."""
_NEAR_THE_BAR = 0.005
"""A leader this near the bar would soon need looking at again. These two change the speed, never the choice."""


@kernel
def select_best(model: Model, work: Work) -> None:
    rules, block = model.rules[0], work.block[0]
    if rules.cap:
        clear_beams(work)
    for station in work.stations:
        first_segment = block.segments
        _follow(model, work, station)
        if rules.cap:
            for index in range(first_segment, min(block.segments, len(work.segments))):
                take_beam(rules, work, station, work.segments[index])


@inline
def _follow(model: Model, work: Work, station: Record) -> None:
    rules, race, end = model.rules[0], work.race[0], work.block[0].steps
    find_ceilings(rules, work, station)
    race.rivals, race.links, race.bar, race.intake = 0, 0, np.inf, _FIRST_INTAKE
    _let_in(rules, work, station, station.last_merit)
    step, choose = 0, True
    while step < end:
        if choose:
            _choose(model, work, station, step)
        next_step = _review(model, work, station, step, choose)
        step, choose = next_step, next_step == step
    for link in range(race.links):
        rival = work.rivals[work.chosen[link]]
        add_segment(work, station.number, rival.track, rival.since, end)
        station.last_merit = rival.merit


@inline
def _let_in(rules: Record, work: Work, station: Record, merit: float) -> None:
    """Makes rivals of the tracks whose ceilings are near this merit or above it, and lowers the bar."""
    race, cluster = work.race[0], work.clusters[station.cluster]
    lowest, old_bar, bar, found = merit - race.intake, race.bar, OUT_OF_REACH, 0
    for index in range(cluster.end - cluster.first):
        ceiling = work.ceilings[index]
        work.intake[found] = index
        found += (ceiling >= lowest) & (ceiling <= old_bar)
        bar = max(bar, ceiling if ceiling < lowest else OUT_OF_REACH)
    race.bar, race.intake = bar, 1.5 * race.intake
    for index in work.intake[:found]:
        track = work.nearby_track[cluster.first + index]
        full, until = fullness(work, station, track, 0) if rules.cap else (False, 0)
        if not full or until < work.block[0].steps:
            enter(work.rivals[race.rivals], track, work.ceilings[index])
            work.rivals[race.rivals].usable, work.rivals[race.rivals].usable_until = False, until if full else 0
            race.rivals += 1


@inline
def _choose(model: Model, work: Work, station: Record, step: int) -> None:
    """Chooses afresh, and closes the segments of links that end here."""
    rules, race = model.rules[0], work.race[0]
    for link in range(race.links):
        work.rivals[work.chosen[link]].chosen = False
    race.links = 0
    while race.links < rules.diversity:
        best = best_rival(rules, work, station, race.rivals, step)
        if race.bar > OUT_OF_REACH and (best == NOBODY or work.rivals[best].merit < race.bar + _NEAR_THE_BAR):
            _let_in(rules, work, station, race.bar)
        elif best == NOBODY:
            break
        elif _usable(model, work, station, work.rivals[best], step):
            work.rivals[best].chosen, work.chosen[race.links] = True, best
            race.links += 1
    for index in range(race.rivals):
        rival = work.rivals[index]
        if rival.chosen and rival.since < 0:
            rival.since = step
        elif rival.since >= 0 and not rival.chosen:
            add_segment(work, station.number, rival.track, rival.since, step)
            rival.since = -1


@inline
def _review(model: Model, work: Work, station: Record, step: int, just_chosen: bool) -> int:
    """The next step at which the choice may change, or `step` itself if it must be made afresh now."""
    rules, block, race = model.rules[0], work.block[0], work.race[0]
    next_step: int = block.steps
    for link in range(race.links):
        leader = work.rivals[work.chosen[link]]
        if not _usable(model, work, station, leader, step):
            return step
        if just_chosen or leader.wake <= step:
            leader.wake = step + _steps_above_bar(rules, work, station, leader, step)
        next_step = min(next_step, leader.usable_until, leader.wake)
    for index in range(race.rivals):
        rival = work.rivals[index]
        if rival.chosen:
            continue
        if just_chosen or rival.wake <= step:
            ruled_out = step < rival.usable_until and not rival.usable
            behind = (
                0 if ruled_out or race.links < rules.diversity else _steps_behind(rules, work, station, rival, step)
            )
            if behind:
                rival.wake = step + behind
            elif not _usable(model, work, station, rival, step):
                rival.wake = rival.usable_until
            elif just_chosen:
                rival.wake = step + 1  # it lost a tie
            else:
                return step
        next_step = min(next_step, rival.wake)
    return next_step


@inline
def _steps_above_bar(rules: Record, work: Work, station: Record, leader: Record, step: int) -> int:
    """Lowers the bar until a chosen satellite is clear of it. For how many steps it is then sure to stay above."""
    block, race, track = work.block[0], work.race[0], work.tracks[leader.track]
    assess(rules, station, track, leader, block.first, step)
    while race.bar > OUT_OF_REACH and leader.merit < race.bar + _NEAR_THE_BAR:
        _let_in(rules, work, station, race.bar)
    steps: int = block.steps - step
    if race.bar > OUT_OF_REACH:
        steps = steps_above(rules, block, station, track, leader, (race.bar, 0.0, 0.0, 0.0), steps)
    return steps


@inline
def _steps_behind(rules: Record, work: Work, station: Record, rival: Record, step: int) -> int:
    """For how many steps the rival is sure to rank below every chosen satellite; 0 if it does not now."""
    block = work.block[0]
    assess(rules, station, work.tracks[rival.track], rival, block.first, step)
    forecast = rival.merit, rival.slope, rival.bend, rival.drift
    steps: int = block.steps - step
    for link in range(rules.diversity - 1, -1, -1):
        leader = work.rivals[work.chosen[link]]
        assess(rules, station, work.tracks[leader.track], leader, block.first, step)
        steps = steps_above(rules, block, station, work.tracks[leader.track], leader, forecast, steps)
    return steps


@inline
def _usable(model: Model, work: Work, station: Record, rival: Record, step: int) -> bool:
    """Eligible, with a beam to spare after the stations before this one."""
    if step >= rival.usable_until:
        rules, track = model.rules[0], work.tracks[rival.track]
        full, until = fullness(work, station, rival.track, step) if rules.cap else (False, rules.block_steps)
        if full:
            rival.usable, rival.usable_until = False, until
        else:
            usable, eligible_until = eligibility(
                rules, station, track, model.avoidance[station.number, track.shell], step
            )
            rival.usable, rival.usable_until = usable, min(until, eligible_until) if usable else eligible_until
    return bool(rival.usable)
