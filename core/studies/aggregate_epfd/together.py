"""The simulated systems on one clock, after each has been run alone: a trial for each, then rounds of samples."""

import copy
import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from core.engine.lifetime import joint
from core.engine.lifetime.joint import CUTS_DB, SPLIT_BINS_PER_DB, JointTally
from core.engine.lifetime.proposal import Proposal
from core.engine.lifetime.sampling import LifeTally
from core.physics.units import from_db
from core.statistics.powers import SILENCE, Powers
from core.studies.aggregate_epfd.alone import Heard
from core.studies.aggregate_epfd.setting import Member, Setting, of_system
from core.studies.aggregate_epfd.sums import Spread, truncated_peak
from core.studies.common.interface import Part
from core.studies.common.life import budget, rounds
from core.studies.common.life.summary import evidence_of
from core.studies.common.site.result import Ending, LifeSampling, RunSummary
from core.studies.common.site.setting import SiteSetting
from core.types import Document, Floats, Progress

_LEAST_EACH, _LEAST_GROWTH, _MOST_GROWTH = 400, 1.15, 6
_SURELY_SAMPLED = 1e-4
"""Of the time: a pass of one system during the strongest hundredth of another's, which hundreds of tiles meet."""
_SPLIT_S = 1.5e-7
"""The price of splitting one sample of one system."""


class Clock:
    """The systems with one step and the same tiles. Each has a seed of its own, so that their draws are unrelated."""

    def __init__(self, setting: Setting, step_s: float, layouts: Sequence[Sequence[object]]) -> None:
        self.sites: list[SiteSetting] = []
        self.spec: Document = {"step_s": step_s, "layouts": layouts}
        for member, layout in zip(setting.members, layouts, strict=True):
            with of_system(member.index):
                self.sites.append(_site(member, step_s, layout))
        self.lives = joint.on_one_clock([site.life for site in self.sites])
        self.tile_s = sum(life.tile_cpu_s + _SPLIT_S * life.tile_steps for life in self.lives)
        self.least = max(min(map(budget.least_effort, self.lives)), _LEAST_EACH * len(self.lives))
        self.cap_s = sum(map(budget.cap_s, self.sites))
        self.most = max(self.cap_s / self.tile_s, self.least)

    def usual_and_most_s(self) -> tuple[float, float]:
        tuning_s, usual = sum(map(budget.tuning_s, self.lives)), min(map(budget.usual_effort, self.sites))
        usual = min(max(usual, self.least), self.most)
        return tuning_s + usual * self.tile_s, tuning_s + self.most * self.tile_s


def _site(member: Member, step_s: float, layout: Sequence[object]) -> SiteSetting:
    scenario = member.with_run(step_s=step_s, seed=(member.scenario.run.seed + member.index) % 2**63)
    model: Any = type(scenario)
    return _cached_site(member.source.site, model, scenario.model_dump_json(), tuple(layout))


@lru_cache(maxsize=4)
def _cached_site(make: Any, model: Any, scenario_json: str, layout: tuple[object, ...]) -> SiteSetting:
    site: SiteSetting = make(model.model_validate_json(scenario_json), layout)
    return site


def run(setting: Setting, spec: Document, progress: Progress) -> Document:
    clock = Clock(setting, spec["step_s"], spec["layouts"])
    if "tune" in spec:
        site = copy.copy(clock.sites[spec["tune"]])
        site.life = life = clock.lives[spec["tune"]]
        tuned = rounds.run(site, {"known": spec["known"], "number": 0}, progress, lambda: joint.start(life))["tuned"]
        return {"joint": {"proposal": tuned["proposal"]}}
    proposals = [Proposal.from_document(each) for each in spec["proposals"]]
    drawn = joint.draw_jointly(clock.lives, proposals, spec["effort"], spec["number"])
    tally = joint.tally_jointly(clock.lives, [setting.gains[x.index] for x in setting.members], drawn, progress)
    return {"joint": {"tally": tally.document()}}


