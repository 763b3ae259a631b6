"""The `epfd` study, in the steps that core/study.py asks for.

It goes in rounds: trials of layouts, if any are to be searched; then the run and its built passes; then, while an
automatic run leaves a point undecided, as much again. Each round follows from the scenario and the partials so far.
"""

from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass, field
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
from core.epfd.summary import summarise
from core.epfd.tally import Tally
from core.epfd.warnings import warnings
from core.reports.cdf_plot import cdf_plot
from core.reports.cdf_table import cdf_csv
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


def run(scenario: EpfdScenario, part: Part, progress: Progress) -> Document:
    simulation, spec = _simulation(scenario, Layout(*part.spec["layout"])), part.spec
    if "stretch" in spec:
        return {"tally": parts.run(simulation, parts.Stretch(*spec["stretch"]), progress).document()}
    if "group" in spec:
        return {"search": asdict(worst_pass.search(simulation, spec["group"], spec["passes"], True, progress))}
    return {"probe": probe(simulation, progress).document(), "layout": spec["layout"]}


def combine(scenario: EpfdScenario, partials: Iterable[Document]) -> EpfdResult | list[Part]:
    provisional, findings = _simulation(scenario, Layout()), _Findings()
    for document in partials:
        findings.add(provisional, document)
    try:
        settled = settle(provisional, findings.probes_of)
    except _UntriedError as untried:
        return [_part(layout, budget.probe_s(_simulation(scenario, layout))) for layout in untried.layouts]
    simulation, done = _simulation(scenario, settled.layout), findings.tally.samples
    if not done:
        passes = budget.built_passes(simulation)
        searches = [
            _part(
                settled.layout,
                budget.search_s(simulation, passes + worst_pass.REFINING_PASSES),
                group=group,
                passes=passes,
            )
            for group in range(worst_pass.group_count(simulation))
        ]
        return searches + _round(simulation, 0, simulation.timing.samples)
    most = budget.most_samples(simulation)
    result = summarise(simulation, findings.tally, findings.searches, settled, most)
    return _round(simulation, done, min(2 * done, most)) if result.run.ended == "cap" and done < most else result


class _UntriedError(Exception):
    def __init__(self, layouts: list[Layout]) -> None:
        self.layouts = layouts


@dataclass
class _Findings:
    tally: Tally = field(default_factory=Tally)
    searches: list[worst_pass.Search] = field(default_factory=list)
    probes: dict[Layout, Probe] = field(default_factory=dict)

    def add(self, simulation: Simulation, document: Document) -> None:
        if "tally" in document:
            self.tally.merge(simulation, Tally.from_document(document["tally"]))
        elif search := document.get("search"):
            self.searches.append(worst_pass.Search(**{**search, "worst": worst_pass.BuiltPass(**search["worst"])}))
        else:
            self.probes[Layout(*document["layout"])] = Probe.from_document(document["probe"])

    def probes_of(self, layouts: list[Layout]) -> list[Probe]:
        if untried := [layout for layout in dict.fromkeys(layouts) if layout not in self.probes]:
            raise _UntriedError(untried)
        return [self.probes[layout] for layout in layouts]


def _round(simulation: Simulation, first: int, end: int) -> list[Part]:
    sample_s = cpu_s_per_sample(simulation)
    stretches = parts.cut(simulation, first, end)
    return [_part(simulation.layout, (each.end - each.first) * sample_s, stretch=astuple(each)) for each in stretches]


def _part(layout: Layout, cost_s: float, **spec: Any) -> Part:
    return Part({"layout": astuple(layout), **spec}, cost_s)


def _simulation(scenario: EpfdScenario, layout: Layout) -> Simulation:
    """The parts of one job share a simulation, so that a process builds its tables once."""
    return _cached_simulation(scenario.model_dump_json(), layout)


@lru_cache(maxsize=4)
def _cached_simulation(scenario_json: str, layout: Layout) -> Simulation:
    return Simulation(EpfdScenario.model_validate_json(scenario_json), layout)


EPFD = Study(
    scenario_type=EpfdScenario,
    result_type=EpfdResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={"cdf.csv": cdf_csv, "cdf.svg": partial(cdf_plot, "svg"), "cdf.png": partial(cdf_plot, "png")},
)
