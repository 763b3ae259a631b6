"""Sampling the life, in rounds: a trial that tunes it, then more samples until they are enough.

Each round follows from the scenario and the partials so far.
"""

import math
from collections.abc import Callable, Sequence

from core.engine.common.samples import TileEngine
from core.engine.lifetime import tuning
from core.engine.lifetime.lives import Life
from core.engine.lifetime.proposal import Draw, Proposal, draw
from core.engine.lifetime.sampling import LifeTally, batches, tally_of
from core.engine.runs.worst_pass import Search
from core.limits.verdicts import is_undecided
from core.studies.common.interface import Part
from core.studies.common.life import budget
from core.studies.common.life.summary import observe, open_limits
from core.studies.common.site.findings import PERCENTAGES, Observed
from core.studies.common.site.setting import SiteSetting
from core.types import Document, Progress

_SPREAD = 1.96
_FIRST_SHARE = 0.7
"""Of what the trial suggests. The first round then gives a better guess."""
_SPARE = 1.1
"""More than seems needed, so that the next round is usually the last."""
_LEAST_GROWTH, _UNDECIDED_GROWTH, _MOST_GROWTH = 1.15, 2.5, 6
STOPPING_CONFIDENCE = 0.997
"""A point counts as decided before the cap only by this, so that looking after each round adds little risk."""
_MOOT_SHARE = 0.1
"""Of the cap, for points that can change no verdict, since their limits fail elsewhere."""
MOST_TUNINGS = 3
ENOUGH_BEAM_PASSES = 300


def run(
    site: SiteSetting, spec: Document, progress: Progress, start: Callable[[], TileEngine] | None = None
) -> Document:
    life, start = site.life, start or site.life.start
    if "known" in spec:
        known, effort = LifeTally.from_document(spec["known"]), budget.trial_effort(life)
        trial = tuning.try_out([life], effort, [known], site.has_peak_limit, spec["number"], start, progress)
        proposal, effort_db2 = tuning.tuned(life, trial, [dict.fromkeys(PERCENTAGES, 1)], site.has_peak_limit)
        return {"tuned": tuning.Tuned(proposal, effort_db2, tuning.beam_passes(life), known).document()}
    drawn = draw_of(life, spec)
    return {
        "tally": tally_of(life, drawn, batches(life, drawn.steps, start(), progress), site.has_peak_limit).document(),
        "spec": spec,
    }


def draw_of(life: Life, spec: Document) -> Draw:
    return draw(life, Proposal.from_document(spec["proposal"]), spec["effort"], (1, spec["number"]))


class LifeFindings:
    """The partials so far. A part's spec and its partial each stand under the key "life"."""

    def __init__(self, site: SiteSetting) -> None:
        self.site, self.tally = site, LifeTally()
        self.specs: list[Document] = []
        """Of the draws in the tally."""
        self._tunings: list[tuning.Tuned] = []
        self._draws, self._spent = 0, 0.0

    def add(self, document: Document) -> None:
        """A new tuning starts the distribution afresh: what called for it was drawn too seldom to be weighed."""
        if "tuned" in document:
            self._tunings.append(tuned := tuning.Tuned.from_document(document["tuned"]))
            self.tally, self.specs = LifeTally(events=tuned.tally.events, ceilings=tuned.tally.ceilings), []
        else:
            self.tally.merge(self.site.life, LifeTally.from_document(document["tally"]))
            self.specs.append(document["spec"])
            self._draws, self._spent = self._draws + 1, self._spent + document["spec"]["effort"]

    @property
    def may_be_lucky(self) -> bool:
        """Whether a limit for all the time could be met only because so few passes come near the beam."""
        return self.site.has_peak_limit and any(each.beam_passes < ENOUGH_BEAM_PASSES for each in self._tunings)

    def outcome(self, searches: Sequence[Search] = ()) -> Observed | list[Part]:
        site, life, precision_db = self.site, self.site.life, self.site.options.precision_db
        left, least = budget.most_effort(site) - self._spent, budget.least_effort(life)
        if not self._tunings or (left > least and self._wants_tuning()):
            known = LifeTally(events=self.tally.events, ceilings=self.tally.ceilings)
            return [Part({"life": {"known": known.document(), "number": len(self._tunings)}}, budget.tuning_s(life))]
        if not self.specs:
            wanted = self._tunings[-1].effort_db2 * (_SPREAD / precision_db) ** 2 * _FIRST_SHARE
            return self._round(min(max(wanted, least), 3 * budget.usual_effort(site), left))
        observed, reached_db = observe(site, self.tally, searches, "decided")
        if not self.tally.events:
            return observe(site, self.tally, searches, "undecidable")[0]
        growth = (reached_db / precision_db) ** 2 * _SPARE if reached_db > precision_db else 0
        if still_open := open_limits(site, self.tally, searches, STOPPING_CONFIDENCE):
            if not growth and all(limit.verdict == "fail" for limit in still_open):
                left -= (1 - _MOOT_SHARE) * budget.most_effort(site)
            growth = max(growth, _UNDECIDED_GROWTH)
        if growth and left > least / 4:
            return self._round(min(self.tally.effort * (min(max(growth, _LEAST_GROWTH), _MOST_GROWTH) - 1), left))
        if not is_undecided(observed.limits) and reached_db <= precision_db:
            return observed
        return observe(site, self.tally, searches, "cap" if growth else "undecidable")[0]

    def _wants_tuning(self) -> bool:
        tuned = self._tunings[-1]
        return len(self._tunings) < MOST_TUNINGS and tuning.is_surprise(
            self.site.life, tuned.proposal, tuned.tally, self.tally
        )

    def _round(self, effort: float) -> list[Part]:
        life, proposal = self.site.life, self._tunings[-1].proposal.document()
        count = budget.part_count(life, effort)
        each = math.ceil(effort / count)
        return [
            Part({"life": {"proposal": proposal, "effort": each, "number": number}}, each * life.tile_cpu_s)
            for number in range(self._draws, self._draws + count)
        ]
