"""The `aggregate_epfd` study, in the steps of the study interface."""

from collections.abc import Iterable
from functools import partial

from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.studies.aggregate_epfd import alone, rounds, together
from core.studies.aggregate_epfd.margins import margins_of
from core.studies.aggregate_epfd.report import files, outline
from core.studies.aggregate_epfd.result import AggregateResult
from core.studies.aggregate_epfd.scenario import AggregateScenario
from core.studies.aggregate_epfd.setting import Setting, Sources, of_system
from core.studies.aggregate_epfd.summary import summarise
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.life.sources import Source
from core.studies.common.questions.question import MAX_CPU_HOURS
from core.studies.common.site.files import cdf_files
from core.studies.common.site.sky_plot import SKY
from core.types import Document, Progress

_ADDING_S = 0.1
"""For each system: its place in the sum, its share and its back-off."""


def estimate(sources: Sources, scenario: AggregateScenario) -> Estimate:
    setting, each = Setting(sources, scenario), list[Estimate]()
    warnings = list(setting.warnings())
    for member in setting.members:
        with of_system(member.index):
            each.append(member.source.study.estimate(member.scenario))
        warnings += member.own_warnings(each[-1].warnings)
    step_s, adding_s = min((x.step_s for x in each), default=0), _ADDING_S * len(scenario.systems)
    setting.truncation([step_s])
    setting.require_bands()
    usual_s, most_s = (adding_s + sum(getattr(x, name) for x in each) for name in ("cpu_s", "max_cpu_s"))
    if scenario.combine == "joint":
        jointly_s = together.Clock(setting, step_s, [()] * len(each)).usual_and_most_s()
        usual_s, most_s = usual_s + jointly_s[0], most_s + jointly_s[1]
    if (hours := most_s / HOUR_S) > MAX_CPU_HOURS:
        message = f"The job could take {hours:.3g} CPU hours, and the limit is {MAX_CPU_HOURS}"
        raise refusal("systems", message, None, "fewer systems, or a lower run.max_cpu_s")
    return Estimate(
        kind=scenario.kind,
        step_s=step_s,
        duration_s=scenario.run.life_s if each else 0,
        max_duration_s=scenario.run.life_s if each else 0,
        samples=sum(x.samples for x in each),
        cpu_s=usual_s,
        max_cpu_s=most_s,
        further_parts_s=most_s - usual_s,
        longest_part_s=max(
            [adding_s, *(x.cpu_s if x.cpu_s <= alone.IN_ONE_PART_S else x.longest_part_s for x in each)]
        ),
        warnings=list(dict.fromkeys(warnings)),
    )


def plan(sources: Sources, scenario: AggregateScenario) -> list[Part]:
    """Bare distributions need no work before they are combined, but every job has a part."""
    members = Setting(sources, scenario).members
    return alone.parts_of(alone.Alone(member).outcome() for member in members) or [Part({}, _ADDING_S)]


def run(sources: Sources, scenario: AggregateScenario, part: Part, progress: Progress) -> Document:
    setting = Setting(sources, scenario)
    if "system" in part.spec:
        return alone.run(setting.member(part.spec["system"]), part, progress)
    return together.run(setting, part.spec["joint"], progress) if "joint" in part.spec else {}


def combine(
    sources: Sources, scenario: AggregateScenario, partials: Iterable[Document]
) -> AggregateResult | list[Part]:
    setting = Setting(sources, scenario)
    found = rounds.outcome(setting, partials)
    return found if isinstance(found, list) else summarise(setting, found)


def aggregate_study(beams: Source, mask: Source) -> Study[AggregateScenario]:
    sources: Sources = {"beams": beams, "mask": mask}
    study: Study[AggregateScenario] = Study(
        title="epfd of several systems together",
        source="Resolution 76; a study after ITU-R S.1588",
        scenario_type=AggregateScenario,
        result_type=AggregateResult,
        estimate=partial(estimate, sources),
        plan=partial(plan, sources),
        run=partial(run, sources),
        combine=partial(combine, sources),
        files={**cdf_files(files.LOOK), "systems.csv": files.systems_csv},
        scenario_files={SKY.file: files.sky_svg},
        outline=outline.aggregate_outline,
        gist=outline.aggregate_gist,
        assumptions=outline.ASSUMPTIONS,
        link_holder=lambda result: result,
        margins=margins_of(sources, lambda: study),
    )
    return study
