"""The `examination` study: the searches, then the runs and their lives, and then any search of our own."""

import json
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any

from core.formats.documents.json_text import write_json
from core.models.inputs.errors import InputError, Problem, refusal
from core.physics.constants import HOUR_S
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.questions.question import MAX_CPU_HOURS
from core.studies.examination.directions.downlink import Downlink
from core.studies.examination.directions.places import aim_of
from core.studies.examination.report import gist, outline, plots, workbook
from core.studies.examination.result import ExaminationResult
from core.studies.examination.scenario import ExaminationScenario
from core.studies.examination.setting import Setting
from core.studies.examination.summary import Outcome, least_margin_db, summarise
from core.studies.examination.tasks import Ledger, run_part
from core.types import Document, Progress

_NO_GEOMETRY = "S.1503's search accepts no geometry: the masks are silent, or no station can have a link."
_LONG_S = 2 * HOUR_S


def estimate(setting: Setting) -> Estimate:
    runnable = {index: each for index, each in setting.estimates.items() if not isinstance(each, str)}
    gaps = setting.gaps({index: each for index, each in setting.estimates.items() if isinstance(each, str)}).listed()
    if not runnable:
        path = "filing" if setting.scenario.filing else "masks"
        raise InputError(
            *(
                Problem(path, f"Nothing can be examined. {outline.gap_text(x.model_dump())}".rstrip("."))
                for x in gaps[:20]
            )
        )
    searches_s = [part.cost_s for cases in setting.searches(list(runnable)) for part in setting.search(cases).parts()]
    sites = [link for at, link in enumerate(setting.links) if at in runnable and isinstance(link, Downlink)]
    sites = {"none": [], "worst_run": sites[-1:], "every_run": sites}[setting.run.worst_site]
    every = [*(each for own in runnable.values() for each in own), *(link.site_search_estimate() for link in sites)]
    cpu_s, most_s = (sum(searches_s) + sum(getattr(each, name) for each in every) for name in ("cpu_s", "max_cpu_s"))
    if most_s > MAX_CPU_HOURS * HOUR_S:
        message = f"The job could take {most_s / HOUR_S:.3g} CPU hours, and the limit is {MAX_CPU_HOURS}"
        raise refusal("run", message, None, 'the method "lifetime", or some of the tables')
    warnings = [f"Not examined: {outline.gap_text(each.model_dump())}" for each in gaps if each.prevents_pass]
    if cpu_s > _LONG_S and not setting.over_life:
        life_s = sum(searches_s) + sum(own[-1].cpu_s for own in runnable.values())
        warnings.append(
            f"run.method: S.1503's own runs take about {cpu_s / HOUR_S:.2g} CPU hours. "
            f'With "lifetime" the same geometries take about {life_s / 60:.0f} CPU minutes.'
        )
    return Estimate(
        kind="examination",
        step_s=min(own[0].step_s for own in runnable.values()),
        duration_s=max(own[0].duration_s for own in runnable.values()),
        max_duration_s=max(own[0].max_duration_s for own in runnable.values()),
        samples=sum(own[0].samples for own in runnable.values()),
        cpu_s=cpu_s,
        max_cpu_s=most_s,
        further_parts_s=most_s - cpu_s,
        longest_part_s=max([*searches_s, *(each.longest_part_s for each in every)]),
        warnings=[*warnings, *setting.warnings({index: own[0].warnings for index, own in runnable.items()})],
    )


def combine(setting: Setting, partials: Iterable[Document]) -> ExaminationResult | list[Part]:
    ledger, outcomes = Ledger(partials, setting.task), dict[int, Outcome]()
    refused = {index: each for index, each in setting.estimates.items() if isinstance(each, str)}
    for cases in setting.searches([index for index in setting.estimates if index not in refused]):
        found = ledger.ask(task="search", cases=cases) or {"geometries": []}
        for index, geometries in zip(cases, found["geometries"], strict=False):
            outcome = _examined(ledger, setting, index, geometries) if geometries else _NO_GEOMETRY
            if isinstance(outcome, str):
                refused[index] = outcome
            elif outcome:
                outcomes[index] = outcome
    if not ledger.parts and setting.run.worst_site != "none":
        ranked = sorted(outcomes, key=lambda index: least_margin_db(outcomes[index].own))
        downlinks = [index for index in ranked if isinstance(setting.links[index], Downlink)]
        for index in downlinks[: 1 if setting.run.worst_site == "worst_run" else None]:
            outcomes[index].site = ledger.ask(task="site", case=index, at=_place(outcomes[index].geometry))
    return ledger.parts or summarise(setting, outcomes, refused)


