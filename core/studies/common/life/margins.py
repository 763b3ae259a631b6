"""Samples a life only until its margins are known, for several dishes at once where they share their links."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from core.engine.lifetime import tuning
from core.engine.lifetime.proposal import Draw, Proposal, draw
from core.engine.lifetime.sampling import LifeTally, batches, by_dish, by_tile, tally_of
from core.limits.verdicts import JudgedLimit, doubt, worst_interval_db, worst_margin_db
from core.statistics.confidence import CONFIDENCE
from core.studies.common.life import budget
from core.studies.common.life.rounds import ENOUGH_BEAM_PASSES, MOST_TUNINGS, STOPPING_CONFIDENCE
from core.studies.common.life.summary import evidence_of
from core.studies.common.link.impact import figures
from core.studies.common.margins import Aim, Answer
from core.studies.common.site.findings import PERCENTAGES, judged_fields, worst_pass_of
from core.studies.common.site.setting import SiteSetting
from core.types import Floats, Progress

_TRIAL_SHARE, _FIRST_SHARE = 0.67, 0.6
"""Of a job's trial and of its first round: only the points near the worst have to be served."""
_PEAK_SLACK = 3
"""A peak with less slack than this gets samples of its own."""
_SPARE, _LEAST_GROWTH, _MOST_GROWTH = 1.1, 1.3, 4
_RETUNED = 0.8
"""The power of the shortfall that a round makes up, since its shares are better than the last's."""
_RAREST = PERCENTAGES[-1]
_STEPS_A_DRAW = 2**19
"""Bounds the memory."""
_USUAL_DB2, _MOST_OVER_USUAL = 600, 6
"""The effort that a margin to ±1 dB usually takes, and how many times that it may."""


@dataclass
class Listener:
    site: SiteSetting
    gains_db: list[float] = field(default_factory=lambda: [0.0])
    """The powers, above the site's own, at which a verdict is wanted."""
    tally: LifeTally = field(default_factory=LifeTally)

    def limits(self, confidence: float = CONFIDENCE) -> list[JudgedLimit]:
        """Without the ceiling of held links, which more samples do not bring down."""
        evidence = evidence_of(self.site, replace(self.tally, ceilings=[]), (), confidence)
        return [self.site.judge_life(limit, evidence) for limit in self.site.limits.limits]

    def slacks(self, precision_db: float) -> dict[float, float]:
        """By percentage exceeded: a level whose margin lies above the worst may be less precise by as much."""
        points = [point for limit in self.limits() for point in limit.judged()]
        worst_db, slacks = worst_margin_db(point.margin_db for point in points) or 0, dict[float, float]()
        for point in points:
            if (high_db := point.confidence_interval_db[1]) is not None:
                percent = min(round(100 - point.percent_not_exceeded, 8), 90)
                slack = 1 + max(point.epfd_db - high_db - worst_db, 0) / precision_db
                slacks[percent] = min(slack, slacks.get(percent, slack))
        return slacks

    def growth(self, aim: Aim) -> float:
        """By how many times the samples seem to fall short; 0 if they do not."""
        if aim.precision_db is None:
            return 0
        limits = self.limits()
        margin_db, (low_db, high_db) = worst_margin_db(x.worst_margin_db for x in limits), _interval_db(limits)
        if low_db is None or low_db > (math.inf if aim.mild_db is None else aim.mild_db):
            return 0
        side_db = math.inf if margin_db is None or high_db is None else max(margin_db - low_db, high_db - margin_db)
        wanted_db = aim.precision_db
        if aim.finest_db is not None and side_db > aim.finest_db:
            low_db, high_db = _interval_db(self.limits(STOPPING_CONFIDENCE))
            for edge_db in (aim.margin_db + gain_db for gain_db in self.gains_db):
                if (low_db or 0) < edge_db and (high_db is None or edge_db <= high_db):
                    wanted_db = min(
                        wanted_db, max(aim.finest_db, min(abs((margin_db or 0) - edge_db) / 2, side_db / 1.2))
                    )
        return (side_db / wanted_db) ** 2 * _SPARE if side_db > wanted_db else 0

    def answer(self, aim: Aim) -> Answer:
        site, evidence = self.site, evidence_of(self.site, self.tally)
        limits = [site.judge_life(limit, evidence) for limit in site.limits.limits]
        ended = "cap" if self.growth(aim) else "decided"
        fields = judged_fields(site, evidence, limits) | {"run": {"duration_s": site.options.life_s, "ended": ended}}
        answer = Answer.of({**fields, "cdf": dict(fields["cdf"])})
        worst = worst_pass_of(site.life.viewing.timing.step_s, self.tally.events, [])
        answer.worst_pass_epfd_db = worst.epfd_db if worst else None
        answer.can_pass = not any(doubt(p.percent_not_exceeded, False, evidence) for x in limits for p in x.points)
        answer.is_sampled, answer.is_rough = True, aim.precision_db is None
        answer.has_ceiling = bool(self.tally.ceilings)
        if site.link:
            answer.link = figures(site.link, evidence)
            answer.louder_links = {db: figures(site.link, evidence, db) for db in self.gains_db if db}
        if ended == "cap":
            answer.warnings = ["run.max_cpu_s: sampling stopped at its cap, with the margin less precise than asked."]
        return answer


def _interval_db(limits: list[JudgedLimit]) -> tuple[float | None, float | None]:
    return worst_interval_db([limit.worst_margin_interval_db for limit in limits])


