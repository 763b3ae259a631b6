"""The simulation, in the steps of the study interface.

It goes in rounds: trials of layouts, if any are to be searched; then samples of the life. Another method has instead
its run and built passes; as much again while an automatic run leaves a point undecided; and if it passes, samples of
the life as a check. Each round follows from the scenario and the partials so far.
"""

from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from core.engine.beams.simulation import Layout, Simulation
from core.engine.common.stretches import Stretch
from core.engine.common.tally import Tally
from core.engine.lifetime.probes import Probe, probe, probe_draw
from core.engine.runs import parts, worst_pass
from core.engine.runs.cost import cpu_s_per_sample
from core.limits.verdicts import overall
from core.studies.common.annex1 import budget
from core.studies.common.annex1.layout_search import settle
from core.studies.common.annex1.scenario import EpfdFields
from core.studies.common.annex1.setting import Setting, setting_of
from core.studies.common.annex1.size import check_size
from core.studies.common.annex1.summary import observe_run, result_fields
from core.studies.common.annex1.warnings import warnings
from core.studies.common.interface import Estimate, Part
from core.studies.common.life import budget as life_budget
from core.studies.common.life import rounds as life_rounds
from core.studies.common.life.check import with_check
from core.studies.common.life.rounds import LifeFindings
from core.studies.common.site.findings import Observed
from core.types import Document, Progress

if TYPE_CHECKING:
    from core.engine.fast.beams.engine import Fast


def estimate(scenario: EpfdFields) -> Estimate:
    setting = Setting(scenario)
    check_size(setting)
    if setting.samples_life:
        return life_budget.life_estimate(setting, budget.setting_up_s(setting), warnings(setting))
    timing, sample_s, check_s = setting.timing, cpu_s_per_sample(setting.simulation), life_budget.check_s(setting)
    most, besides_s = budget.most_samples(setting), budget.setting_up_s(setting) + budget.searches_s(setting)
    return Estimate(
        kind=scenario.kind,
        step_s=timing.step_s,
        duration_s=round(timing.samples * timing.step_s, 6),
        max_duration_s=round(most * timing.step_s, 6),
        samples=timing.samples,
        cpu_s=besides_s + timing.samples * sample_s,
        max_cpu_s=besides_s + most * sample_s + check_s,
        further_parts_s=(most - timing.samples) * sample_s + check_s,
        longest_part_s=max(part.cost_s for part in _round(setting.simulation, timing.first, timing.end)),
        warnings=warnings(setting),
    )


def plan(scenario: EpfdFields) -> list[Part]:
    first_round = Findings(scenario).outcome()
    assert isinstance(first_round, list)
    return first_round


def run(
    scenario: EpfdFields, part: Part, progress: Progress, start: "Callable[[Simulation], Fast] | None" = None
) -> Document:
    """`start` makes an engine that does more than the plain one, for the scenario's own method."""
    setting, spec = setting_of(scenario, Layout(*part.spec["layout"])), part.spec
    if "life" in spec:
        own = partial(start, setting.life.viewing) if start and setting.samples_life else None
        return {"life": life_rounds.run(setting, spec["life"], progress, own)}
    if "stretch" in spec:
        tally = parts.run(setting.simulation, Stretch(*spec["stretch"]), progress, start or parts.start_engine)
        return {"tally": tally.document(), "stretch": spec["stretch"]}
    if "group" in spec:
        search = worst_pass.search(
            setting.simulation,
            spec["group"],
            spec["passes"],
            setting.life.has_history and setting.has_peak_limit,
            progress,
        )
        return {"search": asdict(search)}
    found = probe(setting.life, probe_draw(setting_of(scenario).life), progress)
    return {"probe": found.document(), "layout": spec["layout"]}


@dataclass(frozen=True)
class Outcome:
    observed: Observed
    fields: dict[str, Any]
    """Of the result, before any check."""
    check: Observed | None

    def checked(self, fields: dict[str, Any]) -> dict[str, Any]:
        return with_check(fields, self.observed.evidence, self.check) if self.check else fields


class _UntriedError(Exception):
    def __init__(self, layouts: list[Layout]) -> None:
        self.layouts = layouts


class Findings:
    """The partials so far."""

    def __init__(self, scenario: EpfdFields) -> None:
        self.setting = setting_of(scenario)
        """Once there is a result, with the layout that was settled on."""
        self.life, self.tally = LifeFindings(self.setting), Tally()
        self.stretches: list[Stretch] = []
        self.searches: list[worst_pass.Search] = []
        self.probes: dict[Layout, Probe] = {}

    def add(self, document: Document) -> None:
        if "life" in document:
            self.life.add(document["life"])
        elif "tally" in document:
            self.tally.merge(self.setting.simulation, Tally.from_document(document["tally"]))
            self.stretches.append(Stretch(*document["stretch"]))
        elif "search" in document:
            self.searches.append(worst_pass.Search.from_document(document["search"]))
        else:
            self.probes[Layout(*document["layout"])] = Probe.from_document(document["probe"])

    def outcome(self) -> Outcome | list[Part]:
        scenario = self.setting.scenario
        try:
            settled = settle(setting_of(scenario), self.probes_of)
        except _UntriedError as untried:
            return [part_of(each, budget.probe_s(setting_of(scenario, each))) for each in untried.layouts]
        setting = self.setting = self.life.site = setting_of(scenario, settled.layout)
        observed = self._over_life() if setting.samples_life else self._unbroken()
        if isinstance(observed, list):
            return observed
        passes = not setting.samples_life and overall(limit.verdict for limit in observed.limits) == "pass"
        check = self._over_life() if passes else None
        return check if isinstance(check, list) else Outcome(observed, result_fields(setting, observed, settled), check)

    def _over_life(self) -> Observed | list[Part]:
        wanted = self.life.may_be_lucky
        outcome = self.life.outcome(self.searches if wanted else ())
        if not isinstance(outcome, list):
            return outcome
        searches = _searches(self.setting) if wanted and not self.searches else []
        return searches + [part_of(self.setting.simulation.layout, part.cost_s, **part.spec) for part in outcome]

    def _unbroken(self) -> Observed | list[Part]:
        setting, done, timing = self.setting, self.tally.samples, self.setting.timing
        if not done:
            return _searches(setting) + _round(setting.simulation, timing.first, timing.end)
        most = budget.most_samples(setting)
        observed = observe_run(setting, self.tally, self.searches, most)
        goes_on = observed.run.ended == "cap" and done < most
        return _round(setting.simulation, done, min(2 * done, most)) if goes_on else observed

    def probes_of(self, layouts: list[Layout]) -> list[Probe]:
        if untried := [layout for layout in dict.fromkeys(layouts) if layout not in self.probes]:
            raise _UntriedError(untried)
        return [self.probes[layout] for layout in layouts]


def _searches(setting: Setting) -> list[Part]:
    simulation = setting.simulation
    passes, groups = budget.built_passes(setting), range(worst_pass.group_count(simulation))
    cost_s = budget.search_s(simulation, passes + worst_pass.REFINING_PASSES)
    return [part_of(simulation.layout, cost_s, group=group, passes=passes) for group in groups]


def _round(simulation: Simulation, first: int, end: int) -> list[Part]:
    sample_s = cpu_s_per_sample(simulation)
    stretches = parts.cut(simulation, first, end)
    return [part_of(simulation.layout, (each.end - each.first) * sample_s, stretch=astuple(each)) for each in stretches]


def part_of(layout: Layout, cost_s: float, **spec: Any) -> Part:
    return Part({"layout": astuple(layout), **spec}, cost_s)