class Together:
    """The partials so far."""

    def __init__(self, setting: Setting, heard: Sequence[Heard]) -> None:
        self._heard, self.tally, self._draws = heard, JointTally(), 0
        self._clock = Clock(setting, min(each.run.step_s for each in heard), [each.layout for each in heard])
        self._proposals: list[Document] = []

    def add(self, document: Document) -> None:
        if "proposal" in document:
            self._proposals.append(document["proposal"])
        else:
            self.tally.merge(self._clock.lives[0], JointTally.from_document(document["tally"]))
            self._draws += 1

    def first_parts(self) -> list[Part]:
        """None once there are samples. A trial starts from the strongest passes of its system's own run."""
        clock, parts = self._clock, []
        if self._proposals:
            return [] if self._draws else self._round(clock.least)
        for at, (life, heard) in enumerate(zip(clock.lives, self._heard, strict=True)):
            events = [x._replace(step=round(x.step * heard.run.step_s / clock.spec["step_s"])) for x in heard.events]
            spec = {**clock.spec, "tune": at, "known": LifeTally(events=events).document()}
            parts.append(Part({"joint": spec}, budget.tuning_s(life)))
        return parts

    def further_parts(self, growth: float) -> list[Part]:
        """For this many times the samples; none at the cap."""
        spent = self.tally.total.effort
        if (left := self._clock.most - spent) < self._clock.least / 4:
            return []
        return self._round(min(spent * (min(max(growth, _LEAST_GROWTH), _MOST_GROWTH) - 1), left))

    def _round(self, effort: float) -> list[Part]:
        clock = self._clock
        wanted = min(max(4, effort * clock.tile_s / 3), effort / (_LEAST_EACH * len(clock.lives)))
        count = math.ceil(max(wanted, effort / 100_000))
        each, spec = math.ceil(effort / count), {**clock.spec, "proposals": self._proposals}
        numbers = range(self._draws, self._draws + count)
        return [Part({"joint": {**spec, "effort": each, "number": x}}, each * clock.tile_s) for x in numbers]

    def spread(self) -> Spread:
        return Spread.of(evidence_of(self._clock.sites[0], self.tally.total))

    def summary(self, ended: Ending, precision_db: float | None) -> RunSummary:
        life, total = self._clock.lives[0], self.tally.total
        sampling = LifeSampling(
            stretches=total.peaks.samples,
            stretch_s=round(life.tile_steps * self._clock.spec["step_s"], 6),
            precision_db=precision_db,
            mean_weight=round(total.sums.weight / total.effort, 4),
            max_cpu_s=self._clock.cap_s,
        )
        shortest = min((each.run for each in self._heard), key=lambda run: run.longest_allowed_step_s)
        changes = {"step_s": self._clock.spec["step_s"], "samples": total.peaks.samples * life.tile_steps}
        return shortest.model_copy(
            update=changes | {"ended": ended, "sampling": sampling, "ground_track_repeat_s": None}
        )

    def part_in_the_sum(self, at: int) -> Powers:
        """The sum's distribution, with each level's time scaled by this system's share of the power there."""
        return self._row(at, 0, -0.5)

    def backed_off(self, at: int, cut_db: float) -> Powers:
        """The sum with this system lowered. Between two cuts that were kept, each quantile is linear in its power."""
        after = min(int(np.searchsorted(CUTS_DB, cut_db, "right")), len(CUTS_DB) - 1)
        louder, softer = (self._row(at, row, 0) for row in (after, after + 1))
        if not louder.top:
            return louder
        most, least = (from_db(-db) for db in CUTS_DB[after - 1 : after + 1])
        along = (from_db(-cut_db) - least) / (most - least)
        reaching = [np.cumsum(each.shares[::-1]) for each in (louder, softer)]
        edges = np.union1d(*reaching)

        def quantiles(curve: Powers, own: Floats) -> Floats:
            return curve.power[::-1].take(np.searchsorted(own, edges), mode="clip")

        power = along * quantiles(louder, reaching[0]) + (1 - along) * quantiles(softer, reaching[1])
        return Powers.merged(power, np.diff(edges, prepend=0))

    def _row(self, at: int, row: int, offset_bins: float) -> Powers:
        if not self.tally.split.size:
            return SILENCE
        weights = self.tally.split[at * (len(CUTS_DB) + 1) + row]
        bins = np.flatnonzero(weights)
        power = 10 ** ((self.tally.first_bin + bins + offset_bins) / (10 * SPLIT_BINS_PER_DB))
        return Powers(power, weights[bins] / max(self.tally.total.sums.weight, weights.sum()))


def with_coincidences(sampled: Spread, highs: Sequence[Powers], truncation: float) -> Spread:
    """Samples can miss rare passes that coincide, so in its tail the band reaches up to the systems' convolution."""
    independent = reduce(Powers.plus, highs)
    independent = independent.ending_at(truncated_peak(independent, highs, truncation))
    power = np.union1d(sampled.high.power, independent.power)
    own, other = (
        np.append(np.cumsum(x.shares[::-1])[::-1], 0)[np.searchsorted(x.power, power)]
        for x in (sampled.high, independent)
    )
    reaching = np.maximum(own, np.minimum(other, _SURELY_SAMPLED))
    return sampled._replace(high=Powers(power, -np.diff(reaching, append=0)))
