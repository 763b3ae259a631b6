"""The simulation, in the steps of the study interface.

It goes in rounds: trials of layouts, if any are to be searched; then the run and its built passes; then, while an
automatic run leaves a point undecided, as much again. Each round follows from the scenario and the partials so far.
"""

from collections.abc import Iterable
from dataclasses import asdict, astuple
from typing import Any

from core.engine.beams.simulation import Layout, Simulation
from core.engine.common.stretches import Stretch
from core.engine.common.tally import Tally
from core.engine.runs import parts, worst_pass
from core.engine.runs.cost import cpu_s_per_sample
from core.engine.runs.probes import Probe, probe
from core.studies.common.annex1 import budget
from core.studies.common.annex1.layout_search import settle
from core.studies.common.annex1.result import SimulatedStatistics
from core.studies.common.annex1.scenario import EpfdFields
from core.studies.common.annex1.setting import Setting, setting_of
from core.studies.common.annex1.size import check_size
from core.studies.common.annex1.summary import summarise
from core.studies.common.annex1.warnings import warnings
from core.studies.common.interface import Estimate, Part
from core.types import Document, Progress


def estimate(scenario: EpfdFields) -> Estimate:
    setting = Setting(scenario)
    check_size(setting)
    simulation = setting.simulation
    timing, sample_s, besides_s = simulation.timing, cpu_s_per_sample(simulation), budget.besides_samples_s(simulation)
    most = budget.most_samples(setting)
    return Estimate(
        kind=scenario.kind,
        step_s=timing.step_s,
        duration_s=round(timing.samples * timing.step_s, 6),
        max_duration_s=round(most * timing.step_s, 6),
        samples=timing.samples,
        cpu_s=besides_s + timing.samples * sample_s,
        max_cpu_s=besides_s + most * sample_s,
        further_parts_s=(most - timing.samples) * sample_s,
        longest_part_s=max(each.end - each.first for each in parts.cut(simulation, 0, timing.samples)) * sample_s,
        warnings=warnings(setting),
    )


def plan(scenario: EpfdFields) -> list[Part]:
    first_round = combine(scenario, [])
    assert isinstance(first_round, list)
    return first_round


def run(scenario: EpfdFields, part: Part, progress: Progress, start: parts.Starter = parts.start_engine) -> Document:
    simulation, spec = setting_of(scenario, Layout(*part.spec["layout"])).simulation, part.spec
    if "stretch" in spec:
        tally = parts.run(simulation, Stretch(*spec["stretch"]), progress, start)
        return {"tally": tally.document(), "stretch": spec["stretch"]}
    if "group" in spec:
        return {"search": asdict(worst_pass.search(simulation, spec["group"], spec["passes"], True, progress))}
    return {"probe": probe(simulation, progress).document(), "layout": spec["layout"]}


def combine(scenario: EpfdFields, partials: Iterable[Document]) -> SimulatedStatistics | list[Part]:
    findings = Findings(scenario)
    for document in partials:
        findings.add(document)
    return findings.outcome()


class _UntriedError(Exception):
    def __init__(self, layouts: list[Layout]) -> None:
        self.layouts = layouts


class Findings:
    """The partials so far."""

    def __init__(self, scenario: EpfdFields) -> None:
        self.setting = setting_of(scenario)
        """Once there is a result, with the layout that was settled on."""
        self.tally = Tally()
        self.stretches: list[Stretch] = []
        self.searches: list[worst_pass.Search] = []
        self.probes: dict[Layout, Probe] = {}

    def add(self, document: Document) -> None:
        if "tally" in document:
            self.tally.merge(self.setting.simulation, Tally.from_document(document["tally"]))
            self.stretches.append(Stretch(*document["stretch"]))
        elif search := document.get("search"):
            self.searches.append(worst_pass.Search(**{**search, "worst": worst_pass.BuiltPass(**search["worst"])}))
        else:
            self.probes[Layout(*document["layout"])] = Probe.from_document(document["probe"])

    def outcome(self) -> SimulatedStatistics | list[Part]:
        scenario, done = self.setting.scenario, self.tally.samples
        try:
            settled = settle(setting_of(scenario), self.probes_of)
        except _UntriedError as untried:
            return [part_of(each, budget.probe_s(setting_of(scenario, each).simulation)) for each in untried.layouts]
        setting = self.setting = setting_of(scenario, settled.layout)
        simulation = setting.simulation
        if not done:
            return _searches(simulation) + _round(simulation, 0, simulation.timing.samples)
        most = budget.most_samples(setting)
        result = summarise(setting, self.tally, self.searches, settled, most)
        return _round(simulation, done, min(2 * done, most)) if result.run.ended == "cap" and done < most else result

    def probes_of(self, layouts: list[Layout]) -> list[Probe]:
        if untried := [layout for layout in dict.fromkeys(layouts) if layout not in self.probes]:
            raise _UntriedError(untried)
        return [self.probes[layout] for layout in layouts]


def _searches(simulation: Simulation) -> list[Part]:
    passes, groups = budget.built_passes(simulation), range(worst_pass.group_count(simulation))
    cost_s = budget.search_s(simulation, passes + worst_pass.REFINING_PASSES)
    return [part_of(simulation.layout, cost_s, group=group, passes=passes) for group in groups]


def _round(simulation: Simulation, first: int, end: int) -> list[Part]:
    sample_s = cpu_s_per_sample(simulation)
    stretches = parts.cut(simulation, first, end)
    return [part_of(simulation.layout, (each.end - each.first) * sample_s, stretch=astuple(each)) for each in stretches]


def part_of(layout: Layout, cost_s: float, **spec: Any) -> Part:
    return Part({"layout": astuple(layout), **spec}, cost_s)