def cost_s(site: SiteSetting, aim: Aim) -> tuple[float, float]:
    life = site.life
    tuning_s = _TRIAL_SHARE * budget.tuning_s(life)
    if aim.precision_db is None:
        return tuning_s, 3 * tuning_s
    least, most = _FIRST_SHARE * budget.least_effort(life), budget.most_effort(site)
    usual = min(max(_USUAL_DB2 / aim.precision_db**2, least), most)
    return tuning_s + usual * life.tile_cpu_s, 3 * tuning_s + _most_effort(site, aim) * life.tile_cpu_s


def _most_effort(site: SiteSetting, aim: Aim) -> float:
    """The scenario's cap, or far more than this precision usually takes."""
    finest_db = min(db for db in (aim.precision_db, aim.finest_db, math.inf) if db is not None)
    return max(
        min(budget.most_effort(site), _MOST_OVER_USUAL * _USUAL_DB2 / finest_db**2), budget.least_effort(site.life)
    )


def listen(listeners: Sequence[Listener], aim: Aim, progress: Progress) -> list[Answer] | None:
    """The first has the narrowest beam, and the others' lives are its `for_dish`.

    None where so few passes come near the beam that a job would build some.
    """
    lives, leader = [each.site.life for each in listeners], listeners[0].site
    life, for_peaks = lives[0], any(each.site.has_peak_limit for each in listeners)
    if aim.precision_db is not None and for_peaks and tuning.beam_passes(life) < ENOUGH_BEAM_PASSES:
        return None
    left, usual = _most_effort(leader, aim), cost_s(leader, aim)[0] / life.tile_cpu_s
    sampler = _Sampler(listeners, for_peaks, lambda spent: progress(spent / (spent + usual)))
    for number in range(MOST_TUNINGS):
        known = [LifeTally(events=each.tally.events, ceilings=each.tally.ceilings) for each in listeners]
        effort, start = _TRIAL_SHARE * budget.trial_effort(life), partial(life.start, lives[1:])
        trial = tuning.try_out(lives, effort, known, for_peaks, number, start, sampler.report)
        for each, tally, before in zip(listeners, trial.tallies, known, strict=True):
            each.tally = replace(tally, events=before.events, ceilings=before.ceilings)
        if aim.precision_db is None or (aim.mild_db is not None and not any(x.growth(aim) for x in listeners)):
            break
        if sampler.refine(trial, aim, known, number + 1 < MOST_TUNINGS, left):
            break
    return [each.answer(aim) for each in listeners]


class _Sampler:
    def __init__(self, listeners: Sequence[Listener], for_peaks: bool, progress: Progress) -> None:
        self._listeners, self._for_peaks, self._progress = listeners, for_peaks, progress
        self._life, self._draws, self._spent = listeners[0].site.life, 0, 0.0

    def report(self, _: float) -> None:
        self._progress(self._spent)

    def refine(self, trial: tuning.Trial, aim: Aim, known: list[LifeTally], may_give_up: bool, most: float) -> bool:
        """In rounds, each tuned on the last, for the dishes that need more. False after a surprise."""
        least = _FIRST_SHARE * budget.least_effort(self._life)
        active, first = list(range(len(self._listeners))), trial.proposal
        effort, proposal = least, self._tuned(trial, active, aim)
        for each, before in zip(self._listeners, known, strict=True):
            each.tally = LifeTally(events=before.events, ceilings=before.ceilings)
        while True:
            drawn, epfd = self._sample(proposal, effort, active)
            left, own = most - self._spent, {at: self._listeners[at] for at in active}
            surprises = (tuning.is_surprise(x.site.life, proposal, known[at], x.tally) for at, x in own.items())
            if may_give_up and left > least and any(surprises):
                return False
            growths = {at: growth for at, each in own.items() if (growth := each.growth(aim))}
            if not growths or left < least / 2:
                return True
            active = list(growths)
            proposal = self._tuned(
                tuning.Trial(first, drawn, [epfd[at] for at in active], [own[at].tally for at in active]), active, aim
            )
            growth = min(max(min(growths.values()) ** _RETUNED, _LEAST_GROWTH), _MOST_GROWTH)
            effort = min(own[active[0]].tally.effort * (growth - 1), left)

    def _tuned(self, trial: tuning.Trial, active: list[int], aim: Aim) -> Proposal:
        slacks = [self._listeners[at].slacks(aim.precision_db or 1) for at in active]
        for_peaks = any(each.get(0, math.inf) < _PEAK_SLACK for each in slacks)
        return tuning.tuned(
            self._life, trial, [{p or _RAREST: x for p, x in each.items()} for each in slacks], for_peaks
        )[0]

    def _sample(self, proposal: Proposal, effort: float, active: list[int]) -> tuple[Draw, dict[int, Floats]]:
        """The last draw, and each dish's epfd in it."""
        life, own = self._life, [self._listeners[at] for at in active]
        count = math.ceil(effort * life.tile_steps / _STEPS_A_DRAW)
        engine = life.start([self._listeners[at].site.life for at in active if at])
        for _ in range(count):
            drawn = draw(life, proposal, effort / count, (1, self._draws))
            found = by_dish(batches(life, drawn.steps, engine, self.report))[-len(own) :]
            for each, samples in zip(own, found, strict=True):
                each.tally.merge(each.site.life, tally_of(each.site.life, drawn, samples, self._for_peaks, brief=True))
            self._draws, self._spent = self._draws + 1, self._spent + effort / count
        return drawn, {at: by_tile(life, samples) for at, samples in zip(active, found, strict=True)}