def _examined(ledger: Ledger, setting: Setting, index: int, geometries: list[Document]) -> Outcome | str | None:
    """At the worst of these geometries; or why it could not be run; or None while it waits for parts."""
    task = "life" if setting.over_life else "own"
    asked = [ledger.ask(task=task, case=index, at=_place(geometry)) for geometry in geometries]
    if len(answers := [answer for answer in asked if answer]) < len(asked):
        return None
    for answer in (answer for answer in answers if "error" in answer):
        return str(answer["error"])
    geometry, own = min(zip(geometries, answers, strict=True), key=lambda pair: least_margin_db(pair[1]))
    life = own if setting.over_life else own["lifetime"] or ledger.ask(task="life", case=index, at=_place(geometry))
    return None if life is None else str(life["error"]) if "error" in life else Outcome(geometry, own, life)


def _place(geometry: Document) -> Document:
    return aim_of(geometry)._asdict()


def worst_json(setting_of: Callable[[str], Setting], scenario: Document, result: Document) -> bytes:
    """The `mask_epfd` scenario of the worst downlink run; null if there is none."""
    setting = setting_of(json.dumps(scenario))
    for run in result["runs"]:
        if isinstance(link := setting.links[run["case"]], Downlink):
            return write_json(
                {"name": run["name"], **link.scenario(aim_of(run["geometry"]), setting.over_life)}
            ).encode()
    return b"null\n"


def examination_study(mask_epfd: Study[Any], worst_site: Study[Any]) -> Study[ExaminationScenario]:
    @lru_cache(maxsize=1)
    def cached(scenario_json: str) -> Setting:
        return Setting(ExaminationScenario.model_validate_json(scenario_json), mask_epfd, worst_site)

    def setting(scenario: ExaminationScenario) -> Setting:
        return cached(scenario.model_dump_json())

    def plan(scenario: ExaminationScenario) -> list[Part]:
        parts = combine(setting(scenario), [])
        assert isinstance(parts, list)
        return parts

    def run(scenario: ExaminationScenario, part: Part, progress: Progress) -> Document:
        return run_part(part, setting(scenario).task, progress)

    return Study(
        title="Examination of a filing",
        source="ITU-R S.1503",
        scenario_type=ExaminationScenario,
        result_type=ExaminationResult,
        estimate=lambda scenario: estimate(setting(scenario)),
        plan=plan,
        run=run,
        combine=lambda scenario, partials: combine(setting(scenario), partials),
        files={
            "runs.xlsx": workbook.runs_xlsx,
            "runs.csv": workbook.runs_csv,
            **{f"cdfs.{form}": partial(plots.cdfs, form) for form in ("svg", "png")},
            **{f"map.{form}": partial(plots.geometry_map, form) for form in ("svg", "png")},
        },
        scenario_files={"worst.json": partial(worst_json, cached)},
        outline=outline.examination_outline,
        gist=gist.examination_gist,
        used_inputs=outline.without_tables,
        assumptions=[
            "This follows Recommendation ITU-R S.1503-4 as we read it. It is not the finding of the Radiocommunication "
            "Bureau, and no result of it has been compared with one of the Bureau's on the same inputs.",
            "The limits are those of Tables 22-1A to 22-1E, 22-2 and 22-3, in every Region and whatever the date of "
            "receipt. The operational limits, Resolution 76 and Nos. 9.7A and 9.7B are not examined.",
            "The Earth is a sphere, propagation is in free space, and each mask's spectrum is flat.",
        ],
    )
