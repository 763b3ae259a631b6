"""The `epfd` study, in the steps that core/study.py asks for.

It goes in rounds: trials of layouts, if any are to be searched; then the run and its built passes; then, while an
automatic run leaves a point undecided, as much again. Each round follows from the scenario and the partials so far.
"""

from collections.abc import Callable, Iterable
from dataclasses import asdict, astuple
from functools import lru_cache, partial
from typing import Any

from core.epfd import budget, parts, worst_pass
from core.epfd.cost import cpu_s_per_sample
from core.epfd.layout_search import settle
from core.epfd.probes import Probe, probe
from core.epfd.result import EpfdResult
from core.epfd.scenario import EpfdScenario
from core.epfd.simulation import Layout, Simulation
from core.epfd.size import check_size
from core.epfd.stretches import Stretch
from core.epfd.summary import summarise
from core.epfd.tally import Tally
from core.epfd.warnings import warnings
from core.reports.cdf_plot import cdf_plot
from core.reports.cdf_table import cdf_csv
from core.reports.epfd_outline import epfd_outline
from core.study import Estimate, Part, Progress, Study
from core.types import Document


def estimate(scenario: EpfdScenario) -> Estimate:
    simulation = Simulation(scenario)
    check_size(simulation)
    timing, sample_s, besides_s = simulation.timing, cpu_s_per_sample(simulation), budget.besides_samples_s(simulation)
    most = budget.most_samples(simulation)
    return Estimate(
        kind="epfd",
        step_s=timing.step_s,
        duration_s=round(timing.samples * timing.step_s, 6),
        max_duration_s=round(most * timing.step_s, 6),
        samples=timing.samples,
        cpu_s=besides_s + timing.samples * sample_s,
        max_cpu_s=besides_s + most * sample_s,
        further_parts_s=(most - timing.samples) * sample_s,
        longest_part_s=max(each.end - each.first for each in parts.cut(simulation, 0, timing.samples)) * sample_s,
        warnings=warnings(simulation),
    )


def plan(scenario: EpfdScenario) -> list[Part]:
    first_round = combine(scenario, [])
    assert isinstance(first_round, list)
    return first_round


def run(scenario: EpfdScenario, part: Part, progress: Progress, start: parts.Starter = parts.start_engine) -> Document:
    simulation, spec = simulation_of(scenario, Layout(*part.spec["layout"])), part.spec
    if "stretch" in spec:
        tally = parts.run(simulation, Stretch(*spec["stretch"]), progress, start)
        return {"tally": tally.document(), "stretch": spec["stretch"]}
    if "group" in spec:
        return {"search": asdict(worst_pass.search(simulation, spec["group"], spec["passes"], True, progress))}
    return {"probe": probe(simulation, progress).document(), "layout": spec["layout"]}


def combine(scenario: EpfdScenario, partials: Iterable[Document]) -> EpfdResult | list[Part]:
    findings = Findings(scenario)
    for document in partials:
        findings.add(document)
    return findings.outcome()


class _UntriedError(Exception):
    def __init__(self, layouts: list[Layout]) -> None:
        self.layouts = layouts


class Findings:
    """The partials so far."""

    def __init__(self, scenario: EpfdScenario) -> None:
        self.simulation = simulation_of(scenario, Layout())
        """Once there is a result, with the layout that was settled on."""
        self.tally = Tally()
        self.stretches: list[Stretch] = []
        self.searches: list[worst_pass.Search] = []
        self.probes: dict[Layout, Probe] = {}

    def add(self, document: Document) -> None:
        if "tally" in document:
            self.tally.merge(self.simulation, Tally.from_document(document["tally"]))
            self.stretches.append(Stretch(*document["stretch"]))
        elif search := document.get("search"):
            self.searches.append(worst_pass.Search(**{**search, "worst": worst_pass.BuiltPass(**search["worst"])}))
        else:
            self.probes[Layout(*document["layout"])] = Probe.from_document(document["probe"])

    def outcome(self) -> EpfdResult | list[Part]:
        scenario, done = self.simulation.scenario, self.tally.samples
        try:
            settled = settle(simulation_of(scenario, Layout()), self.probes_of)
        except _UntriedError as untried:
            return [part_of(layout, budget.probe_s(simulation_of(scenario, layout))) for layout in untried.layouts]
        simulation = self.simulation = simulation_of(scenario, settled.layout)
        if not done:
            return _searches(simulation) + _round(simulation, 0, simulation.timing.samples)
        most = budget.most_samples(simulation)
        result = summarise(simulation, self.tally, self.searches, settled, most)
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


def simulation_of(scenario: EpfdScenario, layout: Layout) -> Simulation:
    """The parts of one job share a simulation, so that a process builds its tables once."""
    return _cached_simulation(scenario.model_dump_json(), layout)


@lru_cache(maxsize=4)
def _cached_simulation(scenario_json: str, layout: Layout) -> Simulation:
    return Simulation(EpfdScenario.model_validate_json(scenario_json), layout)


CDF_FILES: dict[str, Callable[[Document], bytes]] = {
    "cdf.csv": cdf_csv,
    "cdf.svg": partial(cdf_plot, "svg"),
    "cdf.png": partial(cdf_plot, "png"),
}

EPFD = Study(
    scenario_type=EpfdScenario,
    result_type=EpfdResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files=CDF_FILES,
    outline=epfd_outline,
)
